//! Everything that one run of a technique gives.

use std::borrow::Cow;

use super::arrays::Arrays;
use super::figure::{Figure, ListFigures};
use super::marks::Marks;
use super::output::{Output, OutputKind};
use crate::base::files::positions::Precision;
use crate::base::files::{input, output};
use crate::outline::Drawing;
use crate::voxel::slice::SliceView;
use crate::voxel::{DistanceField, Grid};
use crate::{Color, Error, Mesh, Picture, Result, Scene, Target, Up};

/// It borrows from the runner, which keeps what the next run can use again.
pub struct Outcome<'a, F = Vec<Figure>> {
    pub report: Report<F>,
    /// There is one if a picture was wanted.
    pub image: Option<Image<'a>>,
    /// Lines to be laid over the image.
    pub marks: Vec<Marks>,
    /// There are some if they were wanted.
    pub exports: Option<Exports<'a>>,
}

/// `F` is the technique's own figures, or those as a list.
#[derive(Clone, Default)]
pub struct Report<F = Vec<Figure>> {
    pub figures: F,
    /// `None` if nothing was drawn.
    pub frame_ms: Option<f64>,
    /// The method's own time, where that is not the frame's.
    pub method_ms: Option<f64>,
    pub warnings: Vec<String>,
    /// What the colours mean.
    pub legend: Vec<(Color, String)>,
    /// The distances in the picture, for the pointer to read.
    pub slice: Option<SliceView>,
}

pub enum Image<'a> {
    /// What the GPU drew stays there until someone asks for its pixels.
    Texture(&'a Target),
    Pixels(Cow<'a, Picture>),
}

pub enum Exports<'a> {
    Lines {
        drawing: Box<Drawing>,
        background: Option<Color>,
    },
    Mesh(Box<Mesh>),
    Voxels {
        /// Either may be left out if no planned output needs it.
        grid: Option<&'a Grid>,
        distances: Option<&'a DistanceField>,
        scene: &'a Scene,
        up: Up,
    },
    Arrays(Box<Arrays<'a>>),
}

impl<F> Report<F> {
    pub fn new(figures: F, frame_ms: Option<f64>) -> Self {
        Self {
            figures,
            frame_ms,
            method_ms: None,
            warnings: Vec::new(),
            legend: Vec::new(),
            slice: None,
        }
    }
}

impl<'a, F> Outcome<'a, F> {
    /// The image's pixels, with the marks on them.
    pub fn picture(&self) -> Result<Picture> {
        let mut picture = match &self.image {
            Some(Image::Texture(target)) => target.read()?,
            Some(Image::Pixels(pixels)) => Picture::clone(pixels),
            None => return Err(Error::invalid("no picture was asked for")),
        };
        for marks in &self.marks {
            marks.paint(&mut picture);
        }
        Ok(picture)
    }

    pub fn write(&self, Output { kind, path }: &Output) -> Result<()> {
        match (kind, &self.exports) {
            (OutputKind::Picture, _) => self.picture()?.save(path),
            (
                OutputKind::Geometry,
                Some(Exports::Lines {
                    drawing,
                    background,
                }),
            ) => {
                let text = match input::extension(path).as_str() {
                    "dxf" => drawing.dxf(),
                    _ => drawing.svg(*background),
                };
                output::write(path, |out| out.write_all(text.as_bytes()))
            }
            (OutputKind::Geometry, Some(Exports::Mesh(mesh))) => mesh.save(path),
            (
                OutputKind::Geometry,
                Some(Exports::Voxels {
                    grid: Some(grid),
                    scene,
                    up,
                    ..
                }),
            ) => grid.save(path, scene, *up),
            (
                OutputKind::Distances,
                Some(Exports::Voxels {
                    distances: Some(field),
                    ..
                }),
            ) => field.save(path),
            (OutputKind::Array(array), Some(Exports::Arrays(arrays))) => {
                arrays.get(*array)?.save(path)
            }
            _ => Err(Error::file(path, "this technique makes no such output")),
        }
    }

    /// What this output's format cannot hold.
    pub fn warnings_for(&self, output: &Output) -> Vec<String> {
        let extension = input::extension(&output.path);
        let mut warnings = Vec::new();
        let needed = match (output.kind, &self.exports) {
            (OutputKind::Geometry, Some(Exports::Mesh(mesh))) => {
                warnings.extend(mesh.warning_of_lost_materials(&extension));
                mesh.precision()
            }
            (
                OutputKind::Geometry,
                Some(Exports::Voxels {
                    grid: Some(grid), ..
                }),
            ) => grid.precision(),
            (
                OutputKind::Distances,
                Some(Exports::Voxels {
                    distances: Some(field),
                    ..
                }),
            ) => {
                return field.warning_of_cut_band(&extension).into_iter().collect();
            }
            _ => return warnings,
        };
        if needed == Precision::Double && ["stl", "bgeo"].contains(&extension.as_str()) {
            warnings.push(format!(
                ".{extension} has only single precision, which rounds positions this far from the origin; \
                 .ply keeps them"
            ));
        }
        warnings
    }

    /// The same, with figures that can be shown without knowing the technique.
    pub fn listed(self) -> Outcome<'a>
    where
        F: ListFigures,
    {
        Outcome {
            report: Report {
                figures: self.report.figures.list(),
                frame_ms: self.report.frame_ms,
                method_ms: self.report.method_ms,
                warnings: self.report.warnings,
                legend: self.report.legend,
                slice: self.report.slice,
            },
            image: self.image,
            marks: self.marks,
            exports: self.exports,
        }
    }
}
