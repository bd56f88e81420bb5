//! The thread on which the techniques run, and the way to it and back.

pub mod checks;
mod drawer;
mod presenter;
pub mod queue;
pub mod request;
pub mod tasks;
pub mod thread;
