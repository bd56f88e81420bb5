//! The cameras of a reconstruction or a data set: a COLMAP model, or a NeRF `transforms.json`.

pub mod colmap;
mod load;
mod names;
pub mod nerf;

use std::path::PathBuf;

use glam::UVec2;

use crate::base::choice::choice;
use crate::{Extrinsics, Intrinsics, Result, picture};

/// The cameras that a file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CameraFile {
    /// The cameras, of which there is at least one. COLMAP's are sorted by the paths of their photographs, and NeRF's
    /// are in the order of the file.
    pub cameras: Vec<NamedCamera>,
    /// A warning for a camera model that is not drawn, and one for a world that was moved if no
    /// [`CameraSpace`] was chosen.
    pub warnings: Vec<String>,
    /// The files that were read.
    pub sources: Vec<PathBuf>,
}

choice! {
    /// The world in which a file's cameras are wanted. Nerfstudio turns the world of a reconstruction, and notes how in
    /// `applied_transform` and `applied_scale`. In a file without those keys, the two are the same.
    pub enum CameraSpace {
        /// The world of the file's own matrices.
        File = "file",
        /// The world of the reconstruction, in which COLMAP's points and meshes lie.
        Original = "original",
    }
}

/// What the caller asks of a reader of cameras.
#[derive(Clone, Copy)]
pub struct CameraRequest {
    /// The size of the pictures that are to be drawn, in pixels.
    pub size: Option<UVec2>,
    pub space: Option<CameraSpace>,
}

/// The camera of one photograph.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NamedCamera {
    /// The photograph's name, without its extension. It is safe to use as a file name, and no other camera has it.
    pub name: String,
    /// The picture's width and height, in pixels.
    pub size: UVec2,
    /// The focal lengths and the principal point, in pixels of a picture of `size`, and the lens.
    pub intrinsics: Intrinsics,
    /// The camera's pose, as the transform from world space to camera space.
    pub extrinsics: Extrinsics,
}

/// Checks that a width and a height are whole numbers of pixels within the limits. The error message does not name
/// the file; the caller adds that.
fn picture_size(width: f64, height: f64) -> Result<UVec2, String> {
    let size = UVec2::new(width as u32, height as u32);
    if size.as_dvec2().to_array() != [width, height] {
        return Err(format!("{width} by {height} is no picture's size"));
    }
    picture::check_size(size).map_err(|error| error.to_string())?;
    Ok(size)
}

#[cfg(test)]
mod tests;
