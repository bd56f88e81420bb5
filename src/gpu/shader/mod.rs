//! The one place where GLSL is read, compiled, linked, set up and reloaded.

pub mod folder;
mod library;
mod linked;
#[cfg(feature = "app")]
mod live;
mod origin;
mod own;
mod program;
mod resources;
mod text;
mod uniforms;

pub use self::library::ShaderLibrary;
pub use self::linked::LinkedProgram;
#[cfg(feature = "app")]
pub use self::live::UsedFile;
pub use self::origin::Origin;
pub use self::own::files::ProgramFiles;
pub use self::own::interface::{Interface, Variable};
#[cfg(feature = "app")]
pub use self::own::{
    files::{STARTER_FOLDER, shader_files_in},
    pass_source::looks_like_a_pass,
};
pub use self::program::Program;
pub use self::text::source;
pub use self::text::stage::Stage;
#[cfg(feature = "app")]
pub use self::text::stage::{is_shader_file, stem_of};
pub use self::text::switch::Switch;
#[cfg(feature = "app")]
pub use self::uniforms::added::CLOCK;
pub use self::uniforms::added::variable_of;
pub use self::uniforms::added::{Addition, AdditionKind, Filling, Precedence};
pub use self::uniforms::glsl_type::{GlslType, NumberType, Scalar};
pub use self::uniforms::subroutines::SubroutineUniform;
pub use self::uniforms::tweak::Tweak;
pub use self::uniforms::uniform::Uniform;

#[cfg(all(test, feature = "app"))]
mod tests;
