//! The loops in which parallel planes cut a scene's solid.
//!
//! Each face that a plane crosses gives one link. A vertex on the plane counts as above it, so a plane through vertices
//! or along a face cuts the solid just below them. A point on an edge is always worked out from the edge's lower end,
//! so that both faces on it get exactly the same.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::chains::{Chains, Link};
use super::plane::PlaneFrame;
use super::region::Region;
use crate::mesh::topology::Analysis;
use crate::scene::solids::{SolidFace, Solids};
use crate::{Progress, Repair, Result, Scene};

/// Planes that are parallel to that of a frame.
#[derive(Clone, Copy)]
pub struct Planes {
    /// The first plane.
    pub frame: PlaneFrame,
    pub spacing: f64,
    pub count: usize,
}

/// One plane's cut.
pub struct Slice {
    pub region: Region,
    /// The loops as the faces gave them, before overlapping parts were united.
    pub chains: Chains,
}

/// A face in the frame's coordinates, and the planes that cross it.
struct CrossedFace {
    corners: [DVec3; 3],
    triangle: u32,
    planes: [u32; 2],
}

/// The number of planes that one task cuts.
const PLANES_A_TASK: usize = 8;

/// Cuts a scene with each of the planes, and hands each slice to `keep`.
pub fn slices<T: Send>(
    scene: &Scene,
    repair: Repair,
    planes: Planes,
    progress: &Progress,
    keep: impl Fn(Slice) -> T + Sync,
) -> Result<Vec<T>> {
    scene.analyse_with_progress(repair, Analysis::Enclosure, progress)?;
    let slack = scene.slack();
    // The number of planes that a height counts as above.
    let planes_below =
        |height: f64| (((height + slack) / planes.spacing + 1.0) as u32).min(planes.count as u32);
    let add = |faces: &mut Vec<CrossedFace>, face: SolidFace| {
        let corners = face.corners.map(|corner| planes.frame.place(corner));
        let heights = DVec3::from(corners.map(|corner| corner.z));
        let [first, end] = [heights.min_element(), heights.max_element()].map(planes_below);
        if first < end {
            faces.push(CrossedFace {
                corners,
                triangle: face.triangle,
                planes: [first, end],
            });
        }
    };
    let faces = Solids::new(scene, repair).fold_in_runs(add);
    let mut by_task: Vec<Vec<&CrossedFace>> =
        vec![Vec::new(); planes.count.div_ceil(PLANES_A_TASK)];
    for face in faces.iter().flatten() {
        let [first, end] = face.planes.map(|plane| plane as usize);
        for task in &mut by_task[first / PLANES_A_TASK..end.div_ceil(PLANES_A_TASK)] {
            task.push(face);
        }
    }

    progress.begin("cutting", planes.count);
    let cut = |plane: usize| {
        progress.step()?;
        let level = plane as f64 * planes.spacing;
        let own = by_task[plane / PLANES_A_TASK]
            .iter()
            .filter(|face| (face.planes[0]..face.planes[1]).contains(&(plane as u32)));
        let link_of = |face: &&CrossedFace| {
            let is_above = face
                .corners
                .map(|corner| planes_below(corner.z) as usize > plane);
            let ends = crossing(face.corners, is_above, level, slack);
            (ends[0] != ends[1]).then_some(Link {
                ends,
                triangle: face.triangle,
            })
        };
        let chains = Chains::of(&own.filter_map(link_of).collect::<Vec<_>>());
        Ok(keep(Slice {
            region: Region::within(&chains.loops, slack),
            chains,
        }))
    };
    (0..planes.count).into_par_iter().map(cut).collect()
}

/// Where the plane at `level` crosses a triangle: first the side that runs down through it, and then the one that runs
/// up.
#[inline]
pub fn crossing(corners: [DVec3; 3], is_above: [bool; 3], level: f64, slack: f64) -> [DVec2; 2] {
    let between = |low: DVec3, high: DVec3| {
        if high.z - level <= slack {
            return high.truncate();
        }
        low.lerp(high, (level - low.z) / (high.z - low.z))
            .truncate()
    };
    let mut ends = [DVec2::ZERO; 2];
    for (from, to) in [(0, 1), (1, 2), (2, 0)] {
        match (is_above[from], is_above[to]) {
            (true, false) => ends[0] = between(corners[to], corners[from]),
            (false, true) => ends[1] = between(corners[from], corners[to]),
            _ => {}
        }
    }
    ends
}

pub fn warning_of_gaps(gaps: usize) -> Option<String> {
    let noun = if gaps == 1 { "gap" } else { "gaps" };
    (gaps > 0).then(|| {
        format!("the mesh is not closed, so straight lines close {gaps} {noun} in the cut")
    })
}
