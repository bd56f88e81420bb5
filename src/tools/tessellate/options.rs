//! The table of tessellation's settings.

use std::f64::consts::TAU;

use glam::DVec3;

use crate::base::product::Products;
use crate::mesh::topology::Analysis;
use crate::scene::RepairReport;
use crate::settings::{
    A_PICTURE, LENGTHS, ModelKind, Preset, Role, Setting, SharedUses, Surroundings, Usage,
};
use crate::tessellate::{Coloring, Look, MOST_LEVEL, Settings, Surface};
use crate::tools::technique_options::{Step, TechniqueOptions, repair_setting};
use crate::{Camera, Projection, Scene};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TessellateOptions {
    pub settings: Settings,
}

impl TessellateOptions {
    pub fn new(preset: Preset) -> Self {
        let settings = match preset {
            Preset::Default => Settings::default(),
            Preset::Original => Settings::original(),
        };
        Self { settings }
    }

    /// For when a mesh takes the octants' place.
    pub fn drop_what_needs_octants(&mut self) {
        self.settings
            .surface
            .take_if(|surface| surface.needs_octants());
        if self.settings.coloring.needs_octants() {
            self.settings.coloring = Coloring::Material;
        }
    }
}

impl TechniqueOptions for TessellateOptions {
    fn settings(&mut self, usage: Usage) -> Vec<Setting<'_>> {
        const BY_DEPTH: &str = "--by-depth on";
        let is_drawn = usage.products.has_frame();
        let is_octants = usage.model == ModelKind::Octants;
        let is_adaptive = self.settings.edge_pixels.is_some();
        let is_by_depth = self.settings.by_depth && !is_adaptive;
        let suits_surface = |surface: Surface| is_octants || !surface.needs_octants();
        let suits_coloring = |coloring: Coloring| is_octants || !coloring.needs_octants();

        let level = self.settings.most_level(usage.surroundings.triangles);
        let surfaces = match (is_octants, self.settings.look) {
            (false, _) => "pn",
            (true, Look::Mended) => "normalized, polar",
            (true, Look::Report) => "normalized, angles",
        };

        let own = &mut self.settings;
        vec![
            Setting::choice_among("surface", &mut own.surface, suits_surface)
                .help(
                    "Where new vertices go: pn by default for a mesh; normalized, angles and polar \
                     are for the octants, which by default show two side by side",
                )
                .role(Role::Method)
                .comes_to(surfaces)
                .for_subroutine("evaluate"),
            Setting::number("level", &mut own.level, 1.0..=f64::from(MOST_LEVEL))
                .help("Parts to an edge, or the most if they vary; by default 2 to 8, fewer for a denser mesh")
                .if_unset(level),
            Setting::number("edge-pixels", &mut own.edge_pixels, LENGTHS)
                .help("Divides each edge into parts of about this many pixels")
                .usually(2.0..=200.0)
                .comes_to("off"),
            Setting::switch("by-depth", &mut own.by_depth)
                .help("The original's rule: the full level up to --near-depth, falling to --far-level at --far-depth")
                .needs(!is_adaptive, "levels that --edge-pixels does not set"),
            Setting::number("near-depth", &mut own.near_depth, 0.0..=*LENGTHS.end())
                .help("Up to this far from the eye, in radii of the model, edges get the full level")
                .usually(0.0..=20.0)
                .needs(is_by_depth, BY_DEPTH),
            Setting::number("far-depth", &mut own.far_depth, LENGTHS)
                .help("From this far on, they get --far-level")
                .usually(1.0..=50.0)
                .needs(is_by_depth, BY_DEPTH),
            Setting::number("far-level", &mut own.far_level, 1.0..=f64::from(MOST_LEVEL))
                .help("Parts to a far edge; it gets no more than a near one")
                .needs(is_by_depth, BY_DEPTH),
            Setting::choice("spacing", &mut own.spacing)
                .help("Whether parts are equal, or two of them grow smoothly as the level rises"),
            Setting::number("crease", &mut own.crease, 0.0..=180.0)
                .help("Edges that bend by more than this many degrees stay sharp")
                .needs(!is_octants, "a file to tessellate"),
            Setting::switch("wireframe", &mut own.wireframe)
                .help("Shows the triangles' edges")
                .needs(is_drawn, A_PICTURE),
            Setting::choice_among("color-by", &mut own.coloring, suits_coloring)
                .help("What the colour shows; distance from the true sphere and area are for the octants")
                .for_subroutine("color_by")
                .needs(is_drawn, A_PICTURE),
            Setting::choice("look", &mut own.look)
                .help("The original's lighting has a seam where the normals turn from the viewer")
                .needs(is_drawn || is_octants, A_PICTURE),
            Setting::switch("lowered", &mut own.lowered)
                .help("Draws the octants one radius lower, as the original does")
                .needs(is_octants, "the octants, which are shown when there is no file"),
            repair_setting(&mut own.repair),
        ]
    }

    fn analyse_meshes(&self, scene: &Scene, _: Products) -> RepairReport {
        scene.analyse_meshes(self.settings.repair, Analysis::Enclosure)
    }

    fn shared_uses(&self, usage: Usage) -> SharedUses {
        let is_drawn = usage.products.has_frame();
        let has_camera = is_drawn || self.settings.by_depth || self.settings.edge_pixels.is_some();
        let shows_mesh = is_drawn && usage.model == ModelKind::Loaded;
        SharedUses {
            camera: has_camera,
            up: has_camera,
            frozen_camera: has_camera,
            background: is_drawn,
            samples: is_drawn,
            texture: shows_mesh && self.settings.coloring == Coloring::Material,
            normal_map: shows_mesh,
        }
    }

    fn become_counterpart(&mut self, model: ModelKind) -> &'static [&'static str] {
        if model == ModelKind::Loaded {
            // The mesh as it was before.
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
        if let Some(pixels) = &mut self.settings.edge_pixels {
            let factor = if step == Step::More { 0.8 } else { 1.25 };
            *pixels = (*pixels * factor).clamp(0.5, 1000.0);
        } else {
            let level = self.settings.most_level(surroundings.triangles);
            let level = level.saturating_add_signed(step.sign());
            self.settings.level = Some(level.clamp(1, MOST_LEVEL));
        }
    }

    fn original_camera(&self) -> Option<Camera> {
        // The program passed 45 where radians were wanted.
        let fov = (45.0 % TAU).to_degrees();
        Some(Camera {
            projection: Projection::Perspective(fov),
            ..Camera::new(DVec3::Z * 5.0, DVec3::ZERO)
        })
    }
}
