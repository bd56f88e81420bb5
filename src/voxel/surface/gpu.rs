//! Surface voxelization on the GPU, by rasterizing into a storage buffer: the exact method and the report's three.

use std::ops::Range;

use glam::{IVec3, UVec2};

use super::lattice::{self, TrianglePiece};
use super::slabs::Slabs;
use crate::base::cache::get_or_make;
use crate::base::progress::Progress;
use crate::gpu::{Attribute, Blend, DrawState, Framebuffer, Program};
use crate::voxel::build::build;
use crate::voxel::grid::Grid;
use crate::voxel::original::count;
use crate::voxel::settings::{Method, Settings};
use crate::{Gpu, Result, Scene};

pub const EXACT_STAGES: [&str; 3] = ["voxel/exact.vert", "voxel/exact.geom", "voxel/exact.frag"];
const MOST_SLAB_BYTES: u64 = 64 << 20;
/// The number of triangle pieces in one draw call. Each has a few thousand fragments at most; see [`Gpu::flush`].
const PIECES_A_DRAW: usize = 1 << 15;

/// Voxelizes surfaces on the GPU. Insides are filled on the CPU.
pub struct GpuVoxelizer {
    gpu: Gpu,
    exact: Option<Program>,
    report: Option<Program>,
    pub(crate) most_slab_bytes: u64,
}

impl GpuVoxelizer {
    /// Makes a voxelizer. Its shaders are compiled when they are first used.
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            gpu: gpu.clone(),
            exact: None,
            report: None,
            most_slab_bytes: gpu.limits().storage_bytes.min(MOST_SLAB_BYTES),
        }
    }

    /// Voxelizes a scene. With [`Method::Exact`], every driver gives the same cells as
    /// [`voxelize`](crate::voxel::voxelize).
    pub fn voxelize(&mut self, scene: &Scene, settings: &Settings) -> Result<Grid> {
        self.voxelize_with_progress(scene, settings, &Progress::default())
    }

    pub(crate) fn program(&mut self, method: Method) -> Result<&Program> {
        let (slot, files): (_, &[&str]) = match method {
            Method::Exact => (&mut self.exact, &EXACT_STAGES),
            _ => (&mut self.report, &count::STAGES),
        };
        get_or_make(slot, || Program::new(&self.gpu, files)).map(|program| &*program)
    }

    /// Like [`Self::voxelize`], but reports its progress and can be cancelled.
    pub fn voxelize_with_progress(
        &mut self,
        scene: &Scene,
        settings: &Settings,
        progress: &Progress,
    ) -> Result<Grid> {
        let triangles_a_draw = if settings.method == Method::Exact {
            PIECES_A_DRAW
        } else {
            count::TRIANGLES_A_DRAW
        };
        let slabs = Slabs {
            gpu: self.gpu.clone(),
            most_bytes: self.most_slab_bytes,
            triangles_a_draw,
            progress,
        };
        let program = self.program(settings.method)?;
        build(scene, settings, progress, |grid| match settings.method {
            Method::Exact => {
                for round in lattice::rounds(scene) {
                    add_exact(
                        &slabs,
                        program,
                        &lattice::pieces(scene, round, &grid.layout),
                        grid,
                    )?;
                }
                Ok(())
            }
            _ => count::add_surface(&slabs, program, scene, settings, grid),
        })
    }
}

fn add_exact(
    slabs: &Slabs,
    program: &Program,
    pieces: &[Vec<TrianglePiece>],
    grid: &mut Grid,
) -> Result<()> {
    let columns = grid.dims().max_element();
    let framebuffer = Framebuffer::new(&slabs.gpu, "columns", UVec2::splat(columns), 1, &[])?;
    let mut pass = program.bind(&framebuffer, DrawState::blended(Blend::Replace));
    pass.uniform("columns", columns as f32);
    let triangles_in = |xs: Range<i32>| -> Vec<[IVec3; 3]> {
        let reaches =
            |piece: &&TrianglePiece| piece.cells()[0].x < xs.end && piece.cells()[1].x >= xs.start;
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
