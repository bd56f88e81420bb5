//! `rastrum voxelize`, and its tab.

use glam::UVec3;
use serde_json::json;

use super::build::voxelize_with_progress;
use super::colors::{AXIS_COLORS, CellColors};
use super::grid::Grid;
use super::layout::GridLayout;
use super::measure;
use super::settings::{Axis, Fill, Method, Settings};
use super::surface::gpu::GpuVoxelizer;
use super::viewer::{Cells, Shape, Viewer};
use crate::base::choice::{Choice, choice};
use crate::base::error::require;
use crate::base::limits;
use crate::base::timing::timed;
use crate::mesh::adjacency::Adjacency;
use crate::scene::View;
use crate::tool::{
    Canvas, Control, Job, Output, Report, Setting, Technique, Tool, Wanted, get_or_make, rounded_ms,
};
use crate::{Color, Picture, Result};

pub const TECHNIQUE: Technique = Technique {
    name: "voxelize",
    title: "Voxelize",
    summary: "Turns a mesh into cells or particles, exactly and on either device: its surface, its inside, or both.",
    examples: "  rastrum voxelize sample:knot.obj --grid 96 -o knot.vox -o knot.png
  rastrum voxelize sample:knot.obj --voxel-size 0.02 --fill inside -o particles.bgeo
  rastrum voxelize sample:knot.obj sample:pawn.obj --fill solid -o 'out/{name}.binvox'
  rastrum voxelize sample:knot.obj --original --grid 48 --color-by error -o errors.png",
    exports: super::write::EXTENSIONS,
    arrays: &[],
    has_original: true,
    takes_many_files: true,
    own_scene: None,
    new_tool: || Box::<VoxelTool>::default(),
    method_flag: "method",
    timing_field: "voxelize_ms",
    checks: measure::CHECKS,
    bench: measure::bench,
};

choice! {
    enum Device {
        Auto = "auto",
        Gpu = "gpu",
        Cpu = "cpu",
    }
}

choice! {
    enum Coloring {
        Material = "material",
        Axis = "axis",
        Error = "error",
    }
}

/// For cells that are right, missing and extra.
const ERROR_COLORS: [Color; 3] = [
    Color::rgb(205, 205, 205),
    Color::rgb(240, 50, 50),
    Color::rgb(60, 130, 255),
];
const BOX_COLOR: Color = Color::rgb(255, 200, 60);

/// The settings that decide which cells are shown, and in what colours.
#[derive(Clone, Copy, PartialEq)]
struct Shown {
    coloring: Coloring,
    cut: Option<f32>,
    cut_axis: Axis,
}

struct Options {
    settings: Settings,
    device: Device,
    shown: Shown,
    shape: Shape,
    shows_box: bool,
    overlays_mesh: bool,
}

impl Default for Options {
    fn default() -> Self {
        let shown = Shown {
            coloring: Coloring::Material,
            cut: None,
            cut_axis: Axis::Z,
        };
        Self {
            settings: Settings::default(),
            device: Device::Auto,
            shown,
            shape: Shape::Cubes,
            shows_box: false,
            overlays_mesh: false,
        }
    }
}

/// A grid, and what has been worked out from it.
struct Voxelized {
    /// What it was made from: the settings, and on the GPU the version of the shaders.
    made_from: (Settings, Option<u32>),
    grid: Grid,
    filled: u64,
    voxelize_ms: f64,
    colors: Option<(Coloring, CellColors)>,
    exact: Option<Grid>,
    cells: Option<(Shown, Cells)>,
}

#[derive(Default)]
struct VoxelTool {
    options: Options,
    voxelizer: Option<GpuVoxelizer>,
    voxelized: Option<Voxelized>,
    open_edges: Option<usize>,
    viewer: Viewer,
    canvas: Canvas,
}

