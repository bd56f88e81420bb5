//! A linked program's uniforms and subroutines, and the values that they are given.

pub mod active;
pub mod added;
pub mod glsl_type;
pub mod inputs;
pub mod pictures;
pub mod subroutines;
pub mod tweak;
pub mod uniform;
pub mod usage;
