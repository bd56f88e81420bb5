//! Vector drawings for SVG and DXF, made without OpenGL. `drawing.rs` calls the steps in order.

mod beam;
mod chain;
mod cut;
mod drawing;
mod echoes;
mod files;
mod occlusion;
mod order;
mod overlaps;
mod path;
mod piece;
mod sheet;
mod simplify;
mod sources;

pub use self::drawing::Drawing;
