//! One run of a voxelizer: a grid, and perhaps a picture of it.

use std::borrow::Cow;
use std::sync::Arc;

use glam::{DVec3, UVec3};

use super::distances::{self, Measured};
use super::exports::VoxelExports;
use super::inspectors::{self, Inspection};
use super::options::{Device, Extent, Inspector, VoxelOptions};
use crate::base::cache::get_or_make;
use crate::base::choice::Choice;
use crate::base::timing::timed;
use crate::gpu::context_lost;
use crate::scene::View;
use crate::tools::run::canvas::Canvas;
use crate::tools::run::figure::{Figure, ListFigures};
use crate::tools::run::job::Job;
use crate::tools::run::marks::Marks;
use crate::tools::run::model::Model;
use crate::tools::run::outcome::{Image, Outcome, Report};
use crate::voxel::probe::{Probe, Subject};
use crate::voxel::slice::{SliceView, SliceViewer};
use crate::voxel::{
    self, AXIS_COLORS, Axis, CORRECT_COLOR, Coloring, EXACT_STAGES, EXTRA_COLOR, GpuVoxelizer,
    Grid, GridLayout, MISSING_COLOR, Method, Settings, Viewer,
};
use crate::{Color, Error, Gpu, Picture, Repair, Result, Scene};

const BOX_COLOR: Color = Color::rgb(255, 200, 60);

pub struct VoxelRunner {
    scene: Arc<Scene>,
    gpu_voxelizer: Option<GpuVoxelizer>,
    /// Why the window's automatic device is no longer the GPU.
    gpu_fault: Option<Error>,
    last: Option<Voxelized>,
    measured: Option<Measured>,
    probe: Option<Probe>,
    viewer: Option<Viewer>,
    slice_viewer: Option<SliceViewer>,
    canvas: Canvas,
}

/// All that a grid depends on.
#[derive(Clone, Copy, PartialEq)]
struct GridInputs {
    settings: Settings,
    /// `None` on the CPU.
    shader_version: Option<u32>,
}

/// A grid, and what has been worked out from it.
struct Voxelized {
    inputs: GridInputs,
    grid: Arc<Grid>,
    figures: VoxelFigures,
    errors: Option<CellErrors>,
}

#[derive(Clone, Copy)]
pub struct VoxelFigures {
    pub dims: UVec3,
    pub origin: DVec3,
    pub voxel_size: f64,
    pub filled: u64,
    pub device: Device,
    pub voxelize_ms: f64,
    /// With `--color-by error`.
    pub errors: Option<CellErrors>,
    pub distance_ms: Option<f64>,
}

/// Against the exact method.
#[derive(Clone, Copy)]
pub struct CellErrors {
    pub missing: u64,
    pub extra: u64,
}

impl VoxelRunner {
    pub fn new(model: &Model) -> Self {
        Self {
            scene: model.scene.clone(),
            gpu_voxelizer: None,
            gpu_fault: None,
            last: None,
            measured: None,
            probe: None,
            viewer: None,
            slice_viewer: None,
            canvas: Canvas::default(),
        }
    }

    pub fn run(&mut self, options: &VoxelOptions, job: &Job) -> Result<Outcome<'_, VoxelFigures>> {
        // A grid that is refused is refused before any driver is loaded.
        let layout = GridLayout::new(&options.settings, self.scene.bounds())?;
        let shows_every_distance =
            options.draws_slice(job.wanted) && options.distances.band.is_none();
        if shows_every_distance || options.exported_distances() == Some(Extent::EveryCell) {
            voxel::check_dense_size(layout.dims)?;
        }
        let mut report = self.voxelize(options, job)?;
        let needs_cells = job.wanted.has_picture() || options.exports_cells(job.wanted);
        if options.exported_distances().is_some() && !needs_cells {
            // Their memory follows the volume, and that of a band should not.
            self.last = None;
        }

        let scene = &*self.scene;
        let grid = self.last.as_ref().map(|voxelized| &voxelized.grid);
        let mut measured = distances::measure_unless_kept(&mut self.measured, scene, options, job)?;
        if let Some(measured) = &measured {
            report.figures.distance_ms = Some(measured.distance_ms);
            report
                .warnings
                .extend(distances::warning_of_cut_outs(scene));
        }

