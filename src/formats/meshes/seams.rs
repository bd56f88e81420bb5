//! Rejoining the glTF or COLLADA nodes that are parts of one surface.
//!
//! Exporters cut one surface into several nodes: by material, by CAD face, or at every 65,536 vertices. Kept apart,
//! those would be open meshes, with a line along each cut and a crack when they are curved. So nodes that share an
//! open (boundary) edge are joined again.

use std::collections::HashMap;

use glam::{DAffine3, DVec3};

use crate::Mesh;
use crate::mesh::assembly::{self, Assembly, Placement};
use crate::mesh::origin::origin_of_sample;
use crate::mesh::weld;

/// The limit on instanced triangles that joining may copy. Triangles keep their order, so instances that are listed
/// between two joined nodes are copied into the joined mesh. Past this limit, all nodes stay apart.
const MOST_COPIED_TRIANGLES: usize = 1 << 20;

/// Transforms each mesh that is placed once to world space, and joins it with those that share an open edge with it.
/// A mesh that is placed many times stays instanced, except where it is listed between two joined nodes.
pub fn join_split_nodes(assembly: Assembly) -> Assembly {
    let Assembly {
        mut meshes,
        placements,
    } = assembly;
    let mut uses = vec![0; meshes.len()];
    for placement in &placements {
        uses[placement.mesh] += 1;
    }
    let is_shared = |placement: &Placement| uses[placement.mesh] > 1;
    let mut reach = last_neighbours(&meshes, &placements, is_shared);
    let mut copied = 0;
    for group in groups(&reach).into_iter().filter(|group| group.len() > 1) {
        let shared = placements[group]
            .iter()
            .filter(|placement| is_shared(placement));
        copied += shared
            .map(|placement| meshes[placement.mesh].triangles.len())
            .sum::<usize>();
    }
    if copied > MOST_COPIED_TRIANGLES {
        reach = (0..placements.len()).collect();
    }

    let mut kept = Vec::new();
    for group in groups(&reach) {
        match &placements[group] {
            [only] if is_shared(only) || only.world_from_mesh == DAffine3::IDENTITY => {
                kept.push(only.clone());
            }
            group => {
                let joined = assembly::joined(&meshes, group);
                for placement in group.iter().filter(|placement| !is_shared(placement)) {
                    meshes[placement.mesh] = Mesh::default();
                }
                kept.push(Placement::in_place(meshes.len()));
                meshes.push(joined);
            }
        }
    }
    Assembly::of_placed(meshes, kept)
}

/// Splits the placements into the shortest consecutive ranges that keep each placement `i` together with `reach[i]`.
fn groups(reach: &[usize]) -> Vec<std::ops::Range<usize>> {
    let mut groups = Vec::new();
    let mut first = 0;
    let mut last = 0;
    for (index, &own_reach) in reach.iter().enumerate() {
        last = last.max(own_reach);
        if index == last {
            groups.push(first..index + 1);
            first = index + 1;
        }
    }
    groups
}

/// For each placement, the index of the last placement that shares an open edge with it, or else its own index. An
/// edge counts only for the first placement that has it, and meshes that are placed many times are left out.
fn last_neighbours(
    meshes: &[Mesh],
    placements: &[Placement],
    is_shared: impl Fn(&Placement) -> bool,
) -> Vec<usize> {
    let mut reach: Vec<usize> = (0..placements.len()).collect();
    let single: Vec<usize> = (0..placements.len())
        .filter(|&index| !is_shared(&placements[index]))
        .collect();
    if single.len() < 2 {
        return reach;
    }
    let mut positions: Vec<DVec3> = Vec::new();
    let mut owners = Vec::new();
    for &index in &single {
        let Placement {
            mesh,
            world_from_mesh,
            ..
        } = placements[index];
        let own = meshes[mesh].exact_positions().into_iter();
        positions.extend(own.map(|position| world_from_mesh.transform_point3(position)));
        owners.resize(positions.len(), index);
    }
    let origin = origin_of_sample(positions.len(), |vertex| positions[vertex]);
    let firsts = weld::first_equal(positions.len(), |vertex| {
        weld::key_of((positions[vertex as usize] - origin).as_vec3().to_array())
    });
    let mut is_common = vec![false; firsts.len()];
    for (vertex, &first) in firsts.iter().enumerate() {
        is_common[first as usize] |= owners[vertex] != owners[first as usize];
    }

    let mut first_with_edge = HashMap::new();
    let mut firsts = firsts.as_slice();
    for index in single {
        let mesh = &meshes[placements[index].mesh];
        let own_firsts = firsts.split_off(..mesh.positions.len()).unwrap_or_default();
        for edge in open_edges(mesh, own_firsts, &is_common) {
            let first = *first_with_edge.entry(edge).or_insert(index);
            reach[first] = index;
        }
    }
    reach
}

/// The mesh's open edges whose two ends both occur in several placements, as sorted pairs of welded points. `points`
/// gives the welded point of each of the mesh's vertices, and `is_common` is indexed by welded point.
fn open_edges(mesh: &Mesh, points: &[u32], is_common: &[bool]) -> Vec<[u32; 2]> {
    let mut sides = Vec::new();
    for triangle in &mesh.triangles {
        let [a, b, c] = triangle.map(|vertex| points[vertex as usize]);
        for [from, to] in [[a, b], [b, c], [c, a]] {
            if from != to && is_common[from as usize] && is_common[to as usize] {
                sides.push([from.min(to), from.max(to)]);
            }
        }
    }
    sides.sort_unstable();
    let alone = sides.chunk_by(|a, b| a == b).filter(|uses| uses.len() == 1);
    alone.map(|uses| uses[0]).collect()
}
