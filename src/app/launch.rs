//! The window's start-up options, and the ways in which it can fail.

use std::path::PathBuf;

use glam::UVec2;

use crate::Error;
use crate::scene::ViewOptions;
use crate::tools::Configuration;
use crate::tools::comparing::Reference;

pub struct Launch {
    /// The technique and settings of the tab that is shown first.
    pub configuration: Configuration,
    pub view: ViewOptions,
    /// Whether any camera flag was given. If so, the camera is exactly the one that the command line would use.
    pub is_camera_given: bool,
    /// The window's size in points. `None` restores the size of the last run.
    pub window_size: Option<UVec2>,
    pub file: Option<PathBuf>,
    pub reference: Option<Reference>,
    pub shader_folder: Option<PathBuf>,
    pub terminal: Terminal,
}

/// The functions that print the window's messages and errors to the terminal.
#[derive(Clone, Copy)]
pub struct Terminal {
    pub print: fn(&str),
    pub print_error: fn(&str),
}

pub enum WindowFailure {
    /// No window could be opened, for the given reason.
    NoWindow(String),
    Error(Error),
}
