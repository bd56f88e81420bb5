//! Drawing a grid: one instance for each cell that is exposed.

use std::borrow::Cow;
use std::sync::{Arc, Weak};

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DMat4, DVec3, IVec3, UVec2, UVec3};
use rayon::prelude::*;

use super::build::voxelize;
use super::colors::{AXIS_COLORS, CellColors};
use super::grid::{Grid, SIDES};
use super::openness::Openness;
use super::overlay::MeshOverlay;
use super::settings::{Coloring, Method, Settings, Shape, ViewSettings};
use crate::base::cache::get_or_make;
use crate::base::error::require;
use crate::gpu::{
    Attribute, Buffer, DrawState, Geometry, GpuInstance, Pass, Program, TexelBuffer, TexelFormat,
};
use crate::scene::View;
use crate::{Camera, Color, Gpu, Result, Scene, Target};

/// The colours of [`Coloring::Error`].
pub const CORRECT_COLOR: Color = Color::rgb(205, 205, 205);
pub const MISSING_COLOR: Color = Color::rgb(240, 50, 50);
pub const EXTRA_COLOR: Color = Color::rgb(60, 130, 255);

/// The vertices drawn for one cell: its three visible faces, of two triangles each.
const VERTICES_A_CELL: u32 = 18;
/// The maximum size of a grid whose bits are uploaded, in texels of 32 cells each.
const MOST_TEXELS: u64 = 1 << 25;

/// Statistics of one drawn frame of a grid.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The number of cells that were drawn: those with at least one exposed face.
    pub exposed_cells: u64,
    /// The frame time in milliseconds, from clearing the target to its finished colours.
    pub frame_ms: f64,
}

/// Draws the grids of one scene, frame after frame.
pub struct Viewer {
    gpu: Gpu,
    scene: Scene,
    /// One program for each [`Shape`], compiled when it is first used.
    programs: [Option<Program>; 2],
    buffers_program: Option<Program>,
    mesh_overlay: Option<MeshOverlay>,
    /// The cells that [`Coloring::Error`] takes for right. By default they are the exact method's.
    right_cells: Option<Arc<Grid>>,
    /// The grid that `paint` and `cells` were made for.
    grid: Weak<Grid>,
    paint: Option<(Coloring, CellPaint)>,
    cells: Option<ExposedCells>,
}

/// What the cells get their colours from.
enum CellPaint {
    Colors(CellColors),
    /// The right cells, to compare with.
    Errors(Arc<Grid>),
}

/// The exposed cells of a grid, uploaded to the GPU as instances.
struct ExposedCells {
    coloring: Coloring,
    /// The high corner of the part of the grid that is shown, in cells, exclusive.
    high: UVec3,
    geometry: Geometry,
    count: u32,
    /// The grid's bits, for the shadows in corners. It is `None` if the grid is too large to upload; its cells are then
    /// too small to show such shadows.
    bits: Option<TexelBuffer>,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct CellInstance {
    cell: UVec3,
    /// The cell's colour in RGB, and its openness (ambient occlusion) in alpha.
    color: [u8; 4],
}

impl Viewer {
    /// A viewer for grids that were made from this scene, which gives them their colours.
    pub fn new(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        scene.require_triangles()?;
        Ok(Self {
            gpu: gpu.clone(),
            scene: scene.clone(),
            programs: [None, None],
            buffers_program: None,
            mesh_overlay: None,
            right_cells: None,
            grid: Weak::new(),
            paint: None,
            cells: None,
        })
    }

