//! Where a grid lies and how many cells it has.

use glam::{DVec3, UVec3};

use super::settings::{Anchor, Settings};
use crate::base::error::require;
use crate::base::limits::{self, GRID_BYTES, GRID_SIDE};
use crate::{Bounds, Error, Result};

/// The fraction of a cell by which a mesh may be longer than its grid, so that rounding in a file adds no layer of
/// cells. If the mesh is centred, its ends still snap onto the grid's faces.
const OVERHANG: f64 = 0.0035;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GridLayout {
    pub dims: UVec3,
    /// The low corner of the first cell, in world space.
    pub origin: DVec3,
    pub voxel_size: f64,
    /// The number of cells added on each side. `dims` and `origin` include them.
    pub padding: u32,
}

impl GridLayout {
    pub fn new(settings: &Settings, scene: Bounds) -> Result<Self> {
        settings.check()?;
        let bounds = settings.bounds.unwrap_or(scene);
        let size = bounds.size();
        require!(
            size.is_finite() && size.min_element() >= 0.0,
            "the bounds need a low corner and a high one, both finite"
        );
        // A single point has no length to divide.
        let longest = if size.max_element() > 0.0 {
            size.max_element()
        } else {
            1.0
        };
        let voxel_size = settings
            .voxel_size
            .unwrap_or(longest / f64::from(settings.grid));
        require!(
            voxel_size > 0.0,
            "the bounds are too small to divide into cells"
        );

        let (dims, origin) = match (settings.anchor, settings.bounds) {
            (Anchor::Corner, None) => ((size / voxel_size + 1e-9).floor() + 1.0, bounds.low),
            (_, given) => {
                let dims = (size / voxel_size - OVERHANG).ceil().max(DVec3::ONE);
                (
                    dims,
                    if given.is_some() {
                        bounds.low
                    } else {
                        bounds.centre() - dims * voxel_size / 2.0
                    },
                )
            }
        };
        Self::padded(dims, origin, voxel_size, settings.padding)
    }

    /// The same cells, with another padding around them.
    pub fn with_padding(&self, padding: u32) -> Result<Self> {
        let dims = (self.dims - 2 * self.padding).as_dvec3();
        let origin = self.origin + f64::from(self.padding) * self.voxel_size;
        Self::padded(dims, origin, self.voxel_size, padding)
    }

    fn padded(dims: DVec3, origin: DVec3, voxel_size: f64, padding: u32) -> Result<Self> {
        let dims = dims + 2.0 * f64::from(padding);
        if dims.max_element() > GRID_SIDE.most as f64 {
            return Err(too_large(dims, padding));
        }
        Ok(Self {
            dims: dims.as_uvec3(),
            origin: origin - f64::from(padding) * voxel_size,
            voxel_size,
            padding,
        })
    }

    /// Refuses a layout that is too large to have a bit for every cell. A band of distances on it may still fit.
    pub fn check_cells_fit(&self) -> Result<()> {
        let dims = self.dims.as_dvec3();
        if bytes_of_cells(dims) > GRID_BYTES.most as f64 {
            return Err(too_large(dims, self.padding));
        }
        Ok(())
    }

    /// Converts a point from world space to grid space, which is measured in cells from the grid's low corner.
    #[inline]
    pub fn in_cells(&self, point: DVec3) -> DVec3 {
        (point - self.origin) / self.voxel_size
    }

    pub fn bounds(&self) -> Bounds {
        Bounds {
            low: self.origin,
            high: self.origin + self.dims.as_dvec3() * self.voxel_size,
        }
    }

    /// The number of 64-bit words in a row. Rows run along z, and each starts a new word.
    #[inline]
    pub fn words_a_row(&self) -> usize {
        (self.dims.z as usize).div_ceil(64)
    }

    /// The number of 64-bit words in a slice, which is all the cells with the same x.
    #[inline]
    pub fn words_a_slice(&self) -> usize {
        self.dims.y as usize * self.words_a_row()
    }
}

fn bytes_of_cells(dims: DVec3) -> f64 {
    dims.x * dims.y * (dims.z / 64.0).ceil() * 8.0
}

fn too_large(dims: DVec3, padding: u32) -> Error {
    let sides = dims.to_array().map(|side| {
        if side < 1e12 {
            side.to_string()
        } else {
            format!("{side:.1e}")
        }
    });
    let bytes = bytes_of_cells(dims);
    let size = if bytes < 1e21 {
        limits::byte_size(bytes)
    } else {
        format!("{bytes:.1e} bytes")
    };
    Error::invalid(format!(
        "a grid of {} cells needs {size}, and the limit is {} cells a side and {}; \
         raise --voxel-size or lower --grid{}",
        sides.join(" x "),
        GRID_SIDE.most,
        limits::byte_size(GRID_BYTES.most as f64),
        if padding > 0 { " or --padding" } else { "" }
    ))
}
