//! A value for each pixel or cell.

use glam::{IVec3, UVec3};
use rayon::prelude::*;

use crate::formats::results::array::Array;

/// Values in C order. A grid's places are (x, y, z), and a picture's are (row, column, 0).
pub struct Lattice<Value> {
    pub dims: UVec3,
    pub values: Vec<Value>,
}

impl<Value: Copy + Send + Sync> Lattice<Value> {
    pub fn new(dims: UVec3, value_at: impl Fn(UVec3) -> Value + Sync) -> Self {
        let indices = (0..dims.element_product()).into_par_iter();
        Self {
            dims,
            values: indices
                .map(|index| value_at(place_of(index, dims)))
                .collect(),
        }
    }

    /// Converts each pixel of an array. `value_of` is given a function that reads one of the pixel's channels.
    pub fn of_pixels(
        array: &Array,
        value_of: impl Fn(&dyn Fn(usize) -> f64) -> Value + Sync,
    ) -> Self {
        let dims = UVec3::new(array.side(0) as u32, array.side(1) as u32, 1);
        Self::new(dims, |place| {
            value_of(&|channel| array.at([place.x as usize, place.y as usize, channel]))
        })
    }

    #[inline]
    pub fn at(&self, place: UVec3) -> Value {
        self.values[((place.x * self.dims.y + place.y) * self.dims.z + place.z) as usize]
    }

    /// The value at a place, or `None` beyond the edges.
    #[inline]
    pub fn get(&self, place: IVec3) -> Option<Value> {
        let place = place.as_uvec3();
        place.cmplt(self.dims).all().then(|| self.at(place))
    }

    /// A picture's top right pixel, which is taken for its background.
    pub fn top_right(&self) -> Value {
        self.at(UVec3::new(0, self.dims.y - 1, 0))
    }
}

#[inline]
pub fn place_of(index: u32, dims: UVec3) -> UVec3 {
    UVec3::new(
        index / dims.z / dims.y,
        index / dims.z % dims.y,
        index % dims.z,
    )
}
