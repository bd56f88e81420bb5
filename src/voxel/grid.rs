//! The voxel grid, stored at one bit a cell.

use glam::{DVec3, IVec3, UVec3};
use rayon::prelude::*;

use super::layout::GridLayout;
use super::settings::Settings;
use crate::base::bits::{low_bits, set_bits};
use crate::base::memory;
use crate::{Bounds, Result};

/// A box of cubic cells, each filled or empty. A cell includes its low faces and not its high ones, except that the
/// grid's last cells include both.
#[derive(Clone)]
pub struct Grid {
    pub(super) made_with: Settings,
    pub(super) layout: GridLayout,
    /// One bit a cell, ordered by x, then y, then z. Each row along z starts a new word.
    pub(super) words: Vec<u64>,
    pub(super) warning_of_inside: Option<String>,
}

/// The offsets from a cell to its six face neighbours.
pub const SIDES: [IVec3; 6] = [
    IVec3::NEG_X,
    IVec3::X,
    IVec3::NEG_Y,
    IVec3::Y,
    IVec3::NEG_Z,
    IVec3::Z,
];

impl Grid {
    pub(super) fn empty(settings: &Settings, scene: Bounds) -> Result<Self> {
        let layout = GridLayout::new(settings, scene)?;
        layout.check_cells_fit()?;
        Ok(Self {
            made_with: *settings,
            layout,
            warning_of_inside: None,
            words: memory::try_zeroed(layout.dims.x as usize * layout.words_a_slice(), "the grid")?,
        })
    }

    /// A grid in the same place, with other cells.
    #[cfg(feature = "app")]
    pub(crate) fn with_cells(&self, is_filled: impl Fn(UVec3) -> bool + Sync) -> Self {
        let dims = self.dims();
        let mut grid = self.clone();
        let rows = grid.words.par_chunks_mut(self.layout.words_a_row());
        rows.enumerate().for_each(|(index, row)| {
            row.fill(0);
            for z in 0..dims.z {
                let cell = UVec3::new(index as u32 / dims.y, index as u32 % dims.y, z);
                row[z as usize / 64] |= u64::from(is_filled(cell)) << (z % 64);
            }
        });
        grid
    }

    /// What is doubtful about these cells, in the command line's words: a mesh that is not closed, or an empty grid.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::from_iter(self.warning_of_inside.clone());
        if self.words.iter().all(|&word| word == 0) {
            warnings.push("no cell is filled".into());
        }
        warnings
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

    /// The centre of a cell, in the mesh's coordinates.
    pub fn centre(&self, cell: UVec3) -> DVec3 {
        self.origin() + (cell.as_dvec3() + 0.5) * self.voxel_size()
    }

    /// Whether a cell is filled. Cells outside the grid count as empty.
    pub fn contains(&self, cell: UVec3) -> bool {
        cell.cmplt(self.dims()).all()
            && (self.row(cell.x, cell.y)[cell.z as usize / 64] >> (cell.z % 64)) & 1 == 1
    }

    /// The number of filled cells.
    pub fn filled(&self) -> u64 {
        self.words
            .par_chunks(1 << 14)
            .map(|words| {
                words
                    .iter()
                    .map(|word| u64::from(word.count_ones()))
                    .sum::<u64>()
            })
            .sum()
    }

    /// The filled cells, in order of x, then y, then z.
    pub fn cells(&self) -> impl Iterator<Item = UVec3> {
        self.cells_within(UVec3::ZERO, self.dims())
    }

    /// The packed cells, at one bit each. Each row along z starts a new word, and rows are in
    /// order of x and then y. Cell z of a row is bit `z % 64` of its word `z / 64`.
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// The cells unpacked, as a C-order array `[x][y][z]` of the shape [`Self::dims`].
    pub fn to_array(&self) -> Result<Vec<bool>> {
        let count = self.dims().as_u64vec3().element_product() as usize;
        let mut cells: Vec<bool> = memory::try_zeroed(count, "the array of cells")?;
        let rows = cells.par_chunks_mut(self.dims().z as usize);
        let packed_rows = self.words.par_chunks(self.layout.words_a_row());
        rows.zip(packed_rows).for_each(|(row, words)| {
            for (z, cell) in row.iter_mut().enumerate() {
                *cell = (words[z / 64] >> (z % 64)) & 1 == 1;
            }
        });
        Ok(cells)
    }

    #[inline]
    pub(super) fn row(&self, x: u32, y: u32) -> &[u64] {
        let length = self.layout.words_a_row();
        &self.words[(x as usize * self.dims().y as usize + y as usize) * length..][..length]
    }

    /// The filled cells from `low` up to but not including `high`.
    pub(super) fn cells_within(&self, low: UVec3, high: UVec3) -> impl Iterator<Item = UVec3> {
        let rows = (low.x..high.x).flat_map(move |x| (low.y..high.y).map(move |y| (x, y)));
        let words = rows.flat_map(move |(x, y)| {
            (low.z / 64..high.z.div_ceil(64)).map(move |word| UVec3::new(x, y, 64 * word))
        });
        words.flat_map(move |first| {
            let bits = self.word_at(first.as_ivec3(), high)
                & !low_bits(low.z.saturating_sub(first.z) as usize);
            set_bits(bits).map(move |bit| first + UVec3::Z * bit as u32)
        })
    }

    /// The bits of the 64 cells along z from `first`, whose z is a multiple of 64. Cells outside the box from zero up
    /// to but not including `high` read as empty.
    #[inline]
    fn word_at(&self, first: IVec3, high: UVec3) -> u64 {
        let first = first.as_uvec3();
        if first.cmplt(high).all() {
            self.row(first.x, first.y)[first.z as usize / 64]
                & low_bits((high.z - first.z).min(64) as usize)
        } else {
            0
        }
    }

    /// The filled cells that have an empty neighbour on at least one of `sides`, a subset of [`SIDES`]. The grid is
    /// treated as if it ended at `high`.
    pub(super) fn exposed(
        &self,
        high: UVec3,
        sides: &[IVec3],
    ) -> impl ParallelIterator<Item = UVec3> {
        let neighbours = move |first: IVec3, own: u64, side: IVec3| match side.z {
            0 => self.word_at(first + side, high),
            1 => (own >> 1) | (self.word_at(first + 64 * side, high) << 63),
            _ => (own << 1) | (self.word_at(first + 64 * side, high) >> 63),
        };
        (0..high.x).into_par_iter().flat_map_iter(move |x| {
            let words = (0..high.y).flat_map(move |y| {
                (0..high.z)
                    .step_by(64)
                    .map(move |z| UVec3::new(x, y, z).as_ivec3())
            });
            words
                .map(move |first| (first, self.word_at(first, high)))
                .filter(|(_, own)| *own != 0)
                .flat_map(move |(first, own)| {
                    let enclosed = sides.iter().fold(own, |enclosed, &side| {
                        enclosed & neighbours(first, own, side)
                    });
                    set_bits(own & !enclosed)
                        .map(move |bit| first.as_uvec3() + UVec3::Z * bit as u32)
                })
        })
    }
}

/// Grids with the same cells in the same place are equal, however they were made.
impl PartialEq for Grid {
    fn eq(&self, other: &Self) -> bool {
        let place = |grid: &Self| (grid.dims(), grid.origin(), grid.voxel_size());
        place(self) == place(other) && self.words == other.words
    }
}

impl std::fmt::Debug for Grid {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Grid({:?}, {} filled)", self.layout, self.filled())
    }
}
