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
mod simulation;
mod skin;
mod solid;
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

/// Two boxes that overlap by 10 along x, and share four planes. Together they are 50 x 20 x 20.
fn two_boxes() -> Vec<[DVec3; 3]> {
    [-15.0, 5.0]
        .map(|x| cuboid(dvec3(x, -10.0, -10.0), dvec3(30.0, 20.0, 20.0)))
        .concat()
}

/// The unit cube without its side at z = 1.
fn lidless_cube() -> Vec<[DVec3; 3]> {
    let mut triangles = unit_cube();
    triangles.retain(|corners| corners.iter().any(|corner| corner.z < 1.0));
    triangles
}

fn scene_of(triangles: &[[DVec3; 3]]) -> Scene {
    soup(triangles).into()
}

fn sized(voxel_size: f64) -> Settings {
    Settings {
        voxel_size: Some(voxel_size),
        ..Settings::default()
    }
}

/// The signed distance from the box between two corners.
fn from_box(low: DVec3, high: DVec3, point: DVec3) -> f64 {
    let beyond = (low - point).max(point - high);
    beyond.max(DVec3::ZERO).length() + beyond.max_element().min(0.0)
}

fn on_threads<T: Send>(count: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(count)
        .build()
        .unwrap()
        .install(work)
}

fn model(name: &str) -> Mesh {
    let scene = Scene::load(shared(&format!("models/{name}.obj"))).unwrap();
    Mesh::clone(&scene.meshes[0])
}
