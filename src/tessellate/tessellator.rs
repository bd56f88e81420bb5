//! Patches through all five stages.

use std::ops::Range;

use glam::{DAffine3, DMat4, DVec3, UVec2};
use rayon::prelude::*;

use super::corners::PatchCorner;
use super::levels::{Levels, batches};
use super::octants::{self, Destination};
use super::patches::{PatchSide, Patches};
use super::settings::{Look, Settings, Surface};
use crate::base::cache::get_or_make;
use crate::base::choice::Choice;
use crate::base::error::require;

use crate::gpu::{
    DrawState, Geometry, Mipmaps, Pass, Primitive, Program, Query, Stage, TextureCache,
    TranslucentPart,
};
use crate::scene::paint::{Paint, Translucency};
use crate::scene::{self, View};
use crate::{Bounds, Camera, Color, Error, Gpu, Repair, Result, Scene, Target};

/// Where the report's light is, before the model is turned.
const REPORT_LIGHT: DVec3 = DVec3::new(0.0, 0.0, 10.0);

/// For each [`Spacing`](super::Spacing). A capture stops after the third.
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

/// What a frame was made of.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The triangles that went in.
    pub patches: u64,
    /// The triangles that came out, as the GPU counted them. Patches outside the view give none.
    pub triangles: u64,
    /// Milliseconds from clearing to finished colours.
    pub frame_ms: f64,
}

/// Tessellates one scene, frame after frame.
pub struct Tessellator {
    pub(super) gpu: Gpu,
    pub(super) scene: Scene,
    pub(super) is_octants: bool,
    textures: Option<TextureCache>,
    /// For each mesh, and the crease angle and the repair that they were made with.
    pub(super) meshes: Vec<(Patches, Geometry)>,
    made_with: Option<(f32, Repair)>,
    /// By spacing, which is fixed when a program is compiled.
    drawing: [Option<Program>; 2],
    pub(super) capturing: [Option<Program>; 2],
}

/// Patches that are drawn alike.
pub(super) struct PatchGroup<'a> {
    pub mesh: usize,
    pub patches: Range<u32>,
    pub world_from_local: DAffine3,
    surface: Surface,
    pub paint: Paint<'a>,
    side: PatchSide,
}

