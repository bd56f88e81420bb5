//! Render's options: the library's settings, and those that only the command line and the window have.

use std::ops::RangeInclusive;

use glam::UVec2;

use super::pixel_grid::{Pixel, PixelGrid};
use crate::base::choice::{Choice, choice};
use crate::base::limits::PICTURE_SIDE;
use crate::base::product::{Product, Products};
use crate::raster::{Algorithm, Form, GivenSettings, RenderMethod, Settings, Shading};
use crate::scene::RepairReport;
use crate::settings::{
    A_PICTURE, Group, LENGTHS, ModelKind, Preset, Role, Setting, SharedUses, Surroundings, Usage,
    settings,
};
use crate::tools::technique_options::{Step, TechniqueOptions, WindowLook};
use crate::{Color, Lights, Progress, Result, Scene};

const PYRAMID_LEVELS: RangeInclusive<u32> = 0..=4;
const NODE_DEPTHS: RangeInclusive<u32> = 1..=64;

choice! {
    pub enum Inspector {
        None = "none",
        Row = "row",
        Pyramid = "pyramid",
        Nodes = "nodes",
        Step = "step",
    }
}

settings! {
    #[derive(Copy)]
    pub struct RenderOptions {
        /// The library's settings.
        given: GivenSettings = GivenSettings::default() => table(usage, |method| method != RenderMethod::All),
        /// Looks inside: one row's edges and spans, the depth pyramid, the octree's nodes, or an original's `--step`.
        inspector: Inspector = Inspector::None => choice_among("inspect", |inspector| now.has_inspector(inspector))
            .group(Group::INSPECTORS)
            .needs(now.given.method != RenderMethod::Gl, "an algorithm of the CPU")
            .needs(now.inspector != Inspector::Step || now.has_steps(), "--form original")
            .needs_output(is_drawn, A_PICTURE),
        /// Draws only this many rows of pixels, and shows them large with their grid. Arrays have that size.
        pixel_rows: Option<u32> = None => number("pixel-rows", 1.0..=PICTURE_SIDE.most as f64)
            .group(Group::INSPECTORS)
            .usually(4.0..=256.0)
            .if_unset(usage.surroundings.picture_height)
            .needs(now.given.method != RenderMethod::Gl, "an algorithm of the CPU"),
        /// Lists the triangles over this pixel, with their depths and fates, and outlines the one that it shows.
        pixel: Option<Pixel> = None => text("pixel", "COLUMN,ROW")
            .group(Group::INSPECTORS)
            .role(Role::SetByWindow)
            .needs(now.given.method != RenderMethod::Gl, "an algorithm of the CPU")
            .needs_output(is_drawn, A_PICTURE),
        /// The row to inspect, by default the middle one; in the window, drag it.
        row: Option<u32> = None => number("row", 0.0..=(PICTURE_SIDE.most - 1) as f64)
            .group(Group::INSPECTORS)
            .usually(0.0..=f64::from(height - 1))
            .if_unset(height / 2)
            .needs(open == Inspector::Row, "--inspect row")
            .needs_output(is_drawn, A_PICTURE),
        /// The pyramid's level to show: 0 is the pixels, and 1 to 4 are cells of 8 to 64 pixels, or of 2 to 16 in the
        /// original form.
        pyramid_level: u32 = 1 => number("pyramid-level", as_reals(PYRAMID_LEVELS))
            .group(Group::INSPECTORS)
            .needs(open == Inspector::Pyramid, "--inspect pyramid")
            .needs_output(is_drawn, A_PICTURE),
        /// How many levels of the octree are told apart.
        node_depth: u32 = 3 => number("node-depth", as_reals(NODE_DEPTHS))
            .group(Group::INSPECTORS)
            .usually(1.0..=10.0)
            .needs(open == Inspector::Nodes, "--inspect nodes")
            .needs_output(is_drawn, A_PICTURE),
        /// What depths are multiplied by in a PNG; 1000 makes millimetres of metres.
        depth_scale: f64 = 1000.0 => number("depth-scale", LENGTHS)
            .group(Group::ADVANCED)
            .usually(1.0..=10_000.0)
            .role(Role::Export)
            .needs_output(usage.products.has(Product::DepthLevels), "--depth with a .png file"),
    }

    fn table(now, usage: Usage) {
        let is_drawn = usage.products.has_frame();
        let open = now.open_inspector();
        let height = now.pixel_rows.unwrap_or(usage.surroundings.picture_height);
    }
}

