//! Arrays with a value for each pixel, and their files.

use std::io::{self, Write};

use glam::{UVec2, Vec3};

use crate::base::files::npy;

/// A value for each pixel, row by row from the top.
pub struct PixelArray {
    pub size: UVec2,
    pub values: PixelValues,
}

#[cfg_attr(
    not(feature = "app"),
    expect(dead_code, reason = "only the front ends write arrays")
)]
pub enum PixelValues {
    Indices(Vec<u32>),
    Reals(Vec<f32>),
    Vectors(Vec<Vec3>),
}

/// A picture with 16 bits of grey for each pixel, row by row from the top.
pub struct GreyLevels {
    pub size: UVec2,
    pub levels: Vec<u16>,
}

pub fn write_npy(array: &PixelArray, out: &mut dyn Write) -> io::Result<()> {
    let mut shape = vec![array.size.y, array.size.x];
    let (element, words): (&str, &[u32]) = match &array.values {
        PixelValues::Indices(indices) => ("<u4", indices),
        PixelValues::Reals(reals) => ("<f4", bytemuck::cast_slice(reals)),
        PixelValues::Vectors(vectors) => {
            shape.push(3);
            ("<f4", bytemuck::cast_slice(vectors))
        }
    };
    npy::write_header(out, element, &shape)?;
    let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    out.write_all(&bytes)
}