    /// Clears `target` and draws the grid. Drawing the same `Arc` again reuses the cells that are on the GPU.
    pub fn draw(
        &mut self,
        grid: &Arc<Grid>,
        settings: &ViewSettings,
        camera: &Camera,
        background: Color,
        target: &Target,
    ) -> Result<Stats> {
        let view = self.view(grid, camera, target.size())?;
        self.upload_cells(grid, settings)?;
        let files: &[&str] = match settings.shape {
            Shape::Cubes => &["voxel/cell.vert", "voxel/cube.frag"],
            Shape::Spheres => &["voxel/cell.vert", "voxel/sphere.frag"],
        };
        let slot = &mut self.programs[settings.shape as usize];
        let program = get_or_make(slot, || Program::new(&self.gpu, files))?;
        if settings.show_mesh {
            let repair = grid.made_with.repair;
            self.mesh_overlay
                .take_if(|overlay| overlay.repair != repair);
            get_or_make(&mut self.mesh_overlay, || {
                MeshOverlay::new(&self.gpu, &self.scene, repair)
            })?;
        } else {
            self.mesh_overlay = None;
        }

        let ((), frame_ms) = self.gpu.timed_frame(|| {
            let framebuffer = target.begin(background);
            if let Some(cells) = &self.cells {
                cells.draw(
                    grid,
                    &mut program.bind(framebuffer, DrawState::OPAQUE),
                    &view,
                );
            }
            if let Some(overlay) = &self.mesh_overlay {
                overlay.draw(&view, framebuffer);
            }
            target.resolve();
        })?;
        self.fill_buffers(grid, settings.shape, &view, target)?;
        Ok(Stats {
            exposed_cells: self.cells.as_ref().map_or(0, |cells| cells.count.into()),
            frame_ms,
        })
    }

    /// Draws the normals, distances and cell indices, if the target keeps them.
    fn fill_buffers(
        &mut self,
        grid: &Grid,
        shape: Shape,
        view: &View,
        target: &Target,
    ) -> Result<()> {
        let (Some(framebuffer), Some(cells)) = (target.begin_surfaces(view), &self.cells) else {
            self.buffers_program = None;
            return Ok(());
        };
        let make = || Program::new(&self.gpu, &["voxel/cell.vert", "voxel/buffers.frag"]);
        let mut pass =
            get_or_make(&mut self.buffers_program, make)?.bind(framebuffer, DrawState::OPAQUE);
        cells.draw(
            grid,
            pass.uniform("is_sphere", shape == Shape::Spheres),
            view,
        );
        self.gpu.finish()
    }

    /// Sets the cells that [`Coloring::Error`] takes for right. They have to lie on the grid that is drawn.
    #[cfg(feature = "app")]
    pub(crate) fn set_right_cells(&mut self, cells: Option<&Arc<Grid>>) {
        if self.right_cells.as_ref().map(Arc::as_ptr) != cells.map(Arc::as_ptr) {
            self.right_cells = cells.cloned();
            self.grid = Weak::new();
        }
    }

    pub(crate) fn view(&self, grid: &Grid, camera: &Camera, size: UVec2) -> Result<View> {
        View::new(
            camera,
            grid.layout.bounds().union(self.scene.bounds()),
            size,
        )
    }

    fn upload_cells(&mut self, grid: &Arc<Grid>, settings: &ViewSettings) -> Result<()> {
        let share = settings.cut.unwrap_or(1.0);
        require!(
            (0.0..=1.0).contains(&share),
            "the cut is at {share}, but must be from 0 to 1"
        );
        let mut high = grid.dims();
        let axis = settings.cut_axis as usize;
        high[axis] = (high[axis] as f32 * share).round() as u32;

        if !self.grid.ptr_eq(&Arc::downgrade(grid)) {
            self.grid = Arc::downgrade(grid);
            self.paint = None;
            self.cells = None;
        }
        let coloring = settings.coloring;
        self.paint.take_if(|(own, _)| *own != coloring);
        self.cells
            .take_if(|cells| cells.coloring != coloring || cells.high != high);

        let make_paint = || match (coloring, &self.right_cells) {
            (Coloring::Error, Some(right)) => Ok((coloring, CellPaint::Errors(right.clone()))),
            _ => Ok((coloring, CellPaint::new(&self.scene, grid, coloring)?)),
        };
        let (_, paint) = get_or_make(&mut self.paint, make_paint)?;
        get_or_make(&mut self.cells, || {
            let shown = paint.shown_cells(grid);
            let instances = exposed_instances(&shown, high, |cell| paint.color_of(grid, cell));
            let attributes = [Attribute::Integers(3), Attribute::Color];
            Ok(ExposedCells {
                coloring,
                high,
                geometry: Geometry::new(&self.gpu, "cells", &instances, &attributes)?
                    .per_instance(),
                count: instances.len() as u32,
                bits: upload_bits(&self.gpu, &shown)?,
            })
        })?;
        Ok(())
    }
}

impl CellPaint {
    fn new(scene: &Scene, grid: &Grid, coloring: Coloring) -> Result<Self> {
        let made_with = grid.made_with;
        Ok(match coloring {
            Coloring::Material => Self::Colors(CellColors::of_materials(scene, grid)),
            Coloring::Axis if made_with.method == Method::SingleAxis => {
                Self::Colors(CellColors::plain(AXIS_COLORS[made_with.axis as usize]))
            }
            Coloring::Axis => Self::Colors(CellColors::of_dominant_axes(scene, &grid.layout)),
            Coloring::Error => {
                let exact = Settings {
                    method: Method::Exact,
                    ..made_with
                };
                let exact = voxelize(scene, &exact)?;
                require!(
                    exact.layout == grid.layout,
                    "the grid was made from another scene"
                );
                Self::Errors(Arc::new(exact))
            }
        })
    }

