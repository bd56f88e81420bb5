//! Moves a tessellated mesh along its normals by a height map.
//!
//! At a seam or a crease, one point of the surface is several vertices, with other heights or other normals. They all
//! move by the same vector, their mean, so no gap can open.

use glam::Vec3;
use rayon::prelude::*;

use crate::base::error::require;
use crate::mesh::weld;
use crate::{HeightMap, Mesh, Result};

/// A height of `middle` stays in place, and one that is higher by 1 moves out by `scale`.
pub fn displace(mesh: Mesh, map: &HeightMap, scale: f32, middle: f32) -> Result<Mesh> {
    let firsts = weld::first_equal_points(&mesh.positions);
    let heights: Vec<f32> = mesh
        .uvs
        .par_iter()
        .map(|&uv| map.height_at(uv) - middle)
        .collect();
    // Each point's sum of normals, its sum of heights, and its number of vertices.
    let mut sums = vec![(Vec3::ZERO, 0.0, 0.0); firsts.len()];
    for ((&first, &normal), height) in firsts.iter().zip(&mesh.normals).zip(heights) {
        let (normals, heights, count) = &mut sums[first as usize];
        *normals += normal;
        *heights += height;
        *count += 1.0;
    }
    let moved = |&first: &u32| {
        let (normals, heights, count) = sums[first as usize];
        mesh.positions[first as usize] + normals.normalize_or_zero() * (scale * heights / count)
    };
    let positions: Vec<Vec3> = firsts.par_iter().map(moved).collect();
    require!(
        positions.iter().all(|position| position.is_finite()),
        "the height map moves a vertex out of the range of numbers; lower --displace-scale"
    );
    Ok(mesh.moved_to(positions))
}
