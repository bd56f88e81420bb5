//! Counting the fragments that fall in each cell.

use std::ops::Range;

use glam::{DVec3, UVec2, Vec3};
use rayon::prelude::*;

use crate::gpu::{Attribute, Blend, DrawState, Framebuffer, Program};
use crate::voxel::grid::Grid;
use crate::voxel::settings::{Method, Settings};
use crate::voxel::surface::holes;
use crate::voxel::surface::slabs::Slabs;
use crate::{Result, Scene};

/// The report rasterizes into its window, whatever the grid.
const REPORT_WINDOW: UVec2 = UVec2::new(1000, 800);
/// Of the mesh's size, to either side of its centre.
const REPORT_VIEW_REACH: f64 = 0.51;

pub fn add_as_reported(
    slabs: &Slabs,
    program: &Program,
    scene: &Scene,
    settings: &Settings,
    grid: &mut Grid,
) -> Result<()> {
    let layout = grid.layout;
    let seen = settings.bounds.unwrap_or(scene.bounds());
    let solid_parts = |(triangle, corners): (u32, [DVec3; 3])| {
        let in_cells = |corners: [DVec3; 3]| corners.map(|corner| layout.in_cells(corner));
        let painted = scene.painted(triangle);
        let trimmed = holes::trimmed(&painted, in_cells(scene.world_corners(triangle)), &layout);
        let whole = trimmed.is_none().then(|| in_cells(corners));
        trimmed.into_iter().flatten().chain(whole)
    };
    let triangles: Vec<[Vec3; 3]> = scene
        .world_triangles()
        .flat_map_iter(solid_parts)
        .map(|corners| corners.map(|corner| corner.as_vec3()))
        .collect();
    let framebuffer = Framebuffer::new(&slabs.gpu, "report's window", REPORT_WINDOW, 1, &[])?;
    let mut pass = program.bind(&framebuffer, DrawState::blended(Blend::Replace));
    pass.uniform(
        "fixed_axis",
        if settings.method == Method::SingleAxis {
            settings.axis as i32
        } else {
            -1
        },
    )
    .uniform("dilates", settings.method == Method::Conservative)
    .uniform(
        "discards",
        settings.method == Method::Conservative && settings.discard,
    )
    .uniform("view_centre", layout.in_cells(seen.centre()).as_vec3())
    .uniform(
        "view_reach",
        (REPORT_VIEW_REACH * (seen.size() / layout.voxel_size).max(DVec3::ONE)).as_vec3(),
    );
    // A spike can reach any slab, but a trimmed triangle stays within a few cells of its own box.
    let reach = if settings.method == Method::Conservative && !settings.discard {
        f32::INFINITY
    } else {
        4.0
    };
    let triangles_in = |xs: Range<i32>| -> Vec<[Vec3; 3]> {
        let reaches = |corners: &&[Vec3; 3]| {
            corners
                .iter()
                .any(|corner| corner.x - reach < xs.end as f32)
                && corners
                    .iter()
                    .any(|corner| corner.x + reach >= xs.start as f32)
        };
        triangles.iter().filter(reaches).copied().collect()
    };
    slabs.run(
        &mut pass,
        grid,
        layout.dims.z as usize,
        Attribute::Floats(3),
        triangles_in,
        |row, counts| {
            for (word, counts) in row.iter_mut().zip(counts.chunks(64)) {
                *word |= counts.iter().enumerate().fold(0, |bits, (bit, &count)| {
                    bits | (u64::from(count > 0) << bit)
                });
            }
        },
    )
}
