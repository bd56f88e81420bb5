//! The inside of a closed mesh. Rays along x, y and z each give an answer, and they vote (Nooruddin and Turk,
//! "Simplification and Repair of Polygonal Models Using Volumetric Techniques", 2003). They can differ only for a
//! centre that lies on the surface, and where faces are not wound alike. A ray whose crossings do not pair up abstains.

use rayon::prelude::*;

use super::crossings::Rays;
use crate::Result;
use crate::base::progress::Progress;
use crate::scene::solids::Solids;
use crate::voxel::layout::GridLayout;

/// The rays along all three axes. Their memory grows with the surface's area, not with the grid's volume.
pub struct Voters {
    layout: GridLayout,
    along_x: Rays,
    along_y: Rays,
    along_z: Rays,
}

impl Voters {
    pub fn new(solids: &Solids, layout: GridLayout, progress: &Progress) -> Result<Self> {
        progress.begin("casting rays", 3);
        let cast = |axis| -> Result<Rays> {
            progress.step()?;
            Rays::cast(solids, &layout, axis, progress)
        };
        Ok(Self {
            layout,
            along_x: cast(0)?,
            along_y: cast(1)?,
            along_z: cast(2)?,
        })
    }

    /// Sets the bits of the inside cells in `words`, which holds whole, empty slices of a grid from x = `first_x` on.
    /// Each slice is one step of `progress`.
    pub fn fill(&self, first_x: usize, words: &mut [u64], progress: &Progress) -> Result<()> {
        let row_words = self.layout.words_a_row();
        let slice_words = self.layout.words_a_slice();

        // The slices themselves hold the answer of the rays along x, so the vote needs no second grid.
        for y in 0..self.layout.dims.y as usize {
            for (z, x) in self.along_x.changes(y) {
                let slice = x.saturating_sub(first_x);
                flip(words, slice * slice_words + y * row_words, z);
            }
        }
        accumulate(words, slice_words);

        let slices = words.par_chunks_mut(slice_words).enumerate();
        slices.try_for_each_init(
            || [vec![0; slice_words], vec![0; slice_words]],
            |[by_y, by_z], (index, slice)| {
                self.vote_on_slice(first_x + index, slice, by_y, by_z);
                progress.step()
            },
        )
    }

    /// Replaces `slice`, which holds the answer of the rays along x, with the result of the vote. `by_y` and `by_z` are
    /// scratch space for the answers of the rays along y and z.
    fn vote_on_slice(&self, x: usize, slice: &mut [u64], by_y: &mut [u64], by_z: &mut [u64]) {
        let Self {
            layout,
            along_x,
            along_y,
            along_z,
        } = self;
        let row_words = layout.words_a_row();
        by_y.fill(0);
        for (z, y) in along_y.changes(x) {
            flip(by_y, y * row_words, z);
        }
        accumulate(by_y, row_words);
        by_z.fill(0);
        along_z.fill_slice(x, by_z, row_words);

        for (y, row) in slice.chunks_mut(row_words).enumerate() {
            // The whole row lies on one ray along z, so its one bit is spread over a word.
            let is_unsure_z = (along_z.unsure(x)[y / 64] >> (y % 64)) & 1;
            let unsure_z = 0u64.wrapping_sub(is_unsure_z);
            let unsure_x = &along_x.unsure(y)[..row.len()];
            let unsure_y = &along_y.unsure(x)[..row.len()];
            let row_by_y = &by_y[y * row_words..][..row.len()];
            let row_by_z = &by_z[y * row_words..][..row.len()];
            for word in 0..row.len() {
                let inside = [row[word], row_by_y[word], row_by_z[word]];
                row[word] = vote(inside, [unsure_x[word], unsure_y[word], unsure_z]);
            }
        }
    }
}

/// Takes the vote for 64 cells at once. A cell is inside if two rays say so, or if one does and the others abstain.
#[inline(always)]
fn vote([x, y, z]: [u64; 3], [unsure_x, unsure_y, unsure_z]: [u64; 3]) -> u64 {
    let majority = (x & y) | (x & z) | (y & z);
    let only_x = x & unsure_y & unsure_z;
    let only_y = y & unsure_x & unsure_z;
    let only_z = z & unsure_x & unsure_y;
    majority | only_x | only_y | only_z
}

/// Flips one bit of the row that starts at word `row`, unless that bit is past the end of `words`.
fn flip(words: &mut [u64], row: usize, bit: usize) {
    if let Some(word) = words.get_mut(row + bit / 64) {
        *word ^= 1 << (bit % 64);
    }
}

/// Computes a prefix XOR over layers of `layer` words each. That turns the bits that mark a change between outside and
/// inside into bits that mark the inside.
fn accumulate(words: &mut [u64], layer: usize) {
    let mut layers = words.chunks_mut(layer);
    let Some(mut before) = layers.next() else {
        return;
    };
    for own in layers {
        for (own, before) in own.iter_mut().zip(&*before) {
            *own ^= before;
        }
        before = own;
    }
}