impl VoxelTool {
    fn voxelize(&mut self, job: &Job) -> Result<&mut Voxelized> {
        let settings = self.options.settings;
        let bed = job.bed;
        // A grid that is refused is refused before any driver is loaded.
        GridLayout::new(&settings, bed.scene.bounds())?;
        let gpu = match self.options.device {
            Device::Cpu => None,
            Device::Auto if settings.method == Method::Exact => {
                bed.gpu.get().ok().filter(|gpu| !gpu.is_software())
            }
            Device::Auto | Device::Gpu => Some(bed.gpu.get()?),
        };
        let mut voxelizer =
            gpu.map(|gpu| self.voxelizer.get_or_insert_with(|| GpuVoxelizer::new(gpu)));
        let made_from = (
            settings,
            voxelizer
                .as_mut()
                .map(|voxelizer| {
                    voxelizer
                        .program(settings.method)
                        .map(|program| program.version())
                })
                .transpose()?,
        );
        self.voxelized
            .take_if(|voxelized| voxelized.made_from != made_from);
        get_or_make(&mut self.voxelized, || {
            let (grid, voxelize_ms) = timed(|| match voxelizer {
                Some(voxelizer) => {
                    voxelizer.voxelize_with_progress(bed.scene, &settings, bed.progress)
                }
                None => voxelize_with_progress(bed.scene, &settings, bed.progress),
            });
            grid.map(|grid| Voxelized {
                made_from,
                filled: grid.filled(),
                grid,
                voxelize_ms,
                colors: None,
                exact: None,
                cells: None,
            })
        })
    }

    fn draw(&mut self, job: &Job) -> Result<f64> {
        let gpu = job.bed.gpu.get()?;
        let Options {
            shown,
            shape,
            overlays_mesh,
            ..
        } = &self.options;
        let voxelized = self.voxelized.as_mut().expect("a frame voxelizes first");
        let view = voxelized.view(job)?;
        let cells = voxelized.cells(job, *shown)?;
        self.viewer
            .prepare(gpu, *shape, overlays_mesh.then_some(job.bed.scene))?;
        let target = self.canvas.fitted(job)?;
        let (finished, frame_ms) = timed(|| {
            self.viewer
                .draw(cells, *shape, &view, job.background, target);
            gpu.finish()
        });
        finished.map(|()| frame_ms)
    }
}

impl Voxelized {
    fn view(&self, job: &Job) -> Result<View> {
        View::new(
            &job.camera,
            self.grid.layout.bounds().union(job.bed.scene.bounds()),
            job.size,
        )
    }

    fn exact(&mut self, job: &Job) -> Result<&mut Grid> {
        get_or_make(&mut self.exact, || {
            voxelize_with_progress(
                job.bed.scene,
                &Settings {
                    method: Method::Exact,
                    ..self.made_from.0
                },
                job.bed.progress,
            )
        })
    }

    /// Cells that `exact` has and this grid lacks, and the other way round.
    fn missing_and_extra(&mut self, job: &Job) -> Result<[u64; 2]> {
        self.exact(job)?;
        let pairs = self
            .grid
            .words
            .iter()
            .zip(self.exact.iter().flat_map(|exact| &exact.words));
        Ok(pairs.fold([0, 0], |[missing, extra], (own, exact)| {
            [
                missing + u64::from((exact & !own).count_ones()),
                extra + u64::from((own & !exact).count_ones()),
            ]
        }))
    }

