//! The part of a frame that differs from the frame before.

use glam::UVec2;

use crate::Picture;

pub struct Patch {
    pub corner: UVec2,
    pub size: UVec2,
}

impl Patch {
    /// The smallest rectangle that holds all changes. It is one pixel if there are none, and the whole picture if there
    /// is no frame `before`.
    pub fn of_changes(picture: &Picture, before: Option<&Picture>) -> Self {
        let Some(before) = before else {
            return Self {
                corner: UVec2::ZERO,
                size: picture.size(),
            };
        };
        let width = picture.size().x;
        let mut low = UVec2::MAX;
        let mut high = UVec2::ZERO;
        for (index, (now, earlier)) in (0..).zip(picture.pixels().iter().zip(before.pixels())) {
            if now != earlier {
                let pixel = UVec2::new(index % width, index / width);
                low = low.min(pixel);
                high = high.max(pixel);
            }
        }
        let corner = low.min(high);
        Self {
            corner,
            size: high - corner + 1,
        }
    }

    /// The patch's pixels in a picture, row by row.
    pub fn pixels_of(&self, picture: &Picture) -> Vec<[u8; 4]> {
        let rows = picture.pixels().chunks(picture.size().x as usize);
        let mut pixels = Vec::with_capacity(self.size.element_product() as usize);
        for row in rows.skip(self.corner.y as usize).take(self.size.y as usize) {
            pixels.extend_from_slice(&row[self.corner.x as usize..][..self.size.x as usize]);
        }
        pixels
    }
}
