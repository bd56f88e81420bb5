//! The values that the host gives to the built-in shaders' uniforms.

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
    /// The value's components, column by column.
    pub(in crate::gpu::shader) fn numbers(self) -> Vec<f64> {
        let widened = |floats: &[f32]| floats.iter().copied().map(f64::from).collect();
        match self {
            Self::Bool(value) => vec![value.into()],
            Self::Int(value) => vec![value.into()],
            Self::Uint(value) => vec![value.into()],
            Self::Float(value) => vec![value.into()],
            Self::Vec2(value) => widened(value.as_ref()),
            Self::Vec3(value) => widened(value.as_ref()),
            Self::Vec4(value) => widened(value.as_ref()),
            Self::IVec3(value) => value.as_dvec3().to_array().into(),
            Self::Mat3(value) => widened(value.as_ref()),
            Self::Mat4(value) => widened(value.as_ref()),
        }
    }
}