    /// The cells to draw: those of the grid and, when errors are shown, the missing ones too.
    fn shown_cells<'a>(&self, grid: &'a Grid) -> Cow<'a, Grid> {
        let Self::Errors(exact) = self else {
            return Cow::Borrowed(grid);
        };
        let mut either = Grid::clone(exact);
        for (word, own) in either.words.iter_mut().zip(&grid.words) {
            *word |= own;
        }
        Cow::Owned(either)
    }

    fn color_of(&self, grid: &Grid, cell: UVec3) -> Color {
        match self {
            Self::Colors(colors) => colors.at(cell),
            Self::Errors(_) if !grid.contains(cell) => MISSING_COLOR,
            Self::Errors(exact) if !exact.contains(cell) => EXTRA_COLOR,
            Self::Errors(_) => CORRECT_COLOR,
        }
    }
}

/// One instance for each exposed cell, as if the grid ended at `high`.
fn exposed_instances(
    grid: &Grid,
    high: UVec3,
    color: impl Fn(UVec3) -> Color + Sync,
) -> Vec<CellInstance> {
    let cells: Vec<UVec3> = grid.exposed(high, &SIDES).collect();
    let openness = Openness::new(grid.dims(), &cells);
    let instance = |cell| {
        let Color([red, green, blue, _]) = color(cell);
        let open = (255.0 * openness.at(cell)).round() as u8;
        CellInstance {
            cell,
            color: [red, green, blue, open],
        }
    };
    cells.into_par_iter().map(instance).collect()
}

fn upload_bits(gpu: &Gpu, grid: &Grid) -> Result<Option<TexelBuffer>> {
    if 2 * grid.words.len() as u64 > MOST_TEXELS.min(gpu.limits().buffer_texels) {
        return Ok(None);
    }
    let buffer = Buffer::new(gpu, "grid", &grid.words)?;
    TexelBuffer::new(gpu, "grid", buffer, TexelFormat::Uint).map(Some)
}

impl ExposedCells {
    fn draw(&self, grid: &Grid, pass: &mut Pass, view: &View) {
        let world_from_cells = DAffine3::from_translation(grid.origin())
            * DAffine3::from_scale(DVec3::splat(grid.voxel_size()));
        let view_from_cells = view.view_from_world * DMat4::from(world_from_cells);
        let eye_in_cells = view_from_cells.inverse() * view.eye();
        pass.uniform("grid_dims", grid.dims().as_ivec3())
            .uniform("grid_high", IVec3::ZERO);
        if let Some(bits) = &self.bits {
            pass.texture("grid_bits", &bits.texels)
                .uniform("grid_high", self.high.as_ivec3());
        }
        pass.view(view)
            .placed(view, &GpuInstance::lone(world_from_cells))
            .uniform("local_eye", eye_in_cells.as_vec4())
            .draw_instances(&self.geometry, VERTICES_A_CELL, self.count);
    }
}
