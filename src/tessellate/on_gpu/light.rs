//! The light of a tessellated picture. Its shadows are cast by the mesh that an export would have.

use super::displaced::MeshInputs;
use super::tessellator::Tessellator;
use crate::base::cache::get_or_make;
use crate::raster::{GpuLight, LightRequest};
use crate::tessellate::settings::Settings;
use crate::{Camera, Progress, Result, Scene};

/// An export has the picture's vertices, but may split a quad along its other diagonal. The drawn surface may then lie
/// within the casters, and is lifted by this many more texels of the shadow map.
const SLACK: f32 = 1.5;

pub struct SceneLight {
    pub on_gpu: GpuLight,
    /// What the casters were made from, with the scale and the middle of their displacement.
    casters: Option<(MeshInputs, [f32; 2])>,
}

impl Tessellator {
    /// The light, with casters that fit these settings. `judging` is the camera that sets the levels.
    pub(super) fn light_for(
        &mut self,
        request: &LightRequest,
        settings: &Settings,
        judging: &Camera,
        progress: &Progress,
    ) -> Result<&mut GpuLight> {
        let mut casters = None;
        if request.needs_casters() {
            let size = request.view.size;
            let inputs = self.mesh_inputs(settings, judging, size)?;
            let key = (
                inputs,
                [
                    self.model.displace_scale(settings),
                    settings.displace_middle,
                ],
            );
            if self
                .light
                .as_ref()
                .is_none_or(|light| light.casters.as_ref() != Some(&key))
            {
                let scene = match self.model.scene.height_map {
                    Some(_) => request.scene.clone(),
                    None => self.placed_export(&key.0, settings, judging, request, progress)?,
                };
                casters = Some((key, scene));
            }
        }
        let light = get_or_make(&mut self.light, || {
            Ok(SceneLight {
                on_gpu: GpuLight::new(&self.gpu)?,
                casters: None,
            })
        })?;
        if let Some((key, scene)) = casters {
            light.on_gpu.set_casters(&scene, SLACK)?;
            light.casters = Some(key);
        }
        Ok(&mut light.on_gpu)
    }

    /// The exported mesh, where the picture has it.
    fn placed_export(
        &mut self,
        inputs: &MeshInputs,
        settings: &Settings,
        judging: &Camera,
        request: &LightRequest,
        progress: &Progress,
    ) -> Result<Scene> {
        let mesh = self.mesh_from(inputs, settings, judging, request.view.size, progress)?;
        if !self.model.is_octants {
            return Ok(mesh.into());
        }
        let mut scene = Scene::default();
        scene.add(
            &mesh.into(),
            self.model.instances(settings)[0].world_from_local,
            None,
        )?;
        Ok(scene)
    }
}
