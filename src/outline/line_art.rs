//! The part of outlining that needs no OpenGL: the edge tables, and drawings as SVG.

use glam::UVec2;

use super::lines::table::EdgeTable;
use super::settings::{EdgeSearch, Method, Settings};
use super::vector::{strokes, svg};
use crate::base::cache::get_or_make;
use crate::base::timing::timed;
use crate::raster::Renderer;
use crate::scene::View;
use crate::{Camera, Color, Progress, Repair, Result, Scene};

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
    /// Milliseconds from clearing to finished colours.
    pub frame_ms: f64,
}

/// Draws one scene as SVG, view after view. It needs no OpenGL, and unlike an
/// [`Outliner`](super::Outliner) it can be sent to another thread.
pub struct LineArt {
    pub(super) scene: Scene,
    tables: Option<EdgeTables>,
    /// Tells what is hidden.
    renderer: Renderer,
}

struct EdgeTables {
    by_mesh: Vec<EdgeTable>,
    search: EdgeSearch,
    repair: Repair,
    build_ms: f64,
}

impl EdgeTables {
    fn new(scene: &Scene, search: EdgeSearch, repair: Repair, progress: &Progress) -> Result<Self> {
        let mut by_mesh = Vec::new();
        let mut build_ms = 0.0;
        for mesh in &scene.meshes {
            // The mesh keeps its topology, so that may have been worked out for someone else.
            if search == EdgeSearch::Sorting || repair == Repair::On {
                build_ms += mesh.timed_topology(repair).1;
            }
            let (table, ms) = timed(|| EdgeTable::new(scene, mesh, search, repair, progress));
            by_mesh.push(table?);
            build_ms += ms;
        }
        Ok(Self {
            by_mesh,
            search,
            repair,
            build_ms,
        })
    }
}

impl LineArt {
    /// For a scene that holds at least one mesh.
    pub fn new(scene: &Scene) -> Result<Self> {
        Ok(Self {
            scene: scene.clone(),
            tables: None,
            renderer: Renderer::new(scene)?,
        })
    }

    /// Finds the edges now, which the first drawing would otherwise do, and returns the figures that
    /// need no drawing. It can be followed and cancelled.
    pub fn prepare(&mut self, settings: &Settings, progress: &Progress) -> Result<Stats> {
        settings.check()?;
        let scene = &self.scene;
        let search = settings.edge_search();
        let repair = settings.repair;
        self.tables
            .take_if(|tables| tables.search != search || tables.repair != repair);
        let tables = get_or_make(&mut self.tables, || {
            EdgeTables::new(scene, search, repair, progress)
        })?;
        Ok(Stats {
            edges: scene.total(|mesh| tables.by_mesh[mesh].edges),
            boundary_edges: scene.total(|mesh| tables.by_mesh[mesh].boundary_edges),
            vertices: scene.total(|mesh| scene.meshes[mesh].positions.len()),
            triangles: scene.triangle_count() as usize,
            adjacency_ms: tables.build_ms,
            ..Stats::default()
        })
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
        let settings = &Settings {
            method: Method::Edges,
            // A width that was meant in another method's unit would be far off.
            width: settings
                .width
                .filter(|_| settings.unit() == settings.width_unit),
            ..*settings
        };
        self.prepare(settings, &Progress::default())?;
        let tables = tables_in(self.tables.as_ref());
        let strokes = strokes::find(
            &self.scene,
            tables,
            &mut self.renderer,
            settings,
            camera,
            size,
        )?;
        let view = View::new(camera, self.scene.bounds(), size)?;
        Ok(svg::document(&strokes, settings, &view, background))
    }

    /// One for each mesh, once they are prepared.
    pub(super) fn tables(&self) -> &[EdgeTable] {
        tables_in(self.tables.as_ref())
    }
}

fn tables_in(tables: Option<&EdgeTables>) -> &[EdgeTable] {
    tables.map_or(&[], |tables| &tables.by_mesh)
}
