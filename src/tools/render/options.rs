//! The table of the renderers' settings.

use std::ops::RangeInclusive;

use crate::base::choice::{Choice, choice};
use crate::base::limits::PICTURE_SIDE;
use crate::base::product::Products;
use crate::raster::{Algorithm, Cull, Form, Settings, Shading};
use crate::scene::RepairReport;
use crate::settings::{
    A_PICTURE, LENGTHS, ModelKind, Preset, Role, Setting, SharedUses, Surroundings, Usage,
};
use crate::tools::technique_options::{Step, TechniqueOptions, repair_setting};
use crate::{Repair, Scene};

const PYRAMID_LEVELS: RangeInclusive<u32> = 0..=4;
const NODE_DEPTHS: RangeInclusive<u32> = 1..=64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RenderMethod {
    Cpu(Algorithm),
    Gl,
    /// Each of the CPU's in turn. Where only one picture is shown, it is the octree's.
    All,
}

impl Choice for RenderMethod {
    const ALL: &'static [Self] = &[
        Self::Cpu(Algorithm::Octree),
        Self::Cpu(Algorithm::Hzb),
        Self::Cpu(Algorithm::Scanline),
        Self::Cpu(Algorithm::Interval),
        Self::Cpu(Algorithm::ZBuffer),
        Self::Gl,
        Self::All,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Cpu(algorithm) => algorithm.name(),
            Self::Gl => "gl",
            Self::All => "all",
        }
    }
}

