//! Tessellation's settings, as the command line and the window change them.

use crate::base::product::{Product, Products};
use crate::mesh::topology::Analysis;
use crate::scene::RepairReport;
use crate::settings::{
    Group, ModelKind, Preset, Role, Setting, SharedUses, Surroundings, Usage, settings,
};
use crate::tessellate::{
    Coloring, Look, MOST_LEVEL, MOST_ROUNDS, Rules, Settings, Shading, Surface,
};
use crate::tools::run::device::Device;
use crate::tools::technique_options::{Step, TechniqueOptions, WindowLook};
use crate::{Camera, Color, Lights, Progress, Result, Scene};

settings! {
    #[derive(Copy)]
    pub struct TessellateOptions {
        /// The surface and its levels.
        settings: Settings = Settings::default() => table(usage),
        /// Where an exported mesh is made; `auto` takes the CPU, but the GPU for edited shaders, and in the window a
        /// hardware GPU for curved triangles.
        device: Device = Device::Auto => choice("device")
            .group(Group::ADVANCED)
            .role(Role::Export)
            .needs(now.settings.rules() != Some(Rules::Loop), "another surface than loop")
            .needs_output(usage.products.has(Product::Mesh), "a mesh among the outputs"),
    }

    fn table(now, usage: Usage) {}
}

impl TessellateOptions {
    pub fn new(preset: Preset) -> Self {
        let settings = match preset {
            Preset::Default => Settings::default(),
            Preset::Original => Settings::original(),
        };
        settings.into()
    }

    /// Resets a surface or a colouring that works only on the octants, for when a mesh takes their place.
    pub fn drop_what_needs_octants(&mut self) {
        self.settings
            .surface
            .take_if(|surface| surface.needs_octants());
        if self.settings.coloring.needs_octants() {
            self.settings.coloring = Coloring::Material;
        }
    }
}

impl From<Settings> for TessellateOptions {
    fn from(settings: Settings) -> Self {
        Self {
            settings,
            device: Device::Auto,
        }
    }
}

impl TechniqueOptions for TessellateOptions {
    fn settings(&mut self, usage: Usage) -> Vec<Setting<'_>> {
        self.table(usage)
    }

    fn analyse_meshes(
        &self,
        scene: &Scene,
        _: Products,
        progress: &Progress,
    ) -> Result<RepairReport> {
        scene.analyse_with_progress(self.settings.repair, Analysis::Enclosure, progress)?;
        Ok(scene.analyse_meshes(self.settings.repair, Analysis::Enclosure))
    }

    fn shared_uses(&self, usage: Usage) -> SharedUses {
        self.settings.shared_uses(usage)
    }

    fn switch_to_comparison_method(&mut self, model: ModelKind) -> &'static [&'static str] {
        if model == ModelKind::Loaded {
            // A tessellated mesh is compared with the same mesh untessellated.
            self.settings.surface = Some(Surface::Flat);
            self.settings.level = Some(1);
            return &["surface", "level"];
        }
        self.settings.surface = None;
        self.settings.look = match self.settings.look {
            Look::Report => Look::Mended,
            Look::Mended => Look::Report,
        };
        &["look"]
    }

    fn step(&mut self, step: Step, surroundings: Surroundings) {
        let is_loop = self.settings.rules() == Some(Rules::Loop);
        if is_loop || (self.settings.rules().is_some() && !self.settings.has_given_levels()) {
            let rounds = self
                .settings
                .rounds_in_effect(surroundings)
                .saturating_add_signed(step.sign());
            self.settings.rounds = Some(rounds.clamp(1, MOST_ROUNDS));
        } else if let Some(pixels) = &mut self.settings.edge_pixels {
            let factor = if step == Step::More { 0.8 } else { 1.25 };
            *pixels = (*pixels * factor).clamp(0.5, 1000.0);
        } else {
            let level = self.settings.most_level(surroundings);
            let level = level.saturating_add_signed(step.sign());
            self.settings.level = Some(level.clamp(1, MOST_LEVEL));
        }
    }

    fn use_window_look(&mut self, look: WindowLook) {
        // Shadows would need the whole surface on the CPU, at every change of level.
        if look == WindowLook::Best && self.settings.look == Look::Mended {
            self.settings.shading = Shading::Pbr;
            self.settings.lights.occlusion = true;
        }
    }

    fn lights(&mut self) -> Option<&mut Lights> {
        Some(&mut self.settings.lights)
    }

    fn check(&self) -> Result<()> {
        self.settings.lights.check()
    }

    fn default_background(&self) -> Color {
        self.settings
            .lights
            .default_background(self.settings.light_model())
    }

    fn original_camera(&self) -> Option<Camera> {
        Some(Settings::original_camera())
    }
}
