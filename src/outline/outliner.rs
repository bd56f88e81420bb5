//! Surfaces first, then the chosen method's lines. Whatever a method needs is built when it is first
//! used, and kept.

use glam::UVec2;

use super::edges::EdgeTable;
use super::picture::depth_edges::DepthEdges;
use super::picture::lines::EdgeLines;
use super::picture::quads::{Quads, VERTICES_AN_EDGE, candidate_quads};
use super::picture::views::Views;
use super::settings::{Lighting, Matching, Method, Settings, Shading};
use super::vector::{line_art, svg};
use crate::base::cache::get_or_make;
use crate::base::choice::Choice;
use crate::base::progress::Progress;
use crate::base::timing::timed;
use crate::gpu::{Blend, DrawState, Framebuffer, GpuScene, Program, Stage, TexelFormat};
use crate::mesh::shaded::{ShadedMesh, Tangents};
use crate::raster::Renderer;
use crate::scene::View;
use crate::{Camera, Color, Gpu, Result, Scene, Target};

/// Where the report's light is, in eye space.
const REPORT_LIGHT: glam::DVec3 = glam::DVec3::new(0.0, 0.0, 10.0);

/// What a drawing is made of. Meshes count each time that they are placed.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// Edges, with vertices welded by position.
    pub edges: usize,
    /// Those of them that have one face.
    pub boundary_edges: usize,
    /// Vertices sent to the GPU.
    pub vertices: usize,
    /// Triangles sent to the GPU.
    pub triangles: usize,
    /// Bytes on the GPU that are there for the lines' sake.
    pub edge_bytes: usize,
    /// Milliseconds that the edge table took to build, welding included.
    pub adjacency_ms: f64,
    /// Milliseconds from clearing to finished colours.
    pub frame_ms: f64,
}

/// Draws one scene with outlines, frame after frame.
pub struct Outliner {
    scene: Scene,
    tables: Option<Tables>,
    on_gpu: Option<OnGpu>,
    /// Tells the SVG what is hidden.
    renderer: Option<Renderer>,
}

struct Tables {
    by_mesh: Vec<EdgeTable>,
    matching: Matching,
    build_ms: f64,
}

struct OnGpu {
    lighting: Lighting,
    shaded: Vec<ShadedMesh>,
    surfaces: GpuScene,
    studio: Program,
    report: Option<Program>,
    lines: Option<EdgeLines>,
    quads: Option<Quads>,
    depth_edges: Option<DepthEdges>,
    masks: Option<[Framebuffer; 2]>,
}

impl Outliner {
    /// An outliner for a scene that holds at least one mesh.
    pub fn new(scene: &Scene) -> Result<Self> {
        scene.require_triangles()?;
        Ok(Self {
            scene: scene.clone(),
            tables: None,
            on_gpu: None,
            renderer: None,
        })
    }

    /// Replaces what `target` holds with the outlined scene.
    pub fn draw(
        &mut self,
        gpu: &Gpu,
        settings: &Settings,
        camera: &Camera,
        background: Color,
        target: &Target,
    ) -> Result<Stats> {
        self.prepare(settings, &Progress::default())?;
        self.draw_judged(gpu, settings, [camera, camera], background, target)
    }

    /// The same view as an SVG document, with hidden lines removed. It needs no OpenGL. Without a
    /// `background` it holds nothing but lines, as a pen plotter wants.
    pub fn svg(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
        background: Option<Color>,
    ) -> Result<String> {
        let settings = &Settings {
            method: Method::Edges,
            width: settings
                .width
                .filter(|_| settings.unit() == settings.width_unit),
            ..*settings
        };
        self.prepare(settings, &Progress::default())?;
        let renderer = get_or_make(&mut self.renderer, || Renderer::new(&self.scene))?;
        let tables = self
            .tables
            .as_ref()
            .map_or(&[][..], |tables| &tables.by_mesh);
        let strokes = line_art::strokes(&self.scene, tables, renderer, settings, camera, size)?;
        Ok(svg::document(
            &strokes,
            settings,
            &View::new(camera, self.scene.bounds(), size)?,
            background,
        ))
    }

