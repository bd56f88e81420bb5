//! The window.
//!
//! This thread only shows panels and finished pictures. The techniques run on a worker thread with a
//! context of its own, by the same path as on the command line. So nothing slow can freeze the window,
//! and its picture is the one that the same flags give without it.

mod charts;
mod commands;
mod compare;
mod controls;
mod document;
mod frames;
mod navigation;
mod overlays;
mod panel;
mod shell;
mod tasks;
mod viewport;
mod workbench;
mod worker;

use std::path::PathBuf;

pub use self::shell::run;
use crate::Error;
use crate::gpu::shader::Tweak;
use crate::tool::{Flags, Staging, Technique};

/// What the window opens on.
pub struct Launch {
    pub technique: &'static Technique,
    pub flags: Flags,
    pub staging: Staging,
    pub file: Option<PathBuf>,
    pub reference: Option<PathBuf>,
    pub shader_folder: Option<PathBuf>,
    pub tweaks: Vec<Tweak>,
    /// For what the keys print.
    pub print: fn(&str),
}

pub enum Failure {
    /// With the reason.
    NoWindow(String),
    Error(Error),
}
