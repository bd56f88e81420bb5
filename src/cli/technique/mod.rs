//! The commands `outline`, `tessellate`, `voxelize` and `render`, which are built from their tables of settings.

mod added_function;
pub mod flags;
mod frames;
pub mod headless;
pub mod invocation;
mod outbox;
pub mod saved;
mod setting_arg;
mod shots;
pub mod window;

#[cfg(test)]
mod tests;
