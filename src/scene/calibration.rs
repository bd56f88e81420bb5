//! Pinhole camera intrinsics and extrinsics, in COLMAP's conventions. *Camera space* has x to the right, y down and z
//! forward. A point there projects to (fx·x/z + cx, fy·y/z + cy), and the first pixel's centre is at (0.5, 0.5).

mod text;

use glam::{DMat3, DMat4, DVec2, DVec4, UVec2};

use crate::Result;
use crate::base::error::require;

/// The accepted focal lengths, in pixels. Outside this range, single precision could not hold the projection.
const FOCAL_LENGTHS: std::ops::RangeInclusive<f64> = 1e-3..=1e12;
/// The largest accepted coordinate of the principal point, in pixels, also for the sake of single precision.
const FARTHEST_CENTRE: f64 = 1e9;
/// How far a rotation's rows may be from orthonormal. It accepts a matrix that was rounded to three decimals.
const ORTHONORMAL_TOLERANCE: f64 = 2e-3;

/// A camera's intrinsic matrix K, in pixels from the picture's top left corner. The first pixel's centre is at (0.5,
/// 0.5), as in COLMAP. OpenCV has it at (0, 0), so add 0.5 to its cx and cy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Intrinsics {
    pub(crate) focal: DVec2,
    pub(crate) centre: DVec2,
}

impl Intrinsics {
    /// Makes intrinsics from the focal lengths (fx, fy) and the principal point (cx, cy), all in pixels.
    pub fn new(focal: DVec2, centre: DVec2) -> Result<Self> {
        require!(
            FOCAL_LENGTHS.contains(&focal.x) && FOCAL_LENGTHS.contains(&focal.y),
            "the focal lengths are {} and {}, but must be from {} to {:e} pixels",
            focal.x,
            focal.y,
            FOCAL_LENGTHS.start(),
            FOCAL_LENGTHS.end()
        );
        require!(
            centre.abs().cmple(DVec2::splat(FARTHEST_CENTRE)).all(),
            "the principal point is at {}, {}, but must be within {FARTHEST_CENTRE:e} pixels of the picture",
            centre.x,
            centre.y
        );
        Ok(Self { focal, centre })
    }

    /// The focal lengths (fx, fy), in pixels.
    pub fn focal(&self) -> DVec2 {
        self.focal
    }

    /// The principal point (cx, cy), in pixels.
    pub fn centre(&self) -> DVec2 {
        self.centre
    }

    /// The 3×3 matrix K, row by row.
    pub fn rows(&self) -> [[f64; 3]; 3] {
        [
            [self.focal.x, 0.0, self.centre.x],
            [0.0, self.focal.y, self.centre.y],
            [0.0, 0.0, 1.0],
        ]
    }

    /// Adapts the intrinsics from a picture of size `from` to one of size `to`. The vertical field of view is kept, and
    /// the view widens or narrows equally on both sides.
    pub(crate) fn refitted(self, from: UVec2, to: UVec2) -> Self {
        if from == to {
            return self;
        }
        let scale = f64::from(to.y) / f64::from(from.y);
        Self {
            focal: self.focal * scale,
            centre: (self.centre - from.as_dvec2() / 2.0) * scale + to.as_dvec2() / 2.0,
        }
    }

    /// The intrinsics of the same picture after it is stretched from size `from` to size `to`.
    pub(crate) fn stretched(self, from: UVec2, to: UVec2) -> Self {
        let scale = to.as_dvec2() / from.as_dvec2();
        Self {
            focal: self.focal * scale,
            centre: self.centre * scale,
        }
    }
}

/// A camera's extrinsic matrix: the rigid transform from the world to camera space, which has x to the right, y down
/// and z forward.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extrinsics(pub(crate) DMat4);

impl Extrinsics {
    /// Makes extrinsics from the rows of a 3×4 or 4×4 matrix. It is an error unless the matrix only rotates and
    /// translates.
    pub fn from_rows(rows: &[[f64; 4]]) -> Result<Self> {
        require!(
            matches!(rows.len(), 3 | 4),
            "the matrix has {} rows, but needs 3 or 4",
            rows.len()
        );
        require!(
            rows.as_flattened()
                .iter()
                .all(|&number| (number as f32).is_finite()),
            "the matrix has a number that is not finite"
        );
        let last = rows.get(3).map_or(DVec4::W, |&row| row.into());
        require!(
            last.abs_diff_eq(DVec4::W, 1e-5),
            "the matrix is not rigid: its last row is {last}, not {}; it has to be written row by row",
            DVec4::W
        );
        let matrix =
            DMat4::from_cols_array_2d(&[rows[0], rows[1], rows[2], DVec4::W.into()]).transpose();
        let rotation = DMat3::from_mat4(matrix);
        let products = rotation * rotation.transpose();
        let lengths = products.diagonal().map(f64::sqrt);
        require!(
            (lengths - 1.0).abs().max_element() <= ORTHONORMAL_TOLERANCE,
            "the matrix is not rigid: it scales, as the rows of its rotation have the lengths {lengths:.4}"
        );
        require!(
            products.abs_diff_eq(
                DMat3::from_diagonal(products.diagonal()),
                ORTHONORMAL_TOLERANCE
            ),
            "the matrix is not rigid: it shears, as the rows of its rotation are not square to each other"
        );
        require!(
            rotation.determinant() > 0.0,
            "the matrix is not rigid: it mirrors; x has to point right, y down and z forward"
        );
        Ok(Self(matrix))
    }

    /// The 4×4 matrix, row by row.
    pub fn rows(&self) -> [[f64; 4]; 4] {
        self.0.transpose().to_cols_array_2d()
    }
}

#[cfg(test)]
mod tests;
