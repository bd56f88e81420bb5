//! Draws a scene's patches through all five shader stages.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use glam::{UVec2, Vec3};

use super::cage::CageLines;
use super::displaced::{Displaced, DisplacementCache};
use super::extras;
use super::frame::PatchFrame;
use super::light::SceneLight;
use super::stages::Stages;
use super::uploads::Uploads;
use crate::base::cache::get_or_make;
use crate::base::choice::Choice;
use crate::base::timing::timed;
use crate::gpu::{DrawState, Instances, Mipmaps, Pass, Program, Stage, TextureCache};
use crate::raster::LightRequest;
use crate::scene::lighting::LightModel;
use crate::scene::paint::{Paint, Translucency};
use crate::settings::ModelKind;
use crate::tessellate::model::{Model, PatchGroup, Use};
use crate::tessellate::octants::{self, Destination};
use crate::tessellate::original::{self, ReportFrame, ReportOctants};
use crate::tessellate::settings::{Coloring, Look, Settings, Shading, Surface};
use crate::tessellate::shape::{Recipe, highest_level};
use crate::{Camera, Color, Error, Gpu, Progress, Result, Scene, Target};

/// Statistics of one tessellated frame.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The number of input triangles, or of the bicubic patches that a Catmull-Clark surface is drawn as.
    pub patches: u64,
    /// The number of generated triangles, as the GPU counted them. Patches outside the view give none.
    pub triangles: u64,
    /// The frame time in milliseconds, from clearing the target to its finished colours.
    pub frame_ms: f64,
}

/// Tessellates one scene, frame after frame.
pub struct Tessellator {
    pub(crate) gpu: Gpu,
    pub(crate) model: Model,
    textures: Option<Rc<TextureCache>>,
    patches: Option<(Recipe, Rc<Uploads>)>,
    pub(super) displacement: DisplacementCache,
    cage: Option<(Recipe, CageLines)>,
    programs: HashMap<ProgramUse, Program>,
    report_octants: Option<ReportOctants>,
    pub(super) light: Option<SceneLight>,
}

/// A program's shader files, and what it is built for.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum ProgramUse {
    Patches(&'static [&'static str]),
    Displaced(&'static [&'static str]),
    Capture(&'static [&'static str]),
}

/// What a frame draws, and with what.
struct Subject {
    model: Model,
    settings: Settings,
    uploads: Rc<Uploads>,
    stages: Stages,
    /// The program for the default light.
    drawing: Program,
    filling_buffers: Option<Program>,
}

impl Tessellator {
    /// A tessellator for a scene that holds at least one mesh.
    pub fn new(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        Ok(Self::of(gpu, Model::new(scene, ModelKind::Loaded)?))
    }

    /// A tessellator for the report's two octants of the unit sphere.
    pub fn octants(gpu: &Gpu) -> Result<Self> {
        Ok(Self::of(
            gpu,
            Model::new(&octants::scene(), ModelKind::Octants)?,
        ))
    }

    pub(crate) fn of(gpu: &Gpu, model: Model) -> Self {
        Self {
            gpu: gpu.clone(),
            model,
            textures: None,
            patches: None,
            displacement: DisplacementCache::default(),
            cage: None,
            programs: HashMap::new(),
            report_octants: None,
            light: None,
        }
    }

    /// Clears `target` and draws the tessellated scene.
    pub fn draw(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        background: Color,
        target: &Target,
    ) -> Result<Stats> {
        self.draw_judged(
            settings,
            [camera, camera],
            background,
            target,
            &Progress::default(),
        )
    }

    /// What its captured meshes leave out of the scene, in the command line's words. A captured mesh has these
    /// warnings too, and those about its settings.
    pub fn warnings(&self) -> Vec<String> {
        self.model.scene.warning_of_extras().into_iter().collect()
    }

    /// The highest level that any patch gets, in view or not. For a subdivision surface, it is that of the cage's
    /// edges.
    pub fn highest_level(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
    ) -> Result<u32> {
        self.model.check(settings)?;
        let view = self.model.view(settings, camera, size)?;
        let levels = self.model.levels(settings, &view)?;
        let purpose = if self.model.scene.height_map.is_some() {
            Use::CpuExport
        } else {
            Use::Picture
        };
        let recipe = self.model.recipe(settings, purpose);
        if let Recipe::Refined { rounds, .. } = recipe {
            return Ok(1 << rounds);
        }
        let patches = self.patches(settings, recipe, &Progress::default())?;
        Ok(highest_level(&patches.shapes, &patches.instances.all, &levels, &view).unwrap_or(1))
    }

