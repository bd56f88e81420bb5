//! Negates the distances of the cells that are inside. The inside test runs one slab at a time, so that a narrow band
//! needs no memory for the whole volume.

use glam::UVec3;
use rayon::prelude::*;

use super::field::{
    BLOCK_SIDE, Block, BlockKind, DistanceField, block_counts, check_block_count, check_dense_size,
};
use crate::base::bits::low_bits;
use crate::base::memory;
use crate::voxel::inside::fill::Inside;
use crate::voxel::layout::GridLayout;
use crate::{Progress, Result};

const SLICES_A_SLAB: u32 = 8 * BLOCK_SIDE;

/// The inside cells of whole slices from `first_x` on, at one bit a cell.
struct Slab {
    layout: GridLayout,
    first_x: u32,
    words: Vec<u64>,
}

pub fn add_signs(field: &mut DistanceField, inside: &Inside, progress: &Progress) -> Result<()> {
    let layout = field.layout;
    let counts = block_counts(layout.dims);
    let far = field.far_distance();
    let always_fits = check_dense_size(layout.dims).is_ok();
    let mut added = Vec::new();
    progress.begin("finding the inside", layout.dims.x as usize);
    for first_x in (0..layout.dims.x).step_by(SLICES_A_SLAB as usize) {
        let end_x = layout.dims.x.min(first_x + SLICES_A_SLAB);
        let word_count = (end_x - first_x) as usize * layout.words_a_slice();
        let mut words = memory::try_zeroed(word_count, "a slab of the inside")?;
        inside.fill(first_x as usize, &mut words, progress)?;
        let slab = Slab {
            layout,
            first_x,
            words,
        };

        let start = field.blocks.partition_point(|block| block.low.x < first_x);
        let end = field.blocks.partition_point(|block| block.low.x < end_x);
        field.blocks[start..end]
            .par_iter_mut()
            .for_each(|block| slab.sign(block));

        let start = field.block_index(UVec3::X * first_x);
        let row_count = (end_x - first_x).div_ceil(BLOCK_SIDE) * counts.y;
        let rows = field.kinds[start..]
            .par_chunks_mut(counts.z as usize)
            .zip(0..row_count);
        let mixed: Vec<UVec3> = rows
            .flat_map_iter(|(kinds, row)| {
                let x = first_x + row / counts.y * BLOCK_SIDE;
                slab.classify_far_blocks(x, row % counts.y * BLOCK_SIDE, kinds)
            })
            .collect();
        if !always_fits {
            check_block_count(field.blocks.len() + added.len() + mixed.len())?;
        }
        for low in mixed {
            let mut block = Block::filled(low, layout.dims, far);
            slab.sign(&mut block);
            added.push(block);
        }
    }
    field.blocks.append(&mut added);
    field.blocks.sort_by_key(|block| block.low.to_array());
    Ok(())
}

impl Slab {
    fn word(&self, cell: UVec3) -> u64 {
        let slice = (cell.x - self.first_x) as usize * self.layout.words_a_slice();
        self.words[slice + cell.y as usize * self.layout.words_a_row() + cell.z as usize / 64]
    }

    fn sign(&self, block: &mut Block) {
        let Block { low, dims, .. } = *block;
        for (row, values) in (0..).zip(block.values.chunks_mut(dims.z as usize)) {
            let first = low + UVec3::new(row / dims.y, row % dims.y, 0);
            let bits = self.word(first) >> (first.z % 64);
            for (z, value) in values.iter_mut().enumerate() {
                if (bits >> z) & 1 == 1 {
                    // A centre that lies on the surface has to be below zero too, which -0 is not.
                    *value = -value.max(f32::MIN_POSITIVE);
                }
            }
        }
    }

    /// Classifies the blocks that are not stored, in the row of blocks along z that starts at the cell (`low_x`,
    /// `low_y`, 0). It returns the low cells of those that have both signs though they are far from the surface, which
    /// happens across a hole.
    fn classify_far_blocks(&self, low_x: u32, low_y: u32, kinds: &mut [BlockKind]) -> Vec<UVec3> {
        let dims = self.layout.dims;
        let mut mixed = Vec::new();
        for (first_z, kinds) in (0..)
            .step_by(64)
            .zip(kinds.chunks_mut(64 / BLOCK_SIDE as usize))
        {
            let mut inside_somewhere = 0;
            let mut outside_somewhere = 0;
            for x in low_x..dims.x.min(low_x + BLOCK_SIDE) {
                for y in low_y..dims.y.min(low_y + BLOCK_SIDE) {
                    let word = self.word(UVec3::new(x, y, first_z));
                    inside_somewhere |= word;
                    outside_somewhere |= !word;
                }
            }
            outside_somewhere &= low_bits((dims.z - first_z).min(64) as usize);

            // A block has one byte of each word.
            let has_inside = inside_somewhere.to_le_bytes();
            let has_outside = outside_somewhere.to_le_bytes();
            for (index, kind) in kinds.iter_mut().enumerate() {
                if *kind == BlockKind::Stored || has_inside[index] == 0 {
                    continue;
                }
                if has_outside[index] == 0 {
                    *kind = BlockKind::FarInside;
                } else {
                    *kind = BlockKind::Stored;
                    mixed.push(UVec3::new(
                        low_x,
                        low_y,
                        first_z + index as u32 * BLOCK_SIDE,
                    ));
                }
            }
        }
        mixed
    }
}
