//! The triangles that cover a picked pixel.

use glam::UVec2;

use super::inspectors::{fate_color, fate_in_words};
use crate::raster::covering::CoveringTriangle;
use crate::tools::annotations::{Cell, Table, TableRow};

/// `winner` is the triangle that the pixel shows.
pub fn table(pixel: UVec2, covering: &[CoveringTriangle], winner: Option<u32>) -> Table {
    let title = format!("Triangles over pixel {},{}", pixel.x, pixel.y);
    let columns = &["triangle", "depth", "fate"];
    Table::new("pixel", title, columns, covering, 0, |_, triangle| {
        let is_winner = winner == Some(triangle.index);
        let fate = if is_winner {
            "shown"
        } else {
            fate_in_words(triangle.fate)
        };
        TableRow::new([
            Cell::Triangle(Some(triangle.index)),
            Cell::Depth(triangle.depth),
            Cell::Text(fate),
        ])
        .colored(fate_color(triangle.fate))
        .current_if(is_winner)
    })
}
