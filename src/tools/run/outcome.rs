//! The result of one run of a technique: its report, picture and exports.

use std::borrow::Cow;
use std::sync::Arc;

use super::figure::{Figure, ListFigures};
use super::marks::Marks;
use crate::base::product::Product;
use crate::formats::output::Contents;
use crate::shaders::Buffer;
use crate::tools::annotations::{Annotations, with_sidebar};
use crate::voxel::slice::SliceView;
use crate::{Color, Error, Picture, Result, Target};

/// The result of one run. It borrows from the runner, which keeps what the next run can reuse.
pub struct Outcome<'a, F = Vec<Figure>> {
    pub report: Report<F>,
    /// The picture. It is present if the job asked for one.
    pub image: Option<Image<'a>>,
    /// Lines to be laid over the image.
    pub marks: Vec<Marks>,
    /// The products other than the picture. They are present if the job asked for any.
    pub exports: Option<Box<dyn Exports + 'a>>,
}

/// A run's figures, times, warnings and legend. `F` is the technique's own struct of figures, or the list made from it.
#[derive(Clone, Default)]
pub struct Report<F = Vec<Figure>> {
    pub figures: F,
    /// The time of the frame, or `None` if nothing was drawn.
    pub frame_ms: Option<f64>,
    /// The time of the method itself, if that is not the frame's time: voxelizing, for example, without drawing.
    pub method_ms: Option<f64>,
    pub warnings: Vec<String>,
    /// The picture's colours, each with what it means.
    pub legend: Vec<(Color, String)>,
    /// The slice of a distance field that the picture shows, so that the window can give the distance under the
    /// pointer.
    pub slice: Option<SliceView>,
    pub shaders: ShaderReport,
    pub annotations: Annotations,
}

/// What the window shows of the user's own shaders.
#[derive(Clone, Default)]
pub struct ShaderReport {
    /// The buffer that the picture shows, for its values under the pointer.
    pub buffer: Option<Arc<Buffer>>,
    /// The names of the frame's buffers. They are known only if there is a pass or a buffer is shown.
    pub buffer_names: Vec<String>,
    /// The attributes of the user's program, each with what it was filled with.
    pub attributes: Vec<(String, &'static str)>,
}

pub enum Image<'a> {
    /// A picture that the GPU drew. It stays there until someone asks for its pixels.
    Texture(&'a Target),
    Pixels(Cow<'a, Picture>),
}

/// A run's products other than its picture.
pub trait Exports {
    /// The data of a product that the job named. What had to be left out of it is added to `warnings`.
    fn contents(&self, product: Product, warnings: &mut Vec<String>) -> Result<Contents<'_>>;
}

/// The error for a product that the job did not name.
pub fn not_made(product: Product) -> Error {
    Error::invalid(format!("this run did not make {product:?}"))
}

impl<F> Report<F> {
    /// `picture` with this report's legend and annotations at its right, or as it is if there are none.
    pub fn beside(&self, picture: Picture) -> Result<Picture> {
        if !self.has_legend() {
            return Ok(picture);
        }
        with_sidebar(&picture, &self.legend, &self.annotations)
    }

    /// Adds the warnings that the report does not have yet. Several products of one run may share a cause.
    pub fn warn_once(&mut self, warnings: Vec<String>) {
        for warning in warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }

    pub fn has_legend(&self) -> bool {
        let Annotations {
            color_bar, tables, ..
        } = &self.annotations;
        !self.legend.is_empty() || color_bar.is_some() || !tables.is_empty()
    }

    pub fn new(figures: F, frame_ms: Option<f64>) -> Self {
        Self {
            figures,
            frame_ms,
            method_ms: None,
            warnings: Vec::new(),
            legend: Vec::new(),
            slice: None,
            shaders: ShaderReport::default(),
            annotations: Annotations::default(),
        }
    }
}

impl<'a, F> Outcome<'a, F> {
    /// The image's pixels, with the marks on them.
    pub fn picture(&self) -> Result<Picture> {
        let mut picture = match &self.image {
            Some(Image::Texture(target)) => target.read()?,
            Some(Image::Pixels(pixels)) => Picture::clone(pixels),
            None => return Err(not_made(Product::Picture)),
        };
        for marks in &self.marks {
            marks.paint(&mut picture);
        }
        Ok(picture)
    }

    /// The data of a product that the job named. What had to be left out of it is added to `warnings`.
    pub fn contents(&self, product: Product, warnings: &mut Vec<String>) -> Result<Contents<'_>> {
        if product == Product::Picture {
            return Ok(Contents::Picture(Cow::Owned(self.picture()?)));
        }
        let exports = self.exports.as_ref().ok_or_else(|| not_made(product))?;
        exports.contents(product, warnings)
    }

    /// Converts the figures to a list, which can be shown without knowing the technique.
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
                shaders: self.report.shaders,
                annotations: self.report.annotations,
            },
            image: self.image,
            marks: self.marks,
            exports: self.exports,
        }
    }
}
