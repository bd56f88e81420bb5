//! Mesh repair and topology, computed once for all techniques: which faces are connected, how they are oriented, and
//! what they enclose. `docs/repair.md` gives the rules.
//!
//! A *face* is a triangle of the repaired surface, and a *triangle* is one of the file's.

mod analysis;
mod components;
mod corners;
mod face;
mod half_edges;
mod inside;
mod repair;
mod repairs;
mod surface;

pub use self::analysis::{Analysis, AnalysisCache, TwoSided};
pub use self::components::{Component, Components};
pub use self::face::{Run, points_of};
pub use self::half_edges::HalfEdges;
pub use self::inside::enclosure::{Enclosure, MeshHulls, Outside, TriangleRole};
pub use self::inside::nesting::{Hull, HullFaces, find_cavities};
pub use self::repairs::{Repair, Repairs};
pub use self::surface::Topology;
