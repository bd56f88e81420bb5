//! The binary files of a COLMAP model. Each is a count and then that many records, all little-endian.

use std::path::Path;

use super::calibration::Calibration;
use super::{Lenses, camera_of_image};
use crate::NamedCamera;
use crate::scene::calibration::lens_model::COLMAP_MODELS;
use crate::{Error, Result};

/// The size of a 2D point's record: its x and y in the photograph, and the id of its 3D point.
const BYTES_PER_POINT: u64 = 24;

struct Cursor<'a> {
    path: &'a Path,
    rest: &'a [u8],
}

impl<'a> Cursor<'a> {
    fn take(&mut self, count: u64) -> Result<&'a [u8]> {
        let taken = usize::try_from(count)
            .ok()
            .and_then(|count| self.rest.split_off(..count));
        taken.ok_or_else(|| Error::file(self.path, "the file is cut off, or is not COLMAP's"))
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.take(N as u64)?);
        Ok(bytes)
    }

    fn id(&mut self) -> Result<u32> {
        self.array().map(u32::from_le_bytes)
    }

    fn count(&mut self) -> Result<u64> {
        self.array().map(u64::from_le_bytes)
    }

    fn fill(&mut self, numbers: &mut [f64]) -> Result<()> {
        for number in numbers {
            *number = f64::from_le_bytes(self.array()?);
        }
        Ok(())
    }

    /// Reads a null-terminated name.
    fn name(&mut self) -> Result<&'a [u8]> {
        let length = memchr::memchr(0, self.rest).unwrap_or(self.rest.len());
        Ok(&self.take(length as u64 + 1)?[..length])
    }

    fn finish(self) -> Result<()> {
        match self.rest.len() {
            0 => Ok(()),
            count => Err(Error::file(
                self.path,
                format!("{count} bytes follow the last record that the file counts"),
            )),
        }
    }
}

pub fn lenses(path: &Path, rest: &[u8]) -> Result<Lenses> {
    let mut cursor = Cursor { path, rest };
    let mut lenses = Lenses::new();
    for _ in 0..cursor.count()? {
        let id = cursor.id()?;
        let in_camera = |cause: String| Error::file(path, format!("camera {id}: {cause}"));
        let model_id = cursor.id()?;
        let Some(model) = COLMAP_MODELS.get(model_id as usize) else {
            return Err(in_camera(format!(
                "{model_id} is no camera model that has a focal length"
            )));
        };
        let size = [cursor.count()? as f64, cursor.count()? as f64];
        let mut parameters = vec![0.0; model.parameter_count()];
        cursor.fill(&mut parameters)?;
        lenses.insert(
            id,
            Calibration::new(model, size, &parameters).map_err(in_camera)?,
        );
    }
    cursor.finish()?;
    Ok(lenses)
}

pub fn images(path: &Path, rest: &[u8], lenses: &Lenses) -> Result<Vec<NamedCamera>> {
    let mut cursor = Cursor { path, rest };
    let mut cameras = Vec::new();
    for _ in 0..cursor.count()? {
        let _image = cursor.id()?;
        let mut pose = [0.0; 7];
        cursor.fill(&mut pose)?;
        let lens = cursor.id()?;
        let name = cursor.name()?;
        let points = cursor.count()?;
        cursor.take(points.saturating_mul(BYTES_PER_POINT))?;
        cameras.push(
            camera_of_image(pose, lens, name, lenses).map_err(|cause| Error::file(path, cause))?,
        );
    }
    cursor.finish()?;
    Ok(cameras)
}
