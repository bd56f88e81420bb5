//! The one place where GLSL is read, compiled, linked, set up and reloaded.

pub mod folder;
mod library;
mod linked;
#[cfg(feature = "app")]
mod live;
mod log;
mod program;
pub mod source;
mod stage;
mod switch;
mod tweak;
mod uniform;

pub use self::library::ShaderLibrary;
pub use self::linked::LinkedProgram;
pub use self::program::Program;
pub use self::stage::Stage;
pub use self::switch::Switch;
#[cfg(feature = "app")]
pub use self::tweak::Tweak;
pub use self::tweak::{Addition, AdditionKind};
pub use self::uniform::Uniform;

#[cfg(all(test, feature = "app"))]
mod tests;
