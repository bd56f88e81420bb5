//! Draws a scene's patches through all five shader stages.

use std::rc::Rc;

use glam::{DVec3, UVec2};

use super::frame::{PatchFrame, PatchGroup};
use crate::base::cache::get_or_make;
use crate::base::choice::Choice;
use crate::base::error::require;
use crate::tessellate::levels::Levels;
use crate::tessellate::octants::{self, Destination};
use crate::tessellate::original::{self, ReportFrame, ReportOctants};
use crate::tessellate::settings::{Look, Settings, Surface};
use crate::tessellate::triangles::clusters::highest_segment_count;
use crate::tessellate::triangles::corners::PatchCorner;
use crate::tessellate::triangles::patches::{PatchSide, Patches};

use crate::gpu::{
    DrawState, Geometry, GpuInstance, Instances, Mipmaps, Program, Query, Stage, TextureCache,
    TranslucentPart,
};
use crate::scene::paint::{Paint, Translucency};
use crate::scene::{self, View};
use crate::{Bounds, Camera, Color, Error, Gpu, Repair, Result, Scene, Target};

/// The shader files for each [`Spacing`](crate::tessellate::Spacing). A capture uses only the first three.
pub(super) static STAGES: [[&str; 5]; 2] = [
    [
        "tessellate/patch.vert",
        "tessellate/levels.tesc",
        "tessellate/equal.tese",
        "tessellate/wire.geom",
        "tessellate/shade.frag",
    ],
    [
        "tessellate/patch.vert",
        "tessellate/levels.tesc",
        "tessellate/fractional.tese",
        "tessellate/wire.geom",
        "tessellate/shade.frag",
    ],
];

/// The shader files that fill a target's buffers, for each spacing.
static BUFFER_STAGES: [[&str; 4]; 2] = [buffer_stages(0), buffer_stages(1)];

const fn buffer_stages(spacing: usize) -> [&'static str; 4] {
    let [vertex, control, evaluation, ..] = STAGES[spacing];
    [vertex, control, evaluation, "tessellate/buffers.frag"]
}

/// Statistics of one tessellated frame.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The number of input triangles.
    pub patches: u64,
    /// The number of generated triangles, as the GPU counted them. Patches outside the view give none.
    pub triangles: u64,
    /// The frame time in milliseconds, from clearing the target to its finished colours.
    pub frame_ms: f64,
}

/// Tessellates one scene, frame after frame.
pub struct Tessellator {
    pub(super) gpu: Gpu,
    pub(super) scene: Scene,
    pub(super) is_octants: bool,
    textures: Option<Rc<TextureCache>>,
    pub(super) instances: Instances,
    /// Each mesh's patches, and their vertex data on the GPU.
    pub(super) meshes: Vec<(Patches, Geometry)>,
    /// The crease angle and the repair setting that `meshes` were made with.
    made_with: Option<(Option<f32>, Repair)>,
    /// One program for each spacing, since that is fixed when a program is compiled.
    drawing: [Option<Program>; 2],
    pub(super) capturing: [Option<Program>; 2],
    filling_buffers: [Option<Program>; 2],
    report_octants: Option<ReportOctants>,
}

impl Tessellator {
    /// A tessellator for a scene that holds at least one mesh.
    pub fn new(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        scene.require_triangles()?;
        Ok(Self {
            gpu: gpu.clone(),
            scene: scene.clone(),
            is_octants: false,
            textures: None,
            instances: Instances::new(gpu, scene)?,
            meshes: Vec::new(),
            made_with: None,
            drawing: [None, None],
            capturing: [None, None],
            filling_buffers: [None, None],
            report_octants: None,
        })
    }

    /// A tessellator for the report's two octants of the unit sphere.
    pub fn octants(gpu: &Gpu) -> Result<Self> {
        Ok(Self {
            is_octants: true,
            ..Self::new(gpu, &octants::scene())?
        })
    }

    /// Clears `target` and draws the tessellated scene.
    pub fn draw(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        background: Color,
        target: &Target,
    ) -> Result<Stats> {
        self.draw_judged(settings, [camera, camera], background, target)
    }

    /// What its pictures and meshes leave out of the scene, in the command line's words. A captured mesh has these
    /// warnings too.
    pub fn warnings(&self) -> Vec<String> {
        self.scene.warning_of_extras().into_iter().collect()
    }

