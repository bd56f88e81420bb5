//! Vector drawings, made without OpenGL. `view.rs` calls the steps for the lines of one view in order. `loops.rs` draws
//! profiles and layers, and `workshop/` a sheet of several views.

mod beam;
pub mod bend;
mod chain;
mod cut;
mod cut_lines;
mod drawing;
mod echoes;
mod files;
pub mod label;
pub mod loops;
mod occlusion;
mod order;
mod overlaps;
mod path;
mod pens;
mod piece;
mod shading;
mod sheet;
pub mod simplify;
mod sources;
pub mod view;
pub mod workshop;

pub use self::drawing::{Drawing, Group};
pub use self::path::Path;
