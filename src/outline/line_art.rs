//! The part of outlining that needs no OpenGL: the edge tables, and drawings as SVG or DXF.

use glam::UVec2;

use super::cuts::plane::PlaneFrame;
use super::cuts::section::Section;
use super::lines::SceneLines;
use super::settings::{Method, Paper, Settings};
use super::vector::{Drawing, bend, loops, view, workshop};
use crate::base::cache::get_or_make;
use crate::base::limits;
use crate::scene::calibration::optics::PinholeCover;
use crate::{Camera, Color, Progress, Result, Scene, Up};

/// The counts and timings of a drawing. A mesh is counted once for each of its instances.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The number of edges, after vertices are welded by position.
    pub edges: usize,
    /// The number of edges that have only one face.
    pub boundary_edges: usize,
    /// The number of vertices sent to the GPU.
    pub vertices: usize,
    /// The number of triangles sent to the GPU.
    pub triangles: usize,
    /// The bytes of GPU memory that the lines need, beyond those of the surfaces.
    pub edge_bytes: usize,
    /// Milliseconds spent building the edge table, welding and repair included.
    pub adjacency_ms: f64,
    /// Milliseconds spent on the lines that do not follow edges: intersections, and the analysis behind smooth and
    /// suggestive contours.
    pub analysis_ms: f64,
    /// Whether intersections are left out, because there are millions or finding them would take too long.
    pub has_too_many_intersections: bool,
    /// Milliseconds spent on the frame, from clearing the target to finished colours.
    pub frame_ms: f64,
}

/// Draws one scene as SVG or DXF, view after view. It needs no OpenGL, and unlike an
/// [`Outliner`](super::Outliner) it can be sent to another thread.
pub struct LineArt {
    pub(super) scene: Scene,
    /// The lines of the whole scene.
    lines: Option<SceneLines>,
    /// The lines of what the latest section has left.
    cut_lines: Option<SceneLines>,
    /// The warnings of the latest drawing.
    pub(super) warnings: Vec<String>,
}

impl LineArt {
    /// Makes the line art of a scene, which must hold at least one mesh.
    pub fn new(scene: &Scene) -> Result<Self> {
        scene.require_triangles()?;
        Ok(Self {
            scene: scene.clone(),
            lines: None,
            cut_lines: None,
            warnings: Vec::new(),
        })
    }

