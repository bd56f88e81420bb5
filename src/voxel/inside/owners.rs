//! The *owner* of each interior cell: the part that contains its centre, with that part's colour where the cell's row
//! entered it. Where parts overlap, the smallest owns the cell.

use glam::UVec3;
use rayon::prelude::*;

use super::crossings::each_crossing;
use crate::mesh::search::nearest_point;
use crate::scene::solids::{PlacedHull, SolidFace, Solids};
use crate::voxel::layout::GridLayout;
use crate::{Color, Scene};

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
struct PartCrossing {
    cell: [u32; 3],
    is_exit: bool,
    triangle: u32,
    hull: Option<PlacedHull>,
}

impl Owners {
    pub fn new(scene: &Scene, solids: &Solids, layout: &GridLayout) -> Self {
        let add = |mut crossings: Vec<PartCrossing>, face: SolidFace| {
            let corners = face.corners.map(|corner| layout.in_cells(corner) - 0.5);
            each_crossing(corners, layout.dims, |crossing| {
                crossings.push(PartCrossing {
                    cell: crossing.cell.to_array(),
                    is_exit: crossing.is_exit,
                    triangle: face.triangle,
                    hull: face.hull,
                });
            });
            crossings
        };
        let mut crossings: Vec<PartCrossing> =
            solids.faces().fold(Vec::new, add).flatten().collect();
        crossings.par_sort_by_key(|crossing| (crossing.cell, crossing.is_exit));

        let color_at = |crossing: &PartCrossing| {
            let corners = scene
                .world_corners(crossing.triangle)
                .map(|corner| layout.in_cells(corner));
            let (weights, _) = nearest_point(corners, UVec3::from(crossing.cell).as_dvec3() + 0.5);
            Color::from_vec3(scene.color_at(crossing.triangle, weights.as_vec3()))
        };
        let rows = crossings.par_chunk_by(|a, b| a.cell[..2] == b.cell[..2]);
        Self {
            changes: rows
                .flat_map_iter(|row| follow(row, solids, color_at))
                .collect(),
        }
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

/// Walks along the sorted crossings of one row, and returns the owner from each of them on.
fn follow(
    row: &[PartCrossing],
    solids: &Solids,
    color_at: impl Fn(&PartCrossing) -> Color,
) -> Vec<([u32; 3], Option<Owner>)> {
    let mut entered: Vec<Owner> = Vec::new();
    // The hulls that the row has exited without entering them. A row meets a cavity in that order: it leaves the solid,
    // and then enters it again.
    let mut left_first: Vec<Option<PlacedHull>> = Vec::new();
    let mut changes = Vec::new();
    for crossing in row {
        let hull = crossing.hull;
        if crossing.is_exit {
            if let Some(place) = entered.iter().rposition(|owner| owner.hull == hull) {
                entered.remove(place);
            } else {
                left_first.push(hull);
            }
        } else if let Some(place) = left_first.iter().position(|&left| left == hull) {
            left_first.remove(place);
        } else {
            entered.push(Owner {
                hull,
                color: color_at(crossing),
            });
        }
        let volume = |owner: &Owner| {
            owner
                .hull
                .map_or(f64::INFINITY, |hull| solids.volume_of(hull))
        };
        let smallest = entered
            .iter()
            .rev()
            .min_by(|a, b| volume(a).total_cmp(&volume(b)));
        changes.push((crossing.cell, smallest.copied()));
    }
    changes
}
