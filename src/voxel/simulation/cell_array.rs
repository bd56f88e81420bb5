//! A number for every cell of a grid.

use bytemuck::Zeroable;
use glam::{DVec3, UVec3};

use crate::Result;
use crate::base::error::require;
use crate::base::limits::{GRID_BYTES, byte_size};
use crate::base::memory;
use crate::voxel::layout::GridLayout;

/// A number for every cell of a grid: its [label](crate::voxel::labels), or the [share](crate::voxel::fractions) of it
/// that is inside.
#[derive(Clone, PartialEq)]
pub struct CellArray<T> {
    pub(crate) layout: GridLayout,
    pub(super) values: Vec<T>,
    pub(super) warnings: Vec<String>,
}

impl<T: Copy> CellArray<T> {
    /// `name` says what the numbers are, in an error.
    pub(super) fn zeroed(layout: GridLayout, name: &str) -> Result<Self>
    where
        T: Zeroable,
    {
        let UVec3 { x, y, z } = layout.dims;
        let count = layout.dims.as_u64vec3().element_product();
        let bytes = count * size_of::<T>() as u64;
        require!(
            bytes <= GRID_BYTES.most,
            "{name} of {x} x {y} x {z} cells need {}, and the limit is {}; lower --grid or --padding",
            byte_size(bytes as f64),
            byte_size(GRID_BYTES.most as f64)
        );
        Ok(Self {
            layout,
            values: memory::try_zeroed(count as usize, name)?,
            warnings: Vec::new(),
        })
    }

    /// The number of cells along x, y and z.
    pub fn dims(&self) -> UVec3 {
        self.layout.dims
    }

    /// The low corner of the first cell, in the mesh's coordinates.
    pub fn origin(&self) -> DVec3 {
        self.layout.origin
    }

    /// The edge length of a cell, in the mesh's units.
    pub fn voxel_size(&self) -> f64 {
        self.layout.voxel_size
    }

    /// A cell's number, or `None` outside the grid.
    pub fn get(&self, cell: UVec3) -> Option<T> {
        cell.cmplt(self.dims())
            .all()
            .then(|| self.values[self.index_of(cell)])
    }

    /// All numbers, as a C-order array `[x][y][z]` of the shape [`Self::dims`].
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// Like [`Self::values`], but hands the array over.
    pub fn into_values(self) -> Vec<T> {
        self.values
    }

    /// What is doubtful about these numbers, in the command line's words, such as a mesh that is not closed.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    #[inline]
    pub(crate) fn index_of(&self, cell: UVec3) -> usize {
        let [dims, cell] = [self.dims(), cell].map(|vector| vector.as_usizevec3());
        (cell.x * dims.y + cell.y) * dims.z + cell.z
    }
}

impl<T> std::fmt::Debug for CellArray<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "CellArray({:?})", self.layout)
    }
}
