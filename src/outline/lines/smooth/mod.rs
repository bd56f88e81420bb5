//! The smooth surface that a mesh approximates, its contours, and the clean-up of noisy scans.

mod creases;
mod curvature;
pub mod curves;
mod neighbours;
mod roughness;
mod scan;
mod surface;

pub use self::curvature::Curvatures;
pub use self::roughness::Parts;
pub use self::scan::{DEEP_JUMP, EdgeClass, OVERLAP, Scan};
pub use self::surface::SmoothSurface;
