//! The file writers for grids. Each one streams: none holds a second copy of the cells.

mod binvox;
mod count;
mod faces;
mod palette;
mod particles;
mod vox;

use std::io::{self, Write};
use std::path::Path;

use super::colors::CellColors;
use super::grid::Grid;
use crate::base::files::{input, npy, output};
use crate::{Error, Result, Scene, Up};

pub const EXTENSIONS: &[&str] = &["binvox", "vox", "npy", "xyz", "ply", "bgeo", "obj"];

impl Grid {
    /// Writes a `.binvox`, `.vox`, `.npy`, `.xyz`, `.ply`, `.bgeo` or `.obj` file. The cells of `.vox`
    /// and `.ply` take their colours from `scene`, and `.vox` is turned so that `up` is its z.
    pub fn save(&self, path: impl AsRef<Path>, scene: &Scene, up: Up) -> Result<()> {
        let path = path.as_ref();
        scene.require_triangles()?;
        let colors = || CellColors::of_materials(scene, self);
        match input::extension(path).as_str() {
            "binvox" => output::write(path, |out| binvox::write(self, out)),
            "vox" => output::write(path, |out| vox::write(self, &colors(), up, out)),
            "npy" => output::write(path, |out| write_npy(self, out)),
            "xyz" => output::write(path, |out| particles::write_xyz(self, out)),
            "ply" => output::write(path, |out| particles::write_ply(self, &colors(), out)),
            "bgeo" => output::write(path, |out| particles::write_bgeo(self, out)),
            "obj" => output::write(path, |out| faces::write(self, out)),
            _ => Err(Error::file(
                path,
                format!("a grid is written as .{}", EXTENSIONS.join(", .")),
            )),
        }
    }
}

fn write_npy(grid: &Grid, out: &mut dyn Write) -> io::Result<()> {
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
