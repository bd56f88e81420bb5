//! The triangles of the quads, for the places that their vertices have now.
//!
//! A quad is usually cut along a diagonal. If one of its sides has to pass through the middle of the patches' common
//! border, it becomes a fan around its crossed edge's point instead. That keeps two patches that meet twice from
//! sharing one side four times over. It is also the last resort against collisions: see `untangle.rs`.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::edges::CrossedEdge;
use super::patches::Patches;
use super::vertices::{self, Fit, MARGIN};
use crate::Bounds;
use crate::mesh::area_normal;
use crate::voxel::solid::collision::Triangle;
use crate::voxel::solid::shell::Shell;

/// The steps by which a vertex gives way, as shares of the way from its best place to its patch's centroid. After the
/// last step it is *safe*: its quads are fans, and its sides pass through the patch's border.
const RETREATS: [f64; 6] = [0.0, 0.03, 0.15, 0.5, 1.0, 1.0];

#[derive(Clone, Copy)]
pub struct Vertex {
    pub fit: Fit,
    pub centroid: DVec3,
    /// The number of [`RETREATS`] made.
    pub retreats: u8,
}

impl Vertex {
    #[inline]
    pub fn position(&self) -> DVec3 {
        self.fit
            .point
            .lerp(self.centroid, RETREATS[self.retreats as usize])
    }

    #[inline]
    pub fn is_safe(&self) -> bool {
        self.retreats as usize == RETREATS.len() - 1
    }
}

/// The quads and their vertices. A quad has the index of its crossed edge, and a vertex that of its patch.
pub struct Surface<'a> {
    pub edges: &'a [CrossedEdge],
    pub patches: Patches,
    pub vertices: Vec<Vertex>,
}

impl<'a> Surface<'a> {
    pub fn new(edges: &'a [CrossedEdge], patches: Patches) -> Self {
        let mut surface = Self {
            edges,
            patches,
            vertices: Vec::new(),
        };
        let all = (0..surface.patches.list.len() as u32).into_par_iter();
        surface.vertices = all.map(|patch| surface.vertex_of(patch)).collect();
        surface
    }

    fn vertex_of(&self, patch: u32) -> Vertex {
        let ring = self.patches.edges_of(patch);
        let edges = ring.iter().map(|&edge| &self.edges[edge as usize]);
        let centroid =
            edges.clone().map(CrossedEdge::clear_point).sum::<DVec3>() / ring.len() as f64;
        Vertex {
            fit: vertices::fit(edges, centroid, self.cube_of(patch)),
            centroid,
            retreats: 0,
        }
    }

    #[inline]
    pub fn cube_of(&self, vertex: u32) -> Bounds {
        let low = self.patches.list[vertex as usize].cube.as_dvec3();
        Bounds {
            low: low + MARGIN,
            high: low + (1.0 - MARGIN),
        }
    }

    #[inline]
    pub fn vertices_of(&self, quad: u32) -> [u32; 4] {
        self.patches.quads[quad as usize].map(|corner| corner.patch)
    }

    pub fn quads_around(&self, vertices: &[u32]) -> impl Iterator<Item = u32> {
        vertices
            .iter()
            .flat_map(|&vertex| self.patches.edges_of(vertex))
            .copied()
    }

    /// The quads whose triangles pass a test.
    pub fn select(
        &self,
        quads: impl IndexedParallelIterator<Item = u32>,
        passes: impl Fn(&Self, u32, &[Triangle]) -> bool + Sync,
    ) -> Vec<u32> {
        let tested = quads.map_init(Vec::new, |triangles, quad| {
            self.triangulate(quad, triangles);
            passes(self, quad, triangles).then_some(quad)
        });
        tested.flatten_iter().collect()
    }

    /// Replaces `triangles` with those of a quad.
    pub fn triangulate(&self, quad: u32, triangles: &mut Vec<Triangle>) {
        triangles.clear();
        let vertices = self.vertices_of(quad);
        let corners = vertices.map(|vertex| self.vertices[vertex as usize].position());
        let is_bent =
            [0, 1, 2, 3].map(|side| self.is_bent(vertices[side], vertices[(side + 1) % 4]));
        let edge = &self.edges[quad as usize];
        if is_bent == [false; 4] {
            let normal = if edge.normal == Vec3::ZERO {
                edge.outward()
            } else {
                edge.normal.as_dvec3()
            };
            for half in better_halves(corners, normal) {
                triangles.push(Triangle {
                    vertices: half.map(|corner| vertices[corner]),
                    corners: half.map(|corner| corners[corner]),
                });
            }
            return;
        }
        let hub = (
            self.vertices.len() as u32 + 5 * quad + 4,
            edge.clear_point(),
        );
        let mut add = |from: (u32, DVec3), to: (u32, DVec3)| {
            triangles.push(Triangle {
                vertices: [hub.0, from.0, to.0],
                corners: [hub.1, from.1, to.1],
            });
        };
        for side in 0..4 {
            let mut from = (vertices[side], corners[side]);
            if is_bent[side] {
                let border = self.border_point(quad, side);
                add(from, border);
                from = border;
            }
            add(from, (vertices[(side + 1) % 4], corners[(side + 1) % 4]));
        }
    }

