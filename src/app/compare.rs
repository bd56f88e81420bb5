//! How A and B are laid out when the view is split.

use std::sync::Arc;

use glam::UVec2;

use super::worker::{Frame, Reference};
use crate::base::choice::choice;
use crate::{Color, Picture, Result};

choice! {
    pub enum Mode {
        Panes = "Panes",
        Wipe = "Wipe",
        HeatMap = "Heat map",
    }
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub mode: Mode,
    /// The share of the wipe that shows A.
    pub wipe: f32,
}

pub struct Comparison {
    pub is_split: bool,
    pub layout: Layout,
    pub tolerance: u8,
    /// A picture from disk that takes B's place, and its name.
    pub reference: Option<(Reference, String)>,
    /// The side whose settings the panel and the keys change.
    pub edited: usize,
}

impl Default for Comparison {
    fn default() -> Self {
        Self {
            is_split: false,
            layout: Layout {
                mode: Mode::Panes,
                wipe: 0.5,
            },
            tolerance: 0,
            reference: None,
            edited: 0,
        }
    }
}

impl Comparison {
    pub fn load_reference(&mut self, path: &std::path::Path) -> Result<()> {
        self.reference = Some((
            Reference(Arc::new(Picture::load(path)?)),
            crate::base::files::input::file_name(path),
        ));
        self.is_split = true;
        self.edited = 0;
        Ok(())
    }

    /// `None` if the view is not split.
    pub fn mode(&self) -> Option<Mode> {
        self.is_split.then_some(self.layout.mode)
    }

    pub fn edited_side(&self) -> usize {
        if self.is_split && self.reference.is_none() {
            self.edited
        } else {
            0
        }
    }
}

impl Layout {
    /// The pictures as one, as the window shows them.
    pub fn compose(self, frame: Frame) -> Result<Picture> {
        let a = frame.a.picture;
        let Some((b, _)) = frame.b else {
            return Ok(Arc::unwrap_or_clone(a));
        };
        let size = a.size();
        match (self.mode, frame.heat_map) {
            (Mode::HeatMap, Some(heat_map)) => Ok(heat_map),
            (Mode::Wipe, _) => {
                let mut picture = (*a).clone();
                let from = (self.wipe * size.x as f32) as usize;
                for (row, other) in picture
                    .pixels_mut()
                    .chunks_mut(size.x as usize)
                    .zip(b.picture.pixels().chunks(size.x as usize))
                {
                    row[from..].copy_from_slice(&other[from..]);
                }
                Ok(picture)
            }
            _ => {
                let mut picture = Picture::new(size * UVec2::new(2, 1), Color::TRANSPARENT)?;
                picture.paste(UVec2::ZERO, &a);
                picture.paste(size.with_y(0), &b.picture);
                Ok(picture)
            }
        }
    }
}
