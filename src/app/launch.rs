//! What the window opens on, and why it may not.

use std::path::PathBuf;

use glam::UVec2;

use crate::Error;
use crate::scene::ViewOptions;
use crate::tools::Configuration;

pub struct Launch {
    /// Of the tab that is shown first.
    pub configuration: Configuration,
    pub view: ViewOptions,
    /// Whether any of its flags was typed. It is then kept exactly as the command line would have it.
    pub is_camera_given: bool,
    /// In points. Without one, the window is as large as it was the last time.
    pub window_size: Option<UVec2>,
    pub file: Option<PathBuf>,
    pub reference: Option<PathBuf>,
    pub shader_folder: Option<PathBuf>,
    pub terminal: Terminal,
}

/// Where the window prints.
#[derive(Clone, Copy)]
pub struct Terminal {
    pub print: fn(&str),
    pub print_error: fn(&str),
}

pub enum WindowFailure {
    /// With the reason.
    NoWindow(String),
    Error(Error),
}