    pub(super) fn prepare(&mut self, settings: &Settings) -> Result<()> {
        let mut for_octants = None;
        if settings.coloring.needs_octants() {
            for_octants = Some(settings.coloring.name());
        }
        if let Some(surface) = settings.surface
            && surface.needs_octants()
        {
            for_octants = Some(surface.name());
        }
        if let Some(name) = for_octants {
            require!(
                self.is_octants,
                "{name} is for the two octants, which are shown when there is no file"
            );
        }
        settings.check()?;
        if self.is_octants {
            let octants = GpuInstance::lone(octants::world_from_local(settings));
            self.instances = Instances::one_by_one(vec![octants]);
        }
        let wanted = Some((settings.crease_in_effect(), settings.repair));
        if self.made_with != wanted {
            let mut meshes = Vec::new();
            for mesh in &self.scene.meshes {
                let patches = if self.is_octants {
                    octants::patches()
                } else {
                    Patches::new(mesh, settings.crease_in_effect(), settings.repair)
                };
                let corners = patches.corners.as_flattened();
                let geometry = Geometry::new(&self.gpu, "patches", corners, &PatchCorner::LAYOUT)?;
                meshes.push((patches, geometry));
            }
            self.meshes = meshes;
            self.made_with = wanted;
        }
        Ok(())
    }

    pub(super) fn textures_for(&mut self, settings: &Settings) -> Result<Rc<TextureCache>> {
        let mipmaps = match settings.look {
            Look::Report => Mipmaps::Without,
            _ => Mipmaps::With,
        };
        self.textures
            .take_if(|textures| textures.mipmaps != mipmaps);
        let make = || TextureCache::new(&self.gpu, &self.scene, mipmaps).map(Rc::new);
        get_or_make(&mut self.textures, make).cloned()
    }

    pub(super) fn view(&self, settings: &Settings, camera: &Camera, size: UVec2) -> Result<View> {
        let Bounds { low, high } = self.scene.bounds();
        let shift = if self.is_octants {
            octants::world_from_local(settings).translation
        } else {
            DVec3::ZERO
        };
        // The patches of a coarse mesh bulge well out of its box.
        let margin = 0.15 * (high - low).max_element();
        View::new(
            camera,
            Bounds {
                low: low + shift - margin,
                high: high + shift + margin,
            },
            size,
        )
    }

    pub(super) fn levels(&self, settings: &Settings, view: &View) -> Result<Levels> {
        Levels::new(
            settings,
            self.scene.triangle_count(),
            if self.is_octants {
                1.0
            } else {
                scene::radius(self.scene.bounds())
            },
            view,
        )
    }

