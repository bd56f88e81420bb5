//! One run of Voxelize: a grid, a distance field or a solid, and perhaps a picture of it.

use std::borrow::Cow;
use std::sync::Arc;

use super::distances::{self, Measured};
use super::exports::VoxelExports;
use super::figures::{CellErrors, CellFigures, SimulationFigures, VoxelFigures};
use super::inspectors::{self, Inspection};
use super::options::{Inspector, VoxelOptions};
use super::simulation::SimulationInputs;
use super::solid::{self, Remeshed};
use super::steps;
use crate::base::cache::get_or_make;
use crate::base::choice::Choice;
use crate::base::product::Product;
use crate::base::timing::timed;
use crate::compare::{Input, cells_on};
use crate::gpu::context_lost;
use crate::scene::View;
use crate::tools::annotations::Steps;
use crate::tools::run::canvas::Canvas;
use crate::tools::run::device::Device;
use crate::tools::run::job::Job;
use crate::tools::run::marks::Marks;
use crate::tools::run::model::Model;
use crate::tools::run::outcome::{Image, Outcome, Report};
use crate::tools::technique_options::TechniqueOptions;
use crate::voxel::probe::{Probe, Subject};
use crate::voxel::slice::{SliceView, SliceViewer};
use crate::voxel::{
    self, AXIS_COLORS, Axis, CORRECT_COLOR, CUT_COLOR, Coloring, EXACT_STAGES, EXTRA_COLOR,
    GpuVoxelizer, Grid, GridLayout, MISSING_COLOR, Method, Settings, Viewer,
};
use crate::{Color, Error, Gpu, Picture, Result, Scene};

const BOX_COLOR: Color = Color::rgb(255, 200, 60);

pub struct VoxelRunner {
    scene: Arc<Scene>,
    gpu_voxelizer: Option<GpuVoxelizer>,
    /// The error of the GPU's voxelizer that made the window's `auto` device fall back to the CPU.
    gpu_fault: Option<Error>,
    last: Option<Voxelized>,
    measured: Option<Measured>,
    remeshed: Option<Remeshed>,
    probe: Option<Probe>,
    viewer: Option<Viewer>,
    slice_viewer: Option<SliceViewer>,
    canvas: Canvas,
}

/// The cache key of a grid: everything that it depends on besides the scene.
#[derive(Clone, Copy, PartialEq)]
struct GridInputs {
    settings: Settings,
    /// The revision of the GPU's program, or `None` if the CPU voxelizes.
    shader_revision: Option<u64>,
}

/// A cached grid, with its inputs and its figures.
struct Voxelized {
    inputs: GridInputs,
    grid: Arc<Grid>,
    figures: CellFigures,
    errors: Option<CellErrors>,
    /// A reference, and its cells on this grid.
    reference: Option<(Arc<Input>, Arc<Grid>)>,
}

impl VoxelRunner {
    pub fn new(model: &Model) -> Self {
        Self {
            scene: model.scene.clone(),
            gpu_voxelizer: None,
            gpu_fault: None,
            last: None,
            measured: None,
            remeshed: None,
            probe: None,
            viewer: None,
            slice_viewer: None,
            canvas: Canvas::default(),
        }
    }

    pub fn run(&mut self, options: &VoxelOptions, job: &Job) -> Result<Outcome<'_, VoxelFigures>> {
        // The grid's size is checked first, so that a refusal comes before any driver is loaded.
        let layout = GridLayout::new(&options.settings, self.scene.bounds())?;
        let is_dense = job.products.has(Product::Distances)
            || (options.draws_slice(job.products) && options.distances.band.is_none());
        if is_dense {
            voxel::check_dense_size(layout.dims)?;
        }
        let figures = VoxelFigures {
            layout,
            cells: None,
            distance_ms: None,
            solid: None,
            simulation: SimulationFigures::default(),
        };
        let mut report = Report::new(figures, None);
        self.voxelize_if_needed(options, job, &mut report)?;
        self.annotate_step(options, job, &mut report)?;

