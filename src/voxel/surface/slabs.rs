//! The grid goes through the GPU in slabs, and the triangles in draws of bounded size, so that neither a driver's
//! storage limit nor its time-out caps the size of the job.

use std::ops::Range;

use rayon::prelude::*;

use crate::base::progress::Progress;
use crate::gpu::{Attribute, Buffer, Geometry, Pass, Primitive};
use crate::voxel::grid::Grid;
use crate::{Gpu, Result};

pub struct Slabs<'a> {
    pub gpu: Gpu,
    pub most_bytes: u64,
    pub triangles_a_draw: usize,
    pub progress: &'a Progress,
}

impl Slabs<'_> {
    /// For each slab (see `voxel/slab.glsl`), draws the triangles that reach its range of x, and merges each of its
    /// rows into the grid's. `words_a_row` is the length of a row on the GPU, in 32-bit words.
    pub fn run<Corner: bytemuck::Pod>(
        &self,
        pass: &mut Pass,
        grid: &mut Grid,
        words_a_row: usize,
        corner: Attribute,
        triangles_in: impl Fn(Range<i32>) -> Vec<[Corner; 3]>,
        merge: impl Fn(&mut [u64], &[u32]) + Sync,
    ) -> Result<()> {
        let dims = grid.dims().as_ivec3();
        let own_words = grid.layout.words_a_row();
        let rows_a_slab =
            (self.most_bytes as usize / (4 * words_a_row)).clamp(1, (dims.x * dims.y) as usize);
        let buffer = Buffer::zeroed(&self.gpu, "slab", 4 * words_a_row * rows_a_slab)?;
        let mut drawn = vec![0u32; words_a_row * rows_a_slab];
        pass.uniform("dims", dims)
            .uniform("words_a_row", words_a_row as i32)
            .storage(0, &buffer);

        let slabs = grid.words.chunks_mut(rows_a_slab * own_words);
        self.progress.begin("voxelizing", slabs.len());
        for (index, words) in slabs.enumerate() {
            let first_row = (index * rows_a_slab) as i32;
            let row_count = (words.len() / own_words) as i32;
            if index > 0 {
                buffer.clear();
            }
            pass.uniform("first_row", first_row)
                .uniform("row_count", row_count);
            for triangles in
                triangles_in(first_row / dims.y..(first_row + row_count - 1) / dims.y + 1)
                    .chunks(self.triangles_a_draw)
            {
                self.progress.check()?;
                let geometry = Geometry::new(
                    &self.gpu,
                    "triangles to voxelize",
                    triangles.as_flattened(),
                    &[corner],
                )?;
                pass.draw(
                    &geometry,
                    Primitive::Triangles,
                    0..3 * triangles.len() as u32,
                );
                self.gpu.flush();
            }
            buffer.read(&mut drawn)?;
            self.gpu.finish()?;
            words
                .par_chunks_mut(own_words)
                .zip(drawn.par_chunks(words_a_row))
                .for_each(|(row, drawn)| merge(row, drawn));
            self.progress.step()?;
        }
        Ok(())
    }
}
