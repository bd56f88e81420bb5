//! The lattice of *samples* on which a solid is remeshed: the centres of the grid's cells, with room for an offset, and
//! one more layer all round that always counts as outside. In *lattice space* the samples are at integer coordinates.

use glam::{DVec3, UVec3};

use crate::voxel::layout::GridLayout;
use crate::voxel::settings::Settings;
use crate::{Bounds, Result};

/// The samples are moved by this much, in cells, so that the round coordinates and the diagonals of a CAD part do not
/// pass through them.
const SHIFT: DVec3 = DVec3::new(0.013_131, 0.029_173, 0.047_719);

#[derive(Clone, Copy)]
pub struct Lattice {
    /// The number of samples along each axis.
    pub dims: UVec3,
    pub voxel_size: f64,
    /// The first sample, in the world.
    origin: DVec3,
}

impl Lattice {
    /// The lattice for a mesh that grows by `growth`, in its own units. Given `bounds` are not grown.
    pub fn new(settings: &Settings, mesh: Bounds, growth: f64) -> Result<Self> {
        let grid = GridLayout::new(settings, mesh)?;
        let mut padding = grid.padding;
        if settings.bounds.is_none() {
            let needed = (growth / grid.voxel_size).max(0.0).ceil() + 1.0;
            padding = needed as u32;
        }
        let layout = grid.with_padding(padding.saturating_add(1))?;
        Ok(Self {
            dims: layout.dims,
            voxel_size: layout.voxel_size,
            origin: layout.origin + (SHIFT + 0.5) * layout.voxel_size,
        })
    }

    #[inline]
    pub fn place(&self, in_world: DVec3) -> DVec3 {
        (in_world - self.origin) / self.voxel_size
    }

    #[inline]
    pub fn in_world(&self, point: DVec3) -> DVec3 {
        self.origin + point * self.voxel_size
    }

    /// The grid's box in lattice space. A solid that reaches past it is cut off there.
    pub fn walls(&self) -> Bounds {
        Bounds {
            low: 0.5 - SHIFT,
            high: self.dims.as_dvec3() - 1.5 - SHIFT,
        }
    }
}
