//! Voxelize's options: the library's settings, and those that only the command line and the window have.

use crate::base::choice::{Choice, choice};
use crate::base::error::require;
use crate::base::product::{Product, Products};
use crate::mesh::topology::Analysis;
use crate::scene::RepairReport;
use crate::settings::{
    A_PICTURE, Group, ModelKind, Preset, Setting, SharedUses, Surroundings, Usage, settings,
};
use crate::tools::run::device::Device;
use crate::tools::technique_options::{Step, TechniqueOptions};
use crate::voxel::settings::{CELLS, DISTANCES, DRAWING, DRAWN_CELLS, ORIGINAL, SOLID, SURFACE};
use crate::voxel::{
    Axis, Coloring, DistanceSettings, Fill, Method, RemeshSettings, Settings, ViewSettings,
};
use crate::{Progress, Result, Scene};

const SLICE: &str = "--show-distance, and a picture among the outputs";

choice! {
    pub enum Inspector {
        None = "none",
        Projections = "projections",
        Triangle = "triangle",
        Step = "step",
    }
}

settings! {
    #[derive(Copy)]
    pub struct VoxelOptions {
        /// The grid and the method.
        settings: Settings = Settings::default() => table(made, shows_axes),
        /// Where the surface is voxelized; `auto` takes the faster CPU, but in the window a hardware GPU.
        device: Device = Device::Auto => choice("device")
            .group(Group::ADVANCED)
            .resolves_to(automatic_device.name())
            .needs_output(made.products.has(Product::Cells), CELLS)
            .needs(now.settings.fill != Fill::Inside, SURFACE),
        /// Draws a slice of the distance field over the mesh, with contour lines, in place of the cells.
        show_distance: bool = false => flag("show-distance")
            .group(DISTANCES)
            .needs_output(has_picture, A_PICTURE)
            .needs(!now.inspector_fills_picture(), "no inspector"),
        /// Where the slice is, as a share of the grid.
        slice: f32 = 0.5 => number("slice", 0.0..=1.0).group(DISTANCES).needs(draws_slice, SLICE),
        /// The axis that the slice is square to.
        slice_axis: Axis = Axis::Z => choice("slice-axis").group(DISTANCES).needs(draws_slice, SLICE),
        /// The band and the sign of the distances.
        distances: DistanceSettings = DistanceSettings::default() => table(made),
        /// Draws the solid that `--remesh` writes, in place of the cells. `--cut` opens it.
        show_solid: bool = false => flag("show-solid")
            .group(SOLID)
            .needs_output(has_picture, A_PICTURE)
            .needs(!now.inspector_fills_picture() && !now.show_distance, "no inspector or --show-distance"),
        /// The offset, the wall and the simplification of the solid.
        remeshing: RemeshSettings = RemeshSettings::default() => table(made),
        /// The picture of the cells.
        view: ViewSettings = ViewSettings::default() => table(made, now.draws_solid(usage.products)),
        /// Draws the mesh's bounding box.
        show_box: bool = false => flag("show-box").group(DRAWING).needs(made.products.has_picture(), DRAWN_CELLS),
        /// Looks at the original's three projections, at the pixels that one triangle gets, or at its `--step`.
        inspector: Inspector = Inspector::None => choice("inspect")
            .group(ORIGINAL)
            .needs(now.settings.method != Method::Exact, "another method than exact")
            .needs_output(has_picture, A_PICTURE),
        /// The triangle to inspect, counted from 0 in the order of the file.
        triangle: u32 = 0 => number("triangle", 0.0..=f64::from(u32::MAX))
            .group(ORIGINAL)
            .usually(0.0..=f64::from(usage.surroundings.triangles.saturating_sub(1)))
            .needs(now.open_inspector() == Inspector::Triangle, "--inspect triangle")
            .needs_output(has_picture, A_PICTURE),
    }

    fn table(now, usage: Usage) {
        let made = Usage { products: now.library_products(usage.products), ..usage };
        let has_picture = usage.products.has_picture();
        let draws_slice = now.draws_slice(usage.products);
        let shows_axes = made.products.has_picture() && now.view.coloring == Coloring::Axis;
        let takes_gpu = usage.surroundings.has_hardware_gpu || now.settings.method != Method::Exact;
        let automatic_device = if takes_gpu { Device::Gpu } else { Device::Cpu };
    }
}

impl VoxelOptions {
    pub fn new(preset: Preset) -> Self {
        let settings = match preset {
            Preset::Default => Settings::default(),
            Preset::Original => Settings::original(),
        };
        Self {
            settings,
            ..Self::default()
        }
    }

    /// The products that the library has to make for the requested `products`: any of the cells, their picture,
    /// distances and the solid.
    fn library_products(&self, products: Products) -> Products {
        let cells = self.needs_cells(products).then_some(Product::Cells);
        let picture = self.draws_cells(products).then_some(Product::Picture);
        let solid = self.needs_solid(products).then_some(Product::Mesh);
        [cells, picture, solid, self.needed_distances(products)]
            .into_iter()
            .flatten()
            .collect()
    }

    /// The inspector that is shown. Only the report's methods have cameras to look through.
    pub fn open_inspector(&self) -> Inspector {
        match self.settings.method {
            Method::Exact => Inspector::None,
            _ => self.inspector,
        }
    }

