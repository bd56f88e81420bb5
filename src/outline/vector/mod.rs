//! Vector drawings for SVG and DXF, made without OpenGL. `drawing.rs` calls the steps in order.

mod beam;
mod chain;
mod cut;
mod drawing;
mod dxf;
mod echoes;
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
