//! Counting the fragments that fall in each cell, in a storage buffer of 32 bits a cell. A cell whose
//! count is above 0 is filled.

use std::ops::Range;

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::cameras::{AxisCameras, WINDOW};
use crate::gpu::{Attribute, Blend, DrawState, Framebuffer, Program};
use crate::voxel::grid::Grid;
use crate::voxel::layout::GridLayout;
use crate::voxel::settings::{Method, Settings};
use crate::voxel::surface::holes;
use crate::voxel::surface::slabs::Slabs;
use crate::{Result, Scene};

pub const STAGES: [&str; 3] = [
    "voxel/original/count.vert",
    "voxel/original/count.geom",
    "voxel/original/count.frag",
];
/// The number of triangles in one draw call. It is small because one triangle can fill the window; see
/// [`crate::Gpu::flush`].
pub const TRIANGLES_A_DRAW: usize = 1 << 10;
/// The maximum distance, in cells, from a triangle to its fragments, once they are trimmed to its bounding box.
const MOST_DILATION: f32 = 4.0;

pub fn add_surface(
    slabs: &Slabs,
    program: &Program,
    scene: &Scene,
    settings: &Settings,
    grid: &mut Grid,
) -> Result<()> {
    let layout = grid.layout;
    let triangles = triangles_in_cells(scene, settings, &layout);
    let is_conservative = settings.method == Method::Conservative;

    // With no depth test and no culling, every triangle gets its fragments.
    let window = Framebuffer::new(&slabs.gpu, "report's window", WINDOW, 1, &[])?;
    let mut pass = program.bind(&window, DrawState::blended(Blend::Replace));
    AxisCameras::new(settings.bounds.unwrap_or(scene.bounds()), &layout).set_uniforms(&mut pass);
    pass.uniform("only_camera", only_camera(settings))
        .uniform("is_conservative", is_conservative)
        .uniform("discards", is_conservative && settings.discard);

    let has_spikes = is_conservative && !settings.discard;
    let dilation = if has_spikes {
        f32::INFINITY
    } else {
        MOST_DILATION
    };
    let triangles_in = |xs: Range<i32>| {
        let mut reaching = Vec::new();
        for &[a, b, c] in &triangles {
            let low = a.min(b).min(c).x - dilation;
            let high = a.max(b).max(c).x + dilation;
            if low < xs.end as f32 && high >= xs.start as f32 {
                reaching.push([a, b, c]);
            }
        }
        reaching
    };
    let counts_a_row = layout.dims.z as usize;
    slabs.run(
        &mut pass,
        grid,
        counts_a_row,
        Attribute::Floats(3),
        triangles_in,
        fill_counted_cells,
    )
}

/// The value of the uniform `only_camera`: the axis for all triangles, or -1 for each triangle's dominant axis.
pub fn only_camera(settings: &Settings) -> i32 {
    match settings.method {
        Method::SingleAxis => settings.axis as i32,
        _ => -1,
    }
}

/// The triangles to voxelize, in grid space. A triangle with cut-outs is replaced by its solid parts.
pub fn triangles_in_cells(
    scene: &Scene,
    settings: &Settings,
    layout: &GridLayout,
) -> Vec<[Vec3; 3]> {
    let count = settings.triangles_done(scene.triangle_count());
    let in_cells = |corners: [DVec3; 3]| corners.map(|corner| layout.in_cells(corner));
    let solid_parts = |(triangle, corners): (u32, [DVec3; 3])| {
        let painted = scene.painted(triangle);
        let trimmed = holes::trimmed(&painted, in_cells(scene.world_corners(triangle)), layout);
        let whole = trimmed.is_none().then(|| in_cells(corners));
        trimmed.into_iter().flatten().chain(whole)
    };
    scene
        .world_triangles()
        .filter(|&(triangle, _)| triangle < count)
        .flat_map_iter(solid_parts)
        .map(|corners| corners.map(|corner| corner.as_vec3()))
        .collect()
}

/// Sets the bit in `row` of each cell whose count is above 0.
fn fill_counted_cells(row: &mut [u64], counts: &[u32]) {
    for (z, &count) in counts.iter().enumerate() {
        if count > 0 {
            row[z / 64] |= 1 << (z % 64);
        }
    }
}
