//! The outline report's program, step for step. Its shaders are in `glsl/outline/original/`.

pub mod phong;
pub mod quads;
pub mod search;
