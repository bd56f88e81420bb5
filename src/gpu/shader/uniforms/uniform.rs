//! The values that uniforms take.

use glam::{IVec3, Mat3, Mat4, Vec2, Vec3, Vec4};
use glow::HasContext;

macro_rules! uniforms {
    ($($variant:ident($rust:ty) = $gl_type:ident, $glsl:literal, |$gl:ident, $at:ident, $value:ident| $set:expr;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Uniform {
            $($variant($rust),)+
        }

        $(impl From<$rust> for Uniform {
            fn from(value: $rust) -> Self {
                Self::$variant(value)
            }
        })+

        impl Uniform {
            /// The value's type, as an OpenGL enum and as a GLSL name.
            pub(in crate::gpu::shader) fn kind(self) -> (u32, &'static str) {
                match self {
                    $(Self::$variant(_) => (glow::$gl_type, $glsl),)+
                }
            }

            /// Sets a uniform of the program that is in use.
            pub(in crate::gpu::shader) fn upload(self, gl: &glow::Context, location: &glow::UniformLocation) {
                match self {
                    $(Self::$variant($value) => {
                        let ($gl, $at) = (gl, Some(location));
                        unsafe { $set }
                    })+
                }
            }
        }
    };
}

uniforms! {
    Bool(bool) = BOOL, "bool", |gl, at, value| gl.uniform_1_i32(at, value.into());
    Int(i32) = INT, "int", |gl, at, value| gl.uniform_1_i32(at, value);
    Uint(u32) = UNSIGNED_INT, "uint", |gl, at, value| gl.uniform_1_u32(at, value);
    Float(f32) = FLOAT, "float", |gl, at, value| gl.uniform_1_f32(at, value);
    Vec2(Vec2) = FLOAT_VEC2, "vec2", |gl, at, value| gl.uniform_2_f32_slice(at, value.as_ref());
    Vec3(Vec3) = FLOAT_VEC3, "vec3", |gl, at, value| gl.uniform_3_f32_slice(at, value.as_ref());
    Vec4(Vec4) = FLOAT_VEC4, "vec4", |gl, at, value| gl.uniform_4_f32_slice(at, value.as_ref());
    IVec3(IVec3) = INT_VEC3, "ivec3", |gl, at, value| gl.uniform_3_i32_slice(at, value.as_ref());
    Mat3(Mat3) = FLOAT_MAT3, "mat3", |gl, at, value| gl.uniform_matrix_3_f32_slice(at, false, value.as_ref());
    Mat4(Mat4) = FLOAT_MAT4, "mat4", |gl, at, value| gl.uniform_matrix_4_f32_slice(at, false, value.as_ref());
}

impl Uniform {
    /// Builds a value of the OpenGL type `kind` from its components. Returns `None` if their number is wrong, or if the
    /// window's panel has no control for that type.
    pub(in crate::gpu::shader) fn from_numbers(kind: u32, numbers: &[f32]) -> Option<Self> {
        Some(match (kind, numbers) {
            (glow::BOOL, &[x]) => Self::Bool(x != 0.0),
            (glow::INT, &[x]) => Self::Int(x as i32),
            (glow::UNSIGNED_INT, &[x]) => Self::Uint(x as u32),
            (glow::FLOAT, &[x]) => Self::Float(x),
            (glow::FLOAT_VEC2, &[x, y]) => Self::Vec2(Vec2::new(x, y)),
            (glow::FLOAT_VEC3, &[x, y, z]) => Self::Vec3(Vec3::new(x, y, z)),
            (glow::FLOAT_VEC4, &[x, y, z, w]) => Self::Vec4(Vec4::new(x, y, z, w)),
            _ => return None,
        })
    }
}
