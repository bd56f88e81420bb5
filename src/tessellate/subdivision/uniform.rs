//! Subdivides every face of a cage the same number of times, on the CPU.

use super::cage::Cage;
use super::catmull_clark::CatmullClark;
use super::connectivity::{Connectivity, Layout};
use super::limit::limit_mesh;
use super::loop_scheme::Loop;
use super::reading::ControlMesh;
use super::scheme::Scheme;
use super::stencils::limit_mesh_after;
use crate::tessellate::runs::{PatchRun, runs_of};
use crate::{Mesh, Progress, Result};

/// With more rounds, a stencil would no longer fit a core's first cache.
const MOST_STENCIL_ROUNDS: u32 = 3;

#[derive(Clone, Copy, PartialEq)]
pub enum Rules {
    CatmullClark,
    Loop,
}

/// A finished mesh in local space, whose triangles take the place of patches.
pub struct Refined {
    /// The mesh, without materials or bounds. Its colours are in the space in which they are mixed.
    pub mesh: Mesh,
    pub runs: Vec<PatchRun>,
}

impl Rules {
    /// The number of triangles that so many sides of a cage's faces come to. A quad counts as two.
    pub fn triangles_of(self, sides: u32, rounds: u32) -> u64 {
        match self {
            Self::CatmullClark => (2 * u64::from(sides)) << (2 * (rounds - 1)),
            Self::Loop => u64::from(sides / 3) << (2 * rounds),
        }
    }
}

impl Refined {
    /// There must be at least one round, and for Loop's rules only triangles.
    pub fn new(
        control: &ControlMesh,
        rules: Rules,
        rounds: u32,
        progress: &Progress,
    ) -> Result<Self> {
        progress.begin("subdividing", rounds as usize);
        let mesh = match rules {
            Rules::CatmullClark => subdivide::<CatmullClark>(&control.cage, rounds, progress)?,
            Rules::Loop => subdivide::<Loop>(&control.cage, rounds, progress)?,
        };
        let layout = control.cage.surface.links.layout();
        let faces = (0..).zip(&control.looks).map(|(face, &look)| {
            let sides = layout.sides_of(face).len() as u32;
            (look, rules.triangles_of(sides, rounds) as u32)
        });
        Ok(Self {
            mesh,
            runs: runs_of(faces),
        })
    }
}

fn subdivide<S: Scheme>(
    cage: &Cage<impl Connectivity>,
    rounds: u32,
    progress: &Progress,
) -> Result<Mesh> {
    if rounds == 1 {
        return last_round::<S>(cage, progress);
    }
    let plain_rounds = cage.surface.sharpness.rounds_to_wear_off().max(1);
    let stencil_rounds = rounds.saturating_sub(plain_rounds).min(MOST_STENCIL_ROUNDS);
    let mut finer = cage.subdivided::<S>().stored();
    for left in (2..rounds).rev() {
        progress.step()?;
        if left == stencil_rounds
            && let Some(mesh) = limit_mesh_after::<S>(&finer, left)
        {
            return Ok(mesh);
        }
        finer = finer.subdivided::<S>().stored();
    }
    last_round::<S>(&finer, progress)
}

fn last_round<S: Scheme>(cage: &Cage<impl Connectivity>, progress: &Progress) -> Result<Mesh> {
    let finest = cage.subdivided::<S>();
    progress.step()?;
    Ok(limit_mesh::<S>(&finest))
}