    /// Builds the edge table, and returns the figures that need no GPU.
    pub(super) fn prepare(&mut self, settings: &Settings, progress: &Progress) -> Result<Stats> {
        settings.check()?;
        let scene = &self.scene;
        let matching = settings.matching;
        self.tables.take_if(|tables| tables.matching != matching);
        get_or_make(&mut self.tables, || {
            let (by_mesh, build_ms) = timed(|| {
                scene
                    .meshes
                    .iter()
                    .map(|mesh| EdgeTable::new(mesh, matching, progress))
                    .collect::<Result<_>>()
            });
            Ok(Tables {
                by_mesh: by_mesh?,
                matching,
                build_ms,
            })
        })?;
        Ok(self.stats(scene.meshes.iter().map(|mesh| mesh.positions.len())))
    }

    fn stats(&self, vertices_by_mesh: impl Iterator<Item = usize>) -> Stats {
        let Some(tables) = &self.tables else {
            return Stats::default();
        };
        let total =
            |count: fn(&EdgeTable) -> usize| self.scene.total(|mesh| count(&tables.by_mesh[mesh]));
        let vertices_by_mesh: Vec<usize> = vertices_by_mesh.collect();
        Stats {
            edges: total(|table| table.records.len()),
            boundary_edges: total(|table| table.boundary_edges),
            vertices: self.scene.total(|mesh| vertices_by_mesh[mesh]),
            triangles: self.scene.triangle_count() as usize,
            adjacency_ms: tables.build_ms,
            ..Stats::default()
        }
    }

    /// After [`Self::prepare`]. The cameras are those of [`Views`].
    pub(super) fn draw_judged(
        &mut self,
        gpu: &Gpu,
        settings: &Settings,
        cameras: [&Camera; 2],
        background: Color,
        target: &Target,
    ) -> Result<Stats> {
        let [seen, judging] =
            cameras.map(|camera| View::new(camera, self.scene.bounds(), target.size()));
        let views = Views {
            seen: seen?,
            judging: judging?,
        };
        self.on_gpu
            .take_if(|on_gpu| on_gpu.lighting != settings.lighting);
        let on_gpu = get_or_make(&mut self.on_gpu, || {
            OnGpu::new(gpu, &self.scene, settings.lighting)
        })?;
        on_gpu.build(
            gpu,
            settings,
            self.tables.as_ref().map_or(&[], |tables| &tables.by_mesh),
            target.size(),
        )?;
        let (finished, frame_ms) = timed(|| {
            on_gpu.draw(settings, &views, background, target);
            gpu.finish()
        });
        finished?;

        let edge_bytes = match settings.method {
            Method::Edges => on_gpu.lines.as_ref().map_or(0, EdgeLines::bytes),
            Method::CandidateQuads => on_gpu.quads.as_ref().map_or(0, Quads::bytes),
            _ => 0,
        };
        let vertices: Vec<usize> = on_gpu
            .shaded
            .iter()
            .map(|mesh| mesh.vertices.len())
            .collect();
        let mut stats = Stats {
            edge_bytes,
            frame_ms,
            ..self.stats(vertices.into_iter())
        };
        if settings.method == Method::CandidateQuads {
            stats.vertices += VERTICES_AN_EDGE * stats.edges;
            stats.triangles += VERTICES_AN_EDGE / 3 * stats.edges;
        }
        Ok(stats)
    }
}

impl OnGpu {
    fn new(gpu: &Gpu, scene: &Scene, lighting: Lighting) -> Result<Self> {
        let tangents = if lighting == Lighting::Report {
            Tangents::Summed
        } else {
            Tangents::MikkTSpace
        };
        let shaded = scene.shaded_meshes(tangents);
        Ok(Self {
            lighting,
            surfaces: GpuScene::new(gpu, scene, &shaded)?,
            shaded,
            studio: Program::new(gpu, &["common/surface.vert", "outline/surface.frag"])?,
            report: (lighting == Lighting::Report)
                .then(|| Program::new(gpu, &["outline/report.vert", "outline/report.frag"]))
                .transpose()?,
            lines: None,
            quads: None,
            depth_edges: None,
            masks: None,
        })
    }

