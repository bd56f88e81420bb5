//! Your own GLSL in any technique.

mod uniforms;

#[cfg(feature = "app")]
pub(crate) use self::uniforms::read_texels;
pub use self::uniforms::{check_uniforms, set_uniforms};
