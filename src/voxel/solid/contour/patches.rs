//! How the surface is connected. Within a cube of eight samples it is one to four *patches*, each bounded by a loop of
//! crossed edges, as in marching cubes. Each patch becomes a vertex, and each crossed edge a quad between the patches
//! of its four cubes (Nielson, "Dual Marching Cubes", 2004). This depends on nothing but the signs and one choice for
//! each ambiguous face, so the quads always close up.
//!
//! ```text
//!   ●───×───○      ●───×───○       A face whose signs alternate is ambiguous:
//!   │    ╲  │      │  ╱    │       its four points pair up in either of two ways.
//!   ×╲    ╲─×      ×─╱    ╱×       The sign at its middle decides.
//!   ○─╲─×───●      ○───×─╱─●
//! ```

use glam::{DVec3, UVec3};
use rayon::prelude::*;

use super::edges::{CrossedEdge, CrossedEdges};
use crate::voxel::solid::signs::{key_of, sample_of};

const NOT_CROSSED: u32 = u32::MAX;

/// A corner of a crossed edge's quad.
#[derive(Clone, Copy, Default)]
pub struct QuadCorner {
    pub patch: u32,
    /// The next crossed edge in the patch's loop. It lies on the cube's face towards the quad's next corner.
    pub next_edge: u32,
}

#[derive(Clone, Copy)]
pub struct Patch {
    /// The low corner of the patch's cube.
    pub cube: UVec3,
    first_edge: u32,
    pub edge_count: u8,
    /// Whether the patch is the only one in its cube.
    pub is_alone: bool,
}

pub struct Patches {
    pub list: Vec<Patch>,
    /// For each crossed edge, its quad's corners, counter-clockwise when seen from outside.
    pub quads: Vec<[QuadCorner; 4]>,
    /// The loops of all patches, one after another.
    loops: Vec<u32>,
}

/// The patches of the cubes at one x.
#[derive(Default)]
struct Slice {
    patches: Vec<Patch>,
    loops: Vec<u32>,
}

impl Patches {
    pub fn new(edges: &CrossedEdges) -> Self {
        let xs = 0..edges.starts.len() - 2;
        let slices: Vec<Slice> = xs.into_par_iter().map(|x| slice_at(edges, x)).collect();
        let mut all = Self {
            list: Vec::with_capacity(slices.iter().map(|slice| slice.patches.len()).sum()),
            quads: vec![Default::default(); edges.list.len()],
            loops: Vec::with_capacity(4 * edges.list.len()),
        };
        for slice in slices {
            for patch in slice.patches {
                let ring = &slice.loops[patch.first_edge as usize..][..patch.edge_count as usize];
                all.add(patch, ring, &edges.list);
            }
        }
        all
    }

    fn add(&mut self, patch: Patch, ring: &[u32], edges: &[CrossedEdge]) {
        let mut index = ring[ring.len() - 1] as usize;
        for &next_edge in ring {
            self.quads[index][place_in_quad(&edges[index], patch.cube)] = QuadCorner {
                patch: self.list.len() as u32,
                next_edge,
            };
            index = next_edge as usize;
        }
        let first_edge = self.loops.len() as u32;
        self.list.push(Patch {
            first_edge,
            ..patch
        });
        self.loops.extend(ring);
    }

    /// The crossed edges around a patch, and so the quads around its vertex.
    #[inline]
    pub fn edges_of(&self, patch: u32) -> &[u32] {
        let patch = &self.list[patch as usize];
        &self.loops[patch.first_edge as usize..][..patch.edge_count as usize]
    }

    /// Whether two patches meet twice, on an ambiguous face. Four quads would then share one side.
    #[inline]
    pub fn meet_twice(&self, patch: u32, other: u32) -> bool {
        const LEAST_TO_PASS_A_FACE_TWICE: usize = 6;
        let ring = self.edges_of(patch);
        let has_side = |&&edge: &&u32| {
            let quad = &self.quads[edge as usize];
            (0..4)
                .any(|corner| quad[corner].patch == patch && quad[(corner + 1) % 4].patch == other)
        };
        ring.len() >= LEAST_TO_PASS_A_FACE_TWICE && ring.iter().filter(has_side).count() > 1
    }
}

/// The two axes across an axis, in the order that makes the three right-handed.
#[inline]
fn axes_across(axis: usize) -> [usize; 2] {
    [(axis + 1) % 3, (axis + 2) % 3]
}

/// The number from 0 to 11 of a cube's edge that runs along `axis` through `corner`.
#[inline]
fn number_in_cube(axis: usize, corner: UVec3) -> usize {
    let [u, v] = axes_across(axis);
    4 * axis + (corner[u] + 2 * corner[v]) as usize
}

