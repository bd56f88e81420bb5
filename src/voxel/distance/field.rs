//! The storage of a distance field, in blocks of 8x8x8 cells. A block that lies wholly beyond the narrow band keeps
//! only its sign.

use glam::{DVec3, UVec3};
use rayon::prelude::*;

use crate::Result;
use crate::base::error::require;
use crate::base::limits::{self, GRID_BYTES};
use crate::base::memory;
use crate::voxel::layout::GridLayout;
use crate::voxel::settings::DistanceSettings;

pub const BLOCK_SIDE: u32 = 8;

/// For each cell of a grid, the distance from its centre to the nearest triangle, in the mesh's units.
#[derive(Clone)]
pub struct DistanceField {
    pub(super) layout: GridLayout,
    pub(super) made_with: DistanceSettings,
    /// The kind of every block, ordered by x, then y, then z.
    pub(super) kinds: Vec<BlockKind>,
    /// The blocks of the kind `Stored`, in the same order as `kinds`.
    pub(super) blocks: Vec<Block>,
    pub(super) warnings: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, bytemuck::Zeroable)]
#[repr(u8)]
pub enum BlockKind {
    #[expect(
        dead_code,
        reason = "a field's blocks start as zeroed memory, which holds this"
    )]
    FarOutside = 0,
    FarInside,
    Stored,
}

#[derive(Clone)]
pub struct Block {
    /// The block's first cell in the grid.
    pub low: UVec3,
    /// The block's size in cells. It is less than [`BLOCK_SIDE`] where the grid ends.
    pub dims: UVec3,
    /// The distances in the mesh's units, ordered by x, then y, then z.
    pub values: Box<[f32]>,
}

pub enum Contents<'a> {
    Uniform(f32),
    Stored(&'a Block),
}

impl Block {
    pub fn filled(low: UVec3, grid_dims: UVec3, value: f32) -> Self {
        let dims = (grid_dims - low).min(UVec3::splat(BLOCK_SIDE));
        let values = vec![value; dims.element_product() as usize].into();
        Self { low, dims, values }
    }

    /// The index in `values` of the cell at `low + offset`.
    #[inline]
    pub fn index_of(&self, offset: UVec3) -> usize {
        ((offset.x * self.dims.y + offset.y) * self.dims.z + offset.z) as usize
    }
}

impl Contents<'_> {
    /// The distance of the cell at `offset` from the block's first cell.
    #[inline]
    pub fn at(&self, offset: UVec3) -> f32 {
        match self {
            Self::Uniform(value) => *value,
            Self::Stored(block) => block.values[block.index_of(offset)],
        }
    }
}

impl DistanceField {
    /// What is doubtful about these distances, in the command line's words: the signs of a mesh that is not closed, or
    /// holes that its textures cut.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    /// The number of cells along x, y and z.
    pub fn dims(&self) -> UVec3 {
        self.layout.dims
    }

    /// The low corner of the first cell, in the mesh's coordinates. Its centre is half a cell further along each axis.
    pub fn origin(&self) -> DVec3 {
        self.layout.origin
    }

    /// The edge length of a cell, in the mesh's units.
    pub fn voxel_size(&self) -> f64 {
        self.layout.voxel_size
    }

    /// A cell's distance, or `None` outside the grid.
    pub fn get(&self, cell: UVec3) -> Option<f32> {
        let is_in_grid = cell.cmplt(self.dims()).all();
        is_in_grid.then(|| self.contents(cell).at(cell % BLOCK_SIDE))
    }

    /// All distances, as a C-order array `[x][y][z]` of the shape [`Self::dims`].
    pub fn to_array(&self) -> Result<Vec<f32>> {
        check_dense_size(self.dims())?;
        let dims = self.dims().as_usizevec3();
        let mut values = memory::try_zeroed(dims.element_product(), "the array of distances")?;
        let planes = values.par_chunks_mut(dims.y * dims.z).enumerate();
        planes.for_each(|(x, plane)| self.copy_plane([0, 1, 2], x as u32, plane));
        Ok(values)
    }

