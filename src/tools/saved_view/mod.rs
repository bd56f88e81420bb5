//! A saved view: a `.rastrum` file with everything that a picture depends on. docs/views.md describes the format.
//!
//! A line is a flag without its dashes, and then its value. So the tables of settings read and write the lines, and a new
//! setting is saved without a word here.

mod paths;
mod read;
mod statement;
mod write;

use std::path::{Path, PathBuf};

use super::comparing::ReferenceOptions;
use super::configuration::Configuration;
use super::split::SplitLayout;
use super::technique::Technique;
use crate::base::files::input;
use crate::scene::ViewOptions;
use crate::settings::Preset;

pub const EXTENSION: &str = "rastrum";
/// A file's first word. Its version follows.
const SIGNATURE: &str = "rastrum-view";
const VERSION: u32 = 1;

#[derive(Clone, PartialEq)]
pub struct SavedView {
    /// The model, or `None` for the technique's built-in one.
    pub file: Option<PathBuf>,
    pub a: Configuration,
    pub view: ViewOptions,
    pub shader_folder: Option<PathBuf>,
    pub reference: Option<PathBuf>,
    /// How A is compared with B, or with the reference.
    pub comparing: ReferenceOptions,
    pub split: Option<Split>,
}

#[derive(Clone, PartialEq)]
pub struct Split {
    pub layout: SplitLayout,
    /// Side B's settings. Beside a reference they are the third pane's.
    pub b: Configuration,
}

impl SavedView {
    /// The view that a technique's command has without any flag.
    pub fn new(technique: Technique) -> Self {
        Self {
            file: None,
            a: Configuration::new(technique, Preset::Default),
            view: ViewOptions::default(),
            shader_folder: None,
            reference: None,
            comparing: ReferenceOptions::default(),
            split: None,
        }
    }
}

pub fn is_view_file(path: &Path) -> bool {
    input::extension(path) == EXTENSION
}

#[cfg(test)]
mod tests;
