//! How each kind of array is read, judged and shown, and the mistakes that are usual in its values.

pub mod depth;
pub mod distances;
pub mod indices;
pub mod normals;
pub mod picture;
pub mod voxels;

use super::input::Input;
use crate::formats::results::array::Array;

/// Two inputs that are both arrays.
#[derive(Clone, Copy)]
pub struct Sides<'a> {
    pub inputs: [&'a Input; 2],
    pub arrays: [&'a Array; 2],
}

impl<'a> Sides<'a> {
    fn names(self) -> [&'a str; 2] {
        self.inputs.map(|input| input.name.as_str())
    }
}
