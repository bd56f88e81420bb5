//! What a row of the table of formats holds.

use std::io::{self, Write};
use std::path::Path;

use image::ImageFormat;

use super::arrays::{GreyLevels, PixelArray};
use super::cameras::{CameraRequest, NamedCamera};
use super::file_start::{Evidence, FileStart};
use super::films::encoder::StartFilm;
use super::reader::Reader;
use super::results::array::Array;
use crate::base::files::positions::Precision;
use crate::base::product::Product;
use crate::mesh::assembly::Assembly;
use crate::outline::Drawing;
use crate::voxel::write::ColoredGrid;
use crate::voxel::{CellArray, DistanceField, SurfaceParticles};
use crate::{Color, Mesh, Picture, Result};

pub struct Format {
    /// The name that help and errors use.
    pub name: &'static str,
    /// Lower-case extensions without their dots. The first is the usual one.
    pub extensions: &'static [&'static str],
    pub reads: &'static [Reads],
    pub writes: &'static [Writes],
    /// The best precision that positions can have in such a file.
    pub precision: Precision,
}

/// A way to read a file.
pub enum Reads {
    Mesh(MeshReader),
    /// A scene file, which places the meshes of other files.
    Scene,
    Picture(ImageFormat),
    Cameras(CameraReader),
    Array(ArrayReader),
}

/// The reader of a format of arrays, which are read only to be compared.
pub struct ArrayReader {
    /// A file in the format starts with one of these.
    pub signatures: &'static [&'static [u8]],
    /// The error message does not name the file; the caller adds that.
    pub read: fn(&[u8]) -> Result<Array, String>,
}

/// Reads the cameras of the file at the path. The request says at what size and in which world they are wanted.
pub type CameraReader = fn(&Path, CameraRequest, &mut Reader) -> Result<Vec<NamedCamera>>;

/// The reader of one encoding of a mesh format, and how to recognise that encoding.
pub struct MeshReader {
    /// The name that `rastrum info` reports, such as "binary STL".
    pub name: &'static str,
    pub recognition: Recognition,
    /// Parses the bytes of the file at the path.
    pub read: fn(&Path, Vec<u8>, &mut Reader) -> Result<Assembly>,
    pub read_in_chunks: Option<ReadInChunks>,
}

/// Reads a large file, given its length, without holding it in memory. It returns `None` to leave the file to
/// [`MeshReader::read`].
pub type ReadInChunks = fn(&Path, usize, &mut Reader) -> Option<Result<Assembly>>;

pub enum Recognition {
    /// By the start of the file.
    Signature(fn(&FileStart) -> Option<Evidence>),
    /// By the first word of a line of text, in lower case. If no line has a keyword, the extension decides.
    Keyword(fn(&[u8]) -> bool),
}

/// Takes a drawing and its background's colour. Returns the file's bytes, and a warning of what the format lacks.
pub type DrawingWriter = fn(&Drawing, Option<Color>) -> (Vec<u8>, Option<String>);

/// A way to write a file.
#[derive(Clone, Copy)]
pub enum Writes {
    Picture(fn(&Picture, &mut dyn Write) -> io::Result<()>),
    /// A series of pictures, or a single one.
    Film(StartFilm),
    Lines(DrawingWriter),
    /// The function takes a path, since it may write other files beside that one. It returns a warning of what the
    /// format has no room for.
    Mesh(fn(&Mesh, &Path) -> Result<Option<String>>),
    Cells(fn(&ColoredGrid, &mut dyn Write) -> io::Result<()>),
    Distances(fn(&DistanceField, &mut dyn Write) -> io::Result<()>),
    DistanceBand(fn(&DistanceField, &mut dyn Write) -> io::Result<()>),
    Labels(fn(&CellArray<u32>, &mut dyn Write) -> io::Result<()>),
    Fractions(fn(&CellArray<f32>, &mut dyn Write) -> io::Result<()>),
    SurfaceParticles(fn(&SurfaceParticles, &mut dyn Write) -> io::Result<()>),
    PixelArray(fn(&PixelArray, &mut dyn Write) -> io::Result<()>),
    GreyLevels(fn(&GreyLevels, &mut dyn Write) -> io::Result<()>),
}

impl Format {
    pub const fn new(name: &'static str, extensions: &'static [&'static str]) -> Self {
        Self {
            name,
            extensions,
            reads: &[],
            writes: &[],
            precision: Precision::Double,
        }
    }

    pub const fn reading(self, reads: &'static [Reads]) -> Self {
        Self { reads, ..self }
    }

    pub const fn writing(self, writes: &'static [Writes]) -> Self {
        Self { writes, ..self }
    }

    pub const fn in_single_precision(self) -> Self {
        Self {
            precision: Precision::Single,
            ..self
        }
    }

    pub fn film_writer(&self) -> Option<StartFilm> {
        match self.writer_of(Product::Picture)? {
            Writes::Film(start) => Some(start),
            _ => None,
        }
    }

    pub fn writer_of(&self, product: Product) -> Option<Writes> {
        self.writes
            .iter()
            .copied()
            .find(|writer| writer.takes(product))
    }
}

impl Reads {
    pub fn is_mesh(&self) -> bool {
        matches!(self, Self::Mesh(_))
    }

    /// Whether [`Scene::load`](crate::Scene::load) reads it.
    pub fn is_model(&self) -> bool {
        matches!(self, Self::Mesh(_) | Self::Scene)
    }

    pub const fn array(
        signatures: &'static [&'static [u8]],
        read: fn(&[u8]) -> Result<Array, String>,
    ) -> Self {
        Self::Array(ArrayReader { signatures, read })
    }

    pub fn is_array(&self) -> bool {
        matches!(self, Self::Array(_))
    }

    pub fn is_picture(&self) -> bool {
        matches!(self, Self::Picture(_))
    }
}

impl Writes {
    fn takes(self, product: Product) -> bool {
        match product {
            Product::Figures | Product::PointDistances => false,
            Product::Picture => matches!(self, Self::Picture(_) | Self::Film(_)),
            Product::Lines => matches!(self, Self::Lines(_)),
            Product::Mesh => matches!(self, Self::Mesh(_)),
            Product::Cells => matches!(self, Self::Cells(_)),
            Product::Distances => matches!(self, Self::Distances(_)),
            Product::DistanceBand => matches!(self, Self::DistanceBand(_)),
            Product::Labels => matches!(self, Self::Labels(_)),
            Product::Fractions => matches!(self, Self::Fractions(_)),
            Product::SurfaceParticles => matches!(self, Self::SurfaceParticles(_)),
            Product::DepthLevels => matches!(self, Self::GreyLevels(_)),
            Product::Ids
            | Product::Depth
            | Product::Normals
            | Product::Barycentrics
            | Product::Objects => {
                matches!(self, Self::PixelArray(_))
            }
        }
    }
}
