//! The worker thread, which runs the techniques, and the requests and replies that it exchanges with the UI thread.

pub mod checks;
mod compared;
mod drafts;
mod drawer;
mod figures;
mod presenter;
pub mod queue;
pub mod request;
pub mod tasks;
pub mod thread;
