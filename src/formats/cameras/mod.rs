//! The cameras of a reconstruction or a data set: a COLMAP model, or a NeRF `transforms.json`.

mod colmap;
mod names;
mod nerf;

use std::path::{Path, PathBuf};

use glam::UVec2;

use crate::base::files::input;
use crate::formats::reader::Reader;
use crate::{Error, Extrinsics, Intrinsics, Progress, Result, picture};

/// The cameras that a file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CameraFile {
    /// The cameras, of which there is at least one. COLMAP's are sorted by the paths of their photographs, and NeRF's
    /// are in the order of the file.
    pub cameras: Vec<NamedCamera>,
    /// A warning for each kind of lens distortion in the file, since distortion is not drawn.
    pub warnings: Vec<String>,
    /// The files that were read.
    pub sources: Vec<PathBuf>,
}

/// The camera of one photograph.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NamedCamera {
    /// The photograph's name, without its extension. It is safe to use as a file name, and no other camera has it.
    pub name: String,
    /// The picture's width and height, in pixels.
    pub size: UVec2,
    /// The focal lengths and the principal point, in pixels of a picture of `size`.
    pub intrinsics: Intrinsics,
    /// The camera's pose, as the transform from world space to camera space.
    pub extrinsics: Extrinsics,
}

impl CameraFile {
    /// Reads a NeRF `.json` file, or a COLMAP model in text or binary, given its folder or one of its files. With a
    /// `size` in pixels, every camera is rescaled to that picture size, as for photographs that were scaled down.
    pub fn load(path: impl AsRef<Path>, size: Option<UVec2>) -> Result<Self> {
        let path = &file_in(path.as_ref())?;
        if let Some(size) = size {
            picture::check_size(size)?;
        }
        let progress = Progress::default();
        let mut reader = Reader::new(&progress);
        let mut cameras = match input::extension(path).as_str() {
            "json" => nerf::read(path, size, &mut reader)?,
            "txt" | "bin" => colmap::read(path, &mut reader)?,
            _ => {
                reader.open(path)?;
                return Err(Error::file(path, NO_CAMERAS));
            }
        };
        if cameras.is_empty() {
            return Err(Error::file(path, "it holds no posed camera"));
        }
        names::make_safe_file_names(&mut cameras);
        for camera in &mut cameras {
            let size = size.unwrap_or(camera.size);
            camera.intrinsics = camera.intrinsics.stretched(camera.size, size);
            camera.size = size;
        }
        Ok(Self {
            cameras,
            warnings: reader.warnings.lines().collect(),
            sources: reader.sources,
        })
    }
}

const NO_CAMERAS: &str =
    "this is neither a transforms.json nor a COLMAP model, with cameras and images as .txt or .bin";

/// Finds the camera file in a folder or in COLMAP's usual subfolders. A path that is no folder is returned as it is.
fn file_in(path: &Path) -> Result<PathBuf> {
    if !path.is_dir() {
        return Ok(path.into());
    }
    for folder in ["", "sparse", "0", "sparse/0"] {
        for name in ["images.bin", "images.txt", "transforms.json"] {
            let file = path.join(folder).join(name);
            if file.is_file() {
                return Ok(file);
            }
        }
    }
    Err(Error::file(path, NO_CAMERAS))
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

fn warn_of_distortion(what: &str, reader: &mut Reader) {
    reader.warnings.add(format!(
        "left out the lens distortion ({what}), so the frames match only undistorted photographs"
    ));
}

#[cfg(test)]
mod tests;
