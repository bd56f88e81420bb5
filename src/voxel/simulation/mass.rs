//! The volume, the centre of mass and the inertia of a scene's solid.
//!
//! For a closed mesh they are sums over the tetrahedra from one point to each face (Tonon, "Explicit Exact Formulas for
//! the 3-D Tetrahedron Inertia Tensor", 2004). Those count an overlap twice, and need a closed surface. So rays are
//! cast through the solid too, and if they find an overlap or the mesh is open, the sums are taken along the rays
//! instead.

use glam::{DAffine3, DQuat, DVec3};
use rayon::prelude::*;

use super::moments::{MassProperties, Moments};
use crate::base::limits::GRID_SIDE;
use crate::mesh::area_normal;
use crate::mesh::topology::Analysis;
use crate::scene::solids::{SolidFace, Solids};
use crate::voxel::inside::fill::rays_along_z;
use crate::voxel::inside::rim_tree::RimTree;
use crate::{Progress, Repair, Result, Scene};

/// The rays are so far apart that the surface has about this many cells of their grid.
const CELLS_OF_AREA: f64 = 1e5;
/// The least and the most rays along the longest side.
const RAYS_ACROSS: [f64; 2] = [32.0, 4096.0];
/// The inside of an open mesh costs more the more edges its rims have. Beyond this many, the rays are fewer in
/// proportion.
const RIM_EDGES_IN_FULL: f64 = 1000.0;

/// A scene that places its meshes so often that it has more triangles than this is measured mesh by mesh.
const MOST_PLACED_TRIANGLES: u32 = 10_000_000;

/// The rays are turned by this much, so that they fall in step with no flat face.
const TURN: DVec3 = DVec3::new(0.437, 0.611, 0.289);

/// Computes the mass properties of what [`Fill::Inside`](crate::voxel::Fill::Inside) fills: overlapping parts unite,
/// and cavities are empty.
pub fn mass_properties(scene: &Scene, repair: Repair) -> Result<MassProperties> {
    mass_properties_with_progress(scene, repair, &Progress::default())
}

/// Like [`mass_properties`], but reports its progress and can be cancelled.
pub fn mass_properties_with_progress(
    scene: &Scene,
    repair: Repair,
    progress: &Progress,
) -> Result<MassProperties> {
    scene.require_triangles()?;
    scene.analyse_with_progress(repair, Analysis::Enclosure, progress)?;
    let is_crowd = scene.instances.len() > scene.meshes.len()
        && scene.triangle_count() > MOST_PLACED_TRIANGLES;
    let moments = if is_crowd {
        of_crowd(scene, repair, progress)?
    } else {
        of_whole(scene, repair, progress)?
    };
    Ok(moments.about(scene.bounds().centre()))
}

/// The moments about the middle of the scene.
fn of_whole(scene: &Scene, repair: Repair, progress: &Progress) -> Result<Moments> {
    let solids = Solids::new(scene, repair);
    let middle = scene.bounds().centre();
    let mut exact = Moments::default();
    let mut area = 0.0;
    let add = |(moments, area): &mut (Moments, f64), face: SolidFace| {
        moments.add_tetrahedron(face.corners.map(|corner| corner - middle));
        *area += area_normal(face.corners).length() / 2.0;
    };
    for (moments, own_area) in solids.fold_in_runs(add) {
        exact.add(&moments);
        area += own_area;
    }
    if area == 0.0 {
        return Ok(exact);
    }
    Ok(estimate(scene, &solids, area, progress)?.unwrap_or(exact))
}

/// Like [`of_whole`], but each mesh is measured once, and its instances are added up whether they overlap or not.
fn of_crowd(scene: &Scene, repair: Repair, progress: &Progress) -> Result<Moments> {
    let mut of_meshes = Vec::new();
    for mesh in &scene.meshes {
        let mut alone = Scene::default();
        alone.add(mesh, DAffine3::IDENTITY, None)?;
        of_meshes.push((of_whole(&alone, repair, progress)?, alone.bounds().centre()));
    }
    let mut all = Moments::default();
    for (index, instance) in (0..).zip(&scene.instances) {
        progress.check()?;
        let (moments, middle) = &of_meshes[instance.mesh];
        let shift = instance.world_from_mesh.transform_point3(*middle) - scene.bounds().centre();
        all.add(&moments.transformed(instance.world_from_mesh.matrix3, shift));
        if !all.is_estimate {
            let own = scene.box_of(instance);
            scene
                .tree()
                .search(&|bounds| bounds.overlaps(own), &mut |other| {
                    all.is_estimate |= other != index
                        && scene.box_of(&scene.instances[other as usize]).overlaps(own);
                });
        }
    }
    Ok(all)
}

/// The moments about the middle of the scene as rays find them, or `None` if the mesh is closed and nothing overlaps.
fn estimate(
    scene: &Scene,
    solids: &Solids,
    area: f64,
    progress: &Progress,
) -> Result<Option<Moments>> {
    let turned_from_world = DAffine3::from_quat(DQuat::from_scaled_axis(TURN))
        * DAffine3::from_translation(-scene.bounds().centre());
    let bounds = scene.bounds().transformed(&turned_from_world);
    let [widest, narrowest] = RAYS_ACROSS.map(|count| bounds.size().max_element() / count);
    let rims = solids.rims();
    let rim_edges: usize = rims.iter().map(Vec::len).sum();
    let cells_of_area = CELLS_OF_AREA / (rim_edges as f64 / RIM_EDGES_IN_FULL).max(1.0);
    let mut cell = DVec3::splat((area / cells_of_area).sqrt().clamp(narrowest, widest));
    if rims.is_empty() {
        // Without membranes to search for, a finer step along the rays costs nothing.
        cell.z = bounds.size().z / (GRID_SIDE.most - 2) as f64;
    }
    let dims = (bounds.size() / cell).ceil().as_uvec3() + 1;
    let grid_from_world = DAffine3::from_scale(1.0 / cell)
        * DAffine3::from_translation(-bounds.low)
        * turned_from_world;
    let place = |point: DVec3| grid_from_world.transform_point3(point);
    let rims = RimTree::placed(rims, place);
    let rays = rays_along_z(
        || solids.faces().map(|face| face.corners.map(place)),
        rims.as_ref(),
        dims,
        progress,
    )?;
    if rims.is_none() && !rays.has_overlap {
        return Ok(None);
    }

    let world_from_grid = grid_from_world.inverse();
    let mut moments = Moments {
        is_estimate: true,
        ..Moments::default()
    };
    for x in 0..dims.x as usize {
        let changes: Vec<(usize, usize)> = rays.changes(x).collect();
        for &[(y, entry), (_, exit)] in changes.as_chunks().0 {
            let length = (exit - entry) as f64;
            let centre = DVec3::new(x as f64, y as f64, (entry + exit - 1) as f64 / 2.0);
            let offset = world_from_grid.transform_point3(centre) - scene.bounds().centre();
            moments.add_rod(
                length * cell.element_product(),
                offset,
                length * world_from_grid.matrix3.z_axis,
            );
        }
    }
    Ok(Some(moments))
}
