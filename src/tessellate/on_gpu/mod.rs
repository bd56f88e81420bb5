//! Drawing and capturing patches with the tessellation stages.

mod cage;
mod capture;
mod displaced;
mod extras;
mod frame;
mod light;
mod stages;
mod tessellator;
mod uploads;

pub use self::tessellator::{Stats, Tessellator};
#[cfg(feature = "app")]
pub use self::{cage::CAGE_LEGEND, stages::capture_stages};
