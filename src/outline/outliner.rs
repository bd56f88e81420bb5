//! Outlined pictures, and the same views as SVG or DXF.

use glam::UVec2;

use super::cuts::plane::PlaneFrame;
use super::line_art::{LineArt, Stats};
use super::original::quads::VERTICES_AN_EDGE;
use super::picture::passes::Passes;
use super::settings::{Lighting, Method, Settings, Shading};
use crate::base::cache::get_or_make;
use crate::raster::LightRequest;
use crate::scene::View;
use crate::scene::lighting::LightModel;
use crate::{Camera, Color, Gpu, Progress, Result, Scene, Target};

/// Draws one scene with outlines, frame after frame. It keeps what it has uploaded to the GPU, so it cannot be sent to
/// another thread.
pub struct Outliner {
    pub(crate) line_art: LineArt,
    passes: Option<Passes>,
    /// The plane of the section whose scene `passes` holds.
    plane: Option<PlaneFrame>,
}

impl Outliner {
    /// Makes an outliner for a scene, which must hold at least one mesh.
    pub fn new(scene: &Scene) -> Result<Self> {
        Ok(Self {
            line_art: LineArt::new(scene)?,
            passes: None,
            plane: None,
        })
    }

    /// Finds the edges ahead of the first drawing, as [`LineArt::prepare`] does.
    pub fn prepare(&mut self, settings: &Settings, progress: &Progress) -> Result<Stats> {
        self.line_art.prepare(settings, progress)
    }

    /// Replaces what `target` holds with the outlined scene, or with what its section leaves. Layers, a profile and a
    /// sheet are only [vector drawings](LineArt::drawing), and play no part here.
    pub fn draw(
        &mut self,
        gpu: &Gpu,
        settings: &Settings,
        camera: &Camera,
        background: Color,
        target: &Target,
    ) -> Result<Stats> {
        self.draw_judged(gpu, settings, [camera, camera], background, target)
    }

    /// Returns the view as an SVG document, as [`LineArt::svg`] does. It needs no OpenGL.
    pub fn svg(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
        background: Option<Color>,
    ) -> Result<String> {
        self.line_art.svg(settings, camera, size, background)
    }

    /// Returns the view as a DXF file, as [`LineArt::dxf`] does. It needs no OpenGL.
    pub fn dxf(&mut self, settings: &Settings, camera: &Camera, size: UVec2) -> Result<String> {
        self.line_art.dxf(settings, camera, size)
    }

    /// What the latest picture or drawing left out or did otherwise than asked, in the command line's words.
    pub fn warnings(&self) -> Vec<String> {
        self.line_art.warnings()
    }

    /// Renders the scene from `camera`, with the silhouettes that the `judging` camera sees.
    pub(crate) fn draw_judged(
        &mut self,
        gpu: &Gpu,
        settings: &Settings,
        [camera, judging]: [&Camera; 2],
        background: Color,
        target: &Target,
    ) -> Result<Stats> {
        let lines = self.line_art.lines_for(settings, &Progress::default())?;
        let mut stats = lines.stats();
        let scene = &lines.scene;
        let view = View::new(camera, scene.bounds(), target.size())?;
        let judging = View::new(judging, scene.bounds(), target.size())?;
        let lighting = settings.lighting_in_effect();
        let is_cut_anew = std::mem::replace(&mut self.plane, lines.plane()) != lines.plane();
        self.passes.take_if(|passes| {
            is_cut_anew || passes.lighting != lighting || passes.repair != settings.repair
        });
        let passes = get_or_make(&mut self.passes, || {
            Passes::new(gpu, scene, lighting, settings.repair)
        })?;
        passes.build(gpu, settings, lines, target.size())?;
        let model = settings.light_model();
        let obeys_materials = model != LightModel::Unlit && settings.lighting == Lighting::Studio;
        let light = LightRequest {
            lights: settings.lights.in_effect(model),
            model,
            shows_base_colors: settings.shading == Shading::Unlit
                || (obeys_materials && scene.has_unlit_materials()),
            scene,
            view: &view,
            up: camera.up,
        };
        let shadows_ms = passes.prepare_light(&light)?;
        let ((), frame_ms) =
            gpu.timed_frame(|| passes.draw(settings, &light, &judging, background, target))?;
        passes.fill_buffers(gpu, &view, target)?;

        stats.frame_ms = shadows_ms + frame_ms;
        stats.edge_bytes = passes.edge_bytes(settings.method);
        stats.vertices = scene.total(|mesh| passes.shaded[mesh].vertices.len());
        if settings.method == Method::CandidateQuads {
            stats.vertices += VERTICES_AN_EDGE * stats.edges;
            stats.triangles += VERTICES_AN_EDGE / 3 * stats.edges;
        }

        let mut warnings = Vec::new();
        if lighting == Lighting::Report {
            warnings.extend(scene.warning_of_extras());
        }
        warnings.extend(lines.warnings());
        self.line_art.warnings = warnings;
        Ok(stats)
    }
}