    fn build(
        &mut self,
        gpu: &Gpu,
        settings: &Settings,
        tables: &[EdgeTable],
        size: UVec2,
    ) -> Result<()> {
        let meshes = self
            .surfaces
            .scene
            .meshes
            .iter()
            .zip(&self.shaded)
            .zip(tables);
        let records =
            meshes.map(|((mesh, shaded), table)| (table.renumbered(mesh, shaded), shaded));
        match settings.method {
            Method::Edges => drop(get_or_make(&mut self.lines, || {
                EdgeLines::new(gpu, records.map(|(records, _)| records))
            })?),
            Method::CandidateQuads => drop(get_or_make(&mut self.quads, || {
                Quads::new(
                    gpu,
                    records.map(|(records, shaded)| candidate_quads(&records, shaded)),
                )
            })?),
            Method::Depth => drop(get_or_make(&mut self.depth_edges, || DepthEdges::new(gpu))?),
            Method::Normal | Method::None => {}
        }
        self.masks.take_if(|[mask, _]| mask.size() != size);
        if matches!(settings.method, Method::Edges | Method::Depth) {
            let mask = || Framebuffer::new(gpu, "line mask", size, 1, &[TexelFormat::Color]);
            get_or_make(&mut self.masks, || Ok([mask()?, mask()?]))?;
        }
        Ok(())
    }

    fn draw(&self, settings: &Settings, views: &Views, background: Color, target: &Target) {
        let color = settings.line_color(background);
        let framebuffer = target.begin(background);
        self.draw_surfaces(
            settings,
            &views.seen,
            background,
            framebuffer,
            DrawState::OPAQUE,
        );
        if let (Method::CandidateQuads, Some(quads)) = (settings.method, &self.quads) {
            quads.draw(&self.surfaces.scene, settings, views, color, framebuffer);
        }

        let picture = target.resolve();
        let (Method::Edges | Method::Depth, Some(masks)) = (settings.method, &self.masks) else {
            return;
        };
        if target.is_multisampled() {
            // The lines need the depths at pixel centres, and no sample lies there.
            picture.clear_depth();
            self.draw_surfaces(
                &Settings {
                    shading: Shading::None,
                    ..*settings
                },
                &views.seen,
                background,
                picture,
                DrawState {
                    blend: Blend::Keep,
                    ..DrawState::OPAQUE
                },
            );
        }
        match (settings.method, &self.lines, &self.depth_edges) {
            (Method::Edges, Some(lines), _) => {
                lines.draw(&self.surfaces, settings, views, color, &masks[0], picture);
            }
            (Method::Depth, _, Some(depth_edges)) => {
                depth_edges.draw(settings, &views.seen, color, masks, picture);
            }
            _ => {}
        }
    }

    fn draw_surfaces(
        &self,
        settings: &Settings,
        view: &View,
        background: Color,
        framebuffer: &Framebuffer,
        state: DrawState,
    ) {
        let program = self
            .report
            .as_ref()
            .filter(|_| settings.shading == Shading::Smooth)
            .unwrap_or(&self.studio);
        let mut pass = program.bind(framebuffer, state);
        pass.subroutine(
            Stage::Fragment,
            "shade",
            &format!("shade_{}", settings.shading.name()),
        )
        .uniform("background", background.premultiplied())
        .uniform("light_position", (REPORT_LIGHT / view.unit).as_vec3())
        .uniform(
            "line_color",
            settings.line_color(background).premultiplied(),
        )
        .uniform(
            "grazing_sine",
            if settings.method == Method::Normal {
                settings.grazing.to_radians().sin()
            } else {
                -1.0
            },
        );
        self.surfaces.draw(&mut pass, view);
    }
}
