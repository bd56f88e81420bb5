//! The cavity of a hollowed solid. It is measured from the remeshed outer surface, not from the mesh, so that the wall
//! is right between the two surfaces that are written.

use rayon::prelude::*;

use super::contour::clearance::Clearance;
use super::contour::contour;
use super::lattice::Lattice;
use super::offset::Offset;
use super::shell::Shell;
use super::signs::Signs;
use crate::voxel::distance::nearest::NearestSearch;
use crate::voxel::inside::body::Body;
use crate::{Progress, Result};

/// The share of its thickness that the wall has to have at the points where it is measured. That leaves 95% between
/// them.
pub const LEAST_SHARE: f64 = 0.965;

const MOST_TRIES: usize = 4;

pub struct Cavity {
    /// The cavity's surface, facing away from the cavity. It is empty if the solid is nowhere thick enough.
    pub shell: Shell,
    /// The least thickness of the wall that was found, in cells.
    pub thinnest_wall: f64,
}

/// The cavity that leaves a wall of `wall` cells.
pub fn cavity(outer: &Shell, wall: f64, lattice: &Lattice, progress: &Progress) -> Result<Cavity> {
    let body = Body::closed(outer.faces());
    let signs = Signs::of_body(&body, lattice.dims, progress)?;
    let search = NearestSearch::new(&body.faces);
    let mut distance = wall;
    let mut tries = 1;
    loop {
        let offset = Offset {
            search: &search,
            distance: -distance,
            inside: Some((&body, &signs)),
        };
        let clearance = Clearance {
            from: &search,
            distance,
        };
        let mut shell = contour(
            &offset.crossed_edges(lattice, progress)?,
            Some(clearance),
            progress,
        )?;
        shell.drop_crumbs();
        let walls = shell
            .triangles
            .par_iter()
            .map(|&triangle| clearance.shortest_offset(shell.corners(triangle)).length());
        let thinnest_wall = walls.reduce(|| f64::INFINITY, f64::min);
        if thinnest_wall >= LEAST_SHARE * wall || tries == MOST_TRIES {
            return Ok(Cavity {
                shell,
                thinnest_wall,
            });
        }
        // A vertex that gave way to a collision has come too near, so the whole wall is made thicker by what it lacks.
        distance += wall - thinnest_wall;
        tries += 1;
    }
}
