//! The part of outlining that needs no OpenGL: the edge tables, and drawings as SVG or DXF.

use glam::UVec2;

use super::lines::SceneLines;
use super::settings::{Method, Settings};
use super::vector::Drawing;
use crate::base::cache::get_or_make;
use crate::{Camera, Color, Progress, Result, Scene};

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
    /// Milliseconds that the edge table took to build, welding and repair included.
    pub adjacency_ms: f64,
    /// Milliseconds that finding the lines that are no edges took.
    pub analysis_ms: f64,
    /// Whether intersections are left out, because there are millions or finding them would take too long.
    pub has_too_many_intersections: bool,
    /// Milliseconds from clearing to finished colours.
    pub frame_ms: f64,
}

/// Draws one scene as SVG or DXF, view after view. It needs no OpenGL, and unlike an
/// [`Outliner`](super::Outliner) it can be sent to another thread.
pub struct LineArt {
    pub(super) scene: Scene,
    lines: Option<SceneLines>,
}

impl LineArt {
    /// For a scene that holds at least one mesh.
    pub fn new(scene: &Scene) -> Result<Self> {
        scene.require_triangles()?;
        Ok(Self {
            scene: scene.clone(),
            lines: None,
        })
    }

    /// Finds the edges now, which the first drawing would otherwise do, and returns the figures that
    /// need no drawing. It can be followed and cancelled.
    pub fn prepare(&mut self, settings: &Settings, progress: &Progress) -> Result<Stats> {
        Ok(self.lines_for(settings, progress)?.stats())
    }

    /// The view as an SVG document, with hidden lines removed. Without a `background` it holds nothing
    /// but lines, as a pen plotter wants.
    pub fn svg(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
        background: Option<Color>,
    ) -> Result<String> {
        Ok(self.drawing(settings, camera, size)?.svg(background))
    }

    /// The same lines as a DXF file, with a layer for each kind.
    pub fn dxf(&mut self, settings: &Settings, camera: &Camera, size: UVec2) -> Result<String> {
        Ok(self.drawing(settings, camera, size)?.dxf())
    }

    pub(crate) fn drawing(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
    ) -> Result<Drawing> {
        let settings = &settings.for_paths();
        let lines = self.lines_for(settings, &Progress::default())?;
        Drawing::new(lines, settings, camera, size)
    }

    pub(super) fn lines_for(
        &mut self,
        settings: &Settings,
        progress: &Progress,
    ) -> Result<&SceneLines> {
        settings.check()?;
        let search = settings.edge_search();
        let repair = settings.repair;
        self.lines
            .take_if(|lines| lines.search != search || lines.repair != repair);
        let lines = get_or_make(&mut self.lines, || {
            SceneLines::new(&self.scene, search, repair, progress)
        })?;
        if settings.method == Method::Edges {
            lines.analyse(settings, progress)?;
        }
        Ok(lines)
    }
}

impl SceneLines {
    /// Those that need no drawing.
    pub(super) fn stats(&self) -> Stats {
        let scene = &self.scene;
        Stats {
            edges: scene.total(|mesh| self.meshes[mesh].table.edges),
            boundary_edges: scene.total(|mesh| self.meshes[mesh].table.boundary_edges),
            vertices: scene.total(|mesh| scene.meshes[mesh].positions.len()),
            triangles: scene.triangle_count() as usize,
            adjacency_ms: self.edges_ms,
            analysis_ms: self.analysis_ms,
            has_too_many_intersections: self.has_too_many_intersections(),
            ..Stats::default()
        }
    }
}
