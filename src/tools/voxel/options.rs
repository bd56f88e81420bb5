//! The table of the voxelizers' settings.

use crate::base::choice::{Choice, choice};
use crate::base::error::require;
use crate::base::limits::GRID_SIDE;
use crate::base::product::{Product, Products};
use crate::mesh::topology::Analysis;
use crate::scene::RepairReport;
use crate::settings::{
    A_PICTURE, ABOVE_ZERO, LENGTHS, ModelKind, Preset, Role, Setting, SharedUses, Surroundings,
    Usage,
};
use crate::tools::technique_options::{Step, TechniqueOptions, repair_setting};
use crate::voxel::{Axis, Coloring, DistanceSettings, Fill, Method, Settings, ViewSettings};
use crate::{Result, Scene};

choice! {
    pub enum Device {
        Auto = "auto",
        Gpu = "gpu",
        Cpu = "cpu",
    }
}

choice! {
    pub enum Inspector {
        None = "none",
        Projections = "projections",
        Triangle = "triangle",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VoxelOptions {
    pub settings: Settings,
    pub device: Device,
    pub view: ViewSettings,
    pub show_box: bool,
    pub inspector: Inspector,
    pub triangle: u32,
    pub distances: DistanceSettings,
    /// Draws a slice of the distances in place of the cells.
    pub show_distance: bool,
    /// Where the slice is, as a share of the grid.
    pub slice: f32,
    pub slice_axis: Axis,
}

impl VoxelOptions {
    pub fn new(preset: Preset) -> Self {
        Self {
            settings: match preset {
                Preset::Default => Settings::default(),
                Preset::Original => Settings::original(),
            },
            device: Device::Auto,
            view: ViewSettings::default(),
            show_box: false,
            inspector: Inspector::None,
            triangle: 0,
            distances: DistanceSettings::default(),
            show_distance: false,
            slice: 0.5,
            slice_axis: Axis::Z,
        }
    }

    /// Only the report's methods have cameras to look through.
    pub fn open_inspector(&self) -> Inspector {
        match self.settings.method {
            Method::Exact => Inspector::None,
            _ => self.inspector,
        }
    }

    pub fn draws_slice(&self, products: Products) -> bool {
        products.has_picture() && self.show_distance && self.open_inspector() == Inspector::None
    }

    pub fn draws_cells(&self, products: Products) -> bool {
        products.has_picture() && !self.show_distance && self.open_inspector() == Inspector::None
    }

    /// Whether a run has to make the grid: to export it, to count its cells, or for any picture but a slice.
    pub fn needs_cells(&self, products: Products) -> bool {
        let shows_cells = products.has_picture() && !self.draws_slice(products);
        shows_cells || products.has(Product::Cells) || products.has(Product::Figures)
    }

    /// Whether a run needs all of a distance field, only its band, or neither.
    pub fn needed_distances(&self, products: Products) -> Option<Product> {
        if products.has(Product::Distances) || self.draws_slice(products) {
            return Some(Product::Distances);
        }
        products
            .has(Product::DistanceBand)
            .then_some(Product::DistanceBand)
    }

    pub fn needs_inside(&self, products: Products) -> bool {
        let fills = self.needs_cells(products) && self.settings.fill != Fill::Surface;
        let has_signs = self.needed_distances(products).is_some() && !self.distances.unsigned;
        fills || has_signs
    }
}

impl TechniqueOptions for VoxelOptions {
    fn settings(&mut self, usage: Usage) -> Vec<Setting<'_>> {
        const SURFACE: &str = "--fill surface or solid";
        const CELLS: &str = "a picture among the outputs, and no inspector or --show-distance";
        const SLICE: &str = "--show-distance, and a picture among the outputs";
        const DISTANCES: &str = "--distance or --show-distance";
        let now = *self;
        let is_drawn = self.draws_cells(usage.products);
        let draws_slice = self.draws_slice(usage.products);
        let may_measure = self.needed_distances(usage.products).is_some();
        let has_surface = now.settings.fill != Fill::Inside;
        let shows_axis = is_drawn && now.view.coloring == Coloring::Axis;

        let longest_side = match now.settings.bounds {
            Some(bounds) => bounds.size().max_element(),
            None => usage.surroundings.longest_side,
        };
        let takes_gpu = usage.surroundings.has_hardware_gpu || now.settings.method != Method::Exact;
        let automatic_device = if takes_gpu { Device::Gpu } else { Device::Cpu };

        let Self {
            settings,
            device,
            view,
            show_box,
            inspector,
            triangle,
            distances,
            show_distance,
            slice,
            slice_axis,
        } = self;
        vec![
            Setting::choice("method", &mut settings.method)
                .help("How the surface's cells are found; all but exact are the original's steps, with their flaws")
                .role(Role::Method)
                .needs(has_surface || shows_axis, SURFACE),
            Setting::choice("axis", &mut settings.axis)
                .help("The axis that single-axis looks along")
                .needs(now.settings.method == Method::SingleAxis, "--method single-axis")
                .needs(has_surface || shows_axis, SURFACE),
            Setting::switch("discard", &mut settings.discard)
                .help("Whether conservative trims each dilated triangle to its box; without that, spikes appear")
                .needs(now.settings.method == Method::Conservative, "--method conservative")
                .needs(has_surface, SURFACE),
            Setting::choice("fill", &mut settings.fill)
                .help("The cells that the surface touches, those whose centres are inside, or both (solid)"),
            Setting::number("voxel-size", &mut settings.voxel_size, LENGTHS)
                .help("The side of a cell, in the mesh's units")
                .usually(longest_side / 512.0..=longest_side / 4.0)
                .if_unset(longest_side / f64::from(now.settings.grid))
                .excluding(&["grid"]),
            // Below the voxel size, so that this row's going does not move that slider while it is dragged.
            Setting::number("grid", &mut settings.grid, 1.0..=GRID_SIDE.most as f64)
                .help("Cells along the longest side")
                .usually(4.0..=512.0)
                .needs(now.settings.voxel_size.is_none(), "cells whose size is not given"),
            Setting::text("bounds", &mut settings.bounds, "X,Y,Z,X,Y,Z")
                .help("The box to voxelize, as its low and high corners; by default the mesh's own"),
            Setting::choice("anchor", &mut settings.anchor)
                .help("Whether the grid is centred on the mesh, or starts at its low corner as in the original")
                .needs(now.settings.bounds.is_none(), "a grid that --bounds does not place"),
            Setting::number("padding", &mut settings.padding, 0.0..=GRID_SIDE.most as f64)
                .help("Cells that are added on each side of the grid")
                .usually(0.0..=32.0),
            Setting::choice("device", device)
                .help("Where the surface is voxelized; auto takes the faster CPU, but in the window a hardware GPU")
                .comes_to(automatic_device.name())
                .needs(has_surface, SURFACE),
            // Above the rows that it hides, so that it stays under the pointer.
            Setting::flag("show-distance", show_distance)
                .help("Draws a slice of the distance field over the mesh, with contour lines, in place of the cells")
                .needs(usage.products.has_picture(), A_PICTURE)
                .needs(now.open_inspector() == Inspector::None, "no inspector"),
            Setting::number("slice", slice, 0.0..=1.0)
                .help("Where the slice is, as a share of the grid")
                .needs(draws_slice, SLICE),
            Setting::choice("slice-axis", slice_axis)
                .help("The axis that the slice is square to")
                .needs(draws_slice, SLICE),
            Setting::number("band", &mut distances.band, ABOVE_ZERO..=GRID_SIDE.most as f64)
                .help("Clamps distances at this many cells, to save time and memory; for .vdb it is 3 unless given")
                .usually(1.0..=32.0)
                .comes_to("off")
                .role(Role::Export)
                .needs(may_measure, DISTANCES),
            Setting::flag("unsigned", &mut distances.unsigned)
                .help("Leaves the distances' sign out")
                .role(Role::Export)
                .needs(may_measure, DISTANCES),
            Setting::choice("shape", &mut view.shape)
                .help("How cells are drawn")
                .needs(is_drawn, CELLS),
            Setting::choice("color-by", &mut view.coloring)
                .help(
                    "What the colour shows: the material, the axis that the triangle is seen along, \
                     or the error against exact",
                )
                // The errors are counted too.
                .needs(is_drawn || now.view.coloring == Coloring::Error, CELLS),
            Setting::number("cut", &mut view.cut, 0.0..=1.0)
                .help("Draws only this share of the grid, to show the inside")
                .if_unset(1.0)
                .needs(is_drawn, CELLS),
            Setting::choice("cut-axis", &mut view.cut_axis)
                .help("The axis along which the grid is cut")
                .needs(is_drawn, CELLS)
                .needs(now.view.cut.is_some(), "--cut"),
            Setting::flag("show-box", show_box)
                .help("Draws the mesh's bounding box")
                .needs(is_drawn, CELLS),
            Setting::flag("show-mesh", &mut view.show_mesh)
                .help("Lays the mesh over the cells")
                .needs(is_drawn, CELLS),
            Setting::choice("inspect", inspector)
                .help("Looks at the original's three projections, or at the pixels that one triangle gets")
                .needs(now.settings.method != Method::Exact, "another method than exact")
                .needs(usage.products.has_picture(), A_PICTURE),
            Setting::number("triangle", triangle, 0.0..=f64::from(u32::MAX))
                .help("The triangle to inspect, counted from 0 in the order of the file")
                .usually(0.0..=f64::from(usage.surroundings.triangles.saturating_sub(1)))
                .needs(now.open_inspector() == Inspector::Triangle, "--inspect triangle")
                .needs(usage.products.has_picture(), A_PICTURE),
            repair_setting(&mut settings.repair),
        ]
    }

    fn analyse_meshes(&self, scene: &Scene, products: Products) -> RepairReport {
        if self.needs_inside(products) {
            scene.analyse_meshes(self.settings.repair, Analysis::Enclosure)
        } else {
            RepairReport::default()
        }
    }

    fn shared_uses(&self, usage: Usage) -> SharedUses {
        let is_drawn = self.draws_cells(usage.products);
        // Some formats have colours, and one has an up axis.
        let is_exported = usage.products.has(Product::Cells);
        let draws_slice = self.draws_slice(usage.products);
        SharedUses {
            camera: usage.products.has_picture(),
            up: is_drawn || draws_slice || is_exported,
            frozen_camera: is_drawn || draws_slice,
            background: usage.products.has_picture(),
            samples: is_drawn || draws_slice,
            texture: is_exported || (is_drawn && self.view.coloring == Coloring::Material),
            normal_map: draws_slice || (is_drawn && self.view.show_mesh),
        }
    }

    fn become_counterpart(&mut self, _: ModelKind) -> &'static [&'static str] {
        self.device = Device::Auto;
        self.settings.method = match self.settings.method {
            Method::Exact => Method::Conservative,
            _ => Method::Exact,
        };
        &["method", "device"]
    }

    fn forget_lengths(&mut self) {
        self.settings.voxel_size = None;
        self.settings.bounds = None;
        self.triangle = 0;
    }

    fn step(&mut self, step: Step, surroundings: Surroundings) {
        if self.open_inspector() == Inspector::Triangle {
            let last = surroundings.triangles.saturating_sub(1);
            self.triangle = self.triangle.saturating_add_signed(step.sign()).min(last);
            return;
        }
        if self.show_distance {
            let hundredths = (100.0 * self.slice).round() + step.sign() as f32;
            self.slice = hundredths.clamp(0.0, 100.0) / 100.0;
            return;
        }
        let fineness = if step == Step::More { 1.25 } else { 0.8 };
        if let Some(size) = &mut self.settings.voxel_size {
            *size /= fineness;
        } else {
            let grid = (f64::from(self.settings.grid) * fineness).round() as u32;
            self.settings.grid = grid.clamp(2, 2048);
        }
    }

    fn next_inspector(&mut self) {
        self.inspector = self.inspector.next();
    }

    fn check(&self) -> Result<()> {
        let method = self.settings.method;
        require!(
            self.device != Device::Cpu || method == Method::Exact,
            "--method {} runs only on the GPU; leave out --device cpu",
            method.name()
        );
        Ok(())
    }
}
