//! Opening a file or a folder of cameras, whatever its format.

use std::path::{Path, PathBuf};

use glam::UVec2;

use super::{CameraFile, CameraRequest, CameraSpace, names};
use crate::base::files::input;
use crate::formats::format::{CameraReader, Reads};
use crate::formats::reader::Reader;
use crate::formats::table;
use crate::{Error, Progress, Result, picture};

impl CameraFile {
    /// Reads a NeRF `.json` file, or a COLMAP model in text or binary, given its folder or one of its files. With a
    /// `size` in pixels, every camera is rescaled to that picture size, as for photographs that were scaled down.
    pub fn load(path: impl AsRef<Path>, size: Option<UVec2>) -> Result<Self> {
        Self::read(path.as_ref(), CameraRequest { size, space: None })
    }

    /// Like [`Self::load`], but gives the cameras in the world that `space` names.
    pub fn load_in(
        path: impl AsRef<Path>,
        size: Option<UVec2>,
        space: CameraSpace,
    ) -> Result<Self> {
        let space = Some(space);
        Self::read(path.as_ref(), CameraRequest { size, space })
    }

    fn read(path: &Path, request: CameraRequest) -> Result<Self> {
        let path = &file_in(path)?;
        let size = request.size;
        if let Some(size) = size {
            picture::check_size(size)?;
        }
        let progress = Progress::default();
        let mut reader = Reader::new(&progress);
        let Some(read) = reader_for(path) else {
            reader.open(path)?;
            return Err(Error::file(path, NO_CAMERAS));
        };
        let mut cameras = read(path, request, &mut reader)?;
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

fn reader_for(path: &Path) -> Option<CameraReader> {
    let extension = input::unpacked_extension(path);
    for (format, reads) in table::readers() {
        if let Reads::Cameras(read) = reads
            && format.extensions.contains(&extension.as_str())
        {
            return Some(*read);
        }
    }
    None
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
