//! The pixels that an algorithm works on, and where they lie in the picture. They are the picture's own, unless
//! `--pixel-rows` asks for a few large ones.

use glam::{DVec2, IVec2, UVec2};

use crate::base::limits::PICTURE_SIDE;
use crate::settings::text::TextForm;
use crate::{Color, Picture, Result};

const GRID_COLOR: Color = Color([128, 128, 128, 70]);
/// The sizes from which an enlarged pixel gets a border, and a dot at its centre, where it is sampled.
const LEAST_SIDE_WITH_BORDER: f64 = 4.0;
const LEAST_SIDE_WITH_DOT: f64 = 12.0;

/// A column and a row, counted from the top left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pixel(pub UVec2);

impl TextForm for Pixel {
    fn from_text(text: &str) -> Result<Self, String> {
        let (column, row) = text.split_once(',').unwrap_or_default();
        match (column.trim().parse(), row.trim().parse()) {
            (Ok(column), Ok(row)) => Ok(Self(UVec2::new(column, row))),
            _ => Err("it has to be a column and a row, counted from 0, as 640,360".into()),
        }
    }

    fn to_text(&self) -> String {
        format!("{},{}", self.0.x, self.0.y)
    }
}

#[derive(Clone, Copy)]
pub struct PixelGrid {
    /// The number of the algorithm's columns and rows.
    pub size: UVec2,
    picture_size: UVec2,
    /// The side of one of the algorithm's pixels, in the picture's.
    pub side: f64,
}

impl PixelGrid {
    /// The rows fill the picture's height, and the columns are centred in its width. So both have one camera.
    pub fn new(picture_size: UVec2, rows: Option<u32>) -> Self {
        let rows = rows.unwrap_or(picture_size.y);
        let side = f64::from(picture_size.y) / f64::from(rows);
        let columns = (f64::from(picture_size.x) / side).round() as u32;
        let size = UVec2::new(columns.clamp(1, PICTURE_SIDE.most as u32), rows);
        Self {
            size,
            picture_size,
            side,
        }
    }

    /// The place in the picture of a point of the grid, whose first pixel reaches from 0 to 1.
    pub fn place(&self, point: DVec2) -> DVec2 {
        (point - self.size.as_dvec2() / 2.0) * self.side + self.picture_size.as_dvec2() / 2.0
    }

    /// The grid's pixel under a pixel of the picture, or the nearest one.
    pub fn pixel_at(&self, in_picture: UVec2) -> UVec2 {
        let point = (in_picture.as_dvec2() + 0.5 - self.place(DVec2::ZERO)) / self.side;
        point.as_uvec2().min(self.size - 1)
    }

    /// The corner and the size in the picture of the pixels from `low` up to but not including `high`.
    pub fn rect(&self, low: IVec2, high: IVec2) -> (IVec2, IVec2) {
        let [low, high] = [low, high.min(self.size.as_ivec2())]
            .map(|corner| (self.place(corner.as_dvec2()) - 0.5).ceil().as_ivec2());
        (low, (high - low).max(IVec2::ONE))
    }

    /// The picture of the grid's pixels, or `None` if `drawn` is that already.
    pub fn enlarged(&self, drawn: &Picture) -> Result<Option<Picture>> {
        if self.size == self.picture_size {
            return Ok(None);
        }
        let mut picture = Picture::new(self.picture_size, Color::TRANSPARENT)?;
        let width = self.picture_size.x;
        let columns: Vec<u32> = (0..width)
            .map(|x| self.pixel_at(UVec2::new(x, 0)).x)
            .collect();
        for (y, pixels) in (0..).zip(picture.pixels_mut().chunks_mut(width as usize)) {
            let row = self.pixel_at(UVec2::new(0, y)).y;
            for (pixel, &column) in pixels.iter_mut().zip(&columns) {
                *pixel = drawn.pixel(UVec2::new(column, row));
            }
        }
        if self.side >= LEAST_SIDE_WITH_BORDER {
            self.paint_grid(&mut picture);
        }
        Ok(Some(picture))
    }

    fn paint_grid(&self, picture: &mut Picture) {
        let size = self.size.as_ivec2();
        for y in 0..size.y {
            for x in 0..size.x {
                let pixel = IVec2::new(x, y);
                let (corner, extent) = self.rect(pixel, pixel + 1);
                picture.fill_rect(corner, IVec2::new(extent.x, 1), GRID_COLOR);
                picture.fill_rect(corner + IVec2::Y, IVec2::new(1, extent.y - 1), GRID_COLOR);
                if self.side >= LEAST_SIDE_WITH_DOT {
                    picture.fill_rect(corner + extent / 2 - 1, IVec2::splat(2), GRID_COLOR);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_pixel_of_the_picture_lies_in_the_rectangle_of_its_own_large_one() {
        let grid = PixelGrid::new(UVec2::new(101, 67), Some(9));
        assert_eq!(grid.size, UVec2::new(14, 9));
        for y in 0..67 {
            for x in 0..101 {
                let large = grid.pixel_at(UVec2::new(x, y)).as_ivec2();
                let (corner, size) = grid.rect(large, large + 1);
                let offset = UVec2::new(x, y).as_ivec2() - corner;
                assert!(
                    offset.min_element() >= 0 && offset.cmplt(size).all(),
                    "{x},{y}"
                );
            }
        }
    }
}