    pub(super) fn patches(
        &mut self,
        settings: &Settings,
        recipe: Recipe,
        progress: &Progress,
    ) -> Result<Rc<Uploads>> {
        // The octants' place depends on the settings, and two patches are quickly made.
        self.patches
            .take_if(|(own, _)| *own != recipe || self.model.is_octants);
        let (_, uploads) = get_or_make(&mut self.patches, || {
            let mut uploads = Uploads::new(
                &self.gpu,
                &self.model.scene,
                self.model.shapes(recipe, progress)?,
            )?;
            if self.model.is_octants {
                uploads.instances = Instances::one_by_one(self.model.instances(settings));
            }
            Ok((recipe, uploads.into()))
        })?;
        Ok(uploads.clone())
    }

    pub(super) fn program(
        &mut self,
        purpose: ProgramUse,
        make: impl FnOnce(&Gpu) -> Result<Program>,
    ) -> Result<Program> {
        Ok(match self.programs.entry(purpose) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(slot) => slot.insert(make(&self.gpu)?).clone(),
        })
    }

    pub(super) fn textures_for(&mut self, settings: &Settings) -> Result<Rc<TextureCache>> {
        let mipmaps = match settings.look {
            Look::Report => Mipmaps::Without,
            _ => Mipmaps::With,
        };
        self.textures
            .take_if(|textures| textures.mipmaps != mipmaps);
        let make = || TextureCache::new(&self.gpu, &self.model.scene, mipmaps).map(Rc::new);
        get_or_make(&mut self.textures, make).cloned()
    }

    fn subject(
        &mut self,
        settings: &Settings,
        judging: &Camera,
        target: &Target,
        progress: &Progress,
    ) -> Result<Subject> {
        let recipe = self.model.recipe(settings, Use::Picture);
        let is_displaced = self.model.scene.height_map.is_some();
        let mut settings = *settings;
        let (model, uploads, stages, purpose): (_, _, _, fn(_) -> _) = if is_displaced {
            let Displaced { model, uploads, .. } =
                self.displaced(&settings, judging, target.size(), progress)?;
            // Like Loop's surface, a finished mesh is drawn with no subroutine to evaluate it.
            settings.surface = Some(Surface::Loop);
            (
                model.clone(),
                uploads.clone(),
                Stages::OF_MESHES,
                ProgramUse::Displaced,
            )
        } else {
            let uploads = self.patches(&settings, recipe, progress)?;
            (
                self.model.clone(),
                uploads,
                Stages::of(recipe, settings.spacing),
                ProgramUse::Patches,
            )
        };
        let drawing = self.program(purpose(stages.drawing), |gpu| {
            let mut switches = Program::switches_for(gpu, &model.scene);
            switches.extend(extras::switch_for(&model.scene));
            Program::with_switches(gpu, stages.drawing, switches)
        })?;
        let mut filling_buffers = None;
        if target.has_buffers() {
            let files = stages.filling_buffers;
            filling_buffers = Some(self.program(purpose(files), |gpu| {
                Program::with_switches(gpu, files, Vec::from_iter(extras::switch_for(&model.scene)))
            })?);
        }
        Ok(Subject {
            model,
            settings,
            uploads,
            stages,
            drawing,
            filling_buffers,
        })
    }

    /// Draws from the first camera, with the levels and the culling that the second camera gives.
    pub(crate) fn draw_judged(
        &mut self,
        settings: &Settings,
        [camera, judging_camera]: [&Camera; 2],
        background: Color,
        target: &Target,
        progress: &Progress,
    ) -> Result<Stats> {
        self.model.check(settings)?;
        if self.model.is_octants && original::can_draw(settings) {
            return self.draw_original(settings, [camera, judging_camera], background, target);
        }
        let subject = self.subject(settings, judging_camera, target, progress)?;
        let textures = self.textures_for(settings)?;
        let recipe = self.model.recipe(settings, Use::Picture);
        self.cage
            .take_if(|(own, _)| *own != recipe || !settings.show_cage);
        if settings.show_cage && settings.rules().is_some() {
            get_or_make(&mut self.cage, || {
                Ok((
                    recipe,
                    CageLines::new(&self.gpu, &self.model.cages(settings))?,
                ))
            })?;
        }

        // A displaced surface may reach far beyond the box of its cage.
        let bounds = self
            .model
            .scene
            .bounds()
            .union(subject.model.scene.bounds());
        let view = self
            .model
            .view_of_box(bounds, settings, camera, target.size())?;
        let judging = self.model.view(settings, judging_camera, target.size())?;
        let levels = self.model.levels(settings, &judging)?;
        let uploads = &*subject.uploads;
        let mut groups: Vec<Vec<PatchGroup>> = Vec::new();
        for (mesh, shape) in uploads.shapes.iter().enumerate() {
            groups.push(
                subject
                    .model
                    .groups(mesh, shape, &subject.settings, Destination::Picture),
            );
        }
        let coloring = match settings.coloring {
            Coloring::Kind => Coloring::Material,
            coloring => coloring,
        };
        // The evaluation shader gives a kind's colour as the vertex colour, which a white material leaves as it is.
        let colors_by_kind =
            settings.coloring == Coloring::Kind && self.model.has_patch_kinds(settings);
        if colors_by_kind {
            for group in groups.iter_mut().flatten() {
                group.paint = Paint::plain(Vec3::ONE);
            }
        }

        let shading = if settings.look == Look::Report {
            Shading::Smooth
        } else {
            settings.shading
        };
        let light_model = settings.light_model();
        let obeys_materials =
            light_model != LightModel::Unlit && subject.model.scene.has_unlit_materials();
        let request = LightRequest {
            lights: settings.lights.in_effect(light_model),
            model: light_model,
            shows_base_colors: obeys_materials || shading == Shading::Unlit,
            scene: &subject.model.scene,
            view: &view,
            up: camera.up,
        };
        let switches = Vec::from_iter(extras::switch_for(request.scene));
        let light = self.light_for(&request, settings, judging_camera, progress)?;
        let lit_program = light.build(&request, &textures, subject.stages.drawing, switches)?;
        let (drawn, shadows_ms) = timed(|| light.draw_shadows(&request));
        drawn?;
        let light = &self.light.as_ref().expect("it was just made").on_gpu;

        // An edited shader may move a patch into the view from anywhere.
        let culls_patches = !subject.drawing.is_edited_before(Stage::Geometry);
        let begin = |pass: &mut Pass| {
            levels.set_uniforms(pass);
            pass.view(&view).uniform("culls_patches", culls_patches);
            let seen = uploads.instances.seen_from(&view);
            PatchFrame {
                uploads,
                textures: &textures,
                levels,
                seen,
                judging: uploads.instances.judged_from(&judging, seen),
            }
        };

        let (counter, frame_ms) = self.gpu.timed_frame(|| {
            let framebuffer = target.begin(background);
            light.draw_occlusion(&request, |depths| {
                let mut pass = subject.drawing.bind(depths, DrawState::OPAQUE);
                let frame = begin(&mut pass);
                frame.draw_solid_layer(&mut pass, &groups, Translucency::Shown);
            });
            light.draw_floor(&request, framebuffer);
            let mut pass = lit_program.bind(framebuffer, DrawState::OPAQUE);
            let frame = begin(&mut pass);
            light.illuminate(&mut pass, &request);
            pass.shade_as(shading.name());
            pass.uniform("has_wireframe", settings.wireframe)
                .uniform("has_report_look", settings.look == Look::Report)
                .uniform("report_light", original::light_position(camera, &view))
                .uniform("colors_by_kind", colors_by_kind)
                .subroutine(
                    Stage::Fragment,
                    "color_by",
                    &format!("color_by_{}", coloring.name()),
                );
            let translucency = if shading == Shading::Unlit {
                Translucency::Ignored
            } else {
                Translucency::Shown
            };
            let counter = frame.draw_layers(&self.gpu, &mut pass, &groups, translucency)?;
            if let Some((_, cage)) = &self.cage {
                cage.draw(framebuffer, &view, &self.model.instances(settings));
            }
            target.resolve();
            Ok::<_, Error>(counter)
        })?;
        if let (Some(framebuffer), Some(program)) =
            (target.begin_surfaces(&view), &subject.filling_buffers)
        {
            let mut pass = program.bind(framebuffer, DrawState::OPAQUE);
            let frame = begin(&mut pass);
            frame.draw_solid_layer(&mut pass, &groups, Translucency::Ignored);
            self.gpu.finish()?;
        }
        let patches = if self.model.is_octants || self.model.has_patch_kinds(settings) {
            let drawn = uploads
                .instances
                .all
                .iter()
                .flat_map(|instance| &groups[instance.mesh]);
            drawn.map(|group| group.patches.len() as u64).sum()
        } else {
            self.model.scene.triangle_count().into()
        };
        Ok(Stats {
            patches,
            triangles: counter?.result(),
            frame_ms: shadows_ms + frame_ms,
        })
    }

    fn draw_original(
        &mut self,
        settings: &Settings,
        [camera, judging]: [&Camera; 2],
        background: Color,
        target: &Target,
    ) -> Result<Stats> {
        let view = self.model.view(settings, camera, target.size())?;
        let judging = self.model.view(settings, judging, target.size())?;
        let frame = ReportFrame {
            settings,
            view: &view,
            judging: &judging,
            levels: self.model.levels(settings, &judging)?,
            light_position: original::light_position(camera, &view),
        };
        let octants = get_or_make(&mut self.report_octants, || ReportOctants::new(&self.gpu))?;
        let (counter, frame_ms) = self.gpu.timed_frame(|| {
            let counter = octants.draw(&frame, target.begin(background));
            target.note_view(&view, "the report's shaders write none");
            target.resolve();
            counter
        })?;
        Ok(Stats {
            patches: ReportOctants::PATCHES,
            triangles: counter?.result(),
            frame_ms,
        })
    }
}
