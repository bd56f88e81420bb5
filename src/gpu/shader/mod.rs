//! The one place where GLSL is read, compiled, linked, set up and reloaded.

pub mod folder;
mod library;
mod linked;
#[cfg(feature = "app")]
mod live;
mod program;
mod resources;
mod text;
mod uniforms;

pub use self::library::ShaderLibrary;
pub use self::linked::LinkedProgram;
pub use self::program::Program;
pub use self::text::source;
pub use self::text::stage::Stage;
pub use self::text::switch::Switch;
pub use self::uniforms::added::{Addition, AdditionKind, Filling, Precedence};
#[cfg(feature = "app")]
pub use self::uniforms::added::{CLOCK, variable_of};
pub use self::uniforms::glsl_type::{GlslType, NumberType, Scalar};
pub use self::uniforms::subroutines::SubroutineUniform;
pub use self::uniforms::tweak::Tweak;
pub use self::uniforms::uniform::Uniform;

#[cfg(all(test, feature = "app"))]
mod tests;
