//! A displaced surface is drawn as the very mesh that its export is.

use std::rc::Rc;

use glam::UVec2;

use super::stages::capture_stages;
use super::tessellator::Tessellator;
use super::uploads::Uploads;
use crate::base::cache::get_or_make;
use crate::settings::ModelKind;
use crate::tessellate::export;
use crate::tessellate::model::Model;
use crate::tessellate::settings::Settings;
use crate::{Camera, Mesh, Progress, Result, Scene};

#[derive(Default)]
pub struct DisplacementCache {
    /// The mesh that the height map moves, kept for when only the scale or the middle changes.
    undisplaced: Option<(MeshInputs, Mesh)>,
    displaced: Option<Displaced>,
}

/// All that a tessellated mesh depends on.
#[derive(Clone, PartialEq)]
pub struct MeshInputs {
    settings: Settings,
    /// The camera and the picture's size, if the levels depend on them.
    view: Option<(Camera, UVec2)>,
    /// The revision of the shaders, if they are edited.
    revision: Option<u64>,
}

/// The displaced export, which is drawn in place of the patches.
pub struct Displaced {
    scale_and_middle: [f32; 2],
    pub model: Model,
    pub uploads: Rc<Uploads>,
}

impl Tessellator {
    pub(super) fn mesh_inputs(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
    ) -> Result<MeshInputs> {
        let mut revision = None;
        if let Some(stages) = capture_stages(settings)
            && (self.gpu.shaders().has_tweaks() || self.gpu.shaders().has_edited(stages))
        {
            revision = Some(self.capturing_program(settings, stages)?.revision());
        }
        Ok(MeshInputs {
            settings: settings.of_undisplaced_mesh(),
            view: settings.has_adaptive_levels().then_some((*camera, size)),
            revision,
        })
    }

    /// The mesh before its displacement. It is made as an export is: on the CPU, unless the shaders are edited.
    pub(super) fn mesh_from(
        &mut self,
        inputs: &MeshInputs,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
        progress: &Progress,
    ) -> Result<Mesh> {
        match inputs.revision {
            Some(_) => self.capture_undisplaced(settings, camera, size, progress),
            None => Ok(self
                .model
                .undisplaced(settings, camera, size, progress)?
                .mesh),
        }
    }

    /// Brings the displaced mesh up to date.
    pub(super) fn displaced(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
        progress: &Progress,
    ) -> Result<&mut Displaced> {
        let inputs = self.mesh_inputs(settings, camera, size)?;
        if self
            .displacement
            .undisplaced
            .as_ref()
            .is_none_or(|(own, _)| *own != inputs)
        {
            self.displacement = DisplacementCache::default();
            let mesh = self.mesh_from(&inputs, settings, camera, size, progress)?;
            self.displacement.undisplaced = Some((inputs, mesh));
        }
        let scale_and_middle = [
            self.model.displace_scale(settings),
            settings.displace_middle,
        ];
        self.displacement
            .displaced
            .take_if(|own| own.scale_and_middle != scale_and_middle);
        get_or_make(&mut self.displacement.displaced, || {
            let undisplaced = self
                .displacement
                .undisplaced
                .as_ref()
                .map(|(_, mesh)| mesh.clone())
                .unwrap_or_default();
            let mut scene = Scene::from(export::displaced(
                undisplaced,
                &self.model,
                settings,
                Vec::new(),
            )?);
            scene.set_environment(self.model.scene.environment.clone());
            let uploads = Uploads::of_mesh(&self.gpu, &scene)?.into();
            Ok(Displaced {
                scale_and_middle,
                model: Model::new(&scene, ModelKind::Loaded)?,
                uploads,
            })
        })
    }
}