        let scene = &*self.scene;
        let grid = self.last.as_ref().map(|voxelized| &voxelized.grid);
        let mut measured =
            distances::distance_field_cached(&mut self.measured, scene, options, job)?;
        if let Some(measured) = &measured {
            report.figures.distance_ms = Some(measured.distance_ms);
            report.warn_once(measured.field.warnings());
        }
        let mut remeshed = solid::solid_cached(&mut self.remeshed, scene, options, job)?;
        if let Some(remeshed) = &remeshed {
            report.figures.solid = Some(remeshed.figures);
            report.warn_once(remeshed.mesh.warnings());
        }
        let simulation = SimulationInputs::new(
            scene,
            &options.settings,
            grid.map(Arc::as_ref),
            job,
            &mut report,
        )?;

        let mut image = None;
        let mut marks = Vec::new();
        if let Some(inspection) = inspect(&mut self.probe, scene, options, job)? {
            image = Some(Image::Pixels(Cow::Owned(inspection.picture)));
            report.legend = inspection.legend;
        } else if let Some(measured) = &mut measured
            && options.draws_slice(job.products)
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
        } else if let Some(remeshed) = &mut remeshed
            && options.draws_solid(job.products)
        {
            let target = self.canvas.fitted(job)?;
            report.frame_ms = Some(remeshed.draw(options, layout, job, target)?);
            report.legend = Vec::from_iter(options.view.cut.map(|_| (CUT_COLOR, "the cut".into())));
            image = Some(Image::Texture(target));
        } else if let Some(grid) = grid
            && options.draws_cells(job.products)
        {
            let viewer = get_or_make(&mut self.viewer, || Viewer::new(job.gpu.get()?, scene))?;
            let target = self.canvas.fitted(job)?;
            let reference = self
                .last
                .as_ref()
                .and_then(|voxelized| voxelized.reference.as_ref());
            viewer.set_right_cells(reference.map(|(_, cells)| cells));
            let stats = viewer.draw(grid, &options.view, &job.camera, job.background, target)?;
            report.frame_ms = Some(stats.frame_ms);
            image = Some(Image::Texture(target));
            if options.show_box {
                let mut edges = Marks::new(viewer.view(grid, &job.camera, job.size)?);
                edges.add_box(scene.bounds(), |corner| corner, BOX_COLOR);
                marks.push(edges);
            }
            if let (Inspector::Step, Some(Steps { done, .. })) =
                (options.inspector, report.annotations.steps)
            {
                let mut outline = Marks::new(viewer.view(grid, &job.camera, job.size)?);
                if let Some(triangle) = done.checked_sub(1) {
                    outline.add_triangle(scene.world_corners(triangle), steps::TRIANGLE_COLOR);
                }
                marks.push(outline);
                report.legend.extend(steps::legend());
            }
        }

        let exports = VoxelExports {
            grid: grid.map(Arc::as_ref),
            distances: measured.map(|measured| &measured.field),
            solid: remeshed.map(|remeshed| &remeshed.mesh),
            simulation,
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

    fn annotate_step(
        &mut self,
        options: &VoxelOptions,
        job: &Job,
        report: &mut Report<VoxelFigures>,
    ) -> Result<()> {
        let (Some(step), Some(cells)) = (options.watched_step(), report.figures.cells) else {
            return Ok(());
        };
        let total = self.scene.triangle_count();
        let probe = get_or_make(&mut self.probe, || Probe::new(job.gpu.get()?))?;
        let subject = Subject {
            scene: &self.scene,
            settings: &options.settings,
        };
        report.annotations = steps::annotations(
            probe,
            &subject,
            Steps::new(step.min(total), total),
            cells.filled,
        )?;
        Ok(())
    }

    fn voxelize_if_needed(
        &mut self,
        options: &VoxelOptions,
        job: &Job,
        report: &mut Report<VoxelFigures>,
    ) -> Result<()> {
        if !options.needs_cells(job.products) {
            self.last = None;
            return Ok(());
        }
        let Err(too_large) = report.figures.layout.check_cells_fit() else {
            return self.voxelize(options, job, report);
        };
        // If the cells would only be counted, a grid that is too large must not fail a run that asks for a narrow band
        // of distances, or for the solid.
        let is_only_counted = !options.needs_cells(job.products.without(Product::Figures));
        let has_other_work =
            options.needed_distances(job.products).is_some() || options.needs_solid(job.products);
        if !is_only_counted || !has_other_work {
            return Err(too_large);
        }
        self.last = None;
        report
            .warnings
            .push("the grid is too large to count its cells, so their figures are left out".into());
        Ok(())
    }

    /// Brings `last` up to date, and adds its figures, its legend and its warnings to the report.
    fn voxelize(
        &mut self,
        options: &VoxelOptions,
        job: &Job,
        report: &mut Report<VoxelFigures>,
    ) -> Result<()> {
        let scene = &*self.scene;
        let settings = options.settings;
        let may_fall_back = job.gpu.belongs_to_window()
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
        let voxelized = match voxelize_cached(&mut self.last, scene, settings, voxelizer, job) {
            Err(fault @ (Error::Gpu(_) | Error::Shader(_)))
                if may_fall_back && fault != context_lost() =>
            {
                self.gpu_fault = Some(fault);
                voxelize_cached(&mut self.last, scene, settings, None, job)?
            }
            voxelized => voxelized?,
        };

        let mut figures = voxelized.figures;
        let input = job
            .reference_cells
            .filter(|_| options.view.coloring == Coloring::Error);
        voxelized
            .reference
            .take_if(|(kept, _)| input.is_none_or(|input| !Arc::ptr_eq(kept, input)));
        if let Some(input) = input {
            let lay_on_grid = || {
                Ok((
                    input.clone(),
                    Arc::new(cells_on(&voxelized.grid, input, job.camera.up)?),
                ))
            };
            let (_, right) = get_or_make(&mut voxelized.reference, lay_on_grid)?;
            figures.errors = Some(CellErrors::between(&voxelized.grid, right));
        } else if options.view.coloring == Coloring::Error {
            let count =
                || CellErrors::count(scene, &voxelized.grid, options.settings, job.progress);
            figures.errors = Some(*get_or_make(&mut voxelized.errors, count)?);
        }
        report.figures.cells = Some(figures);
        report.method_ms = Some(figures.voxelize_ms);
        report.legend = legend(options.view.coloring, &figures);
        if may_fall_back && let Some(fault) = &self.gpu_fault {
            report.warnings.push(format!(
                "the CPU made these cells, because the GPU's voxelizer failed: {fault}"
            ));
        }
        // A grid is empty before its first triangle, and that is no fault.
        if settings.triangles_done(scene.triangle_count()) == scene.triangle_count() {
            report.warnings.extend(voxelized.grid.warnings());
        }
        Ok(())
    }
}

