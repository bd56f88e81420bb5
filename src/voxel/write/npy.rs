//! Writes the cells as a NumPy array of booleans.

use std::io::{self, Write};

use super::colored_grid::ColoredGrid;
use crate::base::files::npy;

pub fn write(cells: &ColoredGrid, out: &mut dyn Write) -> io::Result<()> {
    let grid = cells.grid;
    npy::write_header(out, "|b1", &grid.dims().to_array())?;
    let mut bytes = vec![0; 64 * grid.layout.words_a_row()];
    for row in grid.words.chunks(grid.layout.words_a_row()) {
        for (bytes, word) in bytes.as_chunks_mut::<64>().0.iter_mut().zip(row) {
            *bytes = std::array::from_fn(|bit| ((word >> bit) & 1) as u8);
        }
        out.write_all(&bytes[..grid.dims().z as usize])?;
    }
    Ok(())
}
