//! The outlines' settings, as the command line and the window change them.

use crate::base::product::{Product, Products};
use crate::mesh::topology::Analysis;
use crate::outline::{Lighting, MOST_PIXELS, Method, Settings, Shading, VECTORS, WidthUnit};
use crate::scene::RepairReport;
use crate::settings::{
    A_PICTURE, ModelKind, Preset, Setting, SharedUses, Surroundings, Usage, settings,
};
use crate::tools::technique_options::{Step, TechniqueOptions, WindowLook};
use crate::{Camera, Color, Lights, Progress, Result, Scene};

settings! {
    #[derive(Copy)]
    pub struct OutlineOptions {
        /// The lines and the cuts.
        settings: Settings = Settings::default() => table(made),
        /// Shows the vector drawing in the picture, as it would be written. Layers, a profile and a sheet always are.
        show_drawing: bool = false => flag("show-drawing")
            .group(VECTORS)
            .needs_output(usage.products.has_picture(), A_PICTURE)
            .needs(!now.settings.is_only_a_drawing(), "no --layers, --profile or --sheet"),
    }

    fn table(now, usage: Usage) {
        let made = now.library_usage(usage);
    }
}

impl OutlineOptions {
    pub fn new(preset: Preset) -> Self {
        let settings = match preset {
            Preset::Default => Settings::default(),
            Preset::Original => Settings::original(),
        };
        Self {
            settings,
            show_drawing: false,
        }
    }

    /// Whether a picture shows the vector drawing, in place of the outlined model.
    pub fn shows_drawing(&self) -> bool {
        self.show_drawing || self.settings.is_only_a_drawing()
    }

    /// What the library has to make. A picture of the drawing needs only its lines.
    fn library_usage(&self, usage: Usage) -> Usage {
        if !self.shows_drawing() {
            return usage;
        }
        Usage {
            products: usage
                .products
                .without(Product::Picture)
                .with(Product::Lines),
            ..usage
        }
    }

    /// Unsets the line width if the method or the unit differs from `before`, since the number would then mean
    /// something else. The window's panel calls it after an edit.
    pub fn drop_outdated_width(&mut self, before: &Self) {
        let [now, before] = [self.settings, before.settings];
        if now.method != before.method || now.width_unit != before.width_unit {
            self.settings.width = None;
        }
    }
}

impl TechniqueOptions for OutlineOptions {
    fn settings(&mut self, usage: Usage) -> Vec<Setting<'_>> {
        self.table(usage)
    }

    fn analyse_meshes(
        &self,
        scene: &Scene,
        _: Products,
        progress: &Progress,
    ) -> Result<RepairReport> {
        let Settings {
            section,
            layers,
            repair,
            ..
        } = self.settings;
        let analysis = if section.is_some() || layers.is_some() {
            Analysis::Enclosure
        } else {
            Analysis::Topology
        };
        scene.analyse_with_progress(repair, analysis, progress)?;
        Ok(scene.analyse_meshes(repair, analysis))
    }

    fn shared_uses(&self, usage: Usage) -> SharedUses {
        self.settings.shared_uses(self.library_usage(usage))
    }

    fn switch_to_comparison_method(&mut self, _: ModelKind) -> &'static [&'static str] {
        self.settings.width = None;
        self.settings.method = match self.settings.method {
            Method::CandidateQuads => Method::Edges,
            _ => Method::CandidateQuads,
        };
        &["method"]
    }

    fn use_window_look(&mut self, look: WindowLook) {
        if look == WindowLook::Best && self.settings.lighting == Lighting::Studio {
            self.settings.shading = Shading::Pbr;
            self.settings.lights.occlusion = true;
        }
    }

    fn lights(&mut self) -> Option<&mut Lights> {
        Some(&mut self.settings.lights)
    }

    fn scale_automatic_lengths(&mut self, scale: f64) {
        self.settings = self.settings.with_lengths_scaled(scale);
    }

    fn forget_lengths(&mut self) {
        self.settings.section = None;
        self.settings.section_shift = 0.0;
        self.settings.layers = None;
        if self.settings.unit() == WidthUnit::Model {
            self.settings.width = None;
        }
    }

    fn step(&mut self, step: Step, surroundings: Surroundings) {
        let scaled = self.settings.with_lengths_scaled(surroundings.length_scale);
        let settings = &mut self.settings;
        let sign = step.sign() as f32;
        if settings.method == Method::Normal {
            settings.grazing = (settings.grazing + 2.0 * sign).clamp(0.0, 90.0);
            return;
        }
        let (steps_a_unit, most) = match settings.unit() {
            WidthUnit::Pixels => (2.0, MOST_PIXELS),
            WidthUnit::Model => (1000.0 / surroundings.length_scale, f32::MAX),
        };
        let steps = (f64::from(scaled.line_width()) * steps_a_unit).round() + f64::from(sign);
        settings.width = Some(((steps.max(1.0) / steps_a_unit) as f32).min(most));
    }

    fn check(&self) -> Result<()> {
        self.settings.check()
    }

    fn original_camera(&self) -> Option<Camera> {
        Some(Settings::original_camera())
    }

    fn default_background(&self) -> Color {
        Color::WHITE
    }
}
