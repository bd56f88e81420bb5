//! Evenly spaced points on the skin, for the boundary of a particle simulation.
//!
//! The skin is sampled finely, and the samples are swept in order. One is kept if it is clear of those kept before and
//! of the particles inside. That gives a Poisson-disk set, which a sweep packs about as tightly as a square grid.

use std::collections::HashMap;
use std::ops::Range;

use glam::{DVec3, IVec3, Vec3};
use rayon::prelude::*;

use super::slices::{by_slice, in_layer};
use crate::mesh::area_normal;
use crate::voxel::build::voxelize_with_progress;
use crate::voxel::grid::Grid;
use crate::voxel::inside::crossings::each_hit_along;
use crate::voxel::settings::{Fill, Method, Settings};
use crate::voxel::solid::skin::Skin;
use crate::voxel::surface::polygon::fan;
use crate::{Bounds, Progress, Result, Scene};

/// The number of samples along a cell's side.
const FINENESS: u32 = 4;

/// The least distance between two points, in cells. The gaps between samples bring the mean up to 1.
const SPACING: f64 = 0.95;

/// The least distance from a particle inside, in cells. Balls of this radius around the centres just touch each other,
/// so a surface always finds room between them.
const CLEARANCE: f64 = 0.5;

/// The number of slices whose samples are in memory at once.
const SLICES_A_ROUND: usize = 16;

/// Points on a solid's skin, about a cell apart.
#[derive(Clone, Debug, PartialEq)]
pub struct SurfaceParticles {
    positions: Vec<DVec3>,
    normals: Vec<Vec3>,
    warnings: Vec<String>,
}

impl SurfaceParticles {
    /// The points, in the mesh's coordinates.
    pub fn positions(&self) -> &[DVec3] {
        &self.positions
    }

    /// The skin's outward unit normal at each point.
    pub fn normals(&self) -> &[Vec3] {
        &self.normals
    }

    /// What is doubtful about these points, in the command line's words, such as a mesh that is not closed.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }
}

/// Spreads points over a scene's skin, within the grid of `settings`. No two are nearer than 0.95 cell, and none is
/// within half a cell of a particle of [`Fill::Inside`]. The method and the fill of `settings` play no part.
pub fn surface_particles(scene: &Scene, settings: &Settings) -> Result<SurfaceParticles> {
    surface_particles_with_progress(scene, settings, &Progress::default())
}

/// Like [`surface_particles`], but reports its progress and can be cancelled.
pub fn surface_particles_with_progress(
    scene: &Scene,
    settings: &Settings,
    progress: &Progress,
) -> Result<SurfaceParticles> {
    let filling = Settings {
        method: Method::Exact,
        fill: Fill::Inside,
        ..*settings
    };
    let inside = voxelize_with_progress(scene, &filling, progress)?;
    let layout = inside.layout;
    // The skin may lie on the grid's very sides, so this grid has one more cell all round.
    let dims = layout.dims + 2;
    let mut triangles = Skin::in_world(scene, settings, progress)?.triangles;
    for corner in triangles.as_flattened_mut() {
        *corner = layout.in_cells(*corner) + 1.0;
    }

    let mut kept = Kept::default();
    let slices: Vec<(u32, Vec<u32>)> = (0..).zip(by_slice(&triangles, dims.x)).collect();
    progress.begin("spreading particles", slices.len());
    for round in slices.chunks(SLICES_A_ROUND) {
        let sampled = round
            .par_iter()
            .map(|(x, own)| samples_in(*x, own, &triangles, &inside));
        for samples in sampled.collect::<Vec<_>>() {
            kept.sweep(&samples);
            progress.step()?;
        }
    }
    let normal_of = |sample: &Sample| {
        area_normal(triangles[sample.triangle as usize])
            .normalize()
            .as_vec3()
    };
    Ok(SurfaceParticles {
        positions: kept
            .samples
            .iter()
            .map(|sample| layout.origin + (sample.point - 1.0) * layout.voxel_size)
            .collect(),
        normals: kept.samples.iter().map(normal_of).collect(),
        warnings: Vec::from_iter(inside.warning_of_inside),
    })
}

#[derive(Clone, Copy)]
struct Sample {
    point: DVec3,
    cell: IVec3,
    triangle: u32,
}

/// The samples in one slice of cells that are within the grid and clear of the particles inside, in the sweep's order.
fn samples_in(x: u32, own: &[u32], triangles: &[[DVec3; 3]], inside: &Grid) -> Vec<Sample> {
    /// The samples are moved by this much, in cells, so that none lies on the border of a slice.
    const SHIFT: f64 = 1e-3;
    const OVERHANG: f64 = 0.01;
    let fineness = f64::from(FINENESS);
    let grid_box = Bounds {
        low: DVec3::ONE,
        high: inside.dims().as_dvec3() + 1.0,
    }
    .grown(OVERHANG);
    let mut samples = Vec::new();
    for &triangle in own {
        let corners = triangles[triangle as usize];
        let Some(normal) = area_normal(corners).try_normalize() else {
            continue;
        };
        let mut add = |fine: DVec3| {
            let point = fine / fineness + SHIFT;
            let cell = point.as_ivec3().with_x(x as i32);
            let is_near_centre = point.distance(cell.as_dvec3() + 0.5) < CLEARANCE;
            let collides = is_near_centre && inside.contains((cell - 1).as_uvec3());
            if !collides && grid_box.distance_to(point) == 0.0 {
                samples.push(Sample {
                    point,
                    cell,
                    triangle,
                });
            }
        };
        let polygon = in_layer(&corners, 0, x);
        if polygon.len() >= 3 {
            for piece in fan(&polygon) {
                let fine = piece.map(|corner| (corner - SHIFT) * fineness);
                each_hit_along(
                    normal.abs().max_position(),
                    fine,
                    (inside.dims() + 2) * FINENESS,
                    &mut add,
                );
            }
        }
    }
    samples.sort_by_key(|sample| {
        (
            sample.cell.to_array(),
            (sample.point * fineness).as_uvec3().to_array(),
        )
    });
    samples
}

#[derive(Default)]
struct Kept {
    samples: Vec<Sample>,
    /// For each cell that has any, where its samples are in the list.
    by_cell: HashMap<IVec3, Range<usize>>,
}

impl Kept {
    fn sweep(&mut self, samples: &[Sample]) {
        let mut near: Vec<DVec3> = Vec::new();
        for in_cell in samples.chunk_by(|a, b| a.cell == b.cell) {
            let cell = in_cell[0].cell;
            near.clear();
            // Only the 13 neighbours that come earlier in the sweep can have any yet.
            for neighbour in 0..13 {
                let step = IVec3::new(neighbour / 9, neighbour / 3 % 3, neighbour % 3) - 1;
                if let Some(range) = self.by_cell.get(&(cell + step)) {
                    near.extend(
                        self.samples[range.clone()]
                            .iter()
                            .map(|sample| sample.point),
                    );
                }
            }
            let first = self.samples.len();
            for sample in in_cell {
                if near
                    .iter()
                    .all(|other| other.distance_squared(sample.point) >= SPACING * SPACING)
                {
                    near.push(sample.point);
                    self.samples.push(*sample);
                }
            }
            if self.samples.len() > first {
                self.by_cell.insert(cell, first..self.samples.len());
            }
        }
    }
}