/// Paints the open inspector's picture. Returns `None` if no inspector is open, or the job asks for no picture.
fn inspect(
    probe: &mut Option<Probe>,
    scene: &Scene,
    options: &VoxelOptions,
    job: &Job,
) -> Result<Option<Inspection>> {
    if !options.inspector_fills_picture() || !job.products.has_picture() {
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

/// The GPU to voxelize on, or `None` for the CPU. The CPU is the faster for `exact`, since preparing the triangles for
/// a GPU takes as long as voxelizing them.
fn gpu_for<'a>(options: &VoxelOptions, job: &Job<'a>) -> Result<Option<&'a Gpu>> {
    Ok(match options.device {
        Device::Cpu => None,
        Device::Auto if options.settings.method == Method::Exact => {
            job.gpu.if_preferred(&EXACT_STAGES)
        }
        Device::Auto | Device::Gpu => Some(job.gpu.get()?),
    })
}

fn voxelize_cached<'a>(
    cached: &'a mut Option<Voxelized>,
    scene: &Scene,
    settings: Settings,
    mut on_gpu: Option<&mut GpuVoxelizer>,
    job: &Job,
) -> Result<&'a mut Voxelized> {
    let (device, shader_revision) = match &mut on_gpu {
        Some(voxelizer) => (
            Device::Gpu,
            Some(voxelizer.program(settings.method)?.revision()),
        ),
        None => (Device::Cpu, None),
    };
    let inputs = GridInputs {
        settings,
        shader_revision,
    };
    cached.take_if(|cached| cached.inputs != inputs);
    get_or_make(cached, || {
        let (grid, voxelize_ms) = timed(|| match on_gpu {
            Some(voxelizer) => voxelizer.voxelize_with_progress(scene, &settings, job.progress),
            None => voxel::voxelize_with_progress(scene, &settings, job.progress),
        });
        let grid = grid?;
        let figures = CellFigures {
            filled: grid.filled(),
            device,
            voxelize_ms,
            errors: None,
        };
        Ok(Voxelized {
            inputs,
            grid: Arc::new(grid),
            figures,
            errors: None,
            reference: None,
        })
    })
}

fn legend(coloring: Coloring, figures: &CellFigures) -> Vec<(Color, String)> {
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