    /// Finds the edges ahead of the first drawing, and returns the statistics that need no drawing. `progress` reports
    /// on the work and can cancel it.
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
        self.svg_with_progress(settings, camera, size, background, &Progress::default())
    }

    /// Like [`Self::svg`], but reports its progress and can be cancelled.
    pub fn svg_with_progress(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
        background: Option<Color>,
        progress: &Progress,
    ) -> Result<String> {
        Ok(self
            .drawing_with_progress(settings, camera, size, progress)?
            .svg(background))
    }

    /// The view as a DXF file, with the same lines as the SVG and a layer for each kind of line.
    pub fn dxf(&mut self, settings: &Settings, camera: &Camera, size: UVec2) -> Result<String> {
        self.dxf_with_progress(settings, camera, size, &Progress::default())
    }

    /// Like [`Self::dxf`], but reports its progress and can be cancelled.
    pub fn dxf_with_progress(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
        progress: &Progress,
    ) -> Result<String> {
        Ok(self
            .drawing_with_progress(settings, camera, size, progress)?
            .dxf())
    }

    /// What the latest drawing left out or did otherwise than asked, in the command line's words.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    /// The vector drawing that the settings ask for: its paths, and the means to write it as SVG, DXF or PDF. Layers
    /// and a sheet take only the up axis from `camera`.
    ///
    /// ```
    /// use rastrum::glam::uvec2;
    /// use rastrum::outline::{LineArt, Settings};
    /// use rastrum::{Camera, Scene};
    ///
    /// let scene = Scene::load("sample:pawn.obj")?;
    /// let (size, mut settings) = (uvec2(640, 480), Settings::default());
    /// settings.section = Some("z".parse()?);
    /// let drawing = LineArt::new(&scene)?.drawing(&settings, &Camera::framing(scene.bounds(), size), size)?;
    /// let cut = drawing.groups().iter().find(|group| group.name() == "section").unwrap();
    /// assert!(cut.paths().iter().all(|path| path.is_closed()));
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn drawing(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
    ) -> Result<Drawing> {
        self.drawing_with_progress(settings, camera, size, &Progress::default())
    }

    /// Like [`Self::drawing`], but reports its progress and can be cancelled.
    pub fn drawing_with_progress(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
        progress: &Progress,
    ) -> Result<Drawing> {
        let for_paths = &settings.for_paths();
        for_paths.check()?;
        let is_in_pixels = for_paths.mm_per_unit.is_none()
            && settings.layers.is_none()
            && settings.sheet.is_none();
        if camera.has_lens() && is_in_pixels {
            camera.check()?;
            let longest_side = limits::PICTURE_SIDE.most as u32;
            let cover = PinholeCover::new(camera, size, bend::STEEPEST_SLOPE, longest_side)?;
            let mut drawing =
                self.straight_drawing(settings, &cover.camera, cover.size, progress)?;
            drawing.bend(&cover, size);
            drawing.warnings.extend(cover.warning_of_cut());
            return self.finished(drawing);
        }
        let drawing = self.straight_drawing(settings, camera, size, progress)?;
        self.finished(drawing)
    }

    fn finished(&mut self, mut drawing: Drawing) -> Result<Drawing> {
        drawing.make_dashes_strokes()?;
        self.warnings = std::mem::take(&mut drawing.warnings);
        Ok(drawing)
    }

    /// The drawing without the camera's lens, and with its dashes not yet cut.
    fn straight_drawing(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
        progress: &Progress,
    ) -> Result<Drawing> {
        let for_paths = &settings.for_paths();
        let mut warnings = Vec::new();
        if settings.method != Method::Edges {
            warnings.push("a vector drawing always has the lines of --method edges".into());
        }
        let mut drawing = if let Some(thickness) = settings.layers {
            loops::layers(&self.scene, thickness, for_paths, camera.up, size, progress)?
        } else if let Some(paper) = settings.sheet {
            self.sheet(paper, for_paths, camera.up, progress)?
        } else if settings.profile {
            let cut = self
                .plane_of(settings)
                .map(|plane| Section::new(&self.scene, plane, settings.repair, progress))
                .transpose()?;
            let scene = cut.as_ref().map_or(&self.scene, |(_, rest)| rest);
            loops::profile(scene, for_paths, camera, size, progress)?
        } else {
            let lines = self.lines_for(for_paths, progress)?;
            warnings.extend(lines.warnings());
            view::drawing(lines, for_paths, camera, size, progress)?
        };
        drawing.warnings.splice(..0, warnings);
        Ok(drawing)
    }

    fn sheet(
        &mut self,
        paper: Paper,
        settings: &Settings,
        up: Up,
        progress: &Progress,
    ) -> Result<Drawing> {
        self.lines_for(
            &Settings {
                section: None,
                tangents: true,
                ..*settings
            },
            progress,
        )?;
        if settings.section.is_some() {
            self.lines_for(settings, progress)?;
        }
        let whole = self.lines.as_ref().expect("they were just found");
        let cut = self
            .cut_lines
            .as_ref()
            .filter(|_| settings.section.is_some());
        let mut drawing = workshop::drawing(
            &workshop::Subject { whole, cut, up },
            paper,
            settings,
            progress,
        )?;
        drawing.warnings.extend(cut.unwrap_or(whole).warnings());
        Ok(drawing)
    }

    fn plane_of(&self, settings: &Settings) -> Option<PlaneFrame> {
        settings
            .section
            .map(|plane| plane.placed(self.scene.bounds(), settings.section_shift))
    }

    /// The view-independent lines of the scene, or of what its section leaves, brought up to date with `settings`.
    pub(super) fn lines_for(
        &mut self,
        settings: &Settings,
        progress: &Progress,
    ) -> Result<&SceneLines> {
        settings.check()?;
        let search = settings.edge_search();
        let repair = settings.repair;
        let plane = self.plane_of(settings);
        let cached = if plane.is_some() {
            &mut self.cut_lines
        } else {
            &mut self.lines
        };
        cached.take_if(|lines| {
            lines.search != search || lines.repair != repair || lines.plane() != plane
        });
        let lines = get_or_make(cached, || {
            SceneLines::new(&self.scene, plane, search, repair, progress)
        })?;
        if settings.method == Method::Edges {
            lines.analyse(settings, progress)?;
        }
        Ok(lines)
    }
}

impl SceneLines {
    pub(super) fn warnings(&self) -> Vec<String> {
        const TOO_MANY: &str = "the surfaces pierce each other in too many places, so some or all intersections are \
                                not drawn; --intersections off skips the search";
        let mut warnings = self
            .section
            .as_ref()
            .map_or(Vec::new(), |section| section.warnings.clone());
        warnings.extend(self.has_too_many_intersections().then(|| TOO_MANY.into()));
        warnings
    }

    /// The statistics that are known without drawing.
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
