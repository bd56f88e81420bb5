//! *Facets*: the largest patches of coplanar faces, such as a polygon was before it was split into triangles.
//!
//! A facet grows from its largest face, and takes in each neighbour that lies in its plane. Testing against the whole
//! facet's plane, and not from face to face, keeps many small bends from adding up to a curve.

use glam::{DMat3, DVec3, Vec3};
use rayon::prelude::*;

use super::surface::Surface;
use crate::mesh::{area_normal, has_area};

/// A vertex lies in a plane if it is within this fraction of its part's diagonal from it, or within rounding.
const FLATNESS: f64 = 5e-6;

/// A face also lies in a plane if their normals differ by less than this many radians, which is 0.05°.
const PARALLEL: f64 = 9e-4;

/// A face that stands on a plane at over 45° is not part of it, however low it is.
const LEAST_COSINE: f64 = 0.7;

const NO_FACET: u32 = u32::MAX;

/// A facet's place and extent. Lengths are in the mesh's local space.
#[derive(Clone, Copy, Debug)]
pub struct Facet {
    /// The unit normal, or zero if the facet has no area.
    pub normal: Vec3,
    pub area: f32,
    /// The direction in which the facet is longest.
    axis: Vec3,
    /// The sides of the rectangle whose area has the same variance, along `axis` and across it.
    length: f32,
    width: f32,
}

impl Facet {
    /// The facet's width at right angles to an edge with the unit direction `along`.
    pub fn width_across(&self, along: Vec3) -> f32 {
        let of_length = self.length * self.axis.cross(along).length();
        let of_width = self.width * self.axis.dot(along);
        (of_length * of_length + of_width * of_width).sqrt()
    }

    pub fn is_within_aspect(&self, most: f32) -> bool {
        self.length < most * self.width
    }
}

#[derive(Debug)]
pub struct Facets {
    /// For each face, its facet's index in `all`.
    pub of_face: Vec<u32>,
    pub all: Vec<Facet>,
}

impl Facets {
    pub fn new(surface: &Surface) -> Self {
        let mut of_face = vec![NO_FACET; surface.face_count()];
        let mut all = Vec::new();
        for seed in seeds(surface) {
            if of_face[seed as usize] == NO_FACET {
                all.push(grow(surface, seed, all.len() as u32, &mut of_face));
            }
        }

        let mut lone_faces = Vec::new();
        for (face, facet) in (0..).zip(&mut of_face) {
            if *facet == NO_FACET {
                *facet = (all.len() + lone_faces.len()) as u32;
                lone_faces.push(face);
            }
        }
        all.par_extend(
            lone_faces
                .into_par_iter()
                .map(|face| lone_facet(surface.corners(face))),
        );
        Self { of_face, all }
    }

    /// The index of the facet that a corner or a half-edge belongs to.
    #[inline]
    pub fn index_at(&self, corner: u32) -> usize {
        self.of_face[corner as usize / 3] as usize
    }

    #[inline]
    pub fn at(&self, corner: u32) -> &Facet {
        &self.all[self.index_at(corner)]
    }
}

/// The faces that have a coplanar neighbour, largest first, since a large face's plane suffers least from rounding.
fn seeds(surface: &Surface) -> Vec<u32> {
    let as_seed = |face: u32| {
        let corners = surface.corners(face);
        let normal = area_normal(corners);
        let unit = normal.try_normalize().filter(|_| has_area(corners))?;
        let tolerance = tolerance_at(surface, face);
        let mut neighbours = (0..3).filter_map(|k| surface.across(3 * face + k));
        neighbours
            .any(|side| lies_in(surface.corners(side / 3), corners[0], unit, tolerance))
            .then(|| (!(normal.length() as f32).to_bits(), face))
    };
    let faces = (0..surface.face_count() as u32).into_par_iter();
    let mut seeds: Vec<(u32, u32)> = faces.filter_map(as_seed).collect();
    seeds.par_sort_unstable();
    seeds.into_iter().map(|(_, face)| face).collect()
}

