//! Converts keyword arguments to settings. Each value is turned into the text of its flag, which the library validates
//! as it does for the command line.

use std::path::PathBuf;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rastrum::named::{self, Declaration, Form, Purpose, Resolved};
use rastrum::voxel;

use crate::cameras::{POSE_FLAGS, Pose, joined, set_pose};
use crate::errors::exception;

/// What one call's arguments come to.
#[pyclass(frozen, module = "rastrum._native")]
pub struct Settings(pub Resolved);

#[pymethods]
impl Settings {
    #[new]
    fn new(purpose: &str, pose: Pose, keywords: &Bound<PyDict>) -> PyResult<Self> {
        let purpose: Purpose = purpose.parse().map_err(exception)?;
        // Listing the declarations takes a noticeable part of a small frame's time.
        let declarations = if keywords.is_empty() {
            Vec::new()
        } else {
            keyword_declarations(purpose)
        };
        let mut settings = named::Settings::new(purpose);
        for (name, value) in keywords {
            let name: String = name.extract()?;
            let is_named = |declaration: &&Declaration| keyword_of(declaration) == name;
            let Some(declaration) = declarations.iter().find(is_named) else {
                let known: Vec<String> = declarations.iter().map(keyword_of).collect();
                let message = format!(
                    "there is no keyword '{name}'; there are {}",
                    known.join(", ")
                );
                return Err(PyTypeError::new_err(message));
            };
            if !value.is_none() {
                let set = |text: String| {
                    settings
                        .set(declaration.flag, &text)
                        .map_err(|error| error.to_string())
                };
                text_of(&value, &declaration.form)
                    .and_then(set)
                    .map_err(|cause| PyValueError::new_err(format!("{name}={value:?}: {cause}")))?;
            }
        }
        set_pose(&mut settings, pose)?;
        settings.resolve().map(Self).map_err(exception)
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings.clone()
    }

    /// Whether voxelizing with these settings takes the GPU.
    pub fn voxelizes_with_opengl(&self) -> bool {
        self.0.voxel.method != voxel::Method::Exact
    }
}

/// The declarations of the settings that a method takes as keywords: all but `POSE_FLAGS`, which are explicit
/// parameters.
fn keyword_declarations(purpose: Purpose) -> Vec<Declaration> {
    let mut declarations = purpose.declarations();
    declarations.retain(|declaration| !POSE_FLAGS.contains(&declaration.flag));
    declarations
}

fn keyword_of(declaration: &Declaration) -> String {
    declaration.flag.replace('-', "_")
}

/// Formats a Python value as it would be typed after its flag. The error message says what the value has to be.
fn text_of(value: &Bound<PyAny>, form: &Form) -> Result<String, String> {
    if let Ok(text) = value.extract::<String>() {
        return Ok(text);
    }
    match form {
        Form::Switch => match value.extract() {
            Ok(true) => Ok("on".into()),
            Ok(false) => Ok("off".into()),
            Err(_) => Err("it has to be True, False, 'on' or 'off'".into()),
        },
        Form::Path => match value.extract::<PathBuf>() {
            Ok(path) => path
                .into_os_string()
                .into_string()
                .map_err(|_| "the path has to be Unicode".into()),
            Err(_) => Err("it has to be a name or a path".into()),
        },
        Form::Lens => match value.extract::<(String, Vec<f64>)>() {
            Ok((model, values)) => Ok(format!("{model},{}", joined(&values))),
            Err(_) => Err(
                "it has to be a model's name and its values, such as ('RADIAL', [-0.2, 0.05])"
                    .into(),
            ),
        },
        Form::Numbers(pattern) => {
            let numbers =
                numbers_of(value).ok_or_else(|| format!("it has to be numbers, as {pattern}"))?;
            Ok(joined(&numbers))
        }
        _ => match value.extract::<f64>() {
            Ok(number) => Ok(number.to_string()),
            Err(_) => Ok(format!("{value:?}")),
        },
    }
}

/// Flattens a sequence of numbers, or a sequence of such sequences. Returns `None` for any other value.
fn numbers_of(value: &Bound<PyAny>) -> Option<Vec<f64>> {
    if let Ok(rows) = value.extract::<Vec<Vec<f64>>>() {
        return Some(rows.concat());
    }
    value.extract().ok()
}
