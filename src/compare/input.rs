//! One side of a comparison, and the kinds of result that it could be.

use std::path::Path;

use glam::{DVec3, UVec2, UVec3, Vec3};
use rayon::prelude::*;

use super::settings::Kind;
use crate::base::files::input;
use crate::formats::results::array::{Array, Convention, Element, Number, Order};
use crate::formats::results::load::{self, Stored};
use crate::formats::results::npy;
use crate::voxel::{DistanceField, Grid};
use crate::{Error, Picture, Result, Scene};

/// A result that can be compared. Its name stands for it in errors and explanations.
pub struct Input {
    pub(super) name: String,
    pub(super) stored: Stored,
    /// The kinds that the result could be, the likeliest first. There is at least one.
    pub(super) kinds: Vec<Kind>,
    /// Whether the values are known to be in the mesh's units, so that no setting may convert them.
    pub(super) is_in_mesh_units: bool,
}

impl Input {
    /// Reads a picture, a mesh or a scene, or a PFM, NumPy, NRRD, binvox or MagicaVoxel file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::of_unknown_kind(&input::file_name(path), load::load(path)?)
            .map_err(|cause| Error::file(path, cause))
    }

    /// Reads the bytes of a `.npy` file.
    pub fn from_npy(name: &str, bytes: &[u8]) -> Result<Self> {
        let input =
            npy::read(bytes).and_then(|array| Self::of_unknown_kind(name, Stored::Array(array)));
        input.map_err(|cause| Error::invalid(format!("{name}: {cause}")))
    }

    /// A picture.
    pub fn from_picture(name: &str, picture: &Picture) -> Result<Self> {
        Self::of_pixels(
            name,
            Kind::Picture,
            picture.size(),
            Element::U8,
            picture.pixels(),
        )
    }

    /// A depth for each pixel, row by row from the top, and infinity where nothing is.
    pub fn from_depths(name: &str, size: UVec2, depths: &[f32]) -> Result<Self> {
        Self::of_pixels(name, Kind::Depth, size, Element::F32, depths)
    }

    /// An index for each pixel, row by row from the top, and `u32::MAX` where nothing is.
    pub fn from_indices(name: &str, size: UVec2, indices: &[u32]) -> Result<Self> {
        Self::of_pixels(name, Kind::Indices, size, Element::U32, indices)
    }

    /// A normal for each pixel, row by row from the top, and zero where nothing is.
    pub fn from_normals(name: &str, size: UVec2, normals: &[Vec3]) -> Result<Self> {
        Self::of_pixels(name, Kind::Normals, size, Element::F32, normals)
    }

    /// A grid's cells.
    pub fn from_grid(name: &str, grid: &Grid) -> Result<Self> {
        let cells = grid.to_array()?.into_iter().map(u8::from).collect();
        Self::of_kind(name, Kind::Voxels, grid.dims(), Element::BOOL, cells)
    }

    /// A field's distances.
    pub fn from_distances(name: &str, field: &DistanceField) -> Result<Self> {
        let bytes = bytemuck::cast_slice(&field.to_array()?).to_vec();
        Self::of_kind(name, Kind::Distances, field.dims(), Element::F32, bytes)
    }

    /// A scene's triangles.
    pub fn from_scene(name: &str, scene: Scene) -> Result<Self> {
        scene.require_triangles()?;
        Self::of_unknown_kind(name, Stored::Scene(Box::new(scene))).map_err(Error::Invalid)
    }

    /// The warnings from reading the file, each with its name.
    pub fn warnings(&self) -> Vec<String> {
        let Stored::Scene(scene) = &self.stored else {
            return Vec::new();
        };
        let named = |warning| format!("{}: {warning}", self.name);
        scene.warnings().into_iter().map(named).collect()
    }

    /// The width and the height, if the result is an array that has pixels.
    #[cfg(feature = "app")]
    pub(crate) fn size(&self) -> Option<UVec2> {
        let Stored::Array(array) = &self.stored else {
            return None;
        };
        Some(UVec2::new(array.side(1) as u32, array.side(0) as u32))
    }

    /// A result that can be a picture, at 8 bits a channel.
    #[cfg(feature = "app")]
    pub(crate) fn to_picture(&self) -> Picture {
        let (Stored::Array(array), Some(size)) = (&self.stored, self.size()) else {
            return Picture::default();
        };
        let levels = super::rules::picture::levels_of(array).values;
        let pixels = levels
            .par_iter()
            .map(|&pixel| crate::Color::from_vec4(pixel / 255.0).0);
        Picture::from_pixels(size, pixels.collect())
    }

    #[cfg(feature = "app")]
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    fn of_pixels<T: bytemuck::Pod>(
        name: &str,
        kind: Kind,
        size: UVec2,
        element: Element,
        pixels: &[T],
    ) -> Result<Self> {
        let channels = size_of::<T>() / element.bytes;
        let shape = UVec3::new(size.y, size.x, channels as u32);
        Self::of_kind(
            name,
            kind,
            shape,
            element,
            bytemuck::cast_slice(pixels).to_vec(),
        )
    }

    fn of_kind(
        name: &str,
        kind: Kind,
        shape: UVec3,
        element: Element,
        bytes: Vec<u8>,
    ) -> Result<Self> {
        let array = Array::new(
            shape.as_usizevec3().to_array().into(),
            element,
            Order::C,
            bytes,
        );
        Ok(Self {
            name: name.into(),
            stored: Stored::Array(
                array.map_err(|cause| Error::invalid(format!("{name}: {cause}")))?,
            ),
            kinds: vec![kind],
            is_in_mesh_units: true,
        })
    }

    fn of_unknown_kind(name: &str, stored: Stored) -> Result<Self, String> {
        let kinds = match &stored {
            Stored::Scene(_) => vec![Kind::Mesh],
            Stored::Array(array) if matches!(array.shape.len(), 2 | 3) => likely_kinds(array),
            Stored::Array(array) => {
                return Err(format!(
                    "it has the shape {:?}, but needs two or three axes",
                    array.shape
                ));
            }
        };
        Ok(Self {
            name: name.into(),
            stored,
            kinds,
            is_in_mesh_units: false,
        })
    }

    /// Whether the result's shape allows it to be taken for this kind on request, however unlikely that is.
    pub(super) fn can_hold(&self, kind: Kind) -> bool {
        let Stored::Array(array) = &self.stored else {
            return kind == Kind::Mesh;
        };
        match kind {
            Kind::Picture => array.side(2) <= 4,
            Kind::Depth | Kind::Indices => array.side(2) == 1,
            Kind::Normals => array.side(2) == 3,
            Kind::Voxels | Kind::Distances => array.shape.len() == 3,
            Kind::Mesh => false,
        }
    }
}

