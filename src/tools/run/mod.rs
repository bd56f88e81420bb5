//! What goes into a run of any technique, and what comes out.

pub mod calibration;
pub mod canvas;
pub mod figure;
pub mod job;
pub mod lazy_gpu;
pub mod marks;
pub mod model;
pub mod orbit;
pub mod outcome;
pub mod output;
mod repairs;
