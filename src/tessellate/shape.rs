//! One mesh's patches, of whichever kind its surface has.

use std::ops::Range;

use glam::{DMat4, DVec3};
use rayon::prelude::*;

use super::domain::square_size;
use super::levels::{Levels, triangles_at, vertices_a_triangle};
use super::runs::PatchRun;
use super::subdivision::patches::{BicubicPatches, Curve};
use super::subdivision::{CageOptions, ControlMesh, Refined};
use super::triangles::clusters::highest_segment_count;
use super::triangles::patches::Patches;
use crate::base::error::require;
use crate::base::{limits, memory};
use crate::gpu::GpuInstance;
use crate::scene::View;
use crate::{Bounds, Error, Progress, Repair, Result, Scene};

/// What uniform subdivision takes at its peak: the mesh, the last round's values, and the tables of the round before.
const BYTES_A_REFINED_TRIANGLE: u64 = 48;

/// All that decides a mesh's patches.
#[derive(Clone, Copy, PartialEq)]
pub enum Recipe {
    Triangles { crease: Option<f32>, repair: Repair },
    Bicubic { cage: CageOptions, rounds: u32 },
    Refined { cage: CageOptions, rounds: u32 },
}

pub enum Shape {
    Triangles(Patches),
    Bicubic(BicubicPatches),
    Refined(Box<Refined>),
}

/// Upper bounds on what one patch is divided into.
#[derive(Clone, Copy)]
pub struct PatchSize {
    pub vertices: u64,
    pub triangles: u64,
}

impl Recipe {
    pub fn repair(self) -> Repair {
        match self {
            Self::Triangles { repair, .. } => repair,
            Self::Bicubic { cage, .. } | Self::Refined { cage, .. } => cage.repair,
        }
    }
}

impl Shape {
    pub fn of_each_mesh(scene: &Scene, recipe: Recipe, progress: &Progress) -> Result<Vec<Self>> {
        let meshes = scene.meshes.iter();
        match recipe {
            Recipe::Triangles { crease, repair } => Ok(meshes
                .map(|mesh| Self::Triangles(Patches::new(mesh, crease, repair)))
                .collect()),
            Recipe::Bicubic { cage, rounds } => {
                let patches_of =
                    |control| BicubicPatches::new(control, rounds, progress).map(Self::Bicubic);
                cages_of(scene, cage)?.iter().map(patches_of).collect()
            }
            Recipe::Refined { cage, rounds } => {
                let cages = cages_of(scene, cage)?;
                let mut total = 0u64;
                for instance in &scene.instances {
                    total = total.saturating_add(
                        cage.rules
                            .triangles_of(cages[instance.mesh].side_count(), rounds),
                    );
                }
                limits::EXPORT_TRIANGLES.check(total).map_err(|cause| {
                    Error::invalid(format!("{cause}; lower --rounds, which is {rounds}"))
                })?;
                memory::require(total * BYTES_A_REFINED_TRIANGLE, "the subdivided mesh")?;
                let refine = |control| {
                    Ok(Self::Refined(
                        Refined::new(control, cage.rules, rounds, progress)?.into(),
                    ))
                };
                cages.iter().map(refine).collect()
            }
        }
    }

    pub fn runs(&self) -> &[PatchRun] {
        match self {
            Self::Triangles(patches) => &patches.runs,
            Self::Bicubic(patches) => &patches.runs,
            Self::Refined(refined) => &refined.runs,
        }
    }

    /// The approximate centre of a range of patches, in local space.
    pub fn middle_of(&self, patches: Range<u32>) -> DVec3 {
        let sample = patches.clone().step_by(patches.len() / 1000 + 1);
        let corners = sample.flat_map(|patch| match self {
            Self::Triangles(patches) => {
                patches.corners[patch as usize].map(|corner| corner.position)
            }
            Self::Bicubic(bicubic) => [5, 6, 10]
                .map(|place| bicubic.patches[patch as usize].control_points[place].position),
            Self::Refined(refined) => refined.mesh.corners(patch as usize),
        });
        Bounds::around(corners.map(|corner| corner.as_dvec3())).centre()
    }

    /// The size of each of these patches. That of its vertices has room for the GPU's rounding of levels.
    pub fn sizes(
        &self,
        range: Range<u32>,
        levels: &Levels,
        view_from_local: DMat4,
    ) -> Vec<PatchSize> {
        let size_of = |patch: u32| match self {
            Self::Triangles(patches) => {
                let segments =
                    levels.segments_of_patch(&patches.corners[patch as usize], view_from_local);
                PatchSize {
                    vertices: vertices_a_triangle(segments),
                    triangles: triangles_at(segments),
                }
            }
            Self::Bicubic(bicubic) => bicubic_size(bicubic, patch, |curve| {
                curve.segments(levels, view_from_local)
            }),
            Self::Refined(_) => PatchSize {
                vertices: 3,
                triangles: 1,
            },
        };
        range.into_par_iter().map(size_of).collect()
    }
}

fn cages_of(scene: &Scene, options: CageOptions) -> Result<Vec<ControlMesh>> {
    let cages: Vec<_> = scene
        .meshes
        .iter()
        .map(|mesh| ControlMesh::new(mesh, options))
        .collect();
    require!(
        cages.iter().any(|cage| cage.side_count() > 0),
        "no face is left: all of the mesh's have fewer than three different corners"
    );
    Ok(cages)
}

pub fn bicubic_size(
    bicubic: &BicubicPatches,
    patch: u32,
    segments_of: impl Fn(&Curve) -> u32,
) -> PatchSize {
    let segments = bicubic.side_segments(&bicubic.patches[patch as usize], segments_of);
    let sides = segments.map(|[first, second]| first + second);
    PatchSize {
        vertices: square_size(sides.map(|side| side + 2))[0],
        triangles: square_size(sides)[1],
    }
}

/// The highest level that any edge of a mesh or a cage gets, in view or not. `None` for shapes that have no levels.
pub fn highest_level(
    shapes: &[Shape],
    instances: &[GpuInstance],
    levels: &Levels,
    view: &View,
) -> Option<u32> {
    let mut triangles = Vec::new();
    let mut highest = 1;
    for instance in instances {
        let view_from_local = instance.view_from_local(view);
        match &shapes[instance.mesh] {
            Shape::Triangles(patches) => {
                triangles.push((&patches.corners[..], &patches.clusters, view_from_local));
            }
            Shape::Bicubic(bicubic) => {
                for curve in &bicubic.curves {
                    if f64::from(highest) >= levels.most {
                        break;
                    }
                    highest =
                        highest.max(curve.level_of_edge(levels, view_from_local).ceil() as u32);
                }
            }
            Shape::Refined(_) => return None,
        }
    }
    Some(highest_segment_count(&triangles, levels).max(highest))
}