pub fn is_deep_grey(array: &Array) -> bool {
    array.side(2) == 1 && array.element.is(Element::U16)
}

/// The kinds that an array's type, shape and values suggest, the likeliest first.
fn likely_kinds(array: &Array) -> Vec<Kind> {
    match array.convention {
        Convention::Picture if is_deep_grey(array) => vec![Kind::Picture, Kind::Depth],
        Convention::Picture => vec![Kind::Picture],
        Convention::PaddedToCube | Convention::ZUp => vec![Kind::Voxels],
        Convention::None if array.shape.len() == 2 => kinds_of_one_channel(array),
        Convention::None => {
            let mut kinds = match (array.side(2), array.element.number) {
                (_, Number::Bool) => Vec::new(),
                (1, _) => kinds_of_one_channel(array),
                (3, Number::Real) if has_unit_vectors(array) => vec![Kind::Normals],
                (3 | 4, Number::Real) if array.all(|level| (0.0..=1.0).contains(&level)) => {
                    vec![Kind::Picture]
                }
                (3 | 4, Number::Unsigned) if array.element.bytes <= 2 => vec![Kind::Picture],
                _ => Vec::new(),
            };
            // Any array of three axes may be a grid, if only a thin one.
            if array.element.number != Number::Real
                || array.all(|value| value == 0.0 || value == 1.0)
            {
                kinds.push(Kind::Voxels);
            }
            if array.element.number == Number::Real {
                kinds.push(Kind::Distances);
            }
            kinds
        }
    }
}

fn kinds_of_one_channel(array: &Array) -> Vec<Kind> {
    match array.element.number {
        Number::Bool => vec![Kind::Picture],
        Number::Real if array.all(|value| value.fract() == 0.0) => vec![Kind::Depth, Kind::Indices],
        Number::Real => vec![Kind::Depth],
        _ if array.element.is(Element::U8) => vec![Kind::Picture, Kind::Indices],
        _ if array.element.is(Element::U16) => vec![Kind::Indices, Kind::Depth, Kind::Picture],
        _ => vec![Kind::Indices],
    }
}

/// Whether each pixel of three channels holds a unit vector, or nothing.
fn has_unit_vectors(array: &Array) -> bool {
    (0..array.side(0)).into_par_iter().all(|row| {
        (0..array.side(1)).all(|column| {
            let length =
                DVec3::from([0, 1, 2].map(|channel| array.at([row, column, channel]))).length();
            length == 0.0 || length.is_nan() || (length - 1.0).abs() < 0.05
        })
    })
}
