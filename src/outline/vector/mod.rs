//! Lines as paths, without OpenGL. `drawing.rs` goes through the steps.

mod beam;
mod chain;
mod cut;
mod drawing;
mod dxf;
mod occlusion;
mod order;
mod overlaps;
mod path;
mod piece;
mod sheet;
mod simplify;
mod sources;
mod svg;

pub use self::drawing::Drawing;
