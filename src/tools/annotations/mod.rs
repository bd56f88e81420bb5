//! What is shown beside a picture: a caption, a colour bar, small pictures and tables. The window lays them out with its
//! own widgets, and `sidebar.rs` paints them for saved pictures.

mod sidebar;
mod table;

use std::sync::Arc;

pub use self::sidebar::with_sidebar;
pub use self::table::{Cell, Emphasis, Table, TableRow};
use super::run::figure::Figure;
use crate::{Color, Picture};

/// A film of steps rests on its last frame for this long, before it starts again.
pub const SECONDS_ON_LAST_STEP: f64 = 1.5;

#[derive(Clone, Default)]
pub struct Annotations {
    /// How far an original has come, if it is stopped at a step.
    pub steps: Option<Steps>,
    /// What the last step did, in a sentence or two.
    pub caption: String,
    pub color_bar: Option<ColorBar>,
    pub insets: Vec<Inset>,
    pub tables: Vec<Table>,
}

#[derive(Clone, Copy)]
pub struct Steps {
    pub done: u32,
    pub total: u32,
    /// The steps that a long stride back and forth leads to: the ends of rows if a step is less than a row.
    pub strides: [u32; 2],
}

#[derive(Clone)]
pub struct ColorBar {
    /// Evenly spaced colours, from the left end to the right one.
    pub colors: Vec<Color>,
    /// What the two ends stand for.
    pub ends: [String; 2],
}

#[derive(Clone)]
pub struct Inset {
    pub title: String,
    pub picture: Arc<Picture>,
    /// How many such insets fit side by side in the width of a table.
    pub abreast: u32,
}

impl Steps {
    /// Steps whose long stride is a twentieth of all.
    pub fn new(done: u32, total: u32) -> Self {
        let stride = total.div_ceil(20);
        let strides = [
            done.saturating_sub(stride),
            done.saturating_add(stride).min(total),
        ];
        Self {
            done,
            total,
            strides,
        }
    }

    pub fn is_finished(self) -> bool {
        self.done == self.total
    }

    pub fn figures(self) -> [Figure; 2] {
        [
            Figure::detail("step", self.done),
            Figure::detail("steps", self.total),
        ]
    }
}

impl Annotations {
    /// The tables as a figure for the JSON, if there are any.
    pub fn tables_figure(&self) -> Option<Figure> {
        let named = |table: &Table| (table.name.to_owned(), table.to_json());
        let tables: serde_json::Map<_, _> = self.tables.iter().map(named).collect();
        (!tables.is_empty()).then(|| Figure::detail("tables", tables))
    }
}

/// The step that a film shows in this frame. The first frame has none done, and the last has all.
pub fn step_of_frame(frame: u32, frames: u32, steps: u32) -> u32 {
    if frames == 1 {
        return steps;
    }
    let gaps = u64::from(frames - 1);
    ((u64::from(steps) * u64::from(frame) + gaps / 2) / gaps) as u32
}
