//! Whether the view is split, and how its sides are compared.

use std::path::Path;
use std::sync::Arc;

use super::zoom_pan::ZoomPan;
use crate::app::split::{Side, SplitLayout, SplitMode};
use crate::app::worker::request::Reference;
use crate::base::files::input;
use crate::{Picture, Result};

pub struct Comparison {
    pub is_split: bool,
    pub layout: SplitLayout,
    pub tolerance: u8,
    /// A picture from disk that is shown in place of side B.
    pub reference: Option<Reference>,
    /// The zoom and pan of both pictures, while there is a reference.
    pub zoom_pan: ZoomPan,
    /// The side that the user chose to edit. It counts only while B has settings of its own.
    pub chosen_side: Side,
    pub shows_magnifier: bool,
}

impl Default for Comparison {
    fn default() -> Self {
        Self {
            is_split: false,
            layout: SplitLayout {
                mode: SplitMode::Panes,
                wipe: 0.5,
            },
            tolerance: 0,
            reference: None,
            zoom_pan: ZoomPan::WHOLE,
            chosen_side: Side::A,
            shows_magnifier: false,
        }
    }
}

impl Comparison {
    pub fn load_reference(&mut self, path: &Path) -> Result<()> {
        self.reference = Some(Reference {
            picture: Arc::new(Picture::load(path)?),
            name: input::file_name(path),
        });
        self.zoom_pan = ZoomPan::WHOLE;
        self.is_split = true;
        self.chosen_side = Side::A;
        Ok(())
    }

    /// How the sides are laid out, or `None` if the view is not split.
    pub fn mode(&self) -> Option<SplitMode> {
        self.is_split.then_some(self.layout.mode)
    }

    pub fn shown_reference(&self) -> Option<&Reference> {
        self.reference.as_ref().filter(|_| self.is_split)
    }

    /// Whether B is shown, with settings of its own.
    pub fn has_settings_for_b(&self) -> bool {
        self.is_split && self.reference.is_none()
    }

    /// The side whose settings the panel and the keys change.
    pub fn edited_side(&self) -> Side {
        if self.has_settings_for_b() {
            self.chosen_side
        } else {
            Side::A
        }
    }
}
