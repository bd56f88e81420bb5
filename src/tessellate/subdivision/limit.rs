//! Moves a subdivided cage's vertices to the limit surface, and finds its normals there. Both are weighted sums of the
//! ring of vertices around each one.

use std::collections::HashSet;

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::cage::{Cage, Net};
use super::connectivity::Connectivity;
use super::scheme::{LimitWeights, Scheme, Value};
use super::sharpness::{Rule, SharpVertex};
use crate::Mesh;

const VERTICES_A_TASK: usize = 1 << 12;
/// The weight of each neighbour along a crease in a limit point: that of a cubic B-spline.
const CREASE_WEIGHT: f32 = 1.0 / 6.0;

/// The mesh of a cage that has had at least one round. It has the vertices of the charts, and then copies of those that
/// have several normals. Each quad is two triangles.
pub fn limit_mesh<S: Scheme>(cage: &Cage<impl Connectivity>) -> Mesh {
    let charts = cage.charts();
    let colors = limit_values::<S, _>(charts, &cage.colors);
    let mut mesh = Mesh {
        triangles: triangles::<S>(&charts.links),
        uvs: limit_values::<S, _>(charts, &cage.uvs),
        colors: colors.into_par_iter().map(Vec3::from).collect(),
        extras: bytemuck::cast_vec(limit_values::<S, _>(charts, &cage.extras)),
        ..Mesh::default()
    };
    mesh.polygons
        .add_fans(0, S::CORNERS, charts.links.counts().faces as usize);
    set_smooth_points::<S>(cage, &mut mesh);
    set_sharp_points::<S>(cage, &mut mesh);
    mesh
}

pub fn triangles<S: Scheme>(links: &impl Connectivity) -> Vec<[u32; 3]> {
    let mut triangles: Vec<[u32; 3]> =
        bytemuck::zeroed_vec(links.counts().faces as usize * (S::CORNERS - 2));
    let faces = triangles.par_chunks_exact_mut(S::CORNERS - 2).enumerate();
    faces.with_min_len(VERTICES_A_TASK).for_each(|(face, fan)| {
        let vertex = |corner: usize| links.vertex((S::CORNERS * face + corner) as u32);
        for (place, triangle) in fan.iter_mut().enumerate() {
            *triangle = [vertex(0), vertex(place + 1), vertex(place + 2)];
        }
    });
    triangles
}

/// The ring around one smooth vertex after another, with its mask.
#[derive(Default)]
struct SmoothRing {
    vertices: Vec<u32>,
    mask: Vec<LimitWeights>,
}

impl SmoothRing {
    #[inline(always)]
    fn gather<S: Scheme>(&mut self, links: &impl Connectivity, vertex: u32) {
        self.vertices.clear();
        for corner in links.fan(links.side_of_vertex(vertex)) {
            push_far_corners::<S>(links, corner, &mut self.vertices);
        }
        if self.mask.len() != self.vertices.len() {
            self.mask = S::limit_mask(self.vertices.len() / (S::CORNERS - 2));
        }
    }
}

/// Adds a face's vertices to the ring around one of its corners, but for the last, which starts the next face's.
#[inline(always)]
fn push_far_corners<S: Scheme>(links: &impl Connectivity, corner: u32, ring: &mut Vec<u32>) {
    let next = links.next(corner);
    ring.push(links.vertex(next));
    if S::CORNERS == 4 {
        ring.push(links.tip(next));
    }
}

fn limit_values<S: Scheme, V: Value>(net: &Net<impl Connectivity>, values: &[V]) -> Vec<V> {
    if values.is_empty() {
        return Vec::new();
    }
    let mut limits: Vec<V> = bytemuck::zeroed_vec(values.len());
    limits
        .par_chunks_mut(VERTICES_A_TASK)
        .enumerate()
        .for_each(|(task, limits)| {
            let mut ring = SmoothRing::default();
            for (vertex, limit) in (task * VERTICES_A_TASK..).zip(limits) {
                ring.gather::<S>(&net.links, vertex as u32);
                let centre = values[vertex];
                let mut shift = V::zeroed();
                for (&neighbour, weights) in ring.vertices.iter().zip(&ring.mask) {
                    shift = shift + (values[neighbour as usize] - centre) * weights.point;
                }
                *limit = centre + shift;
            }
        });
    for (vertex, sharp) in net.sharpness.vertices(&net.links) {
        if let Some(limit) = sharp_limit(sharp.rule(), values, vertex) {
            limits[vertex as usize] = limit;
        }
    }
    limits
}