    #[inline]
    fn is_bent(&self, from: u32, to: u32) -> bool {
        let is_safe = |vertex: u32| self.vertices[vertex as usize].is_safe();
        is_safe(from) || is_safe(to) || self.patches.meet_twice(from, to)
    }

    /// The number and the place of the point at which a quad's side would be bent. Both quads on the side get the same.
    /// After the patches' vertices, each quad has five numbers: one for each side, and one for its hub.
    #[inline]
    fn border_point(&self, quad: u32, side: usize) -> (u32, DVec3) {
        let corners = &self.patches.quads[quad as usize];
        let other = corners[side].next_edge;
        let far_end = corners[(side + 1) % 4].patch;
        let others_side = self
            .vertices_of(other)
            .iter()
            .take_while(|&&vertex| vertex != far_end)
            .count();
        let number = (5 * quad + side as u32).min(5 * other + others_side as u32);
        let [from, to] = [quad, other].map(|edge| self.edges[edge as usize].clear_point());
        (self.vertices.len() as u32 + number, from.midpoint(to))
    }

    /// The finished mesh.
    pub fn shell(&self) -> Shell {
        const QUADS_A_TASK: usize = 1 << 12;
        let patch_count = self.vertices.len() as u32;
        let of_task = |first: usize| {
            let mut triangles = Vec::with_capacity(2 * QUADS_A_TASK);
            let mut added = Vec::new();
            let mut of_quad = Vec::new();
            for quad in first..self.edges.len().min(first + QUADS_A_TASK) {
                self.triangulate(quad as u32, &mut of_quad);
                for triangle in &of_quad {
                    triangles.push(triangle.vertices);
                    let corners = triangle.vertices.into_iter().zip(triangle.corners);
                    added.extend(corners.filter(|&(vertex, _)| vertex >= patch_count));
                }
            }
            (triangles, added)
        };
        let tasks = (0..self.edges.len()).into_par_iter().step_by(QUADS_A_TASK);
        let (triangles, added): (Vec<Vec<_>>, Vec<Vec<_>>) = tasks.map(of_task).unzip();
        let mut triangles = triangles.concat();
        let mut added = added.concat();
        added.sort_unstable_by_key(|&(vertex, _)| vertex);
        added.dedup_by_key(|&mut (vertex, _)| vertex);
        for vertex in triangles.as_flattened_mut() {
            if *vertex >= patch_count {
                *vertex = patch_count + added.partition_point(|&(other, _)| other < *vertex) as u32;
            }
        }
        let mut positions: Vec<DVec3> = self.vertices.par_iter().map(Vertex::position).collect();
        positions.extend(added.iter().map(|&(_, position)| position));
        Shell {
            positions,
            triangles,
        }
    }
}

pub fn sorted_set(items: impl IntoIterator<Item = u32>) -> Vec<u32> {
    let mut items: Vec<u32> = items.into_iter().collect();
    items.sort();
    items.dedup();
    items
}

/// The corners of a quad's two triangles. The diagonal is the one whose worse triangle is the better shaped, when seen
/// along the surface's normal. So no triangle is turned over, or lies along a sharp edge, if that can be avoided.
#[inline]
fn better_halves(corners: [DVec3; 4], normal: DVec3) -> [[usize; 3]; 2] {
    const CHOICES: [[[usize; 3]; 2]; 2] = [[[0, 1, 2], [0, 2, 3]], [[1, 2, 3], [1, 3, 0]]];
    let quality = |half: [usize; 3]| {
        let [a, b, c] = half.map(|corner| corners[corner]);
        area_normal([a, b, c]).dot(normal)
            / (a.distance_squared(b) + b.distance_squared(c) + c.distance_squared(a))
    };
    let [first, second] = CHOICES.map(|[one, other]| quality(one).min(quality(other)));
    CHOICES[usize::from(second > first)]
}
