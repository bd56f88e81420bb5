//! A linked program's uniforms and subroutines, and the values that they are given.

pub mod tweak;
pub mod uniform;
