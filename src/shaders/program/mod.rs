//! Drawing a scene with a user's own program, as the host of a course would.

mod attributes;
mod maps;
mod names;
mod primitives;
mod renderer;
mod values;

pub use self::renderer::ProgramRenderer;
