//! The window's start-up options, and the ways in which it can fail.

use std::path::PathBuf;

use glam::UVec2;

use crate::Error;
use crate::tools::saved_view::SavedView;

pub struct Launch {
    /// The model, the tab and the settings that are shown first.
    pub start: SavedView,
    /// The file that those were read from, if any.
    pub view_file: Option<PathBuf>,
    /// Whether any camera flag was given. If so, the camera is exactly the one that the command line would use.
    pub is_camera_given: bool,
    /// The window's size in points. `None` restores the size of the last run.
    pub window_size: Option<UVec2>,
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
