//! The *owner* of each interior cell: the part that contains its centre, with that part's colour where the cell's row
//! entered it. Where parts overlap, the smallest owns the cell.

use glam::UVec3;
use rayon::prelude::*;

use super::crossings::each_crossing;
use crate::mesh::search::nearest_point;
use crate::scene::solids::{PlacedHull, SolidFace, Solids};
use crate::voxel::bands::in_bands;
use crate::voxel::layout::GridLayout;
use crate::{Color, Progress, Scene};

#[derive(Clone, Copy)]
pub struct Owner {
    /// The part's hull. It is `None` if the part is far from closed, or if repair is off.
    pub hull: Option<PlacedHull>,
    pub color: Color,
}

#[derive(Default)]
pub struct Owners {
    /// The cells at which the owner changes, sorted. Each owner holds from its cell to the next entry, or to the end of
    /// the row.
    changes: Vec<([u32; 3], Option<Owner>)>,
}

/// A crossing at which a row of cells along z enters or leaves a part.
#[derive(Clone, Copy)]
struct PartCrossing {
    cell: [u32; 3],
    is_exit: bool,
    triangle: u32,
    hull: Option<PlacedHull>,
}

impl Owners {
    pub fn new(scene: &Scene, solids: &Solids, layout: &GridLayout) -> Self {
        let add = |face: SolidFace, band, crossings: &mut Vec<PartCrossing>| {
            let corners = face.corners.map(|corner| layout.in_cells(corner) - 0.5);
            each_crossing(corners, layout.dims, band, |crossing| {
                crossings.push(PartCrossing {
                    cell: crossing.cell.to_array(),
                    is_exit: crossing.is_exit,
                    triangle: face.triangle,
                    hull: face.hull,
                });
            });
        };
        let color_at = |crossing: &PartCrossing| {
            let corners = scene
                .world_corners(crossing.triangle)
                .map(|corner| layout.in_cells(corner));
            let (weights, _) = nearest_point(corners, UVec3::from(crossing.cell).as_dvec3() + 0.5);
            Color::from_vec3(scene.color_at(crossing.triangle, weights.as_vec3()))
        };
        let mut changes = Vec::new();
        let take = |_, mut crossings: Vec<PartCrossing>| {
            crossings.par_sort_by_key(|crossing| (crossing.cell, crossing.is_exit));
            let rows = crossings.par_chunk_by(|a, b| a.cell[..2] == b.cell[..2]);
            changes.par_extend(rows.flat_map_iter(|row| follow(row, solids, color_at)));
        };
        Progress::unwatched(|progress| {
            in_bands(layout.dims.x, || solids.faces(), add, take, progress)
        });
        Self { changes }
    }

    pub fn at(&self, cell: UVec3) -> Option<Owner> {
        let cell = cell.to_array();
        let after = self.changes.partition_point(|(start, _)| *start <= cell);
        let (start, owner) = self.changes[..after].last()?;
        owner.filter(|_| start[..2] == cell[..2])
    }

    pub fn colors(&self) -> impl Iterator<Item = Color> {
        self.changes
            .iter()
            .filter_map(|(_, owner)| Some(owner.as_ref()?.color))
    }
}

/// Walks along the sorted crossings of one row, and returns the owner from each of their cells on.
fn follow(
    row: &[PartCrossing],
    solids: &Solids,
    color_at: impl Fn(&PartCrossing) -> Color,
) -> Vec<([u32; 3], Option<Owner>)> {
    // The crossings at which the row entered the parts that it is in, with those parts' volumes.
    let mut entered: Vec<(&PartCrossing, f64)> = Vec::new();
    // The hulls that the row has exited without entering them. A row meets a cavity in that order: it leaves the solid,
    // and then enters it again.
    let mut left_first: Vec<Option<PlacedHull>> = Vec::new();
    let mut changes = Vec::new();
    for in_one_cell in row.chunk_by(|a, b| a.cell == b.cell) {
        for crossing in in_one_cell {
            let hull = crossing.hull;
            if crossing.is_exit {
                if let Some(place) = entered.iter().rposition(|(entry, _)| entry.hull == hull) {
                    entered.remove(place);
                } else {
                    left_first.push(hull);
                }
            } else if let Some(place) = left_first.iter().rposition(|&left| left == hull) {
                left_first.remove(place);
            } else {
                entered.push((
                    crossing,
                    hull.map_or(f64::INFINITY, |hull| solids.volume_of(hull)),
                ));
            }
        }
        let smallest = entered.iter().rev().min_by(|a, b| a.1.total_cmp(&b.1));
        let owner = smallest.map(|(entry, _)| Owner {
            hull: entry.hull,
            color: color_at(entry),
        });
        changes.push((in_one_cell[0].cell, owner));
    }
    changes
}