        let mut image = None;
        let mut marks = Vec::new();
        if let Some(inspection) = inspect(&mut self.probe, scene, options, job)? {
            image = Some(Image::Pixels(Cow::Owned(inspection.picture)));
            report.legend = inspection.legend;
        } else if let Some(measured) = &mut measured
            && options.draws_slice(job.wanted)
        {
            let viewer = get_or_make(&mut self.slice_viewer, || {
                SliceViewer::new(job.gpu.get()?, scene)
            })?;
            let target = self.canvas.fitted(job)?;
            let seen = SliceView {
                slice: measured.slice(options),
                view: View::new(&job.camera, layout.bounds().union(scene.bounds()), job.size)?,
            };
            report.frame_ms =
                Some(viewer.draw(&seen, options.settings.repair, job.background, target)?);
            report.legend = distances::legend(&seen.slice, options.distances);
            report.slice = Some(seen);
            image = Some(Image::Texture(target));
        } else if let Some(grid) = grid
            && options.draws_cells(job.wanted)
        {
            let viewer = get_or_make(&mut self.viewer, || Viewer::new(job.gpu.get()?, scene))?;
            let target = self.canvas.fitted(job)?;
            let stats = viewer.draw(grid, &options.view, &job.camera, job.background, target)?;
            report.frame_ms = Some(stats.frame_ms);
            image = Some(Image::Texture(target));
            if options.show_box {
                let mut edges = Marks::new(viewer.view(grid, &job.camera, job.size)?);
                edges.add_box(scene.bounds(), |corner| corner, BOX_COLOR);
                marks.push(edges);
            }
        }

        let exports = VoxelExports {
            grid: grid.map(Arc::as_ref),
            distances: measured.map(|measured| &measured.field),
            scene,
            up: job.camera.up,
        };
        Ok(Outcome {
            report,
            image,
            marks,
            exports: Some(Box::new(exports)),
        })
    }

    /// Brings `last` up to date.
    fn voxelize(&mut self, options: &VoxelOptions, job: &Job) -> Result<Report<VoxelFigures>> {
        let scene = &*self.scene;
        let settings = options.settings;
        let may_fall_back = job.gpu.is_the_windows()
            && options.device == Device::Auto
            && settings.method == Method::Exact;
        let mut gpu = gpu_for(options, job)?;
        if may_fall_back && self.gpu_fault.is_some() {
            gpu = None;
        }
        let voxelizer = gpu.map(|gpu| {
            self.gpu_voxelizer
                .get_or_insert_with(|| GpuVoxelizer::new(gpu))
        });
        let voxelized = match voxelize_unless_kept(&mut self.last, scene, settings, voxelizer, job)
        {
            Err(fault @ (Error::Gpu(_) | Error::Shader(_)))
                if may_fall_back && fault != context_lost() =>
            {
                self.gpu_fault = Some(fault);
                voxelize_unless_kept(&mut self.last, scene, settings, None, job)?
            }
            voxelized => voxelized?,
        };

        let mut figures = voxelized.figures;
        if options.view.coloring == Coloring::Error {
            let count = || CellErrors::count(scene, &voxelized.grid, options.settings, job);
            figures.errors = Some(*get_or_make(&mut voxelized.errors, count)?);
        }
        let mut report = Report::new(figures, None);
        report.method_ms = Some(figures.voxelize_ms);
        report.legend = legend(options.view.coloring, &figures);
        if may_fall_back && let Some(fault) = &self.gpu_fault {
            report.warnings.push(format!(
                "the CPU made these cells, because the GPU's voxelizer failed: {fault}"
            ));
        }
        if options.needs_inside() {
            let open = open_edges(scene, options.settings.repair);
            if open > 0 {
                report.warnings.push(format!(
                    "the mesh is not closed: it has {open} open edges, \
                     so its inside was decided by a vote of three axes"
                ));
            }
        }
        if figures.filled == 0 {
            report.warnings.push("no cell is filled".into());
        }
        Ok(report)
    }
}

/// `None` if no inspector's picture is wanted.
fn inspect(
    probe: &mut Option<Probe>,
    scene: &Scene,
    options: &VoxelOptions,
    job: &Job,
) -> Result<Option<Inspection>> {
    if options.open_inspector() == Inspector::None || !job.wanted.has_picture() {
        return Ok(None);
    }
    let probe = get_or_make(probe, || Probe::new(job.gpu.get()?))?;
    let subject = Subject {
        scene,
        settings: &options.settings,
    };
    let picture = Picture::new(job.size, job.background)?;
    if options.inspector == Inspector::Projections {
        return inspectors::projections(probe, &subject, picture).map(Some);
    }
    let found = probe.triangle_pixels(&subject, options.triangle)?;
    Ok(Some(inspectors::triangle(
        &found,
        options.triangle,
        picture,
    )))
}

