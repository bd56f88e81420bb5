//! GLSL as text. Nothing here needs a driver.

pub mod log;
pub mod source;
pub mod stage;
pub mod switch;
pub mod tokens;
