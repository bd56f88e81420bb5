//! The desktop window.
//!
//! The UI thread only shows panels and finished pictures. The techniques run on a worker thread with its own OpenGL
//! context, through the same code as on the command line. So nothing slow can freeze the window, and its picture is the
//! one that the same flags give on the command line.
//!
//! `state/` is what the user has chosen, `worker/` turns that into pictures, and `ui/` shows both.
//! `workbench.rs` joins the three, and is the file to read first.

mod command;
mod file_dialog;
mod keyboard;
mod launch;
mod quoting;
mod shell;
mod state;
mod ui;
mod workbench;
mod worker;

pub use self::launch::{Launch, Terminal, WindowFailure};
pub use self::shell::run;
pub use self::worker::checks::ALL as CHECKS;
