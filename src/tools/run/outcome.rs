//! Everything that one run of a technique gives.

use std::borrow::Cow;

use super::figure::{Figure, ListFigures};
use super::marks::Marks;
use crate::base::product::Product;
use crate::formats::output::Contents;
use crate::voxel::slice::SliceView;
use crate::{Color, Error, Picture, Result, Target};

/// It borrows from the runner, which keeps what the next run can use again.
pub struct Outcome<'a, F = Vec<Figure>> {
    pub report: Report<F>,
    /// There is one if a picture was wanted.
    pub image: Option<Image<'a>>,
    /// Lines to be laid over the image.
    pub marks: Vec<Marks>,
    /// There are some if they were wanted.
    pub exports: Option<Box<dyn Exports + 'a>>,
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
