//! What reading an OBJ file gives, before its materials are looked up.

use super::labels::Label;
use super::statement::Remarks;
use crate::Mesh;

pub struct Contents<'a> {
    /// Its vertices come in the order in which faces first use them, and equal ones are not yet merged.
    pub mesh: Mesh,
    /// Each with the triangle at which it takes effect.
    pub labels: Vec<(usize, Label<'a>)>,
    /// Used or not.
    pub points: usize,
    pub remarks: Remarks<'a>,
}
