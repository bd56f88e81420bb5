//! Drawing a grid: one instance for each cell that is exposed.

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DMat4, DVec3, UVec3};
use rayon::prelude::*;

use super::grid::{Grid, SIDES};
use super::layout::GridLayout;
use crate::base::cache::get_or_make;
use crate::base::choice::choice;
use crate::gpu::{Attribute, Blend, Depth, DrawState, Geometry, GpuScene, Program};
use crate::mesh::shaded::Tangents;
use crate::scene::View;
use crate::{Color, Gpu, Result, Scene, Target};

choice! {
    pub enum Shape {
        Cubes = "cubes",
        Spheres = "spheres",
    }
}

/// Three faces of two triangles.
const VERTICES_A_CELL: u32 = 18;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct CellInstance {
    cell: UVec3,
    color: [u8; 4],
}

/// The exposed cells of a grid, on the GPU.
pub struct Cells {
    geometry: Geometry,
    count: u32,
    layout: GridLayout,
}

impl Cells {
    /// As if the grid ended at `high`.
    pub fn new(
        gpu: &Gpu,
        grid: &Grid,
        high: UVec3,
        color: impl Fn(UVec3) -> Color + Sync,
    ) -> Result<Self> {
        let instances: Vec<CellInstance> = grid
            .exposed(high, &SIDES)
            .map(|cell| CellInstance {
                cell,
                color: color(cell).0,
            })
            .collect();
        let geometry = Geometry::new(
            gpu,
            "cells",
            &instances,
            &[Attribute::Integers(3), Attribute::Color],
        )?
        .per_instance();
        Ok(Self {
            geometry,
            count: instances.len() as u32,
            layout: grid.layout,
        })
    }
}

#[derive(Default)]
pub struct Viewer {
    cubes: Option<Program>,
    spheres: Option<Program>,
    overlay: Option<(Program, GpuScene)>,
}

impl Viewer {
    /// Makes what [`Self::draw`] needs for this shape, and for this mesh to be laid over the cells.
    pub fn prepare(&mut self, gpu: &Gpu, shape: Shape, overlaid: Option<&Scene>) -> Result<()> {
        match shape {
            Shape::Cubes => get_or_make(&mut self.cubes, || {
                Program::new(gpu, &["voxel/cell.vert", "voxel/cube.frag"])
            }),
            Shape::Spheres => get_or_make(&mut self.spheres, || {
                Program::new(gpu, &["voxel/cell.vert", "voxel/sphere.frag"])
            }),
        }?;
        let Some(scene) = overlaid else {
            self.overlay = None;
            return Ok(());
        };
        let make = || {
            Ok((
                Program::new(gpu, &["common/surface.vert", "voxel/overlay.frag"])?,
                GpuScene::new(gpu, scene, &scene.shaded_meshes(Tangents::MikkTSpace))?,
            ))
        };
        get_or_make(&mut self.overlay, make).map(drop)
    }

    pub fn draw(
        &self,
        cells: &Cells,
        shape: Shape,
        view: &View,
        background: Color,
        target: &Target,
    ) {
        let framebuffer = target.begin(background);
        let world_from_cells = DAffine3::from_translation(cells.layout.origin)
            * DAffine3::from_scale(DVec3::splat(cells.layout.voxel_size));
        if let Some(program) = if shape == Shape::Cubes {
            &self.cubes
        } else {
            &self.spheres
        } {
            program
                .bind(framebuffer, DrawState::OPAQUE)
                .view(view)
                .placed(view, world_from_cells)
                .uniform(
                    "local_eye",
                    ((view.view_from_world * DMat4::from(world_from_cells)).inverse() * view.eye())
                        .as_vec4(),
                )
                .draw_instances(&cells.geometry, VERTICES_A_CELL, cells.count);
        }
        if let Some((program, scene)) = &self.overlay {
            // The cells enclose the mesh, so it is drawn over them, and only its nearest layer.
            framebuffer.clear_depth();
            scene.draw(
                &mut program.bind(
                    framebuffer,
                    DrawState {
                        blend: Blend::Keep,
                        ..DrawState::OPAQUE
                    },
                ),
                view,
            );
            scene.draw(
                &mut program.bind(
                    framebuffer,
                    DrawState {
                        depth: Depth::Same,
                        ..DrawState::blended(Blend::Over)
                    },
                ),
                view,
            );
        }
        target.resolve();
    }
}
