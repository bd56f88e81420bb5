//! The last rounds and the limit in one step, with no topology and no values in between.
//!
//! Each limit point within a face is a weighted sum of the vertices around that face. The weights, its *stencil*,
//! depend only on how those are joined, and after a round most faces have one of a few such *neighbourhoods*. So the
//! plain rounds are run once for each, on unit values, and every face then costs only its sums.

mod neighbourhood;
mod pattern;
mod stencil;

use glam::Vec3;
use rayon::prelude::*;

use self::neighbourhood::FaceStencils;
use self::pattern::{Pattern, Place};
use super::cage::Cage;
use super::connectivity::{Connectivity, NO_TWIN};
use super::limit::limit_mesh;
use super::scheme::{Scheme, Value};
use crate::Mesh;

const SLOTS_A_TASK: usize = 64;

/// Where the vertices of the finished mesh are. Those at the cage's corners come first, then a row for each edge, and
/// then the inside of each face.
struct Slots {
    /// The vertex at each corner.
    of_corners: Vec<u32>,
    /// A corner at each of those vertices.
    corners: Vec<u32>,
    /// Each side's row. The two sides of a seam or a crease have one each.
    of_sides: Vec<u32>,
    /// The side along which each row runs.
    sides: Vec<u32>,
}

/// The mesh that [`limit_mesh`] gives after `rounds` more rounds. The cage must have had one, and have no semi-sharp
/// creases left. Returns `None` if its neighbourhoods are too large or too varied for stencils to pay.
pub fn limit_mesh_after<S: Scheme>(cage: &Cage<impl Connectivity>, rounds: u32) -> Option<Mesh> {
    let pattern = Pattern::new::<S>(rounds);
    let surface = FaceStencils::new::<S>(&cage.surface, &pattern)?;
    let mut charts = None;
    if let Some(net) = &cage.charts {
        charts = Some(FaceStencils::new::<S>(net, &pattern)?);
    }
    let coarse = limit_mesh::<S>(cage);
    let slots = Slots::new::<S>(cage, &coarse);
    let corner_count = slots.corners.len();
    let row_count = slots.sides.len();
    let face_count = cage.surface.links.counts().faces as usize;
    let vertex_count =
        corner_count + row_count * pattern.points_a_side + face_count * pattern.inner_points;
    let zeroed_if = |is_present: bool| if is_present { vertex_count } else { 0 };
    let mut mesh = Mesh {
        positions: bytemuck::zeroed_vec(vertex_count),
        normals: bytemuck::zeroed_vec(vertex_count),
        uvs: bytemuck::zeroed_vec(zeroed_if(!cage.uvs.is_empty())),
        colors: bytemuck::zeroed_vec(zeroed_if(!cage.colors.is_empty())),
        extras: bytemuck::zeroed_vec(zeroed_if(!cage.extras.is_empty())),
        triangles: slots.triangles::<S>(&pattern, face_count),
        ..Mesh::default()
    };
    mesh.polygons
        .add_fans(0, S::CORNERS, mesh.triangles.len() / (S::CORNERS - 2));

    let mut first = 0;
    let mut evaluate =
        |slot_count: usize, length: usize, place_of: &(dyn Fn(usize) -> Place + Sync)| {
            let range = first..first + slot_count * length;
            first = range.end;
            let positions = mesh.positions[range.clone()].par_chunks_mut(length);
            let normals = mesh.normals[range.clone()].par_chunks_mut(length);
            let points = positions
                .zip(normals)
                .enumerate()
                .with_min_len(SLOTS_A_TASK);
            points.for_each_init(Vec::new, |offsets, (slot, (positions, normals))| {
                surface.set_points(place_of(slot), &cage.positions, offsets, positions, normals);
            });
            let Some(charts) = &charts else { return };
            if let Some(uvs) = mesh.uvs.get_mut(range.clone()) {
                set_values(charts, &cage.uvs, uvs, length, place_of);
            }
            if let Some(extras) = mesh.extras.get_mut(range.clone()) {
                let extras: &mut [Vec3] = bytemuck::cast_slice_mut(extras);
                set_values(charts, &cage.extras, extras, length, place_of);
            }
            if let Some(colors) = mesh.colors.get_mut(range) {
                set_values(charts, &cage.colors, colors, length, place_of);
            }
        };
    evaluate(corner_count, 1, &|slot| {
        pattern.place_of_corner(slots.corners[slot])
    });
    evaluate(row_count, pattern.points_a_side, &|slot| {
        pattern.place_of_side(slots.sides[slot])
    });
    evaluate(face_count, pattern.inner_points, &|face| {
        pattern.place_of_inside(face)
    });
    // A corner has no tangent plane, and so no stencil for its normal.
    mesh.normals[..corner_count].copy_from_slice(&coarse.normals);
    slots.close_seams(&cage.surface.links, &pattern, &mut mesh.positions);
    Some(mesh)
}