fn sharp_limit<V: Value>(rule: Rule, values: &[V], vertex: u32) -> Option<V> {
    let own = values[vertex as usize];
    match rule {
        Rule::Smooth => None,
        Rule::Crease([a, b]) => {
            Some(own + ((values[a as usize] - own) + (values[b as usize] - own)) * CREASE_WEIGHT)
        }
        Rule::Corner => Some(own),
    }
}

fn set_smooth_points<S: Scheme>(cage: &Cage<impl Connectivity>, mesh: &mut Mesh) {
    let links = &cage.surface.links;
    let count = cage.charts().links.counts().vertices as usize;
    mesh.positions = bytemuck::zeroed_vec(count);
    mesh.normals = bytemuck::zeroed_vec(count);
    let tasks = mesh
        .positions
        .par_chunks_mut(VERTICES_A_TASK)
        .zip(mesh.normals.par_chunks_mut(VERTICES_A_TASK));
    tasks.enumerate().for_each(|(task, (positions, normals))| {
        let mut ring = SmoothRing::default();
        let first = (task * VERTICES_A_TASK) as u32;
        for (own, (position, normal)) in (first..).zip(positions.iter_mut().zip(normals)) {
            // Both sides of a seam add up the same ring in the same order, and so get the same bits.
            let vertex = match &cage.charts {
                Some(charts) => links.vertex(charts.links.side_of_vertex(own)),
                None => own,
            };
            ring.gather::<S>(links, vertex);
            let centre = cage.positions[vertex as usize];
            let [mut shift, mut along, mut across] = [Vec3A::ZERO; 3];
            for (&neighbour, weights) in ring.vertices.iter().zip(&ring.mask) {
                let offset = cage.positions[neighbour as usize] - centre;
                shift += offset * weights.point;
                along += offset * weights.tangents[0];
                across += offset * weights.tangents[1];
            }
            *position = (centre + shift).into();
            let has_tangents = ring.vertices.len() > 2 * (S::CORNERS - 2);
            *normal = match along.cross(across).try_normalize() {
                Some(normal) if has_tangents => normal.into(),
                _ => mean_normal(cage, links.fan(links.side_of_vertex(vertex))),
            };
        }
    });
}

/// The mean normal of the faces at these corners, for a vertex at which the limit surface has no tangent plane.
#[cold]
fn mean_normal(cage: &Cage<impl Connectivity>, corners: impl Iterator<Item = u32>) -> Vec3 {
    let links = &cage.surface.links;
    let at = |corner| cage.positions[links.vertex(corner) as usize];
    let mut sum = Vec3A::ZERO;
    for corner in corners {
        // For a quad this is the cross product of its diagonals.
        let next = links.next(corner);
        sum += (at(links.next(next)) - at(corner)).cross(at(links.previous(corner)) - at(next));
    }
    sum.normalize_or(Vec3A::Z).into()
}

/// Corrects the points on creases and corners. A vertex is copied for each sector that needs another normal.
fn set_sharp_points<S: Scheme>(cage: &Cage<impl Connectivity>, mesh: &mut Mesh) {
    let links = &cage.surface.links;
    let charts = &cage.charts().links;
    let mut taken = HashSet::new();
    for (vertex, sharp) in cage.surface.sharpness.vertices(links) {
        let Some(position) = sharp_limit(sharp.rule(), &cage.positions, vertex) else {
            continue;
        };
        for mut sector in sharp.sectors(links) {
            let normal = match sharp.rule() {
                Rule::Crease(_) => crease_normal::<S>(cage, &sector),
                _ => None,
            };
            let normal = normal.unwrap_or_else(|| mean_normal(cage, sector.iter().copied()));
            sector.sort_by_key(|&corner| charts.vertex(corner));
            for corners in sector.chunk_by(|&a, &b| charts.vertex(a) == charts.vertex(b)) {
                let mut own = charts.vertex(corners[0]);
                if !taken.insert(own) {
                    own = copy_vertex::<S>(mesh, own, corners);
                }
                mesh.positions[own as usize] = position.into();
                mesh.normals[own as usize] = normal;
            }
        }
    }
}

