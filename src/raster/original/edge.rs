//! An edge of a triangle, as the two scanline algorithms follow it down the picture.
//!
//! An edge includes the row through its top, and excludes the row through its bottom. A span includes the column at its
//! left edge, and excludes the one at its right. So a pixel centre on an edge is covered if that is a top or a left
//! edge.

use glam::IVec2;

use crate::raster::setup::screen::{SUBPIXELS, first_pixel};
use crate::raster::setup::triangle::Triangle;

/// An edge's crossing `x` of the current row, in pixels, and its change `dx` from row to row. The reports keep both as
/// floats. Here they are numerators over `denominator`, so nothing is rounded.
#[derive(Clone, Copy)]
pub struct Edge {
    pub first_row: usize,
    /// The row after the edge's last.
    pub end_row: usize,
    x: i64,
    dx: i64,
    denominator: i64,
}

impl Edge {
    /// The triangle's edges that cross a row of a picture of this height, in the order of their first rows.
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

    /// A vertical edge down the whole picture, at the left of `column`.
    pub fn upright(column: usize, height: usize) -> Self {
        Self {
            first_row: 0,
            end_row: height,
            x: column as i64,
            dx: 0,
            denominator: 1,
        }
    }

    /// The edge between two points in subpixels, or `None` if it crosses no row of the picture.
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

    /// The crossing of the current row and its change from row to row, in columns. A pixel's centre is at a whole `x`.
    pub fn x_and_dx(&self) -> [f64; 2] {
        [self.x, self.dx].map(|numerator| numerator as f64 / self.denominator as f64)
    }

    pub fn step_down(&mut self) {
        self.x += self.dx;
    }
}
