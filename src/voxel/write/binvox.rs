//! Writes Patrick Min's binvox format: run-length encoded cells, with y running fastest, then z, then x. Readers
//! disagree on grids that are not cubes, so the grid is padded to a cube on its high sides.

use std::io::{self, Write};

use super::colored_grid::ColoredGrid;
use crate::base::bits::set_bits;

pub fn write(cells: &ColoredGrid, out: &mut dyn Write) -> io::Result<()> {
    let grid = cells.grid;
    let dims = grid.dims();
    let origin = grid.origin();
    let side = u64::from(grid.dims().max_element());
    writeln!(out, "#binvox 1\ndim {side} {side} {side}")?;
    writeln!(out, "translate {} {} {}", origin.x, origin.y, origin.z)?;
    writeln!(out, "scale {}", side as f64 * grid.voxel_size())?;
    writeln!(out, "data")?;

    let mut runs = Runs {
        out,
        is_filled: false,
        start: 0,
    };
    let nothing = vec![0; grid.layout.words_a_row()];
    // The indices, in the file's order, of the cells of a slice that differ from the cell below them in y.
    let mut changes = Vec::new();
    for x in 0..dims.x {
        let row = |y: u32| if y < dims.y { grid.row(x, y) } else { &nothing };
        for y in 0..=dims.y {
            let below = row(y.wrapping_sub(1));
            for (word, (own, below)) in row(y).iter().zip(below).enumerate() {
                for bit in set_bits(own ^ below) {
                    let z = (64 * word + bit) as u64;
                    changes.push((u64::from(x) * side + z) * side + u64::from(y));
                }
            }
        }
        changes.sort_unstable();
        for place in changes.drain(..) {
            runs.change_at(place)?;
        }
    }
    runs.change_at(side.pow(3))
}

struct Runs<'a> {
    out: &'a mut dyn Write,
    is_filled: bool,
    start: u64,
}

impl Runs<'_> {
    fn change_at(&mut self, place: u64) -> io::Result<()> {
        while self.start < place {
            let count = (place - self.start).min(255);
            self.out.write_all(&[self.is_filled.into(), count as u8])?;
            self.start += count;
        }
        self.is_filled = !self.is_filled;
        Ok(())
    }
}
