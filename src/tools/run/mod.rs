//! The inputs and results of a run, which all techniques share.

pub mod calibration;
pub mod canvas;
pub mod device;
pub mod figure;
pub mod hook;
pub mod job;
pub mod lazy_gpu;
pub mod marks;
pub mod model;
pub mod orbit;
pub mod outcome;
pub mod output;
pub mod passes;
mod repairs;
pub mod warp;
