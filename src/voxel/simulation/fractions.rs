//! The share of each cell that is inside, from the skin's triangles themselves.
//!
//! The volume under a triangle that faces up is inside, less that under one that faces down. So each triangle is cut
//! along the cells' faces. A piece adds the prism under it to its own cell, and its whole shadow to each cell below.

use glam::{DVec3, UVec3};
use rayon::prelude::*;

use super::cell_array::CellArray;
use super::slices::{by_slice, in_layer, layers_of};
use crate::base::limits::GRID_SIDE;
use crate::mesh::area_normal;
use crate::voxel::inside::body::Body;
use crate::voxel::layout::GridLayout;
use crate::voxel::settings::Settings;
use crate::voxel::solid::lattice::Lattice;
use crate::voxel::solid::remesh::closed_surface;
use crate::voxel::solid::skin::Skin;
use crate::voxel::surface::polygon::{clipped_to_side, fan};
use crate::{Progress, Result, Scene};

/// An open mesh's skin has gaps at the rims, so it is remeshed first, on a grid on which it has about this many cells
/// of area. That grid is never coarser than the one that is asked for.
const CELLS_OF_AREA: f64 = 5e5;
/// The most cells of that grid along the side of one that is asked for.
const MOST_FINENESS: f64 = 16.0;

/// The share of each cell that is inside a scene's solid, from 0 to 1, on the grid of `settings`. It is exact for a
/// closed mesh, also where parts overlap. The method and the fill of `settings` play no part.
///
/// ```
/// use rastrum::voxel::{self, Settings};
///
/// let scene = rastrum::Scene::load("sample:knot.obj")?;
/// let mut settings = Settings::default();
/// settings.grid = 16;
/// let fractions = voxel::fractions(&scene, &settings)?;
/// let volume = f64::from(fractions.values().iter().sum::<f32>()) * fractions.voxel_size().powi(3);
/// let exact = voxel::mass_properties(&scene, settings.repair)?.volume;
/// assert!((volume / exact - 1.0).abs() < 1e-4);
/// # Ok::<(), rastrum::Error>(())
/// ```
pub fn fractions(scene: &Scene, settings: &Settings) -> Result<CellArray<f32>> {
    fractions_with_progress(scene, settings, &Progress::default())
}

/// Like [`fractions`], but reports its progress and can be cancelled.
pub fn fractions_with_progress(
    scene: &Scene,
    settings: &Settings,
    progress: &Progress,
) -> Result<CellArray<f32>> {
    scene.require_triangles()?;
    let layout = GridLayout::new(settings, scene.bounds())?;
    let mut fractions = CellArray::zeroed(layout, "the fractions")?;

    let mut lattice = Lattice::new(settings, scene.bounds(), 0.0)?;
    let body = Body::new(
        scene,
        settings.repair,
        |point| lattice.place(point),
        progress,
    )?;
    let mut triangles = if body.rims.is_some() {
        let area: f64 = body
            .faces
            .iter()
            .map(|&corners| area_normal(corners).length() / 2.0)
            .sum();
        let within_limit = f64::from(GRID_SIDE.most as u32 / lattice.dims.max_element());
        let fineness = (CELLS_OF_AREA / area)
            .sqrt()
            .round()
            .clamp(1.0, MOST_FINENESS.min(within_limit));
        let finer = Settings {
            voxel_size: Some(layout.voxel_size / fineness),
            bounds: settings.bounds.map(|_| layout.bounds()),
            padding: 0,
            ..*settings
        };
        lattice = Lattice::new(&finer, scene.bounds(), 0.0)?;
        let finer_body = Body::new(
            scene,
            settings.repair,
            |point| lattice.place(point),
            progress,
        )?;
        closed_surface(&finer_body, &lattice, progress)?
    } else {
        Skin::of_faces(scene, &body, &lattice, progress)?.triangles
    };
    fractions.warnings.extend(body.warning);
    for corner in triangles.as_flattened_mut() {
        *corner = layout.in_cells(lattice.in_world(*corner));
    }

    let dims = layout.dims;
    progress.begin("measuring the cells", dims.x as usize);
    let slices = fractions
        .values
        .par_chunks_mut(dims.y as usize * dims.z as usize);
    slices
        .zip(by_slice(&triangles, dims.x))
        .enumerate()
        .try_for_each(|(x, (values, own))| {
            let mut slice = Slice::new(dims);
            for triangle in own {
                slice.add(&in_layer(&triangles[triangle as usize], 0, x as u32));
            }
            slice.write(values);
            progress.step()
        })?;
    Ok(fractions)
}

/// What the pieces in one cell add up to.
#[derive(Clone, Copy, Default)]
struct Sums {
    /// The signed volume between the pieces and the cell's floor.
    prisms: f64,
    /// The signed area of the pieces, seen from above.
    shadow: f64,
    is_cut: bool,
}

/// The sums of the cells at one x. Each column along z has one more on top, for all that is above the grid.
struct Slice {
    dims: UVec3,
    sums: Vec<Sums>,
}

impl Slice {
    fn new(dims: UVec3) -> Self {
        let sums = vec![Sums::default(); dims.y as usize * (dims.z as usize + 1)];
        Self { dims, sums }
    }

    fn add(&mut self, polygon: &[DVec3]) {
        let height = self.dims.z;
        for y in layers_of(polygon, 1, self.dims.y) {
            let in_column = in_layer(polygon, 1, y);
            let column = &mut self.sums[y as usize * (height as usize + 1)..];
            for z in layers_of(&in_column, 2, height) {
                column[z as usize].add(&in_layer(&in_column, 2, z), z);
            }
            column[height as usize].add(
                &clipped_to_side(&in_column, 2, f64::from(height), 1.0),
                height,
            );
        }
    }

    fn write(&self, values: &mut [f32]) {
        let height = self.dims.z as usize;
        for (values, column) in values.chunks_mut(height).zip(self.sums.chunks(height + 1)) {
            let mut from_above = column[height].shadow;
            for (value, sums) in values.iter_mut().zip(column).rev() {
                if !sums.is_cut {
                    // A cell that no piece cuts is full or empty, whatever rounding has gathered above it.
                    from_above = from_above.round().clamp(0.0, 1.0);
                }
                *value = (from_above + sums.prisms).clamp(0.0, 1.0) as f32;
                from_above += sums.shadow;
            }
        }
    }
}

impl Sums {
    fn add(&mut self, piece: &[DVec3], floor: u32) {
        if piece.len() < 3 {
            return;
        }
        self.is_cut = true;
        for corners in fan(piece) {
            let shadow = area_normal(corners).z / 2.0;
            self.shadow += shadow;
            self.prisms += shadow * (corners.iter().sum::<DVec3>().z / 3.0 - f64::from(floor));
        }
    }
}
