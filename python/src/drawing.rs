//! The native `Drawing` class: a vector drawing's paths, and its files.

use std::path::PathBuf;
use std::sync::Arc;

use numpy::IntoPyArray;
use pyo3::prelude::*;
use rastrum::Color;
use rastrum::outline::{self, LineArt};

use crate::scene::Scene;
use crate::settings::Settings;
use crate::shot::Array;
use crate::work;

#[pyclass(frozen, module = "rastrum._native")]
pub struct Drawing {
    drawing: Arc<outline::Drawing>,
    background: Option<Color>,
    warnings: Vec<String>,
}

#[pymethods]
impl Drawing {
    #[new]
    fn new(py: Python, scene: &Scene, settings: &Settings) -> PyResult<Self> {
        let (shared, settings) = (scene.shared(), settings.0.clone());
        work::run(py, move |progress| {
            let camera = settings.camera(&shared.scene);
            let mut line_art = LineArt::new(&shared.scene)?;
            let drawing = line_art.drawing_with_progress(
                &settings.outline,
                &camera,
                settings.size,
                progress,
            )?;
            Ok(Self {
                drawing: Arc::new(drawing),
                background: settings.background(&shared.scene),
                warnings: line_art.warnings(),
            })
        })
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    fn size(&self) -> [f64; 2] {
        self.drawing.size().into()
    }

    fn is_in_millimetres(&self) -> bool {
        self.drawing.is_in_millimetres()
    }

    /// Each group's name, and the coordinates of each of its paths. A closed path ends with its first point again.
    fn groups<'py>(&self, py: Python<'py>) -> Vec<(String, Vec<Array<'py, f64>>)> {
        let array_of = |path: &outline::Path| {
            let points = path
                .points()
                .iter()
                .chain(path.points().first().filter(|_| path.is_closed()));
            points
                .flat_map(|point| point.to_array())
                .collect::<Vec<f64>>()
                .into_pyarray(py)
        };
        let groups = self.drawing.groups().iter();
        groups
            .map(|group| (group.name(), group.paths().iter().map(array_of).collect()))
            .collect()
    }

    fn layers(&self) -> Vec<Self> {
        let of_layer = |layer: &outline::Drawing| Self {
            drawing: Arc::new(layer.clone()),
            background: self.background,
            warnings: Vec::new(),
        };
        self.drawing.layers().iter().map(of_layer).collect()
    }

    fn svg(&self, py: Python) -> String {
        py.detach(|| self.drawing.svg(self.background))
    }

    fn dxf(&self, py: Python) -> String {
        py.detach(|| self.drawing.dxf())
    }

    /// Writes the file, and returns the warnings.
    fn save(&self, py: Python, path: PathBuf) -> PyResult<Vec<String>> {
        let (drawing, background) = (self.drawing.clone(), self.background);
        work::run(py, move |_| drawing.save(path, background))
    }
}