fn crease_normal<S: Scheme>(cage: &Cage<impl Connectivity>, sector: &[u32]) -> Option<Vec3> {
    let links = &cage.surface.links;
    let centre = cage.positions[links.vertex(sector[0]) as usize];
    let [mut along, mut across] = [Vec3A::ZERO; 2];
    for (neighbour, [along_weight, across_weight]) in crease_tangents::<S>(links, sector) {
        let offset = cage.positions[neighbour as usize] - centre;
        along += offset * along_weight;
        across += offset * across_weight;
    }
    along.cross(across).try_normalize().map(Vec3::from)
}

/// The ring of a crease's sector, with the weights of the tangents along the crease and away from it. A sector of one
/// face has none.
fn crease_tangents<S: Scheme>(links: &impl Connectivity, sector: &[u32]) -> Vec<(u32, [f32; 2])> {
    let &[_, .., last] = sector else {
        return Vec::new();
    };
    let mut ring = Vec::new();
    for &corner in sector {
        push_far_corners::<S>(links, corner, &mut ring);
    }
    ring.push(links.vertex(links.previous(last)));
    let mut along = vec![0.0; ring.len()];
    along[0] = 1.0;
    along[ring.len() - 1] = -1.0;
    let weights = along.into_iter().zip(S::across_crease_mask(sector.len()));
    ring.into_iter().zip(weights.map(Into::into)).collect()
}

/// The vertices whose offsets give the limit point at a corner, and the tangents in its sector, with their weights.
pub fn limit_terms<S: Scheme>(
    links: &impl Connectivity,
    corner: u32,
    sharp: Option<&SharpVertex>,
) -> Vec<(u32, LimitWeights)> {
    let Some(sharp) = sharp.filter(|sharp| sharp.rule() != Rule::Smooth) else {
        let mut ring = SmoothRing::default();
        ring.gather::<S>(links, links.vertex(corner));
        return ring.vertices.into_iter().zip(ring.mask).collect();
    };
    let Rule::Crease(ends) = sharp.rule() else {
        return Vec::new();
    };
    let mut terms = Vec::from(ends.map(|end| {
        (
            end,
            LimitWeights {
                point: CREASE_WEIGHT,
                tangents: [0.0; 2],
            },
        )
    }));
    for sector in sharp
        .sectors(links)
        .iter()
        .filter(|sector| sector.contains(&corner))
    {
        let tangents = crease_tangents::<S>(links, sector).into_iter();
        terms.extend(tangents.map(|(vertex, tangents)| {
            (
                vertex,
                LimitWeights {
                    point: 0.0,
                    tangents,
                },
            )
        }));
    }
    terms
}

/// Gives some corners a copy of their vertex, and returns that.
fn copy_vertex<S: Scheme>(mesh: &mut Mesh, vertex: u32, corners: &[u32]) -> u32 {
    let copy = mesh.positions.len() as u32;
    let index = vertex as usize;
    for list in [&mut mesh.positions, &mut mesh.normals, &mut mesh.colors] {
        list.extend(list.get(index).copied());
    }
    mesh.uvs.extend(mesh.uvs.get(index).copied());
    mesh.extras.extend(mesh.extras.get(index).copied());
    for &corner in corners {
        let first_triangle = corner as usize / S::CORNERS * (S::CORNERS - 2);
        for own in mesh.triangles[first_triangle..][..S::CORNERS - 2].as_flattened_mut() {
            if *own == vertex {
                *own = copy;
            }
        }
    }
    copy
}