fn as_reals(range: RangeInclusive<u32>) -> RangeInclusive<f64> {
    f64::from(*range.start())..=f64::from(*range.end())
}

impl RenderOptions {
    pub fn new(preset: Preset) -> Self {
        Self {
            given: GivenSettings::new(preset),
            ..Self::default()
        }
    }

    pub fn with_method(mut self, method: RenderMethod) -> Self {
        self.given.method = method;
        self
    }

    pub fn with_shading(mut self, shading: Shading) -> Self {
        self.given.rest.shading = shading;
        self
    }

    /// The side in pixels of the cells that the pyramid inspector shows.
    pub fn pyramid_cell_side(&self) -> i32 {
        if self.pyramid_level == 0 || self.given.rest.form == Form::Original {
            1 << self.pyramid_level
        } else {
            4 << self.pyramid_level
        }
    }

    pub fn runs(self) -> Vec<Self> {
        if self.given.method != RenderMethod::All {
            return vec![self];
        }
        let with = |&algorithm| self.with_method(RenderMethod::Cpu(algorithm));
        Algorithm::ALL.iter().map(with).collect()
    }

    /// The inspector that is shown. There is none with `gl`, since the driver cannot be inspected.
    pub fn open_inspector(&self) -> Inspector {
        match self.given.method {
            RenderMethod::Gl => Inspector::None,
            _ if self.inspector == Inspector::Step && !self.has_steps() => Inspector::None,
            _ => self.inspector,
        }
    }

    /// Whether the algorithm has what an inspector shows. The window offers only those.
    pub fn has_inspector(&self, inspector: Inspector) -> bool {
        let is_any = |algorithms: &[Algorithm]| {
            algorithms
                .iter()
                .any(|&algorithm| self.given.method.includes(algorithm))
        };
        match inspector {
            Inspector::None => true,
            Inspector::Row => is_any(&[Algorithm::Scanline, Algorithm::Interval]),
            Inspector::Pyramid => is_any(&[Algorithm::Hzb, Algorithm::Octree]),
            Inspector::Nodes => is_any(&[Algorithm::Octree]),
            Inspector::Step => self.has_steps(),
        }
    }

    /// The warning for an inspector that the algorithm does not have. It is drawn anyway, as it always was.
    pub fn warning_of_foreign_inspector(&self) -> Option<String> {
        let owner = match self.open_inspector() {
            inspector if self.has_inspector(inspector) => return None,
            Inspector::Row => Algorithm::Scanline,
            Inspector::Pyramid => Algorithm::Hzb,
            _ => Algorithm::Octree,
        };
        Some(format!(
            "{} has no {} to inspect, so this shows what {} would have",
            self.given.method.name(),
            self.inspector.name(),
            owner.name()
        ))
    }

    /// Whether the picture shows how the algorithm went about it, and not only the model.
    pub fn shows_its_algorithm(&self) -> bool {
        self.shows_single_samples() || self.open_inspector() != Inspector::None
    }

    /// Closes the inspector if the algorithm has changed to one without it.
    pub fn drop_outdated_inspector(&mut self, before: &Self) {
        if before.has_inspector(self.inspector) && !self.has_inspector(self.inspector) {
            self.inspector = Inspector::None;
        }
    }

    /// The library's settings, with the step that is watched.
    pub fn library_settings(&self) -> Settings {
        Settings {
            step: self.watched_step(),
            ..self.given.settings()
        }
    }

    pub fn pixel_grid(&self, picture_size: UVec2) -> PixelGrid {
        PixelGrid::new(picture_size, self.pixel_rows)
    }

    /// Prepares for a picture of another size, so that a step, a row and a pixel that were chosen stay what they are.
    pub fn keep_pixels(&mut self, from: UVec2, to: UVec2) {
        let is_placed = self.watched_step().is_some() || self.row.is_some() || self.pixel.is_some();
        if !is_placed {
            return;
        }
        let before = self.pixel_grid(from).size;
        self.pixel_rows = Some(before.y);
        let added_columns = self.pixel_grid(to).size.x as i32 - before.x as i32;
        if let Some(Pixel(pixel)) = &mut self.pixel {
            pixel.x = pixel.x.saturating_add_signed(added_columns / 2);
        }
    }

