//! Comparing two results from Python.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;
use rastrum::compare::{Input, Pair, Settings};

use crate::errors::exception;
use crate::scene::Scene;
use crate::work;

/// One side of a comparison. An array comes as the bytes of a `.npy` file.
#[derive(FromPyObject)]
pub enum Source<'py> {
    Scene(Bound<'py, Scene>),
    Array(PyBackedBytes),
    Path(PathBuf),
}

/// The keywords of `rastrum.compare`, as a dictionary.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Keywords {
    kind: Option<String>,
    tolerance: Option<f64>,
    coverage: bool,
    depth_scale: Option<f64>,
    clip: Option<[f64; 2]>,
    up: String,
}

type Loader = Box<dyn FnOnce() -> rastrum::Result<Input> + Send>;

impl Source<'_> {
    /// The work of reading the source, which needs no GIL. `name` is used unless it is a file.
    fn loader(self, name: &'static str) -> Loader {
        match self {
            Self::Scene(scene) => {
                let scene = scene.get().inner().clone();
                Box::new(move || Input::from_scene(name, scene))
            }
            Self::Array(bytes) => Box::new(move || Input::from_npy(name, &bytes)),
            Self::Path(path) => Box::new(move || Input::load(path)),
        }
    }
}

/// The fields of the comparison, and its warnings.
#[pyfunction]
pub fn compare<'py>(
    py: Python<'py>,
    first: Source<'py>,
    second: Source<'py>,
    keywords: Keywords,
) -> PyResult<(Bound<'py, PyDict>, Vec<String>)> {
    let mut settings = Settings::default();
    settings.kind = keywords
        .kind
        .map(|name| name.parse())
        .transpose()
        .map_err(exception)?;
    settings.tolerance = keywords.tolerance;
    settings.coverage = keywords.coverage;
    settings.depth_scale = keywords.depth_scale;
    settings.clip = keywords.clip;
    settings.up = keywords.up.parse().map_err(exception)?;
    let load_first = first.loader("the first");
    let load_second = second.loader("the second");
    let (comparison, warnings) = work::run(py, move |_| {
        let first = load_first()?;
        let second = load_second()?;
        let pair = Pair::new(&first, &second, &settings)?;
        Ok((
            pair.compare(),
            [first.warnings(), second.warnings(), pair.warnings()].concat(),
        ))
    })?;

    let fields = PyDict::new(py);
    fields.set_item("kind", comparison.kind.to_string())?;
    fields.set_item("agreement", comparison.agreement)?;
    fields.set_item("overlap", comparison.overlap)?;
    fields.set_item(
        "explanation",
        comparison.explanation.map(|why| why.to_string()),
    )?;
    fields.set_item("differing", comparison.differing)?;
    fields.set_item("differing_share", comparison.differing_share)?;
    fields.set_item("missing", comparison.missing)?;
    fields.set_item("extra", comparison.extra)?;
    fields.set_item("max_error", comparison.max_error)?;
    fields.set_item("mean_error", comparison.mean_error)?;
    fields.set_item("median_error", comparison.median_error)?;
    fields.set_item("psnr_db", comparison.psnr_db)?;
    fields.set_item("wrong_signs", comparison.wrong_signs)?;
    fields.set_item("max_errors", comparison.max_errors.map(<(f64, f64)>::from))?;
    fields.set_item(
        "mean_errors",
        comparison.mean_errors.map(<(f64, f64)>::from),
    )?;
    Ok((fields, warnings))
}