impl PatchGroup<'_> {
    /// `judging` is the view that sets the levels.
    pub fn set_uniforms(&self, pass: &mut Pass, judging: &View) {
        let world_from_local = DMat4::from(self.world_from_local);
        let view_from_local = judging.view_from_world * world_from_local;
        let clip_from_local = judging.clip_from_world() * world_from_local;
        let evaluate = format!("evaluate_{}", self.surface.name());
        pass.uniform("judged_from_local", view_from_local.as_mat4())
            .uniform("judged_clip_from_local", clip_from_local.as_mat4())
            .subroutine(Stage::TessEvaluation, "evaluate", &evaluate);
    }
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
            meshes: Vec::new(),
            made_with: None,
            drawing: [None, None],
            capturing: [None, None],
        })
    }

    /// A tessellator for the report's two octants of the unit sphere.
    pub fn octants(gpu: &Gpu) -> Result<Self> {
        Ok(Self {
            is_octants: true,
            ..Self::new(gpu, &octants::scene())?
        })
    }

    /// Replaces what `target` holds with the tessellated scene.
    pub fn draw(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        background: Color,
        target: &Target,
    ) -> Result<Stats> {
        self.draw_judged(settings, [camera, camera], background, target)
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
        require!(
            (0.0..=180.0).contains(&settings.crease),
            "the crease angle is {}, but must be from 0 to 180 degrees",
            settings.crease
        );
        let wanted = Some((settings.crease, settings.repair));
        if self.made_with != wanted {
            let mut meshes = Vec::new();
            for mesh in &self.scene.meshes {
                let patches = if self.is_octants {
                    octants::patches()
                } else {
                    Patches::new(mesh, settings.crease, settings.repair)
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
        settings: &Settings,
        destination: Destination,
    ) -> Vec<PatchGroup<'_>> {
        if self.is_octants {
            let world_from_local = octants::world_from_local(settings);
            let group = |(patch, surface, color)| PatchGroup {
                mesh: 0,
                patches: patch..patch + 1,
                world_from_local,
                surface,
                side: PatchSide::Both,
                paint: Paint::plain(color),
            };
            return octants::groups(settings, destination)
                .into_iter()
                .map(group)
                .collect();
        }
        let mut groups = Vec::new();
        for instance in &self.scene.instances {
            let (patches, _) = &self.meshes[instance.mesh];
            for run in &patches.runs {
                if run.side == PatchSide::Inner && matches!(destination, Destination::Mesh) {
                    continue;
                }
                groups.push(PatchGroup {
                    mesh: instance.mesh,
                    patches: run.patches.clone(),
                    world_from_local: self.scene.world_from_local(instance),
                    surface: settings.surface.unwrap_or(Surface::Pn),
                    paint: self.scene.paint(instance, run.material).without_extras(),
                    side: run.side,
                });
            }
        }
        groups
    }

    /// For each patch of a group, the most parts that any of its edges gets.
    pub(super) fn parts_by_patch(
        &self,
        group: &PatchGroup,
        levels: &Levels,
        view: &View,
    ) -> Vec<u32> {
        let view_from_local = view.view_from_world * DMat4::from(group.world_from_local);
        let patches = &self.meshes[group.mesh].0.corners
            [group.patches.start as usize..group.patches.end as usize];
        let parts = patches.par_iter().map(|corners| {
            let [a, b, c] =
                corners.map(|corner| view_from_local.transform_point3(corner.position.as_dvec3()));
            levels
                .parts(a, b)
                .max(levels.parts(b, c))
                .max(levels.parts(c, a))
        });
        parts.collect()
    }

    fn translucent<'a, 'b>(
        &self,
        groups: &'a [PatchGroup<'b>],
        view: &View,
    ) -> Vec<TranslucentPart<&'a PatchGroup<'b>>> {
        let mut parts = Vec::new();
        for group in groups.iter().filter(|group| group.paint.is_translucent()) {
            let (patches, _) = &self.meshes[group.mesh];
            let sample = group
                .patches
                .clone()
                .step_by(group.patches.len() / 1000 + 1);
            let corners = sample.flat_map(|patch| patches.corners[patch as usize]);
            let middle = Bounds::around(corners.map(|corner| corner.position.as_dvec3())).centre();
            let middle = group.world_from_local.transform_point3(middle);
            parts.push(TranslucentPart {
                distance: -view.view_from_world.transform_point3(middle).z,
                part: group,
            });
        }
        parts
    }

    /// The report's offset is part of its picture, not of the sphere.
    pub(super) fn exported_from_local(&self, group: &PatchGroup) -> DAffine3 {
        if self.is_octants {
            DAffine3::IDENTITY
        } else {
            group.world_from_local
        }
    }

    /// Looks from the first camera at the levels and the culling of the second.
    pub(crate) fn draw_judged(
        &mut self,
        settings: &Settings,
        [camera, judging]: [&Camera; 2],
        background: Color,
        target: &Target,
    ) -> Result<Stats> {
        self.prepare(settings)?;
        let spacing = settings.spacing as usize;
        let program = get_or_make(&mut self.drawing[spacing], || {
            Program::for_scene(&self.gpu, &STAGES[spacing], &self.scene)
        })?
        .clone();
        let mipmaps = match settings.look {
            Look::Report => Mipmaps::Without,
            _ => Mipmaps::With,
        };
        let textures = match self.textures.take() {
            Some(textures) if textures.mipmaps == mipmaps => textures,
            _ => TextureCache::new(&self.gpu, &self.scene, mipmaps)?,
        };
        let view = self.view(settings, camera, target.size())?;
        let judging = self.view(settings, judging, target.size())?;
        let levels = self.levels(settings, &judging)?;
        let groups = self.groups(settings, Destination::Picture);
        let report_light = camera.eye_from_stage().transform_point3(REPORT_LIGHT) / view.unit;
        let color_by = format!("color_by_{}", settings.coloring.name());

        let (counter, frame_ms) = self.gpu.timed_frame(|| {
            let mut pass = program.bind(target.begin(background), DrawState::OPAQUE);
            levels.set_uniforms(&mut pass);
            pass.view(&view)
                .uniform("culls_patches", true)
                .uniform("has_wireframe", settings.wireframe)
                .uniform("has_report_look", settings.look == Look::Report)
                .uniform("report_light", report_light.as_vec3())
                .subroutine(Stage::Fragment, "color_by", &color_by);
            let draw = |pass: &mut Pass, group: &&PatchGroup| {
                let (_, geometry) = &self.meshes[group.mesh];
                pass.placed(&view, group.world_from_local)
                    .two_sided(group.side != PatchSide::Both)
                    .paint(group.paint, &textures);
                group.set_uniforms(pass, &judging);
                let parts = self.parts_by_patch(group, &levels, &judging);
                for batch in batches(group.patches.clone(), &parts) {
                    pass.draw(geometry, Primitive::Patches, 3 * batch.start..3 * batch.end);
                    self.gpu.flush();
                }
            };
            pass.begin_solid_layer(Translucency::Shown);
            let mut counter = Query::of_primitives(&self.gpu)?;
            for group in &groups {
                draw(&mut pass, &group);
            }
            counter.end();
            pass.draw_translucent_layer(self.translucent(&groups, &view), draw);
            target.resolve();
            Ok::<_, Error>(counter)
        })?;
        let patches = if self.is_octants {
            groups.len() as u64
        } else {
            self.scene.triangle_count().into()
        };
        self.textures = Some(textures);
        Ok(Stats {
            patches,
            triangles: counter?.result(),
            frame_ms,
        })
    }
}
