//! Smooth vertex normals that stop at creases. Each face is weighted by its angle at the vertex (Thürmer and Wüthrich,
//! "Computing Vertex Normals from Polygonal Facets", 1998), so the result does not depend on how a polygon was
//! triangulated.

mod leads;
pub mod of_file;
mod turning;

use glam::{DMat3, Vec3};
use rayon::prelude::*;

use self::leads::Leads;
use super::adjacency::Adjacency;
use super::regions::{EdgeShape, Regions};
use super::topology::points_of;
use super::{Mesh, triangle_normal};
use crate::base::sets::Sets;

/// Edges that bend by more than this many degrees are sharp, unless a crease angle is given.
pub const DEFAULT_CREASE: f32 = 50.0;

/// The least angle, in degrees, between a file's normals at one vertex that marks a sharp edge. Smaller differences are
/// rounding errors.
const LEAST_SPLIT: f32 = 1.0;

/// The angle that replaces `LEAST_SPLIT` for a file with only flat, per-face normals. Those differ across every edge,
/// even on a coarsely sampled curve, so only a large difference can be intended.
const LEAST_FACETED_SPLIT: f32 = 35.0;

/// The corners around each vertex, grouped into *fans* that no sharp edge divides.
pub struct Smoothing {
    /// For each corner, the first corner of its fan.
    pub fans: Vec<u32>,
    /// For each corner, the normal of its fan.
    pub normals: Vec<Vec3>,
    /// For each fan, named by its first corner, whether it takes its normal from a plane or a wide facet rather than
    /// from all its faces; see `leads.rs`.
    pub is_led: Vec<bool>,
}

impl Smoothing {
    /// Groups the corners into fans and computes their normals. A corner of a plane always gets that plane's normal.
    /// `given` holds the file's normal for each corner, or is empty.
    pub fn new(mesh: &Mesh, adjacency: &Adjacency, regions: &Regions, given: &[Vec3]) -> Self {
        let splits = Splits::new(given);
        let mut fans = Sets::new(3 * adjacency.triangles.len());
        for (edge, &shape) in adjacency.edges.iter().zip(&regions.edges) {
            if shape == EdgeShape::Sharp {
                continue;
            }
            for [left, right] in edge.corners_at_ends() {
                if !splits.are_between([left, right]) {
                    fans.unite(left, right);
                }
            }
        }
        let fans = fans.into_roots();

        let leads = Leads::new(adjacency, regions, &fans);
        let mut sums = weighted_normals(mesh, adjacency);
        sums.par_iter_mut().enumerate().for_each(|(corner, share)| {
            if leads.overrules(corner as u32, fans[corner]) {
                *share = Vec3::ZERO;
            }
        });
        for (corner, &fan) in fans.iter().enumerate() {
            if corner != fan as usize {
                let share = sums[corner];
                sums[fan as usize] += share;
            }
        }
        let normal_at = |(corner, &fan): (usize, &u32)| {
            let of_plane = regions.plane_at(corner as u32);
            of_plane.unwrap_or_else(|| sums[fan as usize].normalize_or(Vec3::Z))
        };
        Self {
            normals: fans.par_iter().enumerate().map(normal_at).collect(),
            is_led: leads.into_led_fans(),
            fans,
        }
    }
}

/// Detects split normals: corners at one vertex to which the file gives different normals, to mark a sharp edge.
struct Splits<'a> {
    given: &'a [Vec3],
    least_cosine: f32,
}

impl<'a> Splits<'a> {
    fn new(given: &'a [Vec3]) -> Self {
        let is_faceted = given
            .as_chunks()
            .0
            .iter()
            .all(|&[a, b, c]| a.abs_diff_eq(b, 1e-5) && a.abs_diff_eq(c, 1e-5));
        let degrees = if is_faceted {
            LEAST_FACETED_SPLIT
        } else {
            LEAST_SPLIT
        };
        Self {
            given,
            least_cosine: least_smooth_cosine(degrees),
        }
    }

    fn are_between(&self, corners: [u32; 2]) -> bool {
        let [Some(&left), Some(&right)] = corners.map(|corner| self.given.get(corner as usize))
        else {
            return false;
        };
        left != Vec3::ZERO && right != Vec3::ZERO && left.dot(right) < self.least_cosine
    }
}

/// For each corner, its face's normal times the corner's angle in radians.
fn weighted_normals(mesh: &Mesh, adjacency: &Adjacency) -> Vec<Vec3> {
    let of_face = |&triangle: &[u32; 3]| {
        let points = points_of(&mesh.positions, triangle);
        let normal = triangle_normal(points).as_vec3();
        let sides = [0, 1, 2].map(|k| {
            (points[(k + 1) % 3] - points[k])
                .normalize_or_zero()
                .as_vec3()
        });
        let cosines = [0, 1, 2].map(|k| -sides[k].dot(sides[(k + 2) % 3]));
        cosines.map(|cosine| normal * cosine.clamp(-1.0, 1.0).acos())
    };
    let by_face: Vec<_> = adjacency.triangles.par_iter().map(of_face).collect();
    by_face.into_flattened()
}

/// The cosine below which the normals of two faces make a crease. A small margin keeps rounding from making creases of
/// edges at exactly the crease angle, such as those inside a flat face when that angle is 0.
pub fn least_smooth_cosine(crease_degrees: f32) -> f32 {
    crease_degrees.to_radians().cos() - 1e-5
}

/// The matrix that transforms normals, up to their length, when `linear` transforms points. It is the inverse transpose
/// up to a positive factor, but is built from cofactors so that it exists for a singular matrix too.
pub fn normal_matrix(linear: DMat3) -> DMat3 {
    let DMat3 {
        x_axis: x,
        y_axis: y,
        z_axis: z,
    } = linear;
    let cofactors = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
    let largest = cofactors
        .abs()
        .to_cols_array()
        .into_iter()
        .fold(f64::MIN_POSITIVE, f64::max);
    cofactors / largest.copysign(linear.determinant())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::{area_normal, shapes};

    #[test]
    fn a_cube_is_flat_below_ninety_degrees_and_round_above() {
        let cube = shapes::cube();
        let topology = cube.topology(crate::Repair::Off);
        let [sharp, round] = [89.0, 91.0].map(|crease| {
            let regions = Regions::with_crease(&cube, crate::Repair::Off, crease);
            Smoothing::new(&cube, &topology.adjacency, &regions, &[]).normals
        });
        for corner in 0..36 {
            let face = area_normal(cube.exact_corners(corner / 3)).as_vec3();
            let diagonal = (cube.corners(corner / 3)[corner % 3] - 0.5).normalize();
            assert!(sharp[corner].abs_diff_eq(face, 1e-6));
            assert!(round[corner].abs_diff_eq(diagonal, 1e-6));
        }
    }
}
