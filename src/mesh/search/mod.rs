//! Spatial queries on a mesh: its box tree, and the tests against one triangle at the tree's leaves.

mod box_tree;
mod corner_boxes;
mod crowded;
mod gjk;
mod trees;
mod triangle;

pub use self::box_tree::BoxTree;
pub use self::corner_boxes::CornerBoxes;
pub use self::trees::{ROUNDING, TreeCache, largest_scale};
pub use self::triangle::{line_hit, nearest_point};
