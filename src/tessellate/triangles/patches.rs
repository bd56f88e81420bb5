//! Turns a mesh into patches: one for each face, in runs that share a material and a side.

use glam::Vec3;
use rayon::prelude::*;

use super::clusters::Clusters;
use super::corners::{PatchCorner, shaped_corners};
use crate::mesh::adjacency::is_collapsed;
use crate::mesh::topology::{Outside, Run, Topology};
use crate::mesh::weld;
use crate::tessellate::runs::{PatchLook, PatchRun, PatchSide, runs_of};
use crate::{Mesh, Repair};

pub struct Patches {
    pub corners: Vec<[PatchCorner; 3]>,
    /// The [`VertexExtras`](crate::mesh::VertexExtras) of each patch's corners, or nothing.
    pub extras: Vec<[Vec3; 3]>,
    pub runs: Vec<PatchRun>,
    pub clusters: Clusters,
}

/// A patch that is still to be made, from one side of a face.
#[derive(Clone, Copy)]
struct PatchPlan {
    face: u32,
    /// The file's triangles that give the patch its material, texture coordinates and colours.
    source: Run,
    is_reversed: bool,
    side: PatchSide,
}

impl Patches {
    pub fn new(mesh: &Mesh, crease: Option<f32>, repair: Repair) -> Self {
        let topology = mesh.topology(repair);
        let shapes = shaped_corners(mesh, repair, crease);
        let (shapes, _) = shapes.as_chunks::<3>();
        let plans = match repair {
            Repair::On => repaired_plans(mesh, topology),
            Repair::Off => plain_plans(topology),
        };

        let patch = |plan: &PatchPlan| {
            let mut corners = shapes[plan.face as usize];
            for (corner, vertex) in corners.iter_mut().zip(topology.faces()[plan.face as usize]) {
                let point = topology.file_point(mesh, plan.source, vertex);
                corner.uv = point.blend(&mesh.uvs).unwrap_or_default();
                corner.color = point.blend(mesh.colors_to_mix()).unwrap_or(Vec3::ONE);
            }
            if plan.is_reversed {
                reversed(corners)
            } else {
                corners
            }
        };
        let look = |plan: &PatchPlan| PatchLook {
            material: mesh.material_of(plan.source.first),
            side: plan.side,
            object: None,
        };
        let runs = runs_of(plans.iter().map(|plan| (look(plan), 1)));
        let extras_of = |plan: &PatchPlan| {
            let [a, b, c] = topology.faces()[plan.face as usize].map(|vertex| {
                let point = topology.file_point(mesh, plan.source, vertex);
                point.blend(mesh.extras_to_mix()).unwrap_or_default()
            });
            if plan.is_reversed {
                [a, c, b]
            } else {
                [a, b, c]
            }
        };
        let mut patches = Self::of_corners(plans.par_iter().map(patch).collect(), runs);
        if !mesh.extras.is_empty() {
            patches.extras = plans.par_iter().map(extras_of).collect();
        }
        patches
    }

    pub fn of_corners(corners: Vec<[PatchCorner; 3]>, runs: Vec<PatchRun>) -> Self {
        Self {
            clusters: Clusters::new(&corners),
            corners,
            extras: Vec::new(),
            runs,
        }
    }
}

/// Plans the patches of a mesh without repair. Triangles that repeat another, or have a vertex twice, are left out.
fn plain_plans(topology: &Topology) -> Vec<PatchPlan> {
    let faces = topology.faces();
    let firsts = weld::first_equal(faces.len(), |face| {
        let mut vertices = faces[face as usize];
        vertices.sort_unstable();
        vertices
    });
    let mut plans = Vec::new();
    for (face, first) in (0..).zip(firsts) {
        if first == face && !is_collapsed(faces[face as usize]) {
            plans.push(PatchPlan {
                face,
                source: Run::single(face),
                is_reversed: false,
                side: PatchSide::Both,
            });
        }
    }
    plans
}

/// Plans the patches of a repaired mesh, facing outward. A two-sided face gets a second patch for its other side.
/// In a closed skin that side is only for pictures, and is left out if it would look the same. A wall between two
/// bodies and a fin need both sides to stay closed.
fn repaired_plans(mesh: &Mesh, topology: &Topology) -> Vec<PatchPlan> {
    let enclosure = mesh.enclosure();
    let shows_sides = !mesh.looks_the_same_all_over();
    let mut plans = Vec::new();
    for face in 0..topology.faces().len() as u32 {
        let [outer, inner] = enclosure.outer_and_inner(topology, face);
        let is_reversed = enclosure.role_of(face).outside == Outside::Back;
        let mut side = PatchSide::Both;
        let is_skin = enclosure.is_skin(face);
        if outer != inner && (shows_sides || !is_skin) {
            side = PatchSide::Outer;
            plans.push(PatchPlan {
                face,
                source: inner,
                is_reversed: !is_reversed,
                side: if is_skin {
                    PatchSide::Inner
                } else {
                    PatchSide::Outer
                },
            });
        }
        plans.push(PatchPlan {
            face,
            source: outer,
            is_reversed,
            side,
        });
    }
    if topology.repairs.two_sided_faces > 0 {
        plans.sort_by_key(|plan| (plan.side, mesh.material_of(plan.source.first)));
    }
    plans
}

/// Flips a patch: the same surface, facing the other way.
fn reversed([a, b, c]: [PatchCorner; 3]) -> [PatchCorner; 3] {
    [a, c, b].map(|mut corner| {
        corner.normal = -corner.normal;
        corner.edge_normals.reverse();
        corner
    })
}
