//! A scene's shadow. Each face is turned to run counter-clockwise as it is seen. The sides that two such faces share
//! then cancel, and the rest form loops that wind around exactly the shadow.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::chains::{Chains, Link};
use super::region::Region;
use crate::{Instance, Progress, Repair, Result, Scene};

/// The shadow of all visible faces, after `place` has projected them. `slack` is their rounding error after that.
pub fn shadow(
    scene: &Scene,
    repair: Repair,
    place: impl Fn(DVec3) -> DVec2 + Sync,
    slack: f64,
    progress: &Progress,
) -> Result<Region> {
    progress.begin("finding the profile", scene.instances.len());
    let of_instance = |instance: &Instance| {
        progress.step()?;
        let chains = Chains::of(&contour_of(scene, instance, repair, &place));
        Ok(Region::within(&chains.loops, 0.0)
            .pieces
            .into_iter()
            .flatten()
            .collect())
    };
    let loops: Vec<Vec<_>> = scene
        .instances
        .par_iter()
        .map(of_instance)
        .collect::<Result<_>>()?;
    Ok(Region::within(&loops.concat(), slack))
}

/// The sides of an instance's faces that do not cancel.
fn contour_of(
    scene: &Scene,
    instance: &Instance,
    repair: Repair,
    place: &(impl Fn(DVec3) -> DVec2 + Sync),
) -> Vec<Link> {
    let mesh = scene.mesh_of(instance);
    let topology = mesh.topology(repair);
    let in_world = |vertex| {
        instance
            .world_from_mesh
            .transform_point3(mesh.exact_position(vertex))
    };
    let points: Vec<DVec2> = (0..mesh.positions.len() as u32)
        .into_par_iter()
        .map(|vertex| place(in_world(vertex)))
        .collect();
    let has_absent_parts = mesh
        .parts()
        .any(|(_, material)| scene.paint(instance, material).is_absent());
    let is_visible = |face: usize| {
        !has_absent_parts
            || !scene
                .painted_in(instance, topology.source(face as u32).triangle)
                .paint
                .is_absent()
    };
    let sides_of = |(_, &face): (usize, &[u32; 3])| {
        let [a, b, c] = face.map(|vertex| points[vertex as usize]);
        let [first, second, third] = face;
        let [second, third] = if (b - a).perp_dot(c - a) < 0.0 {
            [third, second]
        } else {
            [second, third]
        };
        [[first, second], [second, third], [third, first]]
    };
    let faces = topology
        .faces()
        .par_iter()
        .enumerate()
        .filter(|&(face, _)| is_visible(face));
    let mut sides: Vec<[u32; 2]> = faces.flat_map_iter(sides_of).collect();
    let edge_of =
        |&[from, to]: &[u32; 2]| (u64::from(from.min(to)) << 32) | u64::from(from.max(to));
    sides.par_sort_unstable_by_key(edge_of);

    let mut links = Vec::new();
    for on_edge in sides.chunk_by(|a, b| edge_of(a) == edge_of(b)) {
        let along = on_edge.iter().filter(|&&side| side == on_edge[0]).count();
        let against = on_edge.len() - along;
        let [from, to] = on_edge[0].map(|vertex| points[vertex as usize]);
        let ends = if along > against {
            [from, to]
        } else {
            [to, from]
        };
        if from != to {
            links.extend(std::iter::repeat_n(
                Link {
                    ends,
                    triangle: instance.first_triangle,
                },
                along.abs_diff(against),
            ));
        }
    }
    links
}
