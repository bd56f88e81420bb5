//! How A and B are laid out when the view is split.

use std::sync::Arc;

use glam::UVec2;

use super::comparing::ReferenceOptions;
use super::sheet;
use crate::base::choice::choice;
use crate::compare::{Input, Pair, Settings};
use crate::{Color, Picture, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    A,
    B,
    /// The method that B would show, in the third pane while a reference takes B's place.
    C,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::A, Self::B];
    pub const ALL: [Self; 3] = [Self::A, Self::B, Self::C];

    pub fn name(self) -> &'static str {
        match self {
            Self::A => "A",
            Self::B => "B",
            Self::C => "C",
        }
    }

    pub fn other(self) -> Self {
        match self {
            Self::A => Self::B,
            Self::B | Self::C => Self::A,
        }
    }
}

choice! {
    pub enum SplitMode {
        Panes = "Panes",
        Wipe = "Wipe",
        HeatMap = "Heat map",
        Coverage = "Coverage",
        ThreePanes = "Three panes",
    }
}

impl SplitMode {
    /// The sides that have panes of their own, from left to right. The others lie over the first.
    pub fn panes(self) -> &'static [Side] {
        match self {
            Self::Panes => &Side::BOTH,
            Self::ThreePanes => &[Side::B, Side::A, Side::C],
            Self::Wipe | Self::HeatMap | Self::Coverage => &[Side::A],
        }
    }

    /// Whether one picture of the difference takes the place of both sides.
    pub fn shows_difference(self) -> bool {
        matches!(self, Self::HeatMap | Self::Coverage)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct SplitLayout {
    pub mode: SplitMode,
    /// The position of the wipe: the fraction of the width, from the left, that shows A.
    pub wipe: f32,
}

/// The pictures of A and B as a pair to be compared.
pub fn pair_of_pictures(pictures: &[Arc<Picture>], comparing: ReferenceOptions) -> Result<Pair> {
    let [a, b] = Side::BOTH.map(|side| Input::from_picture(side.name(), &pictures[side as usize]));
    let settings = Settings {
        tolerance: comparing.tolerance,
        coverage: comparing.coverage,
        ..Settings::default()
    };
    Pair::new(&a?, &b?, &settings)
}

impl SplitLayout {
    pub const PANES: Self = Self {
        mode: SplitMode::Panes,
        wipe: 0.5,
    };

    /// The picture that this layout makes of A's and B's. That of their difference has its legend under it.
    pub fn picture_of(
        self,
        pictures: &[Arc<Picture>; 2],
        mut comparing: ReferenceOptions,
    ) -> Result<Picture> {
        match self.mode {
            SplitMode::Wipe => self.compose(pictures),
            SplitMode::Panes | SplitMode::ThreePanes => Self::PANES.compose(pictures),
            SplitMode::HeatMap | SplitMode::Coverage => {
                comparing.coverage |= self.mode == SplitMode::Coverage;
                let painted =
                    pair_of_pictures(pictures, comparing)?.pictures(pictures[0].size())?;
                sheet::with_legend(&painted.difference, &painted.legend)
            }
        }
    }

    /// Combines the sides' pictures, which have one size, into one: as a wipe in that mode, and otherwise side by side.
    pub fn compose(self, pictures: &[Arc<Picture>]) -> Result<Picture> {
        let [a, b] = Side::BOTH.map(|side| &*pictures[side as usize]);
        let size = a.size();
        if self.mode != SplitMode::Wipe {
            let sides = self.mode.panes();
            let mut panes =
                Picture::new(size * UVec2::new(sides.len() as u32, 1), Color::TRANSPARENT)?;
            for (column, &side) in (0..).zip(sides) {
                panes.paste(UVec2::new(column * size.x, 0), &pictures[side as usize]);
            }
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