    /// Whether the open inspector paints a picture of its own, in place of the cells.
    pub fn inspector_fills_picture(&self) -> bool {
        matches!(
            self.open_inspector(),
            Inspector::Projections | Inspector::Triangle
        )
    }

    pub fn draws_slice(&self, products: Products) -> bool {
        products.has_picture() && self.show_distance && !self.inspector_fills_picture()
    }

    pub fn draws_cells(&self, products: Products) -> bool {
        products.has_picture()
            && !self.show_distance
            && !self.show_solid
            && !self.inspector_fills_picture()
    }

    pub fn draws_solid(&self, products: Products) -> bool {
        products.has_picture()
            && !self.show_distance
            && self.show_solid
            && !self.inspector_fills_picture()
    }

    pub fn needs_solid(&self, products: Products) -> bool {
        products.has(Product::Mesh) || self.draws_solid(products)
    }

    /// The settings with a fixed method and fill. Those affect neither distances nor the solid, so changing them keeps
    /// what is cached.
    pub fn grid_settings(&self) -> Settings {
        Settings {
            method: Method::Exact,
            fill: Fill::Inside,
            ..self.settings
        }
    }

    /// The settings of the solid. `--unsigned` is one flag for it and for distances.
    pub fn solid_settings(&self) -> RemeshSettings {
        RemeshSettings {
            unsigned: self.distances.unsigned,
            ..self.remeshing
        }
    }

    /// Whether a run has to make the grid: to export or label it, to count its cells, or for any picture but a slice or
    /// the solid.
    pub fn needs_cells(&self, products: Products) -> bool {
        let shows_cells =
            products.has_picture() && !self.draws_slice(products) && !self.draws_solid(products);
        shows_cells
            || products.has(Product::Cells)
            || products.has(Product::Labels)
            || products.has(Product::Figures)
    }

    /// The distances that a run needs: the whole field, only its narrow band, or `None`.
    pub fn needed_distances(&self, products: Products) -> Option<Product> {
        if products.has(Product::Distances) || self.draws_slice(products) {
            return Some(Product::Distances);
        }
        products
            .has(Product::DistanceBand)
            .then_some(Product::DistanceBand)
    }

    /// Whether a run has to tell the inside from the outside: to fill cells, to sign distances, or to find the skin.
    pub fn needs_inside(&self, products: Products) -> bool {
        let fills = self.needs_cells(products) && self.settings.fill != Fill::Surface;
        let is_measured = self.needed_distances(products).is_some();
        let has_signs = (is_measured || self.needs_solid(products)) && !self.distances.unsigned;
        let has_skin = products.has(Product::Fractions) || products.has(Product::SurfaceParticles);
        fills || has_signs || has_skin || (is_measured && self.distances.skin)
    }
}

impl TechniqueOptions for VoxelOptions {
    fn settings(&mut self, usage: Usage) -> Vec<Setting<'_>> {
        self.table(usage)
    }

    fn analyse_meshes(
        &self,
        scene: &Scene,
        products: Products,
        progress: &Progress,
    ) -> Result<RepairReport> {
        if !self.needs_inside(products) {
            return Ok(RepairReport::default());
        }
        scene.analyse_with_progress(self.settings.repair, Analysis::Enclosure, progress)?;
        let report = scene.analyse_meshes(self.settings.repair, Analysis::Enclosure);
        // Even without repair, the edges are needed to warn of an open mesh. Finding them here keeps that out of the
        // voxelizer's time.
        scene.open_edges(self.settings.repair);
        Ok(report)
    }

    fn shared_uses(&self, usage: Usage) -> SharedUses {
        let is_drawn = self.draws_cells(usage.products);
        // Some voxel formats store colours, and one has an up axis, so an export uses the texture and the up axis.
        let is_exported = usage.products.has(Product::Cells);
        let draws_slice = self.draws_slice(usage.products);
        let is_seen = is_drawn || draws_slice || self.draws_solid(usage.products);
        SharedUses {
            camera: usage.products.has_picture(),
            up: is_seen || is_exported,
            frozen_camera: is_seen,
            background: usage.products.has_picture(),
            samples: is_seen,
            texture: is_exported || (is_drawn && self.view.coloring == Coloring::Material),
            normal_map: draws_slice || (is_drawn && self.view.show_mesh),
            height_map: false,
            environment: false,
        }
    }

    fn switch_to_comparison_method(&mut self, _: ModelKind) -> &'static [&'static str] {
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
        self.remeshing = RemeshSettings::default();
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
        if self.has_steps() {
            self.inspector = self.inspector.next();
        }
    }

    fn close_inspector(&mut self) -> bool {
        let was_open = self.open_inspector() != Inspector::None || self.watched_step().is_some();
        self.inspector = Inspector::None;
        self.settings.step = None;
        was_open
    }

    fn has_steps(&self) -> bool {
        self.settings.method != Method::Exact
    }

    fn watched_step(&self) -> Option<u32> {
        let last = (self.inspector == Inspector::Step).then_some(u32::MAX);
        self.settings.step.or(last).filter(|_| self.has_steps())
    }

    fn stop_at(&mut self, step: u32) {
        self.settings.step = Some(step);
    }

    fn mark_steps(&mut self) {
        if !self.has_steps() {
            self.switch_to_comparison_method(ModelKind::Loaded);
        }
        if self.inspector == Inspector::None {
            self.inspector = Inspector::Step;
        }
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
