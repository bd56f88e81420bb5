//! The passes of a frame: surfaces first, then the chosen method's lines. Whatever a method needs is
//! built when it is first used, and kept.

use glam::UVec2;

use super::depth_edges::DepthEdges;
use super::lines::EdgeLines;
use crate::base::choice::Choice;
use crate::base::timing::timed;
use crate::gpu::{
    Blend, DrawState, Framebuffer, GpuScene, Mipmaps, Pass, Placements, Program, SurfaceBuffers,
    TexelFormat,
};
use crate::mesh::shaded::{ShadedMesh, Tangents};
use crate::outline::lines::SceneLines;
use crate::outline::original::phong::ReportPhong;
use crate::outline::original::quads::{Quads, candidate_quads};
use crate::outline::settings::{Lighting, Method, Settings, Shading};
use crate::outline::views::Views;
use crate::raster::{GpuLight, LightRequest};
use crate::scene::View;
use crate::scene::paint::Translucency;
use crate::{Color, Gpu, Repair, Result, Scene, Target};

const SURFACE_FILES: &[&str] = &["common/surface.vert", "outline/surface.frag"];

pub struct Passes {
    /// The lighting for which the tangents of `shaded` were computed.
    pub lighting: Lighting,
    pub repair: Repair,
    pub shaded: Vec<ShadedMesh>,
    surfaces: GpuScene,
    /// The program for the default light, and the one for the light of the frame at hand.
    studio_program: Program,
    lit_program: Program,
    light: GpuLight,
    report_phong: Option<ReportPhong>,
    lines: Option<EdgeLines>,
    quads: Option<Quads>,
    depth_edges: Option<DepthEdges>,
    masks: Option<[Framebuffer; 2]>,
    buffers: SurfaceBuffers,
}

impl Passes {
    pub fn new(gpu: &Gpu, scene: &Scene, lighting: Lighting, repair: Repair) -> Result<Self> {
        let (tangents, mipmaps) = match lighting {
            Lighting::Studio => (Tangents::MikkTSpace, Mipmaps::With),
            Lighting::Report => (Tangents::Summed, Mipmaps::Without),
        };
        let mut shaded = scene.shaded_meshes(tangents, repair);
        if lighting == Lighting::Report {
            for mesh in &mut shaded {
                mesh.extras.clear();
            }
        }
        let surfaces = GpuScene::new(gpu, scene, &shaded, mipmaps)?;
        let studio_program = Program::for_scene(gpu, SURFACE_FILES, scene)?;
        let report_phong = match lighting {
            Lighting::Studio => None,
            Lighting::Report => Some(ReportPhong::new(gpu, scene)?),
        };
        Ok(Self {
            lighting,
            repair,
            shaded,
            surfaces,
            lit_program: studio_program.clone(),
            studio_program,
            light: GpuLight::new(gpu)?,
            report_phong,
            lines: None,
            quads: None,
            depth_edges: None,
            masks: None,
            buffers: SurfaceBuffers::default(),
        })
    }

    /// Makes what [`Self::draw`] needs for these settings and this size.
    pub fn build(
        &mut self,
        gpu: &Gpu,
        settings: &Settings,
        lines: &SceneLines,
        size: UVec2,
    ) -> Result<()> {
        let method = settings.method;
        self.surfaces.shows_textures = settings.show_texture;
        self.surfaces.shows_normal_maps = settings.show_normal_map;
        let scene = &self.surfaces.scene;
        let meshes = &scene.meshes;
        let edges = |mesh: usize| {
            lines.meshes[mesh]
                .table
                .for_drawing(&meshes[mesh], &self.shaded[mesh], &[])
        };
        self.lines
            .take_if(|uploaded| uploaded.revision != lines.revision);
        match method {
            Method::Edges if self.lines.is_none() => {
                self.lines = Some(EdgeLines::new(gpu, lines, &self.surfaces, &self.shaded)?);
            }
            Method::CandidateQuads if self.quads.is_none() => {
                let quads = |mesh: usize| candidate_quads(&edges(mesh));
                self.quads = Some(Quads::new(gpu, scene, (0..meshes.len()).map(quads))?);
            }
            Method::Depth if self.depth_edges.is_none() => {
                self.depth_edges = Some(DepthEdges::new(gpu)?);
            }
            _ => {}
        }

        self.masks.take_if(|[mask, _]| mask.size() != size);
        if self.masks.is_none() && matches!(method, Method::Edges | Method::Depth) {
            let mask = || Framebuffer::new(gpu, "line mask", size, 1, &[TexelFormat::Color]);
            self.masks = Some([mask()?, mask()?]);
        }
        Ok(())
    }

