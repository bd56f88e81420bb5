//! Runs of consecutive patches that are drawn and exported alike.

use std::ops::Range;

use crate::Mesh;

/// Which side of a patch is drawn.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum PatchSide {
    Both,
    /// A side of a two-sided face that is exported. Each side has a patch of its own, which is drawn only from its
    /// front.
    Outer,
    /// The side of a two-sided face that is inside a closed skin. It is left out of an export.
    Inner,
}

#[derive(Clone, Copy, PartialEq)]
pub struct PatchLook {
    pub material: Option<u32>,
    pub side: PatchSide,
    /// The mesh's object that the patch belongs to, if its surface keeps objects.
    pub object: Option<u32>,
}

pub struct PatchRun {
    pub patches: Range<u32>,
    pub look: PatchLook,
}

impl PatchLook {
    pub fn of_triangle(mesh: &Mesh, triangle: u32) -> Self {
        Self {
            material: mesh.material_of(triangle),
            side: PatchSide::Both,
            object: Some(mesh.objects.of_triangle(triangle)),
        }
    }
}

/// Joins stretches of patches into runs. Each stretch comes as its look and its number of patches.
pub fn runs_of(stretches: impl Iterator<Item = (PatchLook, u32)>) -> Vec<PatchRun> {
    let mut runs: Vec<PatchRun> = Vec::new();
    let mut end = 0;
    for (look, count) in stretches {
        let start = runs
            .pop_if(|run| run.look == look)
            .map_or(end, |run| run.patches.start);
        end += count;
        runs.push(PatchRun {
            patches: start..end,
            look,
        });
    }
    runs
}
