//! What the tests of the voxelizers share.

use std::collections::HashSet;

use glam::{DVec3, UVec3, dvec3, uvec3};

use super::*;
use crate::mesh::adjacency::Adjacency;
use crate::testing::{cuboid, flipped, littered_cube, quad, shared, soup, triangles_of, volume};
use crate::{Bounds, Gpu, Mesh, Scene};

mod files;
mod grids;
mod growth;
mod inside;
mod surface;
mod winding;

fn at(grid: u32, fill: Fill) -> Settings {
    Settings {
        grid,
        fill,
        ..Settings::default()
    }
}

/// Voxelizes on the CPU and the GPU, asserts that they agree, and returns the grid.
fn on_both(scene: impl Into<Scene>, settings: Settings) -> Grid {
    let scene = scene.into();
    let mut on_gpu = GpuVoxelizer::new(&Gpu::headless().unwrap());
    // This is small enough that larger grids take several slabs, which end in the middle of a slice.
    on_gpu.most_slab_bytes = 100_003;
    let grid = voxelize(&scene, &settings).unwrap();
    assert_eq!(grid, on_gpu.voxelize(&scene, &settings).unwrap());
    grid
}

fn unit_cube() -> Vec<[DVec3; 3]> {
    cuboid(DVec3::ZERO, DVec3::ONE)
}

fn model(name: &str) -> Mesh {
    let scene = Scene::load(shared(&format!("models/{name}.obj"))).unwrap();
    Mesh::clone(&scene.meshes[0])
}
