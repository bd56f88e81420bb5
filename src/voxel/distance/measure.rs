//! The steps of computing a distance field: prepare the triangles, measure unsigned distances, and add the signs.

use std::sync::atomic::{AtomicUsize, Ordering};

use fearless_simd::Level;
use glam::DVec3;
use rayon::prelude::*;

use super::field::{
    Block, BlockKind, DistanceField, block_counts, bytes_of_blocks, check_block_count,
    check_dense_size,
};
use super::search::{Cube, Search};
use super::signs;
use super::triangle::FlatTriangle;
use crate::base::error::require;
use crate::base::memory;
use crate::voxel::inside::fill::Inside;
use crate::voxel::layout::GridLayout;
use crate::voxel::settings::{DistanceSettings, Settings};
use crate::voxel::solid::skin::Skin;
use crate::voxel::{visible, warnings};
use crate::{Progress, Result, Scene};

/// How far the mesh may reach from the grid's centre, in cells. Beyond it, squared distances would overflow.
const FARTHEST: f64 = 1e18;

/// Computes a scene's distance field on the grid of `settings`, on all of rayon's threads and without OpenGL. A
/// distance is negative in the cells of [`Fill::Inside`](crate::voxel::Fill::Inside). The method and the fill of
/// `settings` play no part.
///
/// ```
/// use rastrum::voxel::{self, DistanceSettings, Settings};
///
/// let scene = rastrum::Scene::load("sample:knot.obj")?;
/// let mut settings = Settings::default();
/// settings.grid = 32;
/// settings.padding = 3;
/// let field = voxel::distance_field(&scene, &settings, &DistanceSettings::default())?;
/// let distances = field.to_array()?;
/// assert!(distances[0] > 0.0 && distances.iter().any(|&distance| distance < 0.0));
/// # Ok::<(), rastrum::Error>(())
/// ```
pub fn distance_field(
    scene: &Scene,
    settings: &Settings,
    distances: &DistanceSettings,
) -> Result<DistanceField> {
    distance_field_with_progress(scene, settings, distances, &Progress::default())
}

/// Like [`distance_field`], but reports its progress and can be cancelled.
pub fn distance_field_with_progress(
    scene: &Scene,
    settings: &Settings,
    distances: &DistanceSettings,
    progress: &Progress,
) -> Result<DistanceField> {
    // From inside the pool, each parallel step starts at once instead of waking a thread.
    rayon::scope(|_| measure(scene, settings, *distances, Level::new(), progress))
}

pub fn measure(
    scene: &Scene,
    settings: &Settings,
    made_with: DistanceSettings,
    level: Level,
    progress: &Progress,
) -> Result<DistanceField> {
    scene.require_triangles()?;
    let layout = GridLayout::new(settings, scene.bounds())?;
    made_with.check()?;
    if made_with.band.is_none() {
        check_dense_size(layout.dims)?;
    }
    let block_count = block_counts(layout.dims).as_usizevec3().element_product();
    let room_for_all = memory::require(bytes_of_blocks(block_count), "the distances");
    if made_with.band.is_none() {
        room_for_all.clone()?;
    }
    let triangles = flat_triangles(scene, settings, &layout, made_with.skin, progress)?;
    let search = Search {
        triangles: &triangles,
        dims: layout.dims,
        band: made_with.band.unwrap_or(f32::INFINITY),
        level,
        progress,
    };
    if check_dense_size(layout.dims).is_err() || room_for_all.is_err() {
        let count = AtomicUsize::new(1);
        search.map_blocks("sizing the band", |_, _| {
            check_block_count(count.fetch_add(1, Ordering::Relaxed))
        })?;
        memory::require(
            bytes_of_blocks(count.into_inner()),
            "the distances in the band",
        )?;
    }

    let mut field = DistanceField {
        layout,
        made_with,
        kinds: memory::try_zeroed(block_count, "the blocks of distances")?,
        blocks: Vec::new(),
        warnings: Vec::new(),
    };
    let measure_block =
        |cube, candidates: &[u32]| Ok(measured_block(&field, &search, cube, candidates));
    let mut blocks = search.map_blocks("measuring distances", measure_block)?;
    drop(triangles);
    blocks.par_sort_unstable_by_key(|block| block.low.to_array());
    for block in &blocks {
        let index = field.block_index(block.low);
        field.kinds[index] = BlockKind::Stored;
    }
    field.blocks = blocks;

    if !made_with.unsigned {
        let inside = Inside::new(scene, layout, settings.repair, progress)?;
        signs::add_signs(&mut field, &inside, progress)?;
        field.warnings.extend(inside.warning);
    }
    field.warnings.extend(warnings::of_cut_outs(scene));
    Ok(field)
}

/// The scene's visible triangles or those of its skin, in cells from the grid's centre.
fn flat_triangles(
    scene: &Scene,
    settings: &Settings,
    layout: &GridLayout,
    is_skin: bool,
    progress: &Progress,
) -> Result<Vec<FlatTriangle>> {
    let middle = layout.dims.as_dvec3() / 2.0;
    let placed = |point| layout.in_cells(point) - middle;
    let bounds = scene.bounds();
    let farthest = placed(bounds.low)
        .abs()
        .max(placed(bounds.high).abs())
        .max_element();
    require!(
        farthest < FARTHEST,
        "the mesh reaches {farthest:.1e} cells from the grid, too far to measure; raise --voxel-size"
    );

    let flattened = |corners: [DVec3; 3]| FlatTriangle::new(corners.map(placed));
    if is_skin {
        let skin = Skin::in_world(scene, settings, progress)?;
        return Ok(skin.triangles.into_par_iter().map(flattened).collect());
    }
    let seen = visible::triangles(scene, size_of::<FlatTriangle>())?;
    Ok(seen
        .into_par_iter()
        .map(|triangle| flattened(scene.world_corners(triangle)))
        .collect())
}

fn measured_block(field: &DistanceField, search: &Search, cube: Cube, candidates: &[u32]) -> Block {
    let mut block = Block::filled(cube.low, field.dims(), field.far_distance());
    search.measure(cube, candidates, &mut |low, distances| {
        for (lane, distance) in (0..).zip(distances) {
            let offset = low - cube.low + Cube::corner(lane);
            if offset.cmplt(block.dims).all() {
                block.values[block.index_of(offset)] = field.in_units(distance.min(search.band));
            }
        }
    });
    block
}
