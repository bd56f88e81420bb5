//! How A and B are laid out when the view is split.

use glam::UVec2;

use crate::base::choice::choice;
use crate::{Color, Difference, Picture, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    A,
    B,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::A, Self::B];

    pub fn name(self) -> &'static str {
        match self {
            Self::A => "A",
            Self::B => "B",
        }
    }

    pub fn other(self) -> Self {
        match self {
            Self::A => Self::B,
            Self::B => Self::A,
        }
    }
}

choice! {
    pub enum SplitMode {
        Panes = "Panes",
        Wipe = "Wipe",
        HeatMap = "Heat map",
    }
}

#[derive(Clone, Copy)]
pub struct SplitLayout {
    pub mode: SplitMode,
    /// The position of the wipe: the fraction of the width, from the left, that shows A.
    pub wipe: f32,
}

impl SplitLayout {
    /// Combines two pictures of the same size into one: as a wipe in that mode, and otherwise side by side.
    pub fn compose(self, a: &Picture, b: &Picture) -> Result<Picture> {
        let size = a.size();
        if self.mode != SplitMode::Wipe {
            let mut panes = Picture::new(size * UVec2::new(2, 1), Color::TRANSPARENT)?;
            panes.paste(UVec2::ZERO, a);
            panes.paste(size.with_y(0), b);
            return Ok(panes);
        }
        let width = size.x as usize;
        let first_of_b = (self.wipe * size.x as f32) as usize;
        let mut wiped = a.clone();
        for (row, row_of_b) in wiped
            .pixels_mut()
            .chunks_mut(width)
            .zip(b.pixels().chunks(width))
        {
            row[first_of_b..].copy_from_slice(&row_of_b[first_of_b..]);
        }
        Ok(wiped)
    }
}

/// The figures of `rastrum compare`, on one line.
pub fn difference_in_words(difference: &Difference) -> String {
    if difference.psnr_db.is_none() {
        return difference.to_string();
    }
    let agreement = 100.0 * difference.agreement;
    let overlap = 100.0 * difference.overlap;
    format!("agreement {agreement:.2}%, overlap {overlap:.2}%; {difference}")
}
