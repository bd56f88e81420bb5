//! Stopping an original after a number of steps.
//!
//! The algorithm itself runs to its end, which counts its steps. A watcher copies its tables at the wanted step, and the
//! picture is then put back to what it was there. So a step depends on nothing that was drawn before it.

// Only the program shows the tables.
#![cfg_attr(not(feature = "app"), allow(dead_code, unused_imports))]

mod counter;
mod hierarchies;
#[cfg(feature = "app")]
mod probe;
mod scanlines;
mod stepper;

pub use self::hierarchies::{
    DepthPyramid, HzbState, NodeVisit, OctreeState, PyramidTest, TestedCell,
};
pub use self::scanlines::{EdgeEntry, IntervalState, PairEntry, Run, ScanlineState};
pub use self::stepper::{State, Stepper, Trace};
pub use super::octree::Visit;
