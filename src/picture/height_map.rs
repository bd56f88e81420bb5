//! Heights over texture coordinates, for displacement.

use glam::{UVec2, Vec2};

use super::check_size;
use crate::Result;
use crate::base::error::require;

/// A grid of heights that covers texture coordinates from 0 to 1, and repeats beyond them.
#[derive(Clone, Debug, PartialEq)]
pub struct HeightMap {
    size: UVec2,
    heights: Vec<f32>,
}

impl HeightMap {
    /// A map of this width and height. `heights` has its rows from the top down, as a picture does.
    pub fn new(size: UVec2, heights: Vec<f32>) -> Result<Self> {
        check_size(size)?;
        let count = size.x as usize * size.y as usize;
        require!(
            heights.len() == count,
            "a height map of {}x{} needs {count} heights, not {}",
            size.x,
            size.y,
            heights.len()
        );
        for (index, height) in heights.iter().enumerate() {
            let width = size.x as usize;
            require!(
                height.is_finite(),
                "the height at pixel {},{} is {height}",
                index % width,
                index / width
            );
        }
        Ok(Self { size, heights })
    }

    /// The height between the four nearest pixels' centres.
    pub(crate) fn height_at(&self, uv: Vec2) -> f32 {
        let within = Vec2::new(uv.x, -uv.y).rem_euclid(Vec2::ONE);
        let place = within * self.size.as_vec2() - 0.5;
        let first = place.floor().as_ivec2();
        let at = |right: i32, down: i32| {
            let pixel = (first + glam::ivec2(right, down)).rem_euclid(self.size.as_ivec2());
            self.heights[pixel.y as usize * self.size.x as usize + pixel.x as usize]
        };
        let share = place - place.floor();
        let in_row = |down| at(0, down) + (at(1, down) - at(0, down)) * share.x;
        in_row(0) + (in_row(1) - in_row(0)) * share.y
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn heights_are_bilinear_between_centres_and_repeat() {
        let map = HeightMap::new(UVec2::splat(2), vec![1.0, 2.0, 4.0, 8.0]).unwrap();
        let at = |u, v| map.height_at(Vec2::new(u, v));
        assert_eq!(
            [at(0.25, 0.75), at(0.75, 0.75), at(0.25, 0.25)],
            [1.0, 2.0, 4.0]
        );
        assert_eq!(
            [at(0.5, 0.75), at(0.0, 0.0), at(-2.25, 7.25)],
            [1.5, 3.75, 8.0]
        );
    }

    #[test]
    fn a_height_that_is_no_number_is_refused_with_its_place() {
        let error = HeightMap::new(UVec2::splat(2), vec![0.0, 0.0, f32::NAN, 0.0]).unwrap_err();
        assert_eq!(error.to_string(), "the height at pixel 0,1 is NaN");
    }
}
