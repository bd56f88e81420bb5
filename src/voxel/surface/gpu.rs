//! Voxelizing by rasterization into a storage buffer: exactly, and in the report's three ways.
//!
//! The grid goes through the GPU in slabs, and the triangles in bounded draws, so that neither a
//! driver's storage limit nor its patience caps the size.

use std::ops::Range;

use glam::{DVec3, IVec3, UVec2, Vec3};
use rayon::prelude::*;

use super::{holes, lattice};
use crate::base::cache::get_or_make;
use crate::base::progress::Progress;
use crate::gpu::{
    Attribute, Blend, Buffer, DrawState, Framebuffer, Geometry, Pass, Primitive, Program,
};
use crate::voxel::build::build;
use crate::voxel::grid::Grid;
use crate::voxel::settings::{Method, Settings};
use crate::{Gpu, Result, Scene};

const MOST_SLAB_BYTES: u64 = 64 << 20;
/// Triangles to a draw; see [`Gpu::flush`]. A piece has a few thousand fragments at most, but one of the
/// report's triangles can fill its window.
const PIECES_A_DRAW: usize = 1 << 15;
const REPORT_TRIANGLES_A_DRAW: usize = 1 << 10;
/// The report rasterizes into its window, whatever the grid.
const REPORT_WINDOW: UVec2 = UVec2::new(1000, 800);
/// Of the mesh's size, to either side of its centre.
const REPORT_VIEW_REACH: f64 = 0.51;

/// Voxelizes surfaces on the GPU. Insides are filled on the CPU.
pub struct GpuVoxelizer {
    gpu: Gpu,
    exact: Option<Program>,
    report: Option<Program>,
    pub(crate) most_slab_bytes: u64,
}

impl GpuVoxelizer {
    /// Its shaders are compiled when they are first used.
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            gpu: gpu.clone(),
            exact: None,
            report: None,
            most_slab_bytes: gpu.limits().storage_bytes.min(MOST_SLAB_BYTES),
        }
    }

    /// With [`Method::Exact`], the cells are those of [`voxelize`](crate::voxel::voxelize) on every driver.
    pub fn voxelize(&mut self, scene: &Scene, settings: &Settings) -> Result<Grid> {
        self.voxelize_with_progress(scene, settings, &Progress::default())
    }

    pub(crate) fn program(&mut self, method: Method) -> Result<&Program> {
        let (slot, files): (_, &[&str]) = match method {
            Method::Exact => (
                &mut self.exact,
                &["voxel/exact.vert", "voxel/exact.geom", "voxel/exact.frag"],
            ),
            _ => (
                &mut self.report,
                &[
                    "voxel/report.vert",
                    "voxel/report.geom",
                    "voxel/report.frag",
                ],
            ),
        };
        get_or_make(slot, || Program::new(&self.gpu, files)).map(|program| &*program)
    }

    /// As [`Self::voxelize`], but it can be followed and cancelled.
    pub fn voxelize_with_progress(
        &mut self,
        scene: &Scene,
        settings: &Settings,
        progress: &Progress,
    ) -> Result<Grid> {
        let triangles_a_draw = if settings.method == Method::Exact {
            PIECES_A_DRAW
        } else {
            REPORT_TRIANGLES_A_DRAW
        };
        let slabs = Slabs {
            gpu: self.gpu.clone(),
            most_bytes: self.most_slab_bytes,
            triangles_a_draw,
            progress,
        };
        let program = self.program(settings.method)?;
        build(scene, settings, progress, |grid| match settings.method {
            Method::Exact => add_exact(&slabs, program, scene, grid),
            _ => add_as_reported(&slabs, program, scene, settings, grid),
        })
    }
}

fn add_exact(slabs: &Slabs, program: &Program, scene: &Scene, grid: &mut Grid) -> Result<()> {
    let pieces = lattice::pieces(scene, &grid.layout);
    let columns = grid.dims().max_element();
    let framebuffer = Framebuffer::new(&slabs.gpu, "columns", UVec2::splat(columns), 1, &[])?;
    let mut pass = program.bind(&framebuffer, DrawState::blended(Blend::Replace));
    pass.uniform("columns", columns as f32);
    let triangles_in = |xs: Range<i32>| -> Vec<[IVec3; 3]> {
        let reaches = |piece: &&lattice::TrianglePiece| {
            piece.cells()[0].x < xs.end && piece.cells()[1].x >= xs.start
        };
        pieces
            .iter()
            .flatten()
            .filter(reaches)
            .map(|piece| piece.corners)
            .collect()
    };
    let words_a_row = 2 * grid.layout.words_a_row();
    slabs.run(
        &mut pass,
        grid,
        words_a_row,
        Attribute::Integers(3),
        triangles_in,
        |row, drawn| {
            for (word, &[low, high]) in row.iter_mut().zip(drawn.as_chunks().0) {
                *word |= u64::from(low) | (u64::from(high) << 32);
            }
        },
    )
}

fn add_as_reported(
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

struct Slabs<'a> {
    gpu: Gpu,
    most_bytes: u64,
    triangles_a_draw: usize,
    progress: &'a Progress,
}

impl Slabs<'_> {
    /// For each slab of `voxel/slab.glsl`, draws the triangles that reach its range of x, and merges
    /// each of its rows into the grid's.
    fn run<Corner: bytemuck::Pod>(
        &self,
        pass: &mut Pass,
        grid: &mut Grid,
        words_a_row: usize,
        corner: Attribute,
        triangles_in: impl Fn(Range<i32>) -> Vec<[Corner; 3]>,
        merge: impl Fn(&mut [u64], &[u32]) + Sync,
    ) -> Result<()> {
        let dims = grid.dims().as_ivec3();
        let own_words = grid.layout.words_a_row();
        let rows_a_slab =
            (self.most_bytes as usize / (4 * words_a_row)).clamp(1, (dims.x * dims.y) as usize);
        let buffer = Buffer::zeroed(&self.gpu, "slab", 4 * words_a_row * rows_a_slab)?;
        let mut drawn = vec![0u32; words_a_row * rows_a_slab];
        pass.uniform("dims", dims)
            .uniform("words_a_row", words_a_row as i32)
            .storage(0, &buffer);

        let slabs = grid.words.chunks_mut(rows_a_slab * own_words);
        self.progress.begin("voxelizing", slabs.len());
        for (index, words) in slabs.enumerate() {
            let first_row = (index * rows_a_slab) as i32;
            let row_count = (words.len() / own_words) as i32;
            if index > 0 {
                buffer.clear();
            }
            pass.uniform("first_row", first_row)
                .uniform("row_count", row_count);
            for triangles in
                triangles_in(first_row / dims.y..(first_row + row_count - 1) / dims.y + 1)
                    .chunks(self.triangles_a_draw)
            {
                self.progress.check()?;
                let geometry = Geometry::new(
                    &self.gpu,
                    "triangles to voxelize",
                    triangles.as_flattened(),
                    &[corner],
                )?;
                pass.draw(
                    &geometry,
                    Primitive::Triangles,
                    0..3 * triangles.len() as u32,
                );
                self.gpu.flush();
            }
            buffer.read(&mut drawn);
            self.gpu.finish()?;
            words
                .par_chunks_mut(own_words)
                .zip(drawn.par_chunks(words_a_row))
                .for_each(|(row, drawn)| merge(row, drawn));
            self.progress.step()?;
        }
        Ok(())
    }
}
