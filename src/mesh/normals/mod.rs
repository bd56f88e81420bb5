//! Smooth normals that stop at creases. Each face counts by its angle at the vertex (Thürmer and
//! Wüthrich, "Computing Vertex Normals from Polygonal Facets", 1998), so that it does not matter how
//! a polygon was split.

use glam::{DMat3, Vec3};
use rayon::prelude::*;

use super::adjacency::{Adjacency, Edge};
use super::{Mesh, area_normal, next_corner};

/// Where a file has no normals, edges sharper than this many degrees are left sharp.
pub const DEFAULT_CREASE: f32 = 50.0;

/// The corners around each vertex, grouped into *fans* that no sharp edge divides.
pub struct Smoothing {
    /// For each corner, the first corner of its fan.
    pub fans: Vec<u32>,
    /// For each corner, the normal of its fan.
    pub normals: Vec<Vec3>,
}

impl Smoothing {
    pub fn new(mesh: &Mesh, adjacency: &Adjacency, crease_degrees: f32) -> Self {
        let corners_of =
            |triangle: &[u32; 3]| triangle.map(|vertex| mesh.positions[vertex as usize].as_dvec3());
        let faces: Vec<Vec3> = adjacency
            .triangles
            .par_iter()
            .map(|triangle| {
                area_normal(corners_of(triangle))
                    .normalize_or_zero()
                    .as_vec3()
            })
            .collect();
        let least_cosine = least_smooth_cosine(crease_degrees);
        let is_smooth = |edge: &Edge| {
            let [left, right] = edge.sides.map(|side| faces[side as usize / 3]);
            let wound_alike = adjacency.vertex(edge.sides[0]) != adjacency.vertex(edge.sides[1]);
            // A face without area has no say.
            edge.distinct_faces == 2
                && wound_alike
                && (left.dot(right) >= least_cosine || left == Vec3::ZERO || right == Vec3::ZERO)
        };

        let mut fans: Vec<u32> = (0..3 * faces.len() as u32).collect();
        for &Edge {
            sides: [left, right],
            ..
        } in adjacency.edges.iter().filter(|edge| is_smooth(edge))
        {
            unite(&mut fans, left, next_corner(right));
            unite(&mut fans, right, next_corner(left));
        }
        for corner in 0..fans.len() {
            fans[corner] = fans[fans[corner] as usize];
        }

        let weighted = adjacency
            .triangles
            .par_iter()
            .zip(&faces)
            .map(|(triangle, &normal)| {
                let points = corners_of(triangle);
                let sides = [0, 1, 2].map(|k| {
                    (points[(k + 1) % 3] - points[k])
                        .normalize_or_zero()
                        .as_vec3()
                });
                [0, 1, 2]
                    .map(|k| normal * (-sides[k].dot(sides[(k + 2) % 3])).clamp(-1.0, 1.0).acos())
            });
        let mut sums = weighted.collect::<Vec<_>>().into_flattened();
        for (corner, &fan) in fans
            .iter()
            .enumerate()
            .filter(|&(corner, &fan)| corner != fan as usize)
        {
            let share = sums[corner];
            sums[fan as usize] += share;
        }
        let normals = fans
            .par_iter()
            .map(|&fan| sums[fan as usize].normalize_or(Vec3::Z))
            .collect();
        Self { fans, normals }
    }
}

/// Faces whose normals have a lower cosine meet in a crease. The margin keeps rounding from making
/// creases of some of the edges that are at exactly the angle, such as a flat face's at 0.
pub fn least_smooth_cosine(crease_degrees: f32) -> f32 {
    crease_degrees.to_radians().cos() - 1e-5
}

/// What carries normals along with `linear`, up to their length: its inverse transpose, but defined
/// for a flattening transform too.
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

/// Union-find in which a parent always comes before its child.
fn unite(parents: &mut [u32], a: u32, b: u32) {
    let [a, b] = [a, b].map(|mut corner| {
        while parents[corner as usize] != corner {
            parents[corner as usize] = parents[parents[corner as usize] as usize];
            corner = parents[corner as usize];
        }
        corner
    });
    parents[a.max(b) as usize] = a.min(b);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::shapes;

    #[test]
    fn a_cube_is_flat_below_ninety_degrees_and_round_above() {
        let cube = shapes::cube();
        let adjacency = Adjacency::new(&cube);
        let [sharp, round] =
            [89.0, 91.0].map(|crease| Smoothing::new(&cube, &adjacency, crease).normals);
        for corner in 0..36 {
            let face = area_normal(cube.exact_corners(corner / 3)).as_vec3();
            let diagonal = (cube.corners(corner / 3)[corner % 3] - 0.5).normalize();
            assert!(sharp[corner].abs_diff_eq(face, 1e-6));
            assert!(round[corner].abs_diff_eq(diagonal, 1e-6));
        }
    }
}
