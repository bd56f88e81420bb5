//! The object that each filled cell belongs to. Each object is voxelized alone, in its own part of the grid, and the
//! smallest that fills a cell gets it.

use glam::{DVec3, UVec3, Vec3};
use rayon::prelude::*;

use super::cell_array::CellArray;
use crate::mesh::{area_normal, weld};
use crate::scene::solids::Solids;
use crate::voxel::build::voxelize;
use crate::voxel::distance::nearest::NearestSearch;
use crate::voxel::grid::Grid;
use crate::voxel::settings::{Method, Settings};
use crate::voxel::visible;
use crate::{Bounds, Mesh, Progress, Result, Scene};

/// The number of objects whose cells are in memory at once.
const OBJECTS_A_ROUND: usize = 16;

/// An object takes a cell from an earlier one only if it has less than this share of its volume. So rounding does not
/// decide between two copies of one part.
const SMALLER: f64 = 0.9999;

/// For each cell of a grid that was made of `scene`, 0 if it is empty, and else 1 plus the number of its object in
/// [`Scene::object_names`]. Where several objects fill a cell, the one with the least volume gets it.
///
/// ```
/// use rastrum::voxel::{self, Settings};
///
/// let scene = rastrum::Scene::load("sample:piercing.txt")?;
/// let grid = voxel::voxelize(&scene, &Settings::default())?;
/// let labels = voxel::labels(&scene, &grid)?;
/// assert_eq!(labels.values().iter().max(), Some(&(scene.object_names().count() as u32)));
/// # Ok::<(), rastrum::Error>(())
/// ```
pub fn labels(scene: &Scene, grid: &Grid) -> Result<CellArray<u32>> {
    labels_with_progress(scene, grid, &Progress::default())
}

/// Like [`labels`], but reports its progress and can be cancelled.
pub fn labels_with_progress(
    scene: &Scene,
    grid: &Grid,
    progress: &Progress,
) -> Result<CellArray<u32>> {
    scene.require_triangles()?;
    let mut labels = CellArray::zeroed(grid.layout, "the labels")?;
    labels.warnings = grid.warnings();
    let object_count = scene.object_names().count();
    if object_count == 1 {
        for cell in grid.cells() {
            let index = labels.index_of(cell);
            labels.values[index] = 1;
        }
        return progress.check().map(|()| labels);
    }

    let mut triangles_by_object = vec![Vec::new(); object_count];
    let triangles = visible::triangles(scene, 2 * size_of::<u32>())?;
    for (&triangle, object) in triangles.iter().zip(scene.objects_of(&triangles)) {
        triangles_by_object[object as usize].push(triangle);
    }
    progress.begin("labelling", object_count);
    // The volume that goes with each label. Any object is smaller than the empty one.
    let mut volumes = vec![f64::INFINITY];
    for round in triangles_by_object.chunks(OBJECTS_A_ROUND) {
        let alone = round.par_iter().map(|triangles| {
            progress
                .step()
                .and_then(|()| Alone::new(scene, triangles, grid))
        });
        for object in alone.collect::<Result<Vec<_>>>()? {
            let label = volumes.len() as u32;
            volumes.push(object.as_ref().map_or(0.0, |object| object.volume));
            for cell in object
                .iter()
                .flat_map(Alone::cells)
                .filter(|&cell| grid.contains(cell))
            {
                let index = labels.index_of(cell);
                if volumes[label as usize] < SMALLER * volumes[labels.values[index] as usize] {
                    labels.values[index] = label;
                }
            }
        }
    }

    // Objects that are the open halves of one solid fill cells together that neither fills alone.
    let unclaimed: Vec<UVec3> = grid
        .cells()
        .filter(|&cell| labels.get(cell) == Some(0))
        .collect();
    if !unclaimed.is_empty() {
        let placed = |&triangle: &u32| {
            scene
                .world_corners(triangle)
                .map(|corner| grid.layout.in_cells(corner))
        };
        let search = NearestSearch::new(&triangles.par_iter().map(placed).collect::<Vec<_>>());
        let centres: Vec<Vec3> = unclaimed.iter().map(|cell| cell.as_vec3() + 0.5).collect();
        let nearest = search.map_nearest(&centres, progress, |_, nearest| {
            triangles[nearest.triangle as usize]
        })?;
        for (cell, object) in unclaimed.into_iter().zip(scene.objects_of(&nearest)) {
            let index = labels.index_of(cell);
            labels.values[index] = 1 + object;
        }
    }
    Ok(labels)
}

/// One object, voxelized without the others.
struct Alone {
    volume: f64,
    grid: Grid,
    /// Where its grid starts in the whole one.
    first_cell: UVec3,
}

impl Alone {
    /// `None` if the object is not within the grid.
    fn new(scene: &Scene, triangles: &[u32], whole: &Grid) -> Result<Option<Self>> {
        let layout = whole.layout;
        let corners: Vec<DVec3> = triangles
            .iter()
            .flat_map(|&triangle| scene.world_corners(triangle))
            .collect();
        let bounds = Bounds::around(corners.iter().copied());
        let first_cell = (layout.in_cells(bounds.low) - 1.0).as_uvec3();
        let end = (layout.in_cells(bounds.high) + 2.0)
            .as_uvec3()
            .min(layout.dims);
        if first_cell.cmpge(end).any() {
            return Ok(None);
        }
        let [low, high] =
            [first_cell, end].map(|cell| layout.origin + cell.as_dvec3() * layout.voxel_size);
        let settings = Settings {
            method: Method::Exact,
            voxel_size: Some(layout.voxel_size),
            bounds: Some(Bounds { low, high }),
            padding: 0,
            ..whole.made_with
        };
        let alone = Scene::from(Mesh::from_exact_positions(
            &corners,
            weld::separate_triangles(triangles.len()),
        )?);
        let six_volumes = |[a, b, c]: [DVec3; 3]| area_normal([a, b, c]).dot(a - bounds.centre());
        let sums = Solids::new(&alone, settings.repair)
            .fold_in_runs(|sum: &mut f64, face| *sum += six_volumes(face.corners));
        Ok(Some(Self {
            volume: sums.iter().sum::<f64>().abs() / 6.0,
            grid: voxelize(&alone, &settings)?,
            first_cell,
        }))
    }

    fn cells(&self) -> impl Iterator<Item = UVec3> {
        self.grid.cells().map(|cell| cell + self.first_cell)
    }
}
