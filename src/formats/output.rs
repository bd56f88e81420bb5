//! Writing any product, in the format that the file's extension names.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::arrays::{GreyLevels, PixelArray};
use super::films::Film;
use super::format::{Format, Writes};
use super::table;
use crate::base::files::positions::Precision;
use crate::base::files::{input, output};
use crate::base::product::Product;
use crate::outline::Drawing;
use crate::voxel::write::ColoredGrid;
use crate::voxel::{CellArray, DistanceField, SurfaceParticles, check_dense_size};
use crate::{Color, Error, Mesh, Picture, Result};

/// A file that is to be written.
#[derive(Clone)]
pub struct Output {
    pub product: Product,
    pub format: &'static Format,
    pub path: PathBuf,
}

/// A product's data. The kinds that own theirs can be saved on another thread while the next frame is drawn.
#[cfg_attr(
    not(feature = "app"),
    expect(dead_code, reason = "only the front ends write every kind")
)]
pub enum Contents<'a> {
    Picture(Cow<'a, Picture>),
    /// The bytes of a finished [`Film`].
    Film(Vec<u8>),
    /// A drawing, and the colour of its background if it has one.
    Lines(&'a Drawing, Option<Color>),
    Mesh(&'a Mesh),
    Cells(ColoredGrid<'a>),
    Distances(&'a DistanceField),
    Labels(&'a CellArray<u32>),
    Fractions(&'a CellArray<f32>),
    SurfaceParticles(&'a SurfaceParticles),
    PixelArray(PixelArray),
    GreyLevels(GreyLevels),
}

impl Output {
    /// The path's extension picks the format, and so which of `products` the file is to hold.
    pub fn new(path: &Path, products: &[Product]) -> Result<Self> {
        let extension = input::extension(path);
        let mut allowed = Vec::new();
        for (format, product) in table::holding(products) {
            if format.extensions.contains(&extension.as_str()) {
                let path = path.into();
                return Ok(Self {
                    product,
                    format,
                    path,
                });
            }
            allowed.extend_from_slice(format.extensions);
        }
        Err(output::wrong_extension(path, &allowed))
    }

    /// Writes the file, and returns warnings of what its format cannot hold.
    pub fn write(&self, contents: &Contents) -> Result<Vec<String>> {
        let path = &self.path;
        let mut warnings = Vec::new();
        match (self.format.writer_of(self.product), contents) {
            (Some(Writes::Picture(write)), Contents::Picture(picture)) => {
                output::write(path, |out| write(picture, out))?;
            }
            (Some(Writes::Film(_)), Contents::Picture(picture)) => {
                let mut still = Film::new(path)?;
                still.add(picture, 1.0)?;
                still.save()?;
            }
            (Some(Writes::Film(_)), Contents::Film(bytes)) => {
                output::write(path, |out| out.write_all(bytes))?;
            }
            (Some(Writes::Lines(bytes_of)), &Contents::Lines(drawing, background)) => {
                let (bytes, warning) = bytes_of(drawing, background);
                output::write(path, |out| out.write_all(&bytes))?;
                warnings.extend(warning);
            }
            (Some(Writes::Mesh(save)), Contents::Mesh(mesh)) => {
                warnings.extend(save(mesh, path)?);
                warnings.extend(self.warning_of_rounding(mesh.precision()));
            }
            (Some(Writes::Cells(write)), Contents::Cells(cells)) => {
                output::write(path, |out| write(cells, out))?;
                warnings.extend(self.warning_of_rounding(cells.grid.precision()));
            }
            (Some(Writes::Distances(write)), Contents::Distances(field)) => {
                check_dense_size(field.dims())?;
                output::write(path, |out| write(field, out))?;
            }
            (Some(Writes::DistanceBand(write)), Contents::Distances(field)) => {
                output::write(path, |out| write(field, out))?;
                warnings.extend(field.warning_of_cut_band(self.format.extensions[0]));
            }
            (Some(Writes::Labels(write)), Contents::Labels(labels)) => {
                output::write(path, |out| write(labels, out))?;
            }
            (Some(Writes::Fractions(write)), Contents::Fractions(fractions)) => {
                output::write(path, |out| write(fractions, out))?;
            }
            (Some(Writes::SurfaceParticles(write)), Contents::SurfaceParticles(particles)) => {
                output::write(path, |out| write(particles, out))?;
                warnings.extend(self.warning_of_rounding(particles.precision()));
            }
            (Some(Writes::PixelArray(write)), Contents::PixelArray(array)) => {
                output::write(path, |out| write(array, out))?;
            }
            (Some(Writes::GreyLevels(write)), Contents::GreyLevels(levels)) => {
                output::write(path, |out| write(levels, out))?;
            }
            _ => return Err(Error::file(path, "its format cannot hold this result")),
        }
        Ok(warnings)
    }

    fn warning_of_rounding(&self, needed: Precision) -> Option<String> {
        if needed == Precision::Single || self.format.precision == Precision::Double {
            return None;
        }
        let extension = self.format.extensions[0];
        Some(format!(
            ".{extension} has only single precision, which rounds positions this far from the origin; .ply keeps them"
        ))
    }
}

#[cfg(feature = "app")]
impl Contents<'_> {
    /// The same contents if they borrow nothing, or else `Err` with them as they are.
    pub fn into_owned(self) -> Result<Contents<'static>, Self> {
        match self {
            Self::Picture(Cow::Owned(picture)) => Ok(Contents::Picture(Cow::Owned(picture))),
            Self::PixelArray(array) => Ok(Contents::PixelArray(array)),
            Self::GreyLevels(levels) => Ok(Contents::GreyLevels(levels)),
            borrowed => Err(borrowed),
        }
    }
}
