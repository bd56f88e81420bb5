//! Camera intrinsics and extrinsics, in COLMAP's conventions. *Camera space* has x to the right, y down and z
//! forward. Through a pinhole, a point there projects to
//! (fx·x/z + cx, fy·y/z + cy), and the first pixel's centre is at (0.5, 0.5).

mod lens;
pub mod lens_model;
pub mod optics;
mod text;

use glam::{DMat3, DMat4, DVec2, DVec4, UVec2};

use self::lens::Distortion;
pub use self::lens::Lens;
use self::optics::Optics;
use crate::Result;
use crate::base::error::require;

/// The accepted focal lengths, in pixels. Outside this range, single precision could not hold the projection.
const FOCAL_LENGTHS: std::ops::RangeInclusive<f64> = 1e-3..=1e12;
/// The largest accepted coordinate of the principal point, in pixels, also for the sake of single precision.
const FARTHEST_CENTRE: f64 = 1e9;
/// A skew below this share of the focal length is what rounding leaves of none.
const LEAST_SKEW: f64 = 1e-9;
/// How far a rotation's rows may be from orthonormal. It accepts a matrix that was rounded to three decimals.
const ORTHONORMAL_TOLERANCE: f64 = 2e-3;

/// A camera's intrinsic matrix K, in pixels from the picture's top left corner. The first pixel's centre is at (0.5,
/// 0.5), as in COLMAP. OpenCV has it at (0, 0), so add 0.5 to its cx and cy.
///
/// It may have a [`Lens`] and a skew. The CPU's [`Renderer`](crate::raster::Renderer) and vector drawings follow those.
/// What OpenGL draws is seen through the pinhole alone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Intrinsics {
    pub(crate) focal: DVec2,
    pub(crate) centre: DVec2,
    skew: f64,
    distortion: Option<Distortion>,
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
        Ok(Self::pinhole(focal, centre))
    }

    pub(crate) fn pinhole(focal: DVec2, centre: DVec2) -> Self {
        Self {
            focal,
            centre,
            skew: 0.0,
            distortion: None,
        }
    }

    /// The same with a skew: the second number in K's first row, in pixels.
    pub fn with_skew(self, skew: f64) -> Result<Self> {
        require!(
            skew.abs() <= self.focal.x,
            "the skew is {skew}, but must be no larger than the focal length, {}",
            self.focal.x
        );
        Ok(Self { skew, ..self })
    }

    /// The same with another lens, or with none. A lens that has its own focal lengths and principal point brings them.
    #[must_use]
    pub fn with_lens(self, lens: Option<Lens>) -> Self {
        let [focal, centre] = lens
            .and_then(|lens| lens.pinhole)
            .unwrap_or([self.focal, self.centre]);
        Self {
            focal,
            centre,
            distortion: lens.map(|lens| lens.distortion).filter(Distortion::bends),
            ..self
        }
    }

    /// The lens, unless it is a pinhole.
    pub fn lens(&self) -> Option<Lens> {
        let distortion = self.distortion?;
        Some(Lens {
            distortion,
            pinhole: None,
        })
    }

    /// What is doubtful about a picture of this size, in the command line's words: that some pixels have no ray.
    pub fn warnings(&self, size: UVec2) -> Vec<String> {
        Vec::from_iter(
            self.distortion
                .and_then(|_| Optics::new(*self).warning(size)),
        )
    }

    /// Whether the focal lengths and the principal point say all.
    pub(crate) fn is_pinhole(&self) -> bool {
        self.distortion.is_none() && self.skew.abs() <= LEAST_SKEW * self.focal.x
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
            [self.focal.x, self.skew, self.centre.x],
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
            skew: self.skew * scale,
            ..self
        }
    }

    /// The intrinsics of the same picture after it is stretched from size `from` to size `to`.
    pub(crate) fn stretched(self, from: UVec2, to: UVec2) -> Self {
        let scale = to.as_dvec2() / from.as_dvec2();
        Self {
            focal: self.focal * scale,
            centre: self.centre * scale,
            skew: self.skew * scale.x,
            ..self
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