/// `None` is the CPU. It is the faster for `exact`: preparing the triangles for a GPU takes as long as voxelizing them.
fn gpu_for<'a>(options: &VoxelOptions, job: &Job<'a>) -> Result<Option<&'a Gpu>> {
    Ok(match options.device {
        Device::Cpu => None,
        Device::Auto if options.settings.method == Method::Exact => {
            job.gpu.if_preferred(&EXACT_STAGES)
        }
        Device::Auto | Device::Gpu => Some(job.gpu.get()?),
    })
}

fn voxelize_unless_kept<'a>(
    kept: &'a mut Option<Voxelized>,
    scene: &Scene,
    settings: Settings,
    mut on_gpu: Option<&mut GpuVoxelizer>,
    job: &Job,
) -> Result<&'a mut Voxelized> {
    let (device, shader_version) = match &mut on_gpu {
        Some(voxelizer) => (
            Device::Gpu,
            Some(voxelizer.program(settings.method)?.version()),
        ),
        None => (Device::Cpu, None),
    };
    let inputs = GridInputs {
        settings,
        shader_version,
    };
    kept.take_if(|kept| kept.inputs != inputs);
    get_or_make(kept, || {
        let (grid, voxelize_ms) = timed(|| match on_gpu {
            Some(voxelizer) => voxelizer.voxelize_with_progress(scene, &settings, job.progress),
            None => voxel::voxelize_with_progress(scene, &settings, job.progress),
        });
        let grid = grid?;
        let figures = VoxelFigures {
            dims: grid.dims(),
            origin: grid.origin(),
            voxel_size: grid.voxel_size(),
            filled: grid.filled(),
            device,
            voxelize_ms,
            errors: None,
            distance_ms: None,
        };
        Ok(Voxelized {
            inputs,
            grid: Arc::new(grid),
            figures,
            errors: None,
        })
    })
}

impl CellErrors {
    fn count(scene: &Scene, grid: &Grid, mut settings: Settings, job: &Job) -> Result<Self> {
        settings.method = Method::Exact;
        let exact = voxel::voxelize_with_progress(scene, &settings, job.progress)?;
        let mut errors = Self {
            missing: 0,
            extra: 0,
        };
        for (own, exact) in grid.words().iter().zip(exact.words()) {
            errors.missing += u64::from((exact & !own).count_ones());
            errors.extra += u64::from((own & !exact).count_ones());
        }
        Ok(errors)
    }
}

fn open_edges(scene: &Scene, repair: Repair) -> usize {
    let meshes = scene.meshes().iter();
    let by_mesh: Vec<usize> = meshes
        .map(|mesh| mesh.topology(repair).open_edges)
        .collect();
    scene.total(|mesh| by_mesh[mesh])
}

fn legend(coloring: Coloring, figures: &VoxelFigures) -> Vec<(Color, String)> {
    match (coloring, figures.errors) {
        (Coloring::Axis, _) => {
            let entry = |&axis: &Axis| {
                (
                    AXIS_COLORS[axis as usize],
                    format!("seen along {}", axis.name()),
                )
            };
            Axis::ALL.iter().map(entry).collect()
        }
        (Coloring::Error, Some(CellErrors { missing, extra })) => vec![
            (CORRECT_COLOR, format!("{} right", figures.filled - extra)),
            (MISSING_COLOR, format!("{missing} missing")),
            (EXTRA_COLOR, format!("{extra} extra")),
        ],
        _ => Vec::new(),
    }
}

impl ListFigures for VoxelFigures {
    fn list(&self) -> Vec<Figure> {
        let mut list = vec![
            Figure::fact("dims", self.dims.to_array()),
            Figure::detail("origin", self.origin.to_array()),
            Figure::fact("voxel_size", self.voxel_size),
            Figure::fact("filled", self.filled),
            Figure::fact("volume", self.filled as f64 * self.voxel_size.powi(3)),
            Figure::fact("device", self.device.name()),
            Figure::time("voxelize", self.voxelize_ms),
        ];
        list.extend(self.distance_ms.map(|ms| Figure::time("distance", ms)));
        if let Some(errors) = self.errors {
            list.push(Figure::fact("missing", errors.missing));
            list.push(Figure::fact("extra", errors.extra));
        }
        list
    }
}