    fn cells(&mut self, job: &Job, shown: Shown) -> Result<&Cells> {
        if self
            .cells
            .as_ref()
            .is_none_or(|(made_for, _)| *made_for != shown)
        {
            let gpu = job.bed.gpu.get()?;
            let scene = job.bed.scene;
            let mut high = self.grid.dims();
            high[shown.cut_axis as usize] =
                (high[shown.cut_axis as usize] as f32 * shown.cut.unwrap_or(1.0)).round() as u32;
            let cells = if shown.coloring == Coloring::Error {
                let mut either = self.exact(job)?.clone();
                for (either, own) in either.words.iter_mut().zip(&self.grid.words) {
                    *either |= own;
                }
                let grid = &self.grid;
                let exact = self.exact.as_ref();
                Cells::new(gpu, &either, high, |cell: UVec3| {
                    ERROR_COLORS[if !grid.contains(cell) {
                        1
                    } else if exact.is_some_and(|exact| exact.contains(cell)) {
                        0
                    } else {
                        2
                    }]
                })
            } else {
                let settings = self.made_from.0;
                let layout = self.grid.layout;
                self.colors
                    .take_if(|(coloring, _)| *coloring != shown.coloring);
                let (_, colors) = self.colors.get_or_insert_with(|| match shown.coloring {
                    Coloring::Axis if settings.method == Method::SingleAxis => (
                        shown.coloring,
                        CellColors::plain(AXIS_COLORS[settings.axis as usize]),
                    ),
                    Coloring::Axis => {
                        (shown.coloring, CellColors::of_dominant_axes(scene, &layout))
                    }
                    _ => (shown.coloring, CellColors::of_materials(scene, &layout)),
                });
                Cells::new(gpu, &self.grid, high, |cell| colors.at(cell))
            };
            self.cells = Some((shown, cells?));
        }
        Ok(&self.cells.as_ref().expect("they were just made").1)
    }
}

