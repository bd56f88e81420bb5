//! What reading an OBJ file gives, before its materials are looked up.

use super::statement::Remarks;
use crate::Mesh;

pub struct Contents<'a> {
    /// Its vertices come in the order in which faces first use them, and equal ones are not yet merged.
    pub mesh: Mesh,
    /// The triangle at which each `usemtl` takes effect, and its name.
    pub material_changes: Vec<(usize, &'a [u8])>,
    /// Used or not.
    pub points: usize,
    pub remarks: Remarks<'a>,
}
