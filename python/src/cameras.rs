//! Cameras for Python: made from intrinsic and extrinsic matrices, or read from a camera file.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rastrum::glam::{DVec2, UVec2};
use rastrum::named::Settings;
use rastrum::{CameraFile, Intrinsics};

use crate::errors::exception;
use crate::work;

/// An N x N matrix in row-major order.
pub type Rows<const N: usize> = [[f64; N]; N];

/// A call's optional camera arguments: the 3 x 3 intrinsic matrix K, the 3 x 4 or 4 x 4 extrinsic matrix, and the
/// picture's width and height in pixels.
pub type Pose = (Option<Rows<3>>, Option<Vec<[f64; 4]>>, Option<[u32; 2]>);

/// The command-line flags that correspond to the three parts of a `Pose`.
pub const POSE_FLAGS: [&str; 3] = ["intrinsics", "extrinsics", "size"];

pub fn set_pose(settings: &mut Settings, (intrinsics, extrinsics, size): Pose) -> PyResult<()> {
    if let Some(rows) = intrinsics {
        let intrinsics = intrinsics_of(rows)?;
        let [[fx, skew, cx], [_, fy, cy], _] = intrinsics.rows();
        settings
            .set("intrinsics", &joined(&[fx, fy, cx, cy, skew]))
            .map_err(exception)?;
    }
    if let Some(rows) = extrinsics {
        settings
            .set("extrinsics", &joined(rows.as_flattened()))
            .map_err(exception)?;
    }
    if let Some([width, height]) = size {
        settings
            .set("size", &format!("{width}x{height}"))
            .map_err(exception)?;
    }
    Ok(())
}

/// Joins numbers with commas, as a flag takes them, with enough digits that they parse back exactly.
pub fn joined(numbers: &[f64]) -> String {
    let words: Vec<String> = numbers.iter().map(f64::to_string).collect();
    words.join(",")
}

fn intrinsics_of(rows: Rows<3>) -> PyResult<Intrinsics> {
    let focal = DVec2::new(rows[0][0], rows[1][1]);
    let centre = DVec2::new(rows[0][2], rows[1][2]);
    let upright = Intrinsics::new(focal, centre).map_err(exception)?;
    let intrinsics = upright.with_skew(rows[0][1]).map_err(exception)?;
    // A decomposition of a projection matrix leaves rounding errors in place of the zeros and the one.
    let errors = [
        rows[1][0] / focal.y,
        rows[2][0],
        rows[2][1],
        rows[2][2] - 1.0,
    ];
    if !errors.iter().all(|error| error.abs() < 1e-9) {
        let form = "[[fx, skew, cx], [0, fy, cy], [0, 0, 1]]";
        return Err(PyValueError::new_err(format!(
            "the intrinsics are {rows:?}, but have to be {form}"
        )));
    }
    Ok(intrinsics)
}

/// A lens's model and its coefficients.
pub type LensValues = (&'static str, Vec<f64>);

pub fn lens_of(intrinsics: &Intrinsics) -> Option<LensValues> {
    let lens = intrinsics.lens()?;
    Some((lens.model(), lens.coefficients().into()))
}

/// A camera's name, its intrinsic matrix K, its extrinsic matrix, its picture's width and height in pixels, and its
/// lens.
type NamedCamera = (String, Rows<3>, Rows<4>, [u32; 2], Option<LensValues>);

/// The cameras of a file, and its warnings.
#[pyfunction]
pub fn load_cameras(
    py: Python,
    path: PathBuf,
    size: Option<[u32; 2]>,
    space: Option<String>,
) -> PyResult<(Vec<NamedCamera>, Vec<String>)> {
    let size = size.map(UVec2::from);
    let file = work::run(py, move |_| match space {
        Some(name) => CameraFile::load_in(path, size, name.parse()?),
        None => CameraFile::load(path, size),
    })?;
    let mut cameras = Vec::new();
    for camera in file.cameras {
        cameras.push((
            camera.name,
            camera.intrinsics.rows(),
            camera.extrinsics.rows(),
            camera.size.into(),
            lens_of(&camera.intrinsics),
        ));
    }
    Ok((cameras, file.warnings))
}
