//! The table of the voxelizers' settings.

use crate::base::choice::{Choice, choice};
use crate::base::error::require;
use crate::base::limits::GRID_SIDE;
use crate::mesh::topology::Reading;
use crate::scene::RepairAccount;
use crate::tools::run::model::ModelKind;
use crate::tools::setting::surroundings::Surroundings;
use crate::tools::setting::technique_options::{
    A_PICTURE, Preset, SharedUses, Step, TechniqueOptions, Usage, repair_setting,
};
use crate::tools::setting::{LENGTHS, Role, Setting};
use crate::voxel::{Coloring, Fill, Method, Settings, ViewSettings};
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
        }
    }

    /// Only the report's methods have cameras to look through.
    pub fn open_inspector(&self) -> Inspector {
        match self.settings.method {
            Method::Exact => Inspector::None,
            _ => self.inspector,
        }
    }

    fn draws_cells(&self, usage: Usage) -> bool {
        usage.wanted.has_picture() && self.open_inspector() == Inspector::None
    }
}

impl TechniqueOptions for VoxelOptions {
    fn settings(&mut self, usage: Usage) -> Vec<Setting<'_>> {
        const SURFACE: &str = "--fill surface or solid";
        const CELLS: &str = "a picture among the outputs, and no inspector";
        let now = *self;
        let is_drawn = self.draws_cells(usage);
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
        } = self;
        vec![
            Setting::choice("method", &mut settings.method)
                .help("How the surface's cells are found; all but exact are the report's steps, with their flaws")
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
                .help("Whether the grid is centred on the mesh, or starts at its low corner as in the report")
                .needs(now.settings.bounds.is_none(), "a grid that --bounds does not place"),
            Setting::number("padding", &mut settings.padding, 0.0..=GRID_SIDE.most as f64)
                .help("Cells that are added on each side of the grid")
                .usually(0.0..=32.0),
            Setting::choice("device", device)
                .help("Where the surface is voxelized; auto takes a hardware GPU if there is one")
                .comes_to(automatic_device.name())
                .needs(has_surface, SURFACE),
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
                .help("Looks at the report's three projections, or at the pixels that one triangle gets")
                .needs(now.settings.method != Method::Exact, "another method than exact")
                .needs(usage.wanted.has_picture(), A_PICTURE),
            Setting::number("triangle", triangle, 0.0..=f64::from(u32::MAX))
                .help("The triangle to inspect, counted from 0 in the order of the file")
                .usually(0.0..=f64::from(usage.surroundings.triangles.saturating_sub(1)))
                .needs(now.open_inspector() == Inspector::Triangle, "--inspect triangle")
                .needs(usage.wanted.has_picture(), A_PICTURE),
            repair_setting(&mut settings.repair),
        ]
    }

    fn read_meshes(&self, scene: &Scene) -> RepairAccount {
        match self.settings.fill {
            Fill::Surface => RepairAccount::default(),
            Fill::Solid | Fill::Inside => scene.read_meshes(self.settings.repair, Reading::Inside),
        }
    }

    fn shared_uses(&self, usage: Usage) -> SharedUses {
        let is_drawn = self.draws_cells(usage);
        // Some formats have colours, and one has an up axis.
        let is_exported = usage.wanted.has_exports();
        SharedUses {
            camera: usage.wanted.has_picture(),
            up: is_drawn || is_exported,
            frozen_camera: is_drawn,
            background: usage.wanted.has_picture(),
            samples: is_drawn,
            texture: is_exported || (is_drawn && self.view.coloring == Coloring::Material),
            normal_map: is_drawn && self.view.show_mesh,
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
