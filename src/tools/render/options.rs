//! Render's options: the library's settings, and those that only the command line and the window have.

use std::ops::RangeInclusive;

use crate::base::choice::{Choice, choice};
use crate::base::limits::PICTURE_SIDE;
use crate::base::product::{Product, Products};
use crate::raster::{Algorithm, Form, GivenSettings, RenderMethod, Shading};
use crate::scene::RepairReport;
use crate::settings::{
    A_PICTURE, Group, LENGTHS, ModelKind, Preset, Role, Setting, SharedUses, Surroundings, Usage,
    settings,
};
use crate::tools::technique_options::{Step, TechniqueOptions};
use crate::{Progress, Result, Scene};

const PYRAMID_LEVELS: RangeInclusive<u32> = 0..=4;
const NODE_DEPTHS: RangeInclusive<u32> = 1..=64;

choice! {
    pub enum Inspector {
        None = "none",
        Row = "row",
        Pyramid = "pyramid",
        Nodes = "nodes",
    }
}

settings! {
    #[derive(Copy)]
    pub struct RenderOptions {
        /// The library's settings.
        given: GivenSettings = GivenSettings::default() => table(usage, |method| method != RenderMethod::All),
        /// Looks inside: one row's edges and spans, the depth pyramid, or the octree's nodes.
        inspector: Inspector = Inspector::None => choice("inspect")
            .group(Group::INSPECTORS)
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
        let height = usage.surroundings.picture_height;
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
            _ => self.inspector,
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

    /// Whether the open inspector needs a frame with one sample per pixel.
    pub fn shows_single_samples(&self) -> bool {
        matches!(self.open_inspector(), Inspector::Row | Inspector::Pyramid)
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

    fn use_window_default_shading(&mut self) {
        self.given.rest.shading = Shading::Smooth;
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
    }

    fn step(&mut self, step: Step, _: Surroundings) {
        let (value, range) = match self.inspector {
            Inspector::Pyramid => (&mut self.pyramid_level, PYRAMID_LEVELS),
            Inspector::Nodes => (&mut self.node_depth, NODE_DEPTHS),
            Inspector::None | Inspector::Row => return,
        };
        *value = value
            .saturating_add_signed(step.sign())
            .clamp(*range.start(), *range.end());
    }
}
