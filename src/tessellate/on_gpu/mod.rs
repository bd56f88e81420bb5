//! Drawing and capturing patches with the tessellation stages.

mod capture;
mod frame;
mod tessellator;

pub use self::tessellator::{Stats, Tessellator};
