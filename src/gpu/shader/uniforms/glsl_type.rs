//! The types of GLSL's variables, as the driver reports them.

use std::fmt;

use crate::gpu::TextureShape;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GlslType {
    Numbers(NumberType),
    /// A sampler that can read a picture file.
    Picture(TextureShape),
    /// A sampler that no picture file fits, such as a `sampler3D`.
    OtherSampler,
    Image,
    AtomicCounter,
    Doubles,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scalar {
    Bool,
    Int,
    Uint,
    Float,
}

/// The type of a scalar, a vector or a matrix. A vector is one column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NumberType {
    pub scalar: Scalar,
    pub columns: usize,
    pub rows: usize,
}

/// Each scalar's OpenGL types of one to four components.
const VECTORS: [(Scalar, [u32; 4]); 4] = [
    (
        Scalar::Bool,
        [
            glow::BOOL,
            glow::BOOL_VEC2,
            glow::BOOL_VEC3,
            glow::BOOL_VEC4,
        ],
    ),
    (
        Scalar::Int,
        [glow::INT, glow::INT_VEC2, glow::INT_VEC3, glow::INT_VEC4],
    ),
    (
        Scalar::Uint,
        [
            glow::UNSIGNED_INT,
            glow::UNSIGNED_INT_VEC2,
            glow::UNSIGNED_INT_VEC3,
            glow::UNSIGNED_INT_VEC4,
        ],
    ),
    (
        Scalar::Float,
        [
            glow::FLOAT,
            glow::FLOAT_VEC2,
            glow::FLOAT_VEC3,
            glow::FLOAT_VEC4,
        ],
    ),
];

/// OpenGL's matrix types, by their two to four columns and then by their two to four rows.
const MATRICES: [[u32; 3]; 3] = [
    [glow::FLOAT_MAT2, glow::FLOAT_MAT2x3, glow::FLOAT_MAT2x4],
    [glow::FLOAT_MAT3x2, glow::FLOAT_MAT3, glow::FLOAT_MAT3x4],
    [glow::FLOAT_MAT4x2, glow::FLOAT_MAT4x3, glow::FLOAT_MAT4],
];

impl GlslType {
    pub fn of(gl_type: u32) -> Self {
        let index_in = |types: &[u32]| types.iter().position(|&known| known == gl_type);
        for (scalar, types) in VECTORS {
            if let Some(index) = index_in(&types) {
                return Self::Numbers(NumberType {
                    scalar,
                    columns: 1,
                    rows: 1 + index,
                });
            }
        }
        for (columns, types) in (2..).zip(MATRICES) {
            if let Some(index) = index_in(&types) {
                return Self::Numbers(NumberType {
                    scalar: Scalar::Float,
                    columns,
                    rows: 2 + index,
                });
            }
        }
        match gl_type {
            glow::SAMPLER_2D => Self::Picture(TextureShape::Flat),
            glow::SAMPLER_CUBE => Self::Picture(TextureShape::Cube),
            glow::IMAGE_1D..=glow::UNSIGNED_INT_IMAGE_2D_MULTISAMPLE_ARRAY => Self::Image,
            glow::UNSIGNED_INT_ATOMIC_COUNTER => Self::AtomicCounter,
            glow::DOUBLE
            | glow::DOUBLE_VEC2..=glow::DOUBLE_VEC4
            | glow::DOUBLE_MAT2..=glow::DOUBLE_MAT4x3 => Self::Doubles,
            _ => Self::OtherSampler,
        }
    }

    pub fn is_picture(self) -> bool {
        self == Self::Picture(TextureShape::Flat)
    }

    pub fn is_sampler(self) -> bool {
        matches!(self, Self::Picture(_) | Self::OtherSampler)
    }
}

impl NumberType {
    pub const FLOAT: Self = Self {
        scalar: Scalar::Float,
        columns: 1,
        rows: 1,
    };

    pub fn components(self) -> usize {
        self.columns * self.rows
    }

    pub fn is_matrix(self) -> bool {
        self.columns > 1
    }

    /// The components of what GLSL's constructor makes of one number: a vector full of it, or a diagonal matrix.
    pub fn splat(self, number: f64) -> Vec<f64> {
        let mut numbers = Vec::new();
        for column in 0..self.columns {
            for row in 0..self.rows {
                let is_off_diagonal = self.is_matrix() && row != column;
                numbers.push(if is_off_diagonal { 0.0 } else { number });
            }
        }
        numbers
    }
}

impl fmt::Display for NumberType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, prefix) = match self.scalar {
            Scalar::Bool => ("bool", "b"),
            Scalar::Int => ("int", "i"),
            Scalar::Uint => ("uint", "u"),
            Scalar::Float => ("float", ""),
        };
        match (self.columns, self.rows) {
            (1, 1) => f.write_str(name),
            (1, rows) => write!(f, "{prefix}vec{rows}"),
            (columns, rows) if columns == rows => write!(f, "mat{rows}"),
            (columns, rows) => write!(f, "mat{columns}x{rows}"),
        }
    }
}

impl fmt::Display for GlslType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Numbers(numbers) => write!(f, "a {numbers}"),
            Self::Picture(TextureShape::Flat) => f.write_str("a sampler2D"),
            Self::Picture(TextureShape::Cube) => f.write_str("a samplerCube"),
            Self::OtherSampler => f.write_str("a sampler other than sampler2D and samplerCube"),
            Self::Image => f.write_str("an image"),
            Self::AtomicCounter => f.write_str("an atomic counter"),
            Self::Doubles => f.write_str("made of doubles"),
        }
    }
}