    pub(super) fn groups(
        &self,
        mesh: usize,
        settings: &Settings,
        destination: Destination,
    ) -> Vec<PatchGroup<'_>> {
        let mut groups = Vec::new();
        if self.is_octants {
            for (patch, surface, color) in octants::groups(settings, destination) {
                groups.push(PatchGroup {
                    patches: patch..patch + 1,
                    surface,
                    side: PatchSide::Both,
                    paint: Paint::plain(color),
                });
            }
        }
        let (patches, _) = &self.meshes[mesh];
        for run in &patches.runs {
            if run.side == PatchSide::Inner && destination == Destination::Mesh {
                continue;
            }
            let paint = self
                .scene
                .paint_of_mesh(&self.scene.meshes[mesh], run.material);
            groups.push(PatchGroup {
                patches: run.patches.clone(),
                surface: settings.surface.unwrap_or(Surface::Pn),
                paint: paint.without_extras(),
                side: run.side,
            });
        }
        groups
    }

    /// The highest level that any patch gets, in view or not.
    pub fn highest_level(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
    ) -> Result<u32> {
        self.prepare(settings)?;
        let view = self.view(settings, camera, size)?;
        let levels = self.levels(settings, &view)?;
        let mut instances = Vec::new();
        for instance in &self.instances.all {
            let (patches, _) = &self.meshes[instance.mesh];
            instances.push((
                &patches.corners[..],
                &patches.clusters,
                instance.view_from_local(&view),
            ));
        }
        Ok(highest_segment_count(&instances, &levels))
    }

    /// Draws from the first camera, with the levels and the culling that the second camera gives.
    pub(crate) fn draw_judged(
        &mut self,
        settings: &Settings,
        [camera, judging]: [&Camera; 2],
        background: Color,
        target: &Target,
    ) -> Result<Stats> {
        self.prepare(settings)?;
        if self.is_octants && original::can_draw(settings) {
            return self.draw_original(settings, [camera, judging], background, target);
        }
        let spacing = settings.spacing as usize;
        let program = get_or_make(&mut self.drawing[spacing], || {
            Program::for_scene(&self.gpu, &STAGES[spacing], &self.scene)
        })?
        .clone();
        if target.has_buffers() {
            get_or_make(&mut self.filling_buffers[spacing], || {
                Program::new(&self.gpu, &BUFFER_STAGES[spacing])
            })?;
        }
        let textures = self.textures_for(settings)?;
        let view = self.view(settings, camera, target.size())?;
        let judging = self.view(settings, judging, target.size())?;
        let levels = self.levels(settings, &judging)?;
        let groups: Vec<Vec<PatchGroup>> = (0..self.meshes.len())
            .map(|mesh| self.groups(mesh, settings, Destination::Picture))
            .collect();
        let report_light = original::light_position(camera, &view);
        let color_by = format!("color_by_{}", settings.coloring.name());

        // An edited shader may move a patch into the view from anywhere.
        let culls_patches = !program.is_edited_before(Stage::Geometry);
        let place_patches = || {
            let seen = self.instances.seen_from(&view);
            PatchFrame {
                meshes: &self.meshes,
                textures: &textures,
                levels,
                seen,
                judging: self.instances.judged_from(&judging, seen),
            }
        };

        let (counter, frame_ms) = self.gpu.timed_frame(|| {
            let mut pass = program.bind(target.begin(background), DrawState::OPAQUE);
            levels.set_uniforms(&mut pass);
            pass.view(&view)
                .uniform("culls_patches", culls_patches)
                .uniform("has_wireframe", settings.wireframe)
                .uniform("has_report_look", settings.look == Look::Report)
                .uniform("report_light", report_light)
                .subroutine(Stage::Fragment, "color_by", &color_by);
            let frame = place_patches();

            pass.begin_solid_layer(Translucency::Shown);
            let mut counter = Query::of_primitives(&self.gpu)?;
            let mut translucent = Vec::new();
            for instances in &self.instances.groups {
                let (patches, _) = &self.meshes[instances.mesh];
                for group in &groups[instances.mesh] {
                    frame.draw(&mut pass, instances, group);
                    if group.paint.is_translucent() {
                        let middle = patches.middle_of(group.patches.clone());
                        translucent.extend(TranslucentPart::of_each(
                            frame.seen, instances, middle, group,
                        ));
                    }
                }
            }
            counter.end();
            pass.draw_translucent_layer(translucent, |pass, instance, group| {
                frame.draw(pass, instance, group);
            });
            target.resolve();
            Ok::<_, Error>(counter)
        })?;
        if let (Some(framebuffer), Some(program)) =
            (target.begin_surfaces(&view), &self.filling_buffers[spacing])
        {
            let mut pass = program.bind(framebuffer, DrawState::OPAQUE);
            levels.set_uniforms(&mut pass);
            pass.view(&view)
                .uniform("culls_patches", culls_patches)
                .begin_solid_layer(Translucency::Ignored);
            let frame = place_patches();
            for instances in &self.instances.groups {
                for group in &groups[instances.mesh] {
                    frame.draw(&mut pass, instances, group);
                }
            }
            self.gpu.finish()?;
        }
        let patches = if self.is_octants {
            groups[0].len() as u64
        } else {
            self.scene.triangle_count().into()
        };
        Ok(Stats {
            patches,
            triangles: counter?.result(),
            frame_ms,
        })
    }

    fn draw_original(
        &mut self,
        settings: &Settings,
        [camera, judging]: [&Camera; 2],
        background: Color,
        target: &Target,
    ) -> Result<Stats> {
        let view = self.view(settings, camera, target.size())?;
        let judging = self.view(settings, judging, target.size())?;
        let frame = ReportFrame {
            settings,
            view: &view,
            judging: &judging,
            levels: self.levels(settings, &judging)?,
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
