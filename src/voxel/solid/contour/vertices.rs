//! Where a patch's vertex belongs: at the point nearest to the tangent planes of its crossed edges, in the sense of
//! least squares (Ju, Losasso, Schaefer and Warren, "Dual Contouring of Hermite Data", 2002). Two planes put it on
//! their sharp edge, and three at their corner. In the directions that the planes leave free, it stays at the points'
//! centroid.

use glam::{DMat3, DVec3};

use super::edges::CrossedEdge;
use crate::Bounds;

/// A direction is free if its eigenvalue is under this share of the greatest. Two planes that meet at θ give tan²(θ/2),
/// so this is a bend of about 2°.
const FREE: f64 = 3e-4;

/// Above this share, which is a bend of about 16°, planes meet in a sharp feature. That often passes through a cube
/// with no crossed edge, so the vertex may leave its own cube to reach it.
const SHARP: f64 = 0.02;

/// How far a vertex may be from its cube along each axis, in cells.
const FARTHEST: f64 = 1.0;

/// A vertex counts as within its cube if it is this far from the faces, in cells.
pub const MARGIN: f64 = 1e-3;

/// The best place for a vertex.
#[derive(Clone, Copy)]
pub struct Fit {
    pub point: DVec3,
    pub freedom: Freedom,
}

/// How a vertex can move and still fit its planes.
#[derive(Clone, Copy)]
pub enum Freedom {
    /// Within the plane with this normal.
    Face(DVec3),
    /// Along the sharp edge with this direction.
    Edge(DVec3),
    Corner,
}

/// Fits a vertex to the tangent planes of `edges`. `cube` is the box that it should stay in.
pub fn fit<'a>(edges: impl Iterator<Item = &'a CrossedEdge>, centroid: DVec3, cube: Bounds) -> Fit {
    // The error's gradient at centroid + x is proportional to `matrix * x - pull`.
    let mut matrix = DMat3::ZERO;
    let mut pull = DVec3::ZERO;
    for edge in edges {
        let normal = edge.normal.as_dvec3();
        matrix += DMat3::from_cols(normal * normal.x, normal * normal.y, normal * normal.z);
        pull += normal * normal.dot(edge.point() - centroid);
    }
    let mut best = Fit {
        point: centroid,
        freedom: Freedom::Corner,
    };
    if matrix == DMat3::ZERO {
        return best;
    }
    // Most patches are flat. The sum of the eigenvalues' products in pairs shows that without finding them.
    let trace = matrix.x_axis.x + matrix.y_axis.y + matrix.z_axis.z;
    let squared = matrix * matrix;
    let products = (trace * trace - squared.x_axis.x - squared.y_axis.y - squared.z_axis.z) / 2.0;
    if products < FREE * trace * trace {
        let longest = DVec3::new(matrix.x_axis.x, matrix.y_axis.y, matrix.z_axis.z).max_position();
        let normal = squared.col(longest).normalize();
        return Fit {
            point: centroid + normal * (normal.dot(pull) / trace),
            freedom: Freedom::Face(normal),
        };
    }
    let eigenpairs = eigenpairs(matrix);
    let [(greatest, normal), _, (_, direction)] = eigenpairs;
    let freedoms = [
        Freedom::Face(normal),
        Freedom::Edge(direction),
        Freedom::Corner,
    ];
    let mut solution = centroid;
    for ((value, vector), freedom) in eigenpairs.into_iter().zip(freedoms) {
        if value < FREE * greatest {
            break;
        }
        solution += vector * (vector.dot(pull) / value);
        let mut point = solution;
        if let Freedom::Edge(direction) = freedom {
            point = slid_into(cube, point, direction);
        }
        let reach = if value < SHARP * greatest {
            0.0
        } else {
            FARTHEST
        };
        if stray(point, cube) <= reach {
            best = Fit { point, freedom };
        }
    }
    best
}

/// How far a point lies outside a box, along the axis on which that is most.
#[inline]
pub fn stray(point: DVec3, cube: Bounds) -> f64 {
    (cube.low - point)
        .max(point - cube.high)
        .max_element()
        .max(0.0)
}

/// The point of a line that is well within a box, and nearest to `point`. If the line misses the box, it is `point`.
fn slid_into(cube: Bounds, point: DVec3, direction: DVec3) -> DVec3 {
    let to_low = (cube.low - point) / direction;
    let to_high = (cube.high - point) / direction;
    let entry = to_low.min(to_high).max_element();
    let exit = to_low.max(to_high).min_element();
    if entry < exit && (exit - entry).is_finite() {
        let margin = (exit - entry) / 4.0;
        return point + direction * 0f64.clamp(entry + margin, exit - margin);
    }
    point
}

/// The eigenvalues of a symmetric matrix from the greatest down, each with its unit eigenvector, by Jacobi's method.
fn eigenpairs(matrix: DMat3) -> [(f64, DVec3); 3] {
    const MOST_SWEEPS: usize = 8;
    let mut entries = matrix.to_cols_array_2d();
    let mut vectors = DVec3::AXES;
    let negligible = 1e-9 * (entries[0][0] + entries[1][1] + entries[2][2]);
    for _ in 0..MOST_SWEEPS {
        let mut is_diagonal = true;
        for [p, q, r] in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
            let coupling = entries[p][q];
            if coupling.abs() <= negligible {
                continue;
            }
            is_diagonal = false;
            // This turn in the plane of p and q makes their coupling zero.
            let ratio = (entries[q][q] - entries[p][p]) / (2.0 * coupling);
            let tangent = ratio.signum() / (ratio.abs() + (ratio * ratio + 1.0).sqrt());
            let cosine = 1.0 / (tangent * tangent + 1.0).sqrt();
            let sine = tangent * cosine;
            entries[p][p] -= tangent * coupling;
            entries[q][q] += tangent * coupling;
            let with_p = cosine * entries[r][p] - sine * entries[r][q];
            let with_q = sine * entries[r][p] + cosine * entries[r][q];
            for (row, column, value) in [(p, q, 0.0), (r, p, with_p), (r, q, with_q)] {
                entries[row][column] = value;
                entries[column][row] = value;
            }
            let [first, second] = [vectors[p], vectors[q]];
            vectors[p] = cosine * first - sine * second;
            vectors[q] = sine * first + cosine * second;
        }
        if is_diagonal {
            break;
        }
    }
    let mut pairs = [0, 1, 2].map(|axis| (entries[axis][axis], vectors[axis]));
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    pairs
}

#[cfg(test)]
mod tests {
    use proptest::array::uniform3;

    use super::*;
    use crate::testing::properties::{check, point};

    #[test]
    fn the_matrix_scales_each_eigenvector_by_its_eigenvalue() {
        check(200, uniform3(point(1.0)), |columns| {
            let factor = DMat3::from_cols(columns[0], columns[1], columns[2]);
            let matrix = factor * factor.transpose();
            for (value, vector) in eigenpairs(matrix) {
                assert!(
                    (matrix * vector).distance(value * vector) < 1e-7 && vector.is_normalized()
                );
            }
        });
    }
}
