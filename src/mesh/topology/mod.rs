//! One reading of a mesh for all techniques: what is joined to what, which way it faces, and what is
//! inside. `docs/repair.md` gives the rules.

mod corners;
mod face;
mod inside;
mod reading;
mod repair;
mod repairs;
mod surface;

pub use self::face::{Run, points_of};
pub use self::inside::enclosure::{Enclosure, Outside, TriangleRole};
pub use self::inside::nesting::{Hull, find_cavities};
pub use self::reading::{Reading, Readings, TwoSided};
pub use self::repairs::{Repair, Repairs};
pub use self::surface::Topology;
