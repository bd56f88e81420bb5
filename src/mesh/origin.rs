//! Meshes that lie far from (0, 0, 0), as surveys and city models do.
//!
//! Single precision has steps of half a metre at a northing of 4,500,000. So such a mesh stores an *origin* near its
//! centre in double precision, and its positions as offsets from that origin.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::{Bounds, Mesh};
use crate::base::files::positions::Precision;

/// A mesh counts as far away if its distance from (0, 0, 0) is over this many times its size. Nearer meshes lose at
/// most six of single precision's 24 bits.
const FAR: f64 = 64.0;

impl Bounds {
    /// Whether this box is so far from (0, 0, 0), for its size, that single precision would lose detail inside it.
    pub(crate) fn needs_doubles(self) -> bool {
        self.centre().abs().max_element() > FAR * self.size().max_element()
    }

    /// The origin for a mesh with these bounds: their centre if they are far away, and otherwise zero.
    pub(crate) fn origin(self) -> DVec3 {
        if self.needs_doubles() {
            self.centre()
        } else {
            DVec3::ZERO
        }
    }
}

impl Mesh {
    /// The precision that a file needs for this mesh's positions.
    pub(crate) fn precision(&self) -> Precision {
        if self.origin == DVec3::ZERO {
            Precision::Single
        } else {
            Precision::Double
        }
    }

    /// The vertices in the file's coordinates, rounded to single precision.
    pub fn positions(&self) -> &[Vec3] {
        if self.origin == DVec3::ZERO {
            return &self.positions;
        }
        self.derived.rounded_positions.get_or_make(|| {
            let exact = self.exact_positions().into_iter();
            exact.map(|position| position.as_vec3()).collect()
        })
    }

    /// The vertices in the file's coordinates, in double precision, so that a mesh at map coordinates keeps its detail.
    pub fn exact_positions(&self) -> Vec<DVec3> {
        let vertices = 0..self.positions.len() as u32;
        vertices.map(|vertex| self.exact_position(vertex)).collect()
    }

    #[inline]
    pub(crate) fn exact_position(&self, vertex: u32) -> DVec3 {
        self.origin + self.positions[vertex as usize].as_dvec3()
    }

    pub(crate) fn set_exact_positions(&mut self, positions: &[DVec3]) {
        self.origin = origin_of_sample(positions.len(), |vertex| positions[vertex]);
        self.positions = self.offsets_of(positions);
    }

    /// Positions in the file's coordinates, made relative to the mesh's origin.
    pub(crate) fn offsets_of(&self, positions: &[DVec3]) -> Vec<Vec3> {
        positions
            .iter()
            .map(|&position| (position - self.origin).as_vec3())
            .collect()
    }

    pub(crate) fn has_finite_positions(&self) -> bool {
        let is_finite = |offset: &Vec3| (self.origin.as_vec3() + offset).is_finite();
        self.positions
            .par_chunks(1 << 14)
            .all(|positions| positions.iter().all(is_finite))
    }
}

/// Chooses the origin for `count` vertices from a sample of up to a thousand. Vertices at exactly (0, 0, 0) are
/// ignored, because scanners put the points that they missed there.
pub fn origin_of_sample(count: usize, position: impl Fn(usize) -> DVec3) -> DVec3 {
    let bounds = bounds_of_sample(count, position);
    if bounds.size().max_element() > 0.0 {
        bounds.origin()
    } else {
        DVec3::ZERO
    }
}

/// Whether [`origin_of_sample`] might choose an origin, given positions that may have been rounded to single precision.
pub fn may_need_origin(count: usize, position: impl Fn(usize) -> DVec3) -> bool {
    let bounds = bounds_of_sample(count, position);
    bounds.centre().abs().max_element() > FAR / 2.0 * bounds.size().max_element()
}

fn bounds_of_sample(count: usize, position: impl Fn(usize) -> DVec3) -> Bounds {
    let sample = (0..count).step_by(count / 1000 + 1).map(position);
    Bounds::around(sample.filter(|&point| point != DVec3::ZERO))
}
