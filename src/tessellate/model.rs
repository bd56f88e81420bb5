//! What is tessellated, and the patches that settings make of it. Nothing here needs OpenGL.

use std::ops::Range;

use glam::{DAffine3, DVec3, UVec2};

use super::levels::Levels;
use super::octants::{self, Destination};
use super::runs::{PatchLook, PatchSide};
use super::settings::{Coloring, MOST_PATCH_ROUNDS, Settings, Surface};
use super::shape::{Recipe, Shape};
use super::subdivision::{CageOptions, ControlMesh, Rules};
use crate::base::choice::Choice;
use crate::base::error::require;
use crate::gpu::GpuInstance;
use crate::mesh::topology::Analysis;
use crate::scene::paint::Paint;
use crate::scene::{self, View};
use crate::settings::{ModelKind, Surroundings, table};
use crate::{Bounds, Camera, Progress, Result, Scene};

/// With more triangles than this in a cage, few patches would be regular, and they would take far more memory than the
/// subdivided mesh.
const MOST_TRIANGLES_FOR_PATCHES: u32 = 100_000;

#[derive(Clone)]
pub struct Model {
    pub scene: Scene,
    pub is_octants: bool,
    surroundings: Surroundings,
}

/// What patches are made for.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Picture,
    Capture,
    CpuExport,
}

/// A range of a mesh's patches that share their surface, paint and side.
pub struct PatchGroup<'a> {
    pub patches: Range<u32>,
    pub surface: Surface,
    pub paint: Paint<'a>,
    pub look: PatchLook,
}

impl Model {
    pub fn new(scene: &Scene, kind: ModelKind) -> Result<Self> {
        scene.require_triangles()?;
        Ok(Self {
            scene: scene.clone(),
            is_octants: kind == ModelKind::Octants,
            surroundings: scene.surroundings(),
        })
    }

    /// Refuses settings that are out of range, or that do not fit the model.
    pub fn check(&self, settings: &Settings) -> Result<()> {
        let mut for_octants = settings
            .coloring
            .needs_octants()
            .then(|| settings.coloring.name());
        if let Some(surface) = settings.surface {
            let name = surface.name();
            require!(
                !self.is_octants || surface.rules().is_none(),
                "{name} needs a cage; give a file, such as sample:cage.obj"
            );
            if surface.needs_octants() {
                for_octants = Some(name);
            }
        }
        if let Some(name) = for_octants {
            require!(
                self.is_octants,
                "{name} is for the two octants, which are shown when there is no file"
            );
        }
        require!(
            self.scene.height_map.is_none()
                || self.scene.meshes.iter().any(|mesh| !mesh.uvs.is_empty()),
            "the mesh has no texture coordinates, so a height map cannot be laid on it"
        );
        settings.check()
    }

    /// What the settings ask for in vain, and what they leave out of the scene.
    pub fn warnings(&self, settings: &Settings, purpose: Use) -> Vec<String> {
        let mut warnings = Vec::new();
        if purpose == Use::Capture {
            warnings.extend(self.scene.warning_of_extras());
        }
        let has_only_triangles = self
            .scene
            .meshes
            .iter()
            .all(|mesh| mesh.polygons.is_empty());
        if settings.rules() == Some(Rules::CatmullClark) && has_only_triangles && !settings.quads {
            warnings.push(
                "the cage has only triangles, which Catmull-Clark makes lumpy; --quads on pairs those that were quads, \
                 and --surface loop is made for triangles"
                    .into(),
            );
        }
        if self.scene.height_map.is_none() {
            let has_middle = settings.displace_middle != Settings::default().displace_middle;
            for (flag, is_given) in [
                ("displace-scale", settings.displace_scale.is_some()),
                ("displace-middle", has_middle),
            ] {
                warnings.extend(is_given.then(|| table::no_effect(flag, "--displace")));
            }
        }
        let recipe = self.recipe(settings, purpose);
        let sharpest = self.surroundings.sharpest_crease;
        if let Recipe::Refined { rounds, .. } = recipe
            && sharpest > rounds as f32
        {
            warnings.push(format!(
                "a crease of sharpness {sharpest} stays fully sharp; it is rounded from --rounds {} on",
                sharpest.ceil()
            ));
        }
        if purpose == Use::Picture
            && settings.coloring == Coloring::Kind
            && !self.has_patch_kinds(settings)
        {
            warnings.push(table::no_effect(
                "color-by kind",
                "the patches of catmull-clark, not displaced",
            ));
        }
        warnings
    }