/// Which corner of an edge's quad lies in this cube.
#[inline]
fn place_in_quad(edge: &CrossedEdge, cube: UVec3) -> usize {
    let around_axis = [0, 1, 3, 2][number_in_cube(edge.axis as usize, edge.low - cube) % 4];
    if edge.is_low_inside {
        around_axis
    } else {
        3 - around_axis
    }
}

fn slice_at(edges: &CrossedEdges, x: usize) -> Slice {
    // Each entry holds a cube's y and z, and below them one of its crossed edges.
    let mut entries: Vec<u64> = Vec::new();
    // The edges at one corner of their cubes are in order already, so the sort only has to merge eight runs.
    for corner in (0..8).map(|corner| UVec3::new(corner >> 2, (corner >> 1) & 1, corner & 1)) {
        let own_x = x + corner.x as usize;
        for index in edges.starts[own_x]..edges.starts[own_x + 1] {
            let edge = &edges.list[index];
            if corner[edge.axis as usize] == 0 {
                entries.push((key_of((edge.low - corner).with_x(0)) << 32) | index as u64);
            }
        }
    }
    entries.sort();

    let mut slice = Slice::default();
    for of_one_cube in entries.chunk_by(|a, b| a >> 32 == b >> 32) {
        let mut cube = Cube {
            low: sample_of(of_one_cube[0] >> 32).with_x(x as u32),
            crossed: [NOT_CROSSED; 12],
            edges: &edges.list,
        };
        for &entry in of_one_cube {
            cube.crossed[cube.number_of(entry as u32)] = entry as u32;
        }
        let mut is_in_loop = [false; 12];
        for &entry in of_one_cube {
            let first_edge = slice.loops.len();
            let mut edge = entry as u32;
            while !std::mem::replace(&mut is_in_loop[cube.number_of(edge)], true) {
                slice.loops.push(edge);
                edge = cube.next_in_loop(edge);
            }
            let edge_count = slice.loops.len() - first_edge;
            if edge_count > 0 {
                slice.patches.push(Patch {
                    cube: cube.low,
                    first_edge: first_edge as u32,
                    edge_count: edge_count as u8,
                    is_alone: edge_count == of_one_cube.len(),
                });
            }
        }
    }
    slice
}

struct Cube<'a> {
    low: UVec3,
    /// For each of the cube's twelve edges, its index in `edges` or [`NOT_CROSSED`].
    crossed: [u32; 12],
    edges: &'a [CrossedEdge],
}

impl Cube<'_> {
    #[inline]
    fn number_of(&self, index: u32) -> usize {
        let edge = &self.edges[index as usize];
        number_in_cube(edge.axis as usize, edge.low - self.low)
    }

    /// The crossed edge that the surface reaches from this one, over the face towards its quad's next corner.
    fn next_in_loop(&self, index: u32) -> u32 {
        let edge = &self.edges[index as usize];
        let along = edge.axis as usize;
        let corner = edge.low - self.low;
        let [u, v] = axes_across(along);
        let across = if (corner[u] == corner[v]) == edge.is_low_inside {
            v
        } else {
            u
        };
        let at_low_end = self.crossed[number_in_cube(across, corner)];
        let at_high_end = self.crossed[number_in_cube(across, corner + UVec3::AXES[along])];
        let opposite = self.crossed[number_in_cube(along, corner ^ UVec3::AXES[across])];
        match (at_low_end, at_high_end) {
            (NOT_CROSSED, NOT_CROSSED) => opposite,
            (NOT_CROSSED, only) | (only, NOT_CROSSED) => only,
            _ => {
                // The surface cuts off the two corners whose sign is not that of the middle.
                let is_middle_inside =
                    self.is_middle_inside([index, at_low_end, at_high_end, opposite]);
                if is_middle_inside == edge.is_low_inside {
                    at_high_end
                } else {
                    at_low_end
                }
            }
        }
    }

    /// Whether the middle of a face with four crossed edges lies behind their tangent planes, on the whole. That is
    /// exact for a wedge or a plate. The sum has a fixed order, so that both cubes on the face get the same answer.
    fn is_middle_inside(&self, mut indices: [u32; 4]) -> bool {
        indices.sort_unstable();
        let edges = indices.map(|index| &self.edges[index as usize]);
        let middle = edges.iter().map(|edge| edge.at(0.5)).sum::<DVec3>() / 4.0;
        let height = |edge: &&CrossedEdge| (middle - edge.point()).dot(edge.normal.as_dvec3());
        edges.iter().map(height).sum::<f64>() < 0.0
    }
}