    /// Copies one layer of distances into `plane`. The layer is at index `place` along `axes[0]`. Its rows are ordered
    /// along `axes[1]`, and each runs along `axes[2]`.
    pub(super) fn copy_plane(&self, axes: [usize; 3], place: u32, plane: &mut [f32]) {
        let [fixed, down, across] = axes;
        let width = self.dims()[across] as usize;
        let side = BLOCK_SIDE as usize;
        for (block_row, rows) in (0..).zip(plane.chunks_mut(side * width)) {
            for first_column in (0..width).step_by(side) {
                let mut cell = UVec3::ZERO;
                cell[fixed] = place;
                cell[down] = block_row * BLOCK_SIDE;
                cell[across] = first_column as u32;
                let contents = self.contents(cell);
                let mut offset = cell % BLOCK_SIDE;
                for row in rows.chunks_mut(width) {
                    for (column, value) in (0..BLOCK_SIDE).zip(&mut row[first_column..]) {
                        *value = contents.at(offset + UVec3::AXES[across] * column);
                    }
                    offset[down] += 1;
                }
            }
        }
    }

    /// The contents of the block that holds a cell.
    pub(super) fn contents(&self, cell: UVec3) -> Contents<'_> {
        match self.kinds[self.block_index(cell)] {
            BlockKind::FarOutside => Contents::Uniform(self.far_distance()),
            BlockKind::FarInside => Contents::Uniform(-self.far_distance()),
            BlockKind::Stored => {
                let low = (cell / BLOCK_SIDE * BLOCK_SIDE).to_array();
                let index = self
                    .blocks
                    .partition_point(|block| block.low.to_array() < low);
                Contents::Stored(&self.blocks[index])
            }
        }
    }

    /// The index in `kinds` of the block that holds a cell.
    pub(super) fn block_index(&self, cell: UVec3) -> usize {
        let counts = block_counts(self.dims()).as_usizevec3();
        let place = (cell / BLOCK_SIDE).as_usizevec3();
        (place.x * counts.y + place.y) * counts.z + place.z
    }

    /// The unsigned distance that cells beyond the band hold, in the mesh's units.
    pub(super) fn far_distance(&self) -> f32 {
        self.in_units(self.made_with.band.unwrap_or(f32::INFINITY))
    }

    #[inline]
    pub(super) fn in_units(&self, cells: f32) -> f32 {
        (f64::from(cells) * self.voxel_size()) as f32
    }
}

impl std::fmt::Debug for DistanceField {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "DistanceField({:?}, {:?})", self.layout, self.made_with)
    }
}

pub fn block_counts(dims: UVec3) -> UVec3 {
    (dims + BLOCK_SIDE - 1) / BLOCK_SIDE
}

/// Refuses a grid that is too large to store a distance for every cell.
pub fn check_dense_size(dims: UVec3) -> Result<()> {
    let bytes = dims.as_u64vec3().element_product() * size_of::<f32>() as u64;
    require!(
        bytes <= GRID_BYTES.most,
        "the distances of {} x {} x {} cells need {}, and the limit is {}; \
         lower --grid or --padding, or write only a band, as .vdb",
        dims.x,
        dims.y,
        dims.z,
        limits::byte_size(bytes as f64),
        limits::byte_size(GRID_BYTES.most as f64)
    );
    Ok(())
}

/// The memory that this many stored blocks need.
pub fn bytes_of_blocks(count: usize) -> u64 {
    count as u64
        * (u64::from(BLOCK_SIDE.pow(3)) * size_of::<f32>() as u64 + size_of::<Block>() as u64)
}

/// Refuses a band whose blocks would need more memory than the limit.
pub fn check_block_count(blocks: usize) -> Result<()> {
    let bytes = blocks as u64 * u64::from(BLOCK_SIDE.pow(3)) * size_of::<f32>() as u64;
    require!(
        bytes <= GRID_BYTES.most,
        "the distances in the band need more than the limit of {}; lower --grid or --band",
        limits::byte_size(GRID_BYTES.most as f64)
    );
    Ok(())
}