    /// Makes what the frame's light needs, and draws its shadow map. Returns the milliseconds that the map took.
    pub fn prepare_light(&mut self, request: &LightRequest) -> Result<f64> {
        self.lit_program =
            self.light
                .build(request, &self.surfaces.textures, SURFACE_FILES, Vec::new())?;
        let (drawn, shadows_ms) = timed(|| self.light.draw_shadows(request));
        drawn.map(|()| shadows_ms)
    }

    /// The bytes of GPU memory that the lines of `method` need.
    pub fn edge_bytes(&self, method: Method) -> usize {
        match method {
            Method::Edges => self.lines.as_ref().map_or(0, EdgeLines::bytes),
            Method::CandidateQuads => self.quads.as_ref().map_or(0, Quads::bytes),
            _ => 0,
        }
    }

    /// Renders the scene under `light` and in its view, with the silhouettes of the `judging` view.
    pub fn draw(
        &self,
        settings: &Settings,
        light: &LightRequest,
        judging: &View,
        background: Color,
        target: &Target,
    ) {
        let view = light.view;
        let instances = &self.surfaces.instances;
        let seen = instances.seen_from(view);
        let views = Views {
            seen,
            judging: instances.judged_from(judging, seen),
        };
        let color = settings.line_color(background);
        let framebuffer = target.begin(background);
        let translucency = translucency_of(settings.shading);
        self.light.draw_occlusion(light, |depths| {
            let mut pass = self.studio_program.bind(depths, DrawState::OPAQUE);
            pass.shade_as(Shading::None.name());
            self.surfaces
                .draw_solid_layer(&mut pass, seen, self.repair, translucency);
        });
        self.light.draw_floor(light, framebuffer);
        let mut pass = match &self.report_phong {
            Some(phong)
                if settings.shading == Shading::Smooth
                    && !self.studio_program.has_chosen_function() =>
            {
                phong.bind(framebuffer, DrawState::OPAQUE, view)
            }
            _ => self.lit_program.bind(framebuffer, DrawState::OPAQUE),
        };
        self.light.illuminate(&mut pass, light);
        self.draw_surfaces(pass, settings, seen, background);
        if let (Method::CandidateQuads, Some(quads)) = (settings.method, &self.quads) {
            quads.draw(&instances.groups, settings, views, color, framebuffer);
        }

        let picture = target.resolve();
        let (Method::Edges | Method::Depth, Some(masks)) = (settings.method, &self.masks) else {
            return;
        };
        if target.is_multisampled() {
            // The lines need the depths at pixel centres, where no multisample lies, so the depths are drawn again.
            let unshaded = Settings {
                shading: Shading::None,
                ..*settings
            };
            let depth_only = DrawState {
                blend: Blend::Keep,
                ..DrawState::OPAQUE
            };
            picture.clear_depth();
            self.draw_surfaces(
                self.studio_program.bind(picture, depth_only),
                &unshaded,
                seen,
                background,
            );
        }
        if let (Method::Edges, Some(lines)) = (settings.method, &self.lines) {
            if target.has_buffers() {
                // The lines clear only the part of the mask that they need.
                masks[0].clear(Color::TRANSPARENT);
                target.note_buffer("lines", &masks[0], 2);
            }
            lines.draw(&self.surfaces, settings, views, color, &masks[0], picture);
        }
        if let (Method::Depth, Some(depth_edges)) = (settings.method, &self.depth_edges) {
            depth_edges.draw(settings, view, color, masks, picture);
            target.note_buffer("jumps", &masks[0], 1);
            target.note_buffer("row_distances", &masks[1], 1);
        }
    }

    pub fn fill_buffers(&mut self, gpu: &Gpu, view: &View, target: &Target) -> Result<()> {
        self.buffers.fill(
            gpu,
            &self.surfaces,
            view,
            DrawState::OPAQUE,
            self.repair,
            target,
        )
    }

    fn draw_surfaces(
        &self,
        mut pass: Pass,
        settings: &Settings,
        placements: Placements,
        background: Color,
    ) {
        // A sine of -1 turns the grazing lines off, because no surface falls below it.
        let grazing_sine = match settings.method {
            Method::Normal => settings.grazing.to_radians().sin(),
            _ => -1.0,
        };
        let line_color = settings.line_color(background);
        let is_original = settings.lighting != Lighting::Studio;
        let flat_textures = !is_original && self.surfaces.scene.has_textures_or_vertex_colors();
        pass.shade_as(settings.shading.name())
            .uniform("flat_textures", flat_textures)
            .uniform("background", background.premultiplied())
            .uniform("line_color", line_color.premultiplied())
            .uniform("grazing_sine", grazing_sine);
        self.surfaces.draw(
            &mut pass,
            placements,
            self.repair,
            translucency_of(settings.shading),
        );
    }
}

fn translucency_of(shading: Shading) -> Translucency {
    match shading {
        Shading::Smooth | Shading::Toon | Shading::Pbr => Translucency::Shown,
        Shading::Flat | Shading::None | Shading::Unlit => Translucency::Ignored,
    }
}
