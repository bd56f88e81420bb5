//! The formulas of COLMAP's camera models (Schönberger and Frahm, "Structure-from-Motion Revisited", 2016).
//!
//! Each takes an *ideal point* to a *distorted point*, which the focal lengths and the principal point then turn into
//! a pixel. The ideal point of a perspective model is a ray's *slopes* (x/z, y/z). That of a fisheye has the same
//! direction, but its length is the ray's angle from the axis.

use glam::DVec2;

/// The most coefficients that a model has.
pub const MOST_COEFFICIENTS: usize = 12;
pub type Coefficients = [f64; MOST_COEFFICIENTS];

#[derive(Debug)]
pub struct LensModel {
    pub name: &'static str,
    /// 1 if the model has one focal length for both axes, and otherwise 2.
    pub focal_lengths: usize,
    pub coefficients: usize,
    pub is_fisheye: bool,
    pub distort: fn(&Coefficients, DVec2) -> DVec2,
}

/// COLMAP's models, indexed by their ids in its binary files.
pub static COLMAP_MODELS: [LensModel; 17] = [
    LensModel::perspective("SIMPLE_PINHOLE", 1, 0, radial),
    LensModel::perspective("PINHOLE", 2, 0, radial),
    LensModel::perspective("SIMPLE_RADIAL", 1, 1, radial),
    LensModel::perspective("RADIAL", 1, 2, radial),
    LensModel::perspective("OPENCV", 2, 4, opencv),
    LensModel::fisheye("OPENCV_FISHEYE", 2, 4, radial),
    LensModel::perspective("FULL_OPENCV", 2, 8, opencv),
    LensModel::perspective("FOV", 2, 1, field_of_view),
    LensModel::fisheye("SIMPLE_RADIAL_FISHEYE", 1, 1, radial),
    LensModel::fisheye("RADIAL_FISHEYE", 1, 2, radial),
    LensModel::fisheye("THIN_PRISM_FISHEYE", 2, 8, thin_prism),
    LensModel::fisheye("RAD_TAN_THIN_PRISM_FISHEYE", 2, 12, radial_then_thin_prism),
    LensModel::perspective("SIMPLE_DIVISION", 1, 1, division),
    LensModel::perspective("DIVISION", 2, 1, division),
    LensModel::fisheye("SIMPLE_FISHEYE", 1, 0, radial),
    LensModel::fisheye("FISHEYE", 2, 0, radial),
    LensModel::perspective("EUCM", 2, 2, enhanced_unified),
];

/// Nerfstudio's k1, k2, p1, p2, k3 and k4. Its k4 goes on with the polynomial, where that of `FULL_OPENCV` divides.
static NERFSTUDIO: LensModel = LensModel::perspective("NERFSTUDIO", 2, 6, thin_prism);

impl LensModel {
    const fn perspective(
        name: &'static str,
        focal_lengths: usize,
        coefficients: usize,
        distort: fn(&Coefficients, DVec2) -> DVec2,
    ) -> Self {
        Self {
            name,
            focal_lengths,
            coefficients,
            is_fisheye: false,
            distort,
        }
    }

    const fn fisheye(
        name: &'static str,
        focal_lengths: usize,
        coefficients: usize,
        distort: fn(&Coefficients, DVec2) -> DVec2,
    ) -> Self {
        Self {
            is_fisheye: true,
            ..Self::perspective(name, focal_lengths, coefficients, distort)
        }
    }

    pub fn all() -> impl Iterator<Item = &'static Self> {
        COLMAP_MODELS.iter().chain([&NERFSTUDIO])
    }

    /// The number of values in a line of COLMAP's `cameras.txt`: focal lengths, principal point and coefficients.
    pub fn parameter_count(&self) -> usize {
        self.focal_lengths + 2 + self.coefficients
    }
}

impl PartialEq for LensModel {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// 1 + k₁r² + k₂r⁴ + …
fn polynomial(k: &[f64], point: DVec2) -> f64 {
    let squared_radius = point.length_squared();
    let mut sum = 0.0;
    for coefficient in k.iter().rev() {
        sum = (sum + coefficient) * squared_radius;
    }
    1.0 + sum
}

/// The shift from a lens that is not square to the sensor (Brown, "Decentering Distortion of Lenses", 1966).
fn tangential(p1: f64, p2: f64, point: DVec2) -> DVec2 {
    let p = DVec2::new(p2, p1);
    2.0 * p.dot(point) * point + p * point.length_squared()
}

fn radial(k: &Coefficients, point: DVec2) -> DVec2 {
    point * polynomial(&k[..4], point)
}

fn opencv(&[k1, k2, p1, p2, k3, k4, k5, k6, ..]: &Coefficients, point: DVec2) -> DVec2 {
    let factor = polynomial(&[k1, k2, k3], point) / polynomial(&[k4, k5, k6], point);
    point * factor + tangential(p1, p2, point)
}

fn thin_prism(&[k1, k2, p1, p2, k3, k4, sx, sy, ..]: &Coefficients, point: DVec2) -> DVec2 {
    let prism = DVec2::new(sx, sy) * point.length_squared();
    point * polynomial(&[k1, k2, k3, k4], point) + tangential(p1, p2, point) + prism
}

fn radial_then_thin_prism(
    &[ref k @ .., p0, p1, s0, s1, s2, s3]: &Coefficients,
    point: DVec2,
) -> DVec2 {
    let point = point * polynomial(k, point);
    let squared_radius = point.length_squared();
    let prism = (DVec2::new(s0, s2) + DVec2::new(s1, s3) * squared_radius) * squared_radius;
    point + tangential(p1, p0, point) + prism
}

/// Devernay and Faugeras, "Straight Lines Have to Be Straight", 2001.
fn field_of_view(&[omega, ..]: &Coefficients, point: DVec2) -> DVec2 {
    let radius = point.length();
    if radius * omega == 0.0 {
        return point;
    }
    point * (2.0 * radius * (omega / 2.0).tan()).atan() / (radius * omega)
}

/// Fitzgibbon, "Simultaneous Linear Estimation of Multiple View Geometry and Lens Distortion", 2001.
fn division(&[k, ..]: &Coefficients, point: DVec2) -> DVec2 {
    2.0 * point / (1.0 + (1.0 - 4.0 * k * point.length_squared()).sqrt())
}

/// Khomutenko, Garcia and Martinet, "An Enhanced Unified Camera Model", 2016.
fn enhanced_unified(&[alpha, beta, ..]: &Coefficients, point: DVec2) -> DVec2 {
    point / (alpha * (beta * point.length_squared() + 1.0).sqrt() + 1.0 - alpha)
}
