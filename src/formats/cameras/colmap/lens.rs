//! COLMAP's camera models. The parameters of each are one or two focal lengths, the principal point, and then the
//! coefficients of its distortion.

use glam::{DVec2, UVec2};

use crate::formats::cameras::picture_size;
use crate::scene::Intrinsics;

pub struct Model {
    pub name: &'static str,
    focal_lengths: usize,
    coefficients: usize,
}

/// COLMAP's camera models, indexed by model id.
pub const MODELS: [Model; 17] = [
    Model::new("SIMPLE_PINHOLE", 1, 0),
    Model::new("PINHOLE", 2, 0),
    Model::new("SIMPLE_RADIAL", 1, 1),
    Model::new("RADIAL", 1, 2),
    Model::new("OPENCV", 2, 4),
    Model::new("OPENCV_FISHEYE", 2, 4),
    Model::new("FULL_OPENCV", 2, 8),
    Model::new("FOV", 2, 1),
    Model::new("SIMPLE_RADIAL_FISHEYE", 1, 1),
    Model::new("RADIAL_FISHEYE", 1, 2),
    Model::new("THIN_PRISM_FISHEYE", 2, 8),
    Model::new("RAD_TAN_THIN_PRISM_FISHEYE", 2, 12),
    Model::new("SIMPLE_DIVISION", 1, 1),
    Model::new("DIVISION", 2, 1),
    Model::new("SIMPLE_FISHEYE", 1, 0),
    Model::new("FISHEYE", 2, 0),
    Model::new("EUCM", 2, 2),
];

pub struct Lens {
    pub size: UVec2,
    pub intrinsics: Intrinsics,
    /// The name of the camera model if the lens distorts, or `None` for a plain pinhole.
    pub distortion: Option<&'static str>,
}

impl Model {
    const fn new(name: &'static str, focal_lengths: usize, coefficients: usize) -> Self {
        Self {
            name,
            focal_lengths,
            coefficients,
        }
    }

    pub fn parameter_count(&self) -> usize {
        self.focal_lengths + 2 + self.coefficients
    }

    /// Makes a lens from the picture's size in pixels and the model's parameters. The error message does not name the
    /// file; the caller adds that.
    pub fn lens(&self, [width, height]: [f64; 2], parameters: &[f64]) -> Result<Lens, String> {
        if parameters.len() != self.parameter_count() {
            return Err(format!(
                "{} has {} parameters, not {}",
                self.name,
                self.parameter_count(),
                parameters.len()
            ));
        }
        let (focal, rest) = parameters.split_at(self.focal_lengths);
        let (centre, coefficients) = rest.split_at(2);
        let focal = DVec2::new(focal[0], focal[self.focal_lengths - 1]);
        // A fisheye bends straight lines even with no coefficients.
        let is_distorted =
            self.name.ends_with("FISHEYE") || coefficients.iter().any(|&value| value != 0.0);
        Ok(Lens {
            size: picture_size(width, height)?,
            intrinsics: Intrinsics::new(focal, DVec2::from_slice(centre))
                .map_err(|error| error.to_string())?,
            distortion: is_distorted.then_some(self.name),
        })
    }
}
