//! Cameras, from keywords and from files.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rastrum::glam::{DVec2, UVec2};
use rastrum::{CameraFile, CameraSettings, Extrinsics, Intrinsics};

use crate::errors::exception;
use crate::keywords::Keywords;
use crate::work;

pub type Rows<const N: usize> = [[f64; N]; N];

/// K, the three or four rows of the extrinsics, and the picture's size.
pub type Pose = (Option<Rows<3>>, Option<Vec<[f64; 4]>>, [u32; 2]);

pub fn camera_settings(
    (intrinsics, extrinsics, size): Pose,
    keywords: &mut Keywords,
) -> PyResult<(CameraSettings, UVec2)> {
    let mut settings = CameraSettings::default();
    keywords.read("view", &mut settings.viewpoint)?;
    keywords.read("eye", &mut settings.eye)?;
    keywords.read("target", &mut settings.target)?;
    keywords.read("fov", &mut settings.fov)?;
    keywords.read("ortho", &mut settings.ortho)?;
    keywords.read("roll", &mut settings.roll)?;
    keywords.read("clip", &mut settings.clip)?;
    keywords.read("turn", &mut settings.turn)?;
    keywords.read("up", &mut settings.up)?;
    if let Some(rows) = intrinsics {
        settings.intrinsics = Some(intrinsics_of(rows)?);
    }
    if let Some(rows) = extrinsics {
        settings.extrinsics = Some(Extrinsics::from_rows(&rows).map_err(exception)?);
    }
    check_nothing_is_overruled(&settings)?;
    Ok((settings, size.into()))
}

fn intrinsics_of(rows: Rows<3>) -> PyResult<Intrinsics> {
    let focal = DVec2::new(rows[0][0], rows[1][1]);
    let centre = DVec2::new(rows[0][2], rows[1][2]);
    let intrinsics = Intrinsics::new(focal, centre).map_err(exception)?;
    if intrinsics.rows() != rows {
        let form = "[[fx, 0, cx], [0, fy, cy], [0, 0, 1]]";
        return Err(PyValueError::new_err(format!(
            "the intrinsics are {rows:?}, but have to be {form}"
        )));
    }
    Ok(intrinsics)
}

fn check_nothing_is_overruled(settings: &CameraSettings) -> PyResult<()> {
    let lenses = [
        settings.intrinsics.is_some(),
        settings.fov.is_some(),
        settings.ortho.is_some(),
    ];
    if lenses.iter().filter(|&&is_given| is_given).count() > 1 {
        return Err(PyValueError::new_err(
            "give only one of intrinsics, fov and ortho",
        ));
    }
    let is_aimed =
        settings.viewpoint.is_some() || settings.eye.is_some() || settings.target.is_some();
    if settings.extrinsics.is_some() && (is_aimed || settings.roll != 0.0) {
        return Err(PyValueError::new_err(
            "extrinsics take the place of view, eye, target and roll",
        ));
    }
    Ok(())
}

type NamedCamera = (String, Rows<3>, Rows<4>, [u32; 2]);

/// With the file's warnings.
#[pyfunction]
pub fn load_cameras(
    py: Python,
    path: PathBuf,
    size: Option<[u32; 2]>,
) -> PyResult<(Vec<NamedCamera>, Vec<String>)> {
    let file = work::run(py, move |_| CameraFile::load(path, size.map(UVec2::from)))?;
    let mut cameras = Vec::new();
    for camera in file.cameras {
        cameras.push((
            camera.name,
            camera.intrinsics.rows(),
            camera.extrinsics.rows(),
            camera.size.into(),
        ));
    }
    Ok((cameras, file.warnings))
}
