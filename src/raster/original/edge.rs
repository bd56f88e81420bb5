//! An edge of a triangle, as the two scanline algorithms follow it down the picture.
//!
//! It takes in the row through its top and not that through its bottom. A span takes in the column at its left edge and
//! not that at its right. So a pixel centre on an edge belongs to a top or a left one.

use glam::IVec2;

use crate::raster::setup::screen::{SUBPIXELS, first_pixel};
use crate::raster::setup::triangle::Triangle;

/// The reports keep x and its change from row to row as floats. Here both are fractions, so nothing is rounded.
#[derive(Clone, Copy)]
pub struct Edge {
    pub first_row: usize,
    /// The row after its last.
    pub end_row: usize,
    x: i64,
    dx: i64,
    denominator: i64,
}

impl Edge {
    /// Those that cross a row of a picture of this height, in the order of their first rows.
    pub fn all_of(triangle: &Triangle, height: usize) -> Vec<Self> {
        let mut corners = triangle.corners.map(|corner| corner.at);
        corners.sort_by_key(|corner| corner.y);
        let [top, middle, bottom] = corners;
        let edges = [(top, bottom), (top, middle), (middle, bottom)];
        edges
            .into_iter()
            .filter_map(|(from, to)| Self::new(from, to, height))
            .collect()
    }

    /// One that runs down a whole picture, at the left of a column.
    pub fn upright(column: usize, height: usize) -> Self {
        Self {
            first_row: 0,
            end_row: height,
            x: column as i64,
            dx: 0,
            denominator: 1,
        }
    }

    /// The ends are in subpixels.
    fn new(top: IVec2, bottom: IVec2, height: usize) -> Option<Self> {
        let first_row = first_pixel(top).y.max(0);
        let end_row = first_pixel(bottom).y.min(height as i32);
        if first_row >= end_row {
            return None;
        }
        let run = (bottom - top).as_i64vec2();
        let drop_to_first_row = i64::from(SUBPIXELS * first_row - top.y);
        Some(Self {
            first_row: first_row as usize,
            end_row: end_row as usize,
            x: i64::from(top.x) * run.y + drop_to_first_row * run.x,
            dx: i64::from(SUBPIXELS) * run.x,
            denominator: i64::from(SUBPIXELS) * run.y,
        })
    }

    /// On the current row, the first column whose centre is on the edge or right of it.
    pub fn column(&self, width: usize) -> usize {
        let rounded_up = (self.x + self.denominator - 1).div_euclid(self.denominator);
        rounded_up.clamp(0, width as i64) as usize
    }

    pub fn step_down(&mut self) {
        self.x += self.dx;
    }
}
