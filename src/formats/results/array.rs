//! An array of numbers of any type, in either order, as a file holds it.

use rayon::prelude::*;

use crate::base::limits;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Bool,
    Unsigned,
    Signed,
    Real,
}

/// The type of an array's elements.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Element {
    pub number: Number,
    /// 1, 2, 4 or 8.
    pub bytes: usize,
    pub is_big_endian: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    /// The last index runs fastest.
    C,
    /// The first index runs fastest.
    Fortran,
}

/// What a file's format says of the meaning of its array.
#[derive(Clone, Copy, PartialEq)]
pub enum Convention {
    /// It says nothing.
    None,
    /// The array is a picture: rows, columns and channels.
    Picture,
    /// The array is a grid that may have been padded to a cube, on its high sides.
    PaddedToCube,
    /// The array is a grid whose third axis is up.
    ZUp,
}

pub struct Array {
    pub shape: Vec<usize>,
    pub element: Element,
    pub convention: Convention,
    order: Order,
    bytes: Vec<u8>,
}

impl Element {
    pub const BOOL: Self = Self::native(Number::Bool, 1);
    pub const U8: Self = Self::native(Number::Unsigned, 1);
    pub const U16: Self = Self::native(Number::Unsigned, 2);
    pub const U32: Self = Self::native(Number::Unsigned, 4);
    pub const F32: Self = Self::native(Number::Real, 4);

    const fn native(number: Number, bytes: usize) -> Self {
        Self {
            number,
            bytes,
            is_big_endian: cfg!(target_endian = "big"),
        }
    }

    /// Whether the two are the same but for their byte order.
    pub fn is(self, other: Self) -> bool {
        self.number == other.number && self.bytes == other.bytes
    }

    #[inline]
    fn read(self, bytes: &[u8]) -> f64 {
        let mut word = [0; 8];
        word[..self.bytes].copy_from_slice(bytes);
        if self.is_big_endian {
            word[..self.bytes].reverse();
        }
        let bits = u64::from_le_bytes(word);
        let unused_bits = 64 - 8 * self.bytes;
        match (self.number, self.bytes) {
            (Number::Bool, _) => f64::from(bits != 0),
            (Number::Unsigned, _) => bits as f64,
            (Number::Signed, _) => ((bits << unused_bits) as i64 >> unused_bits) as f64,
            (Number::Real, 2) => from_half_precision(bits as u16),
            (Number::Real, 4) => f32::from_bits(bits as u32).into(),
            (Number::Real, _) => f64::from_bits(bits),
        }
    }
}

fn from_half_precision(bits: u16) -> f64 {
    let fraction = f64::from(bits & 0x3FF) / 1024.0;
    let size = match (bits >> 10) & 31 {
        0 => fraction * 2f64.powi(-14),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        exponent => (1.0 + fraction) * 2f64.powi(i32::from(exponent) - 15),
    };
    if bits >> 15 == 0 { size } else { -size }
}

/// The number of elements in an array of this shape, if that is within the limits. The error message does not name the
/// file; the caller adds that.
pub fn element_count(shape: &[usize]) -> Result<usize, String> {
    let mut count: u64 = 1;
    for &side in shape {
        limits::GRID_SIDE.check(side as u64)?;
        count = count.saturating_mul(side as u64);
    }
    limits::ARRAY_ELEMENTS.check(count)?;
    if count == 0 {
        return Err(format!("an array of the shape {shape:?} is empty"));
    }
    Ok(count as usize)
}

impl Array {
    /// An array of the elements at the start of `bytes`. The error message does not name the file; the caller adds
    /// that.
    pub fn new(
        shape: Vec<usize>,
        element: Element,
        order: Order,
        mut bytes: Vec<u8>,
    ) -> Result<Self, String> {
        let needed = element_count(&shape)? * element.bytes;
        if bytes.len() < needed {
            return Err(format!(
                "it is cut off: the shape {shape:?} needs {needed} bytes, but it holds {}",
                bytes.len()
            ));
        }
        bytes.truncate(needed);
        Ok(Self {
            shape,
            element,
            convention: Convention::None,
            order,
            bytes,
        })
    }

    pub fn with_convention(self, convention: Convention) -> Self {
        Self { convention, ..self }
    }

    /// The length of an axis. Axes that the array lacks count as 1 long.
    #[inline]
    pub fn side(&self, axis: usize) -> usize {
        self.shape.get(axis).copied().unwrap_or(1)
    }

    /// One element of an array of at most three axes.
    #[inline]
    pub fn at(&self, [i, j, k]: [usize; 3]) -> f64 {
        let index = match self.order {
            Order::C => (i * self.side(1) + j) * self.side(2) + k,
            Order::Fortran => (k * self.side(1) + j) * self.side(0) + i,
        };
        let size = self.element.bytes;
        self.element.read(&self.bytes[index * size..][..size])
    }

    pub fn all(&self, holds: impl Fn(f64) -> bool + Sync) -> bool {
        let elements = self.bytes.par_chunks(self.element.bytes);
        elements.all(|bytes| holds(self.element.read(bytes)))
    }
}