    /// Whether a picture is drawn with bicubic patches.
    pub fn has_patch_kinds(&self, settings: &Settings) -> bool {
        matches!(self.recipe(settings, Use::Picture), Recipe::Bicubic { .. })
            && self.scene.height_map.is_none()
    }

    pub fn rounds(&self, settings: &Settings) -> u32 {
        settings.rounds_in_effect(self.surroundings)
    }

    pub fn displace_scale(&self, settings: &Settings) -> f32 {
        settings.displace_scale_in_effect(self.surroundings)
    }

    pub fn recipe(&self, settings: &Settings, purpose: Use) -> Recipe {
        let (crease, repair) = (settings.crease_in_effect(), settings.repair);
        let Some(rules) = settings.rules() else {
            return Recipe::Triangles { crease, repair };
        };
        let cage = CageOptions {
            rules,
            repair,
            crease,
            pairs_triangles: settings.quads && rules == Rules::CatmullClark,
        };
        let rounds = self.rounds(settings);
        let prefers_patches = match purpose {
            Use::Picture => self.scene.triangle_count() <= MOST_TRIANGLES_FOR_PATCHES,
            Use::Capture => true,
            Use::CpuExport => false,
        };
        if rules == Rules::Loop || !(prefers_patches || settings.has_given_levels()) {
            return Recipe::Refined { cage, rounds };
        }
        // Going on until semi-sharp creases have worn off puts every vertex on the true limit surface.
        let rounds = rounds.max(self.surroundings.sharpest_crease.ceil() as u32);
        Recipe::Bicubic {
            cage,
            rounds: rounds.min(MOST_PATCH_ROUNDS),
        }
    }

    /// The patches of each mesh.
    pub fn shapes(&self, recipe: Recipe, progress: &Progress) -> Result<Vec<Shape>> {
        if self.is_octants {
            return Ok(vec![Shape::Triangles(octants::patches())]);
        }
        self.scene
            .analyse_with_progress(recipe.repair(), Analysis::Enclosure, progress)?;
        Shape::of_each_mesh(&self.scene, recipe, progress)
    }

    /// Each mesh's cage, as the settings read it.
    pub fn cages(&self, settings: &Settings) -> Vec<ControlMesh> {
        match self.recipe(settings, Use::Picture) {
            Recipe::Triangles { .. } => Vec::new(),
            Recipe::Bicubic { cage, .. } | Recipe::Refined { cage, .. } => self
                .scene
                .meshes
                .iter()
                .map(|mesh| ControlMesh::new(mesh, cage))
                .collect(),
        }
    }

    /// The instances as they are seen, in the scene's order.
    pub fn instances(&self, settings: &Settings) -> Vec<GpuInstance> {
        if self.is_octants {
            return vec![GpuInstance::lone(octants::world_from_local(settings))];
        }
        GpuInstance::all_of(&self.scene)
    }

    /// The transform with which an instance is exported. The report lowers the octants only for its picture.
    pub fn exported_from_local(&self, instance: usize) -> DAffine3 {
        if self.is_octants {
            return DAffine3::IDENTITY;
        }
        self.scene.world_from_local(&self.scene.instances[instance])
    }

    pub fn view(&self, settings: &Settings, camera: &Camera, size: UVec2) -> Result<View> {
        self.view_of_box(self.scene.bounds(), settings, camera, size)
    }

    pub fn view_of_box(
        &self,
        Bounds { low, high }: Bounds,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
    ) -> Result<View> {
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

    pub fn levels(&self, settings: &Settings, view: &View) -> Result<Levels> {
        let radius = if self.is_octants {
            1.0
        } else {
            scene::radius(self.scene.bounds())
        };
        Levels::new(settings, self.surroundings, radius, view)
    }

    pub fn groups(
        &self,
        mesh: usize,
        shape: &Shape,
        settings: &Settings,
        destination: Destination,
    ) -> Vec<PatchGroup<'_>> {
        let mut groups = Vec::new();
        if self.is_octants {
            let look = PatchLook {
                material: None,
                side: PatchSide::Both,
                object: None,
            };
            for (patch, surface, color) in octants::groups(settings, destination) {
                groups.push(PatchGroup {
                    patches: patch..patch + 1,
                    surface,
                    look,
                    paint: Paint::plain(color),
                });
            }
        }
        for run in shape.runs() {
            if run.look.side == PatchSide::Inner && destination == Destination::Mesh {
                continue;
            }
            let paint = self
                .scene
                .paint_of_mesh(&self.scene.meshes[mesh], run.look.material);
            groups.push(PatchGroup {
                patches: run.patches.clone(),
                surface: settings.surface.unwrap_or(Surface::Pn),
                paint,
                look: run.look,
            });
        }
        groups
    }
}