/// Fills `out` with slots of `length` points each. `place_of` gives a slot's face, and its first point there.
fn set_values<V: Value, Out: From<V> + Send>(
    stencils: &FaceStencils,
    values: &[V],
    out: &mut [Out],
    length: usize,
    place_of: &(dyn Fn(usize) -> Place + Sync),
) {
    let slots = out
        .par_chunks_mut(length)
        .enumerate()
        .with_min_len(SLOTS_A_TASK);
    slots.for_each_init(Vec::new, |offsets, (slot, out)| {
        stencils.set_values(place_of(slot), values, offsets, out);
    });
}

impl Slots {
    /// `coarse` is the cage's own limit mesh, whose vertices are split wherever they need to be.
    fn new<S: Scheme>(cage: &Cage<impl Connectivity>, coarse: &Mesh) -> Self {
        let mut of_corners = Vec::new();
        for fan in coarse.triangles.chunks(S::CORNERS - 2) {
            of_corners.extend_from_slice(&fan[0][..2]);
            of_corners.extend(fan.iter().map(|triangle| triangle[2]));
        }
        let mut corners = vec![0; coarse.positions.len()];
        for (corner, &vertex) in (0..).zip(&of_corners) {
            corners[vertex as usize] = corner;
        }

        let charts = cage.charts();
        let is_sharp = cage.surface.sharp_sides();
        let mut of_sides = Vec::new();
        let mut sides = Vec::new();
        for side in 0..charts.links.counts().sides {
            let twin = if is_sharp[side as usize] {
                NO_TWIN
            } else {
                charts.links.twin(side)
            };
            if twin < side {
                of_sides.push(of_sides[twin as usize]);
            } else {
                of_sides.push(sides.len() as u32);
                sides.push(side);
            }
        }
        Self {
            of_corners,
            corners,
            of_sides,
            sides,
        }
    }

    /// The vertices along a side, from its start to its end, but without those two.
    fn along(&self, side: u32, pattern: &Pattern) -> impl DoubleEndedIterator<Item = u32> + use<> {
        let row = self.of_sides[side as usize];
        let length = pattern.points_a_side as u32;
        let first = self.corners.len() as u32 + row * length;
        let is_forward = self.sides[row as usize] == side;
        (0..length).map(move |step| first + if is_forward { step } else { length - 1 - step })
    }

    fn triangles<S: Scheme>(&self, pattern: &Pattern, faces: usize) -> Vec<[u32; 3]> {
        let first_inner = self.corners.len() + self.sides.len() * pattern.points_a_side;
        let mut triangles: Vec<[u32; 3]> = bytemuck::zeroed_vec(faces * pattern.triangles.len());
        let by_face = triangles
            .par_chunks_mut(pattern.triangles.len())
            .enumerate()
            .with_min_len(SLOTS_A_TASK);
        by_face.for_each_init(Vec::new, |vertices, (face, triangles)| {
            let sides = face * S::CORNERS..(face + 1) * S::CORNERS;
            vertices.clear();
            vertices.extend_from_slice(&self.of_corners[sides.clone()]);
            for side in sides {
                vertices.extend(self.along(side as u32, pattern));
            }
            let first = (first_inner + face * pattern.inner_points) as u32;
            vertices.extend(first..first + pattern.inner_points as u32);
            for (triangle, &[a, b, c]) in triangles.iter_mut().zip(&pattern.triangles) {
                *triangle = [
                    vertices[a as usize],
                    vertices[b as usize],
                    vertices[c as usize],
                ];
            }
        });
        triangles
    }

    /// The copies of a point come from different sums, so they differ by rounding. This gives them all the first one's
    /// bits.
    fn close_seams(&self, links: &impl Connectivity, pattern: &Pattern, positions: &mut [Vec3]) {
        for (vertex, &corner) in self.corners.iter().enumerate() {
            let first_corner = links.side_of_vertex(links.vertex(corner));
            positions[vertex] = positions[self.of_corners[first_corner as usize] as usize];
        }
        for &side in &self.sides {
            let first_side = links.side_of_edge(links.edge(side));
            if self.of_sides[first_side as usize] == self.of_sides[side as usize] {
                continue;
            }
            let mut originals: Vec<u32> = self.along(first_side, pattern).collect();
            if links.vertex(first_side) != links.vertex(side) {
                originals.reverse();
            }
            for (copy, original) in self.along(side, pattern).zip(originals) {
                positions[copy as usize] = positions[original as usize];
            }
        }
    }
}