/// How far a vertex may be from a face's plane and still lie in it.
fn tolerance_at(surface: &Surface, face: u32) -> f64 {
    let part = surface.size_of(surface.part_of(face));
    part.slack.max(FLATNESS * part.diagonal)
}

/// Whether a face that touches a plane lies in it. The plane passes through `point` and has the unit `normal`.
fn lies_in(corners: [DVec3; 3], point: DVec3, normal: DVec3, tolerance: f64) -> bool {
    let own = area_normal(corners);
    let cosine = own.dot(normal) / own.length();
    let is_near = corners
        .iter()
        .all(|corner| normal.dot(*corner - point).abs() <= tolerance);
    cosine > 1.0 - PARALLEL * PARALLEL / 2.0
        || (is_near && (cosine > LEAST_COSINE || !has_area(corners)))
}

/// Grows the facet with the index `facet` from `seed`, over faces that have none yet.
fn grow(surface: &Surface, seed: u32, facet: u32, of_face: &mut [u32]) -> Facet {
    let tolerance = tolerance_at(surface, seed);
    let [reference, ..] = surface.corners(seed);
    let mut moments = Moments::of_triangle(surface.corners(seed), reference);
    of_face[seed as usize] = facet;
    let mut pending = vec![seed];
    while let Some(face) = pending.pop() {
        let centroid = reference + moments.first / moments.area;
        let normal = moments.normal_sum.normalize_or_zero();
        for side in (0..3).filter_map(|k| surface.across(3 * face + k)) {
            let other = side / 3;
            if of_face[other as usize] != NO_FACET {
                continue;
            }
            let corners = surface.corners(other);
            if lies_in(corners, centroid, normal, tolerance) {
                of_face[other as usize] = facet;
                moments.add(Moments::of_triangle(corners, reference));
                pending.push(other);
            }
        }
    }
    moments.facet()
}

fn lone_facet(corners: [DVec3; 3]) -> Facet {
    if has_area(corners) {
        return Moments::of_triangle(corners, corners[0]).facet();
    }
    Facet {
        normal: Vec3::ZERO,
        area: 0.0,
        axis: Vec3::X,
        length: 0.0,
        width: 0.0,
    }
}

/// The area moments of some faces: the integrals of 1, x and x·xᵀ, with x relative to one of their vertices.
#[derive(Clone, Copy)]
struct Moments {
    area: f64,
    first: DVec3,
    second: DMat3,
    normal_sum: DVec3,
}

impl Moments {
    fn of_triangle(corners: [DVec3; 3], reference: DVec3) -> Self {
        let [a, b, c] = corners.map(|corner| corner - reference);
        let normal_sum = area_normal(corners) / 2.0;
        let area = normal_sum.length();
        let sum = a + b + c;
        let square = |v: DVec3| DMat3::from_cols(v * v.x, v * v.y, v * v.z);
        Self {
            area,
            first: sum * (area / 3.0),
            second: (square(a) + square(b) + square(c) + square(sum)) * (area / 12.0),
            normal_sum,
        }
    }

    fn add(&mut self, more: Self) {
        self.area += more.area;
        self.first += more.first;
        self.second += more.second;
        self.normal_sum += more.normal_sum;
    }

    /// The facet with these moments. Its axes are the eigenvectors of the covariance within its plane.
    fn facet(&self) -> Facet {
        let normal = self.normal_sum.normalize_or(DVec3::Z);
        let centroid = self.first / self.area;
        let covariance = |a: DVec3, b: DVec3| {
            a.dot(self.second * b) / self.area - a.dot(centroid) * b.dot(centroid)
        };
        let (u, v) = normal.any_orthonormal_pair();
        let turn = (2.0 * covariance(u, v)).atan2(covariance(u, u) - covariance(v, v)) / 2.0;
        let axis = u * turn.cos() + v * turn.sin();
        let extent =
            |direction: DVec3| (12.0 * covariance(direction, direction)).max(0.0).sqrt() as f32;
        Facet {
            normal: normal.as_vec3(),
            area: self.area as f32,
            axis: axis.as_vec3(),
            length: extent(axis),
            width: extent(normal.cross(axis)),
        }
    }
}
