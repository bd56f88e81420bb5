//! What reading an OBJ file gives, before its materials are looked up.

use super::labels::Label;
use super::statement::Metadata;
use crate::Mesh;

pub struct Contents<'a> {
    /// The mesh, with its vertices in the order in which faces first use them. Equal vertices are not yet merged.
    pub mesh: Mesh,
    /// The `usemtl`, `o` and `g` statements, each with the index of the first triangle that it applies to.
    pub labels: Vec<(usize, Label<'a>)>,
    /// The number of `v` lines, whether or not a face uses them.
    pub points: usize,
    pub metadata: Metadata<'a>,
}