choice! {
    pub enum Inspector {
        None = "none",
        Row = "row",
        Pyramid = "pyramid",
        Nodes = "nodes",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RenderOptions {
    pub method: RenderMethod,
    pub form: Form,
    /// `None` is what the algorithm's report does, in its original form.
    pub cull: Option<Cull>,
    pub shading: Shading,
    pub repair: Repair,
    pub inspector: Inspector,
    pub row: Option<u32>,
    pub pyramid_level: u32,
    pub node_depth: u32,
    pub depth_scale: f64,
}

impl Default for RenderOptions {
    fn default() -> Self {
        let settings = Settings::default();
        Self {
            method: RenderMethod::Cpu(settings.algorithm),
            form: settings.form,
            cull: None,
            shading: settings.shading,
            repair: settings.repair,
            inspector: Inspector::None,
            row: None,
            pyramid_level: 1,
            node_depth: 3,
            depth_scale: 1000.0,
        }
    }
}

impl RenderOptions {
    pub fn new(preset: Preset) -> Self {
        match preset {
            Preset::Default => Self::default(),
            Preset::Original => Self {
                form: Form::Original,
                repair: Repair::Off,
                ..Self::default()
            },
        }
    }

    fn has_two_forms(&self) -> bool {
        !matches!(
            self.method,
            RenderMethod::Gl | RenderMethod::Cpu(Algorithm::ZBuffer)
        )
    }

    fn automatic_cull(&self) -> Cull {
        match (self.method, self.form) {
            (RenderMethod::Cpu(Algorithm::Interval), Form::Original) => Cull::Back,
            _ => Cull::None,
        }
    }

    /// The side in pixels of the cells that the pyramid inspector shows.
    pub fn pyramid_cell_side(&self) -> i32 {
        if self.pyramid_level == 0 || self.form == Form::Original {
            1 << self.pyramid_level
        } else {
            4 << self.pyramid_level
        }
    }

    pub fn library_settings(&self) -> Settings {
        Settings {
            algorithm: match self.method {
                RenderMethod::Cpu(algorithm) => algorithm,
                RenderMethod::Gl | RenderMethod::All => Algorithm::Octree,
            },
            form: self.form,
            cull: self.cull.unwrap_or(self.automatic_cull()),
            shading: self.shading,
            repair: self.repair,
        }
    }

    pub fn runs(self) -> Vec<Self> {
        if self.method != RenderMethod::All {
            return vec![self];
        }
        let with = |&algorithm| Self {
            method: RenderMethod::Cpu(algorithm),
            ..self
        };
        Algorithm::ALL.iter().map(with).collect()
    }

    /// The driver cannot be looked into.
    pub fn open_inspector(&self) -> Inspector {
        match self.method {
            RenderMethod::Gl => Inspector::None,
            _ => self.inspector,
        }
    }

    /// The row that the row inspector shows, in a picture of this height.
    pub fn inspected_row(&self, height: u32) -> u32 {
        self.row.unwrap_or(height / 2).min(height - 1)
    }

    pub fn shows_single_samples(&self) -> bool {
        matches!(self.open_inspector(), Inspector::Row | Inspector::Pyramid)
    }
}

impl TechniqueOptions for RenderOptions {
    fn settings(&mut self, usage: Usage) -> Vec<Setting<'_>> {
        let is_drawn = usage.products.has_frame();
        let is_on_cpu = self.method != RenderMethod::Gl;
        let open = self.open_inspector();
        let has_two_forms = self.has_two_forms();
        let automatic_cull = self.automatic_cull();
        let height = usage.surroundings.picture_height;
        let as_reals =
            |range: RangeInclusive<u32>| f64::from(*range.start())..=f64::from(*range.end());
        vec![
            Setting::choice_among("algorithm", &mut self.method, |method| method != RenderMethod::All)
                .help(
                    "How the nearest triangle is found; \
                     gl is the OpenGL driver, and all runs the five others in turn",
                )
                .role(Role::Method),
            Setting::choice("form", &mut self.form)
                .help("Whether the algorithm is tuned, or follows the original step for step on one thread")
                .needs(has_two_forms, "another algorithm than zbuffer or gl"),
            Setting::choice("cull", &mut self.cull)
                .help("Whether triangles that are seen from behind are left out; \
                     by default only by the original interval")
                .comes_to(automatic_cull.name()),
            Setting::choice("shading", &mut self.shading)
                .help("What the colours show")
                .for_subroutine("shade")
                .needs(is_drawn, A_PICTURE),
            Setting::choice("inspect", &mut self.inspector)
                .help("Looks inside: one row's edges and spans, the depth pyramid, or the octree's nodes")
                .needs(is_on_cpu, "an algorithm of the CPU")
                .needs(is_drawn, A_PICTURE),
            Setting::number("row", &mut self.row, 0.0..=(PICTURE_SIDE.most - 1) as f64)
                .help("The row to inspect, by default the middle one; in the window, drag it")
                .usually(0.0..=f64::from(height - 1))
                .if_unset(height / 2)
                .needs(open == Inspector::Row, "--inspect row")
                .needs(is_drawn, A_PICTURE),
            Setting::number("pyramid-level", &mut self.pyramid_level, as_reals(PYRAMID_LEVELS))
                .help("0 is the pixels, and 1 to 4 are cells of 8 to 64 pixels, or of 2 to 16 in the original form")
                .needs(open == Inspector::Pyramid, "--inspect pyramid")
                .needs(is_drawn, A_PICTURE),
            Setting::number("node-depth", &mut self.node_depth, as_reals(NODE_DEPTHS))
                .help("How many levels of the octree are told apart")
                .usually(1.0..=10.0)
                .needs(open == Inspector::Nodes, "--inspect nodes")
                .needs(is_drawn, A_PICTURE),
            Setting::number("depth-scale", &mut self.depth_scale, LENGTHS)
                .help("What depths are multiplied by in a PNG; 1000 makes millimetres of metres")
                .usually(1.0..=10_000.0)
                .role(Role::Export),
            repair_setting(&mut self.repair),
        ]
    }

    fn analyse_meshes(&self, scene: &Scene, _: Products) -> RepairReport {
        self.library_settings().analyse_meshes(scene)
    }

    fn shared_uses(&self, usage: Usage) -> SharedUses {
        let is_drawn = usage.products.has_frame();
        SharedUses {
            frozen_camera: is_drawn || self.method != RenderMethod::Gl,
            background: is_drawn,
            samples: is_drawn && !self.shows_single_samples(),
            texture: is_drawn && matches!(self.shading, Shading::Flat | Shading::Smooth),
            normal_map: is_drawn && matches!(self.shading, Shading::Smooth | Shading::Normal),
            ..SharedUses::ALL
        }
    }

    fn take_window_shading(&mut self) {
        self.shading = Shading::Smooth;
    }

    fn become_counterpart(&mut self, _: ModelKind) -> &'static [&'static str] {
        if !self.has_two_forms() {
            self.method = RenderMethod::Cpu(Algorithm::Scanline);
            return &["algorithm"];
        }
        self.form = match self.form {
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