    /// The row that the row inspector shows, in a picture of this height.
    pub fn inspected_row(&self, height: u32) -> u32 {
        self.row.unwrap_or(height / 2).min(height - 1)
    }

    pub fn warning_of_missing_row(&self, height: u32) -> Option<String> {
        let asked = self.row.filter(|&row| row >= height)?;
        let shown = self.inspected_row(height);
        Some(format!(
            "--row {asked} is below the picture, so its last row, {shown}, is shown"
        ))
    }

    /// Whether something is shown that needs a frame with one sample per pixel.
    pub fn shows_single_samples(&self) -> bool {
        let names_pixels =
            self.pixel_rows.is_some() || self.pixel.is_some() || self.watched_step().is_some();
        let is_on_cpu = self.given.method != RenderMethod::Gl;
        (is_on_cpu && names_pixels)
            || matches!(self.open_inspector(), Inspector::Row | Inspector::Pyramid)
    }
}

impl TechniqueOptions for RenderOptions {
    fn settings(&mut self, usage: Usage) -> Vec<Setting<'_>> {
        self.table(usage)
    }

    fn analyse_meshes(
        &self,
        scene: &Scene,
        _: Products,
        progress: &Progress,
    ) -> Result<RepairReport> {
        let settings = self.given.settings();
        scene.analyse_with_progress(settings.repair, settings.analysis(scene), progress)?;
        Ok(settings.analyse_meshes(scene))
    }

    fn shared_uses(&self, usage: Usage) -> SharedUses {
        let mut uses = self.given.shared_uses(usage);
        uses.samples &= !self.shows_single_samples();
        uses
    }

    fn use_window_look(&mut self, look: WindowLook) {
        self.given.rest.shading = Shading::Smooth;
        if look == WindowLook::Best {
            self.given.rest.shading = Shading::Pbr;
            self.given.rest.lights = Lights::FULL;
        }
    }

    fn lights(&mut self) -> Option<&mut Lights> {
        Some(&mut self.given.rest.lights)
    }

    fn check(&self) -> Result<()> {
        self.given.rest.lights.check()
    }

    fn default_background(&self) -> Color {
        self.given.rest.default_background()
    }

    fn switch_to_comparison_method(&mut self, _: ModelKind) -> &'static [&'static str] {
        if !self.given.method.has_two_forms() {
            self.given.method = RenderMethod::Cpu(Algorithm::Scanline);
            return &["algorithm"];
        }
        self.given.rest.form = match self.given.rest.form {
            Form::Tuned => Form::Original,
            Form::Original => Form::Tuned,
        };
        &["form"]
    }

    fn next_inspector(&mut self) {
        self.inspector = self.inspector.next();
        while !self.has_inspector(self.inspector) {
            self.inspector = self.inspector.next();
        }
    }

    fn close_inspector(&mut self) -> bool {
        if self.pixel.take().is_some() {
            return true;
        }
        let was_open = self.open_inspector() != Inspector::None || self.watched_step().is_some();
        self.inspector = Inspector::None;
        self.given.rest.step = None;
        was_open
    }

    fn has_steps(&self) -> bool {
        self.given.rest.form == Form::Original && self.given.method.has_two_forms()
    }

    fn watched_step(&self) -> Option<u32> {
        let last = (self.inspector == Inspector::Step).then_some(u32::MAX);
        self.given.rest.step.or(last).filter(|_| self.has_steps())
    }

    fn stop_at(&mut self, step: u32) {
        self.given.rest.step = Some(step);
    }

    fn mark_steps(&mut self) {
        if !self.given.method.has_two_forms() {
            self.given.method = RenderMethod::Cpu(Algorithm::Scanline);
        }
        self.given.rest.form = Form::Original;
        if self.inspector == Inspector::None {
            self.inspector = Inspector::Step;
        }
    }

    fn forget_lengths(&mut self) {
        self.pixel = None;
    }

    fn step(&mut self, step: Step, _: Surroundings) {
        let (value, range) = match self.inspector {
            Inspector::Pyramid => (&mut self.pyramid_level, PYRAMID_LEVELS),
            Inspector::Nodes => (&mut self.node_depth, NODE_DEPTHS),
            Inspector::None | Inspector::Row | Inspector::Step => return,
        };
        *value = value
            .saturating_add_signed(step.sign())
            .clamp(*range.start(), *range.end());
    }
}
