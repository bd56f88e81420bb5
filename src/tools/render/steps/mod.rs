//! Shows the step at which an original was stopped: its tables beside the picture, and marks on it.

mod hierarchies;
mod overlay;
mod scanlines;

pub use self::overlay::{FOCUS_COLOR, Overlay};
use crate::raster::watch::{State, Trace};
use crate::scene::View;
use crate::tools::annotations::{Annotations, Steps};
use crate::{Color, Picture, Result};

/// `drawn` is the frame so far, with a pixel for each of the algorithm's.
pub fn annotations(trace: &Trace, drawn: &Picture, view: &View) -> Result<Annotations> {
    let mut steps = Steps::new(trace.done, trace.total);
    let mut annotations = match &trace.state {
        State::Scanline(state) => scanlines::of_scanline(state, drawn)?,
        State::Interval(state) => {
            let back = state.row_ends.iter().rfind(|&&end| end < trace.done);
            let forth = state.row_ends.iter().find(|&&end| end > trace.done);
            steps.strides = [*back.unwrap_or(&0), *forth.unwrap_or(&trace.total)];
            scanlines::of_interval(state)
        }
        State::Hzb(state) => hierarchies::of_hzb(state, view)?,
        State::Octree(state) => hierarchies::of_octree(state, view)?,
    };
    annotations.steps = Some(steps);
    Ok(annotations)
}

/// Marks what the step has worked on, and returns the marks' legend.
pub fn mark(trace: &Trace, overlay: &mut Overlay) -> Vec<(Color, String)> {
    let legend = match &trace.state {
        State::Scanline(state) => scanlines::mark_scanline(state, overlay),
        State::Interval(state) => scanlines::mark_interval(state, overlay),
        State::Hzb(state) => hierarchies::mark_hzb(state, overlay),
        State::Octree(state) => hierarchies::mark_octree(state, overlay),
    };
    legend
        .into_iter()
        .map(|(color, meaning)| (color, meaning.into()))
        .collect()
}