impl Tool for VoxelTool {
    fn settings(&mut self) -> Vec<Setting<'_>> {
        let Options {
            settings: own,
            device,
            shown,
            shape,
            shows_box,
            overlays_mesh,
        } = &mut self.options;
        let now = *own;
        let is_cut = shown.cut.is_some();
        vec![
            Setting::new("method", &mut own.method, "How the surface's cells are found; all but exact are the report's steps, with their flaws"),
            Setting::new("axis", &mut own.axis, "The axis that single-axis looks along").when(now.method == Method::SingleAxis),
            Setting::new("discard", &mut own.discard, "Whether conservative trims each dilated triangle to its box; without that, spikes appear").when(now.method == Method::Conservative),
            Setting::new("fill", &mut own.fill, "The cells that the surface touches, those whose centres are inside, or both (solid)"),
            Setting::new("grid", &mut own.grid, "Cells along the longest side").range(1.0..=limits::GRID_SIDE.most as f64, 4.0..=512.0).when(now.voxel_size.is_none()),
            Setting::new("voxel-size", &mut own.voxel_size, "The side of a cell, in the mesh's units").range(Control::LENGTHS, 0.002..=0.5).excluding("grid"),
            Setting::new("bounds", &mut own.bounds, "The box to voxelize, as its low and high corners; by default the mesh's own"),
            Setting::new("anchor", &mut own.anchor, "Whether the grid is centred on the mesh, or starts at its low corner as in the report").when(now.bounds.is_none()),
            Setting::new("device", device, "Where the surface is voxelized; auto takes a hardware GPU if there is one"),
            Setting::new("shape", shape, "How cells are drawn"),
            Setting::new("color-by", &mut shown.coloring, "What the colour shows: the material, the axis that the triangle is seen along, or the error against exact"),
            Setting::new("cut", &mut shown.cut, "Draws only this share of the grid, to show the inside").range(0.0..=1.0, 0.0..=1.0).if_unset(1.0),
            Setting::new("cut-axis", &mut shown.cut_axis, "The axis along which the grid is cut").when(is_cut),
            Setting::flag("show-box", shows_box, "Draws the mesh's bounding box"),
            Setting::flag("show-mesh", overlays_mesh, "Lays the mesh over the cells"),
        ]
    }

    fn reset(&mut self, original: bool) {
        self.options = Options {
            settings: if original {
                Settings::original()
            } else {
                Settings::default()
            },
            ..Options::default()
        };
    }

    fn become_counterpart(&mut self) {
        let method = &mut self.options.settings.method;
        *method = if *method == Method::Exact {
            Method::Conservative
        } else {
            Method::Exact
        };
        self.options.device = Device::Auto;
    }

    fn nudge(&mut self, up: bool, _: &crate::Scene) {
        let settings = &mut self.options.settings;
        let factor = if up { 1.25 } else { 0.8 };
        match &mut settings.voxel_size {
            Some(size) => *size /= factor,
            None => {
                settings.grid = ((f64::from(settings.grid) * factor).round() as u32).clamp(2, 2048);
            }
        }
    }

    fn check_settings(&self) -> Result<()> {
        let method = self.options.settings.method;
        require!(
            self.options.device != Device::Cpu || method == Method::Exact,
            "--method {} runs only on the GPU; leave out --device cpu",
            method.name()
        );
        Ok(())
    }

    fn frame(&mut self, job: &Job) -> Result<Report> {
        let fill = self.options.settings.fill;
        let coloring = self.options.shown.coloring;
        let voxelized = self.voxelize(job)?;
        let grid = &voxelized.grid;
        let filled = voxelized.filled;
        let figures = json!({
            "dims": grid.dims().to_array(),
            "origin": grid.origin().to_array(),
            "voxel_size": grid.voxel_size(),
            "filled": filled,
            "volume": filled as f64 * grid.voxel_size().powi(3),
            "device": (if voxelized.made_from.1.is_some() { Device::Gpu } else { Device::Cpu }).name(),
            "voxelize_ms": rounded_ms(voxelized.voxelize_ms),
        });
        let mut report = Report::new(figures, None);
        match coloring {
            Coloring::Material => {}
            Coloring::Axis => {
                report.legend = AXIS_COLORS
                    .into_iter()
                    .zip(Axis::names())
                    .map(|(color, axis)| (color, format!("seen along {axis}")))
                    .collect();
            }
            Coloring::Error => {
                let [missing, extra] = voxelized.missing_and_extra(job)?;
                report.figures.extend([
                    ("missing".into(), missing.into()),
                    ("extra".into(), extra.into()),
                ]);
                report.legend = ERROR_COLORS
                    .into_iter()
                    .zip([
                        format!("{} right", filled - extra),
                        format!("{missing} missing"),
                        format!("{extra} extra"),
                    ])
                    .collect();
            }
        }

        if fill != Fill::Surface {
            let scene = job.bed.scene;
            let count = || {
                let open_edges = |mesh| {
                    Adjacency::new(mesh)
                        .edges
                        .iter()
                        .filter(|edge| edge.distinct_faces == 1)
                        .count()
                };
                let by_mesh: Vec<usize> =
                    scene.meshes.iter().map(|mesh| open_edges(mesh)).collect();
                scene.total(|mesh| by_mesh[mesh])
            };
            match *self.open_edges.get_or_insert_with(count) {
                0 => {}
                open => report.warnings.push(format!("the mesh is not closed: it has {open} open edges, so its inside was decided by a vote of three axes")),
            }
        }
        if filled == 0 {
            report.warnings.push("no cell is filled".into());
        }
        if matches!(job.wanted, Wanted::Picture | Wanted::Both) {
            report.frame_ms = Some(self.draw(job)?);
        }
        Ok(report)
    }

    fn picture(&mut self, job: &Job) -> Result<Picture> {
        let mut picture = self.canvas.read(job)?;
        if let Some(voxelized) = self.voxelized.as_ref().filter(|_| self.options.shows_box) {
            let view = voxelized.view(job)?;
            for edge in job.bed.scene.bounds().edges() {
                view.mark(&mut picture, edge, BOX_COLOR);
            }
        }
        Ok(picture)
    }

    fn export(&mut self, job: &Job, output: &Output) -> Result<()> {
        self.voxelize(job)?
            .grid
            .save(&output.path, job.bed.scene, job.camera.up)
    }
}
