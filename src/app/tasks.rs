//! What the worker does once, when asked. Files get the first free number, so none is overwritten.

use std::path::Path;

use glam::UVec2;

use super::compare::Layout;
use super::worker::{Request, Studio};
use crate::base::choice::Choice;
use crate::base::files::{input, output};
use crate::base::progress::Progress;
use crate::raster;
use crate::raster::Algorithm;
use crate::raster::Frame;
use crate::raster::Renderer;
use crate::tool::{Job, Output, Session, Wanted, figure_text, get_or_make};
use crate::{Color, Result};

const RESULTS: &str = "result";
const BENCHMARK_FRAMES: u32 = 6;

pub enum Task {
    /// Of the pictures as they are laid out, without the panels.
    Screenshot(Layout),
    /// With this extension, and the flag of the array if it is one.
    Export(&'static str, Option<&'static str>),
    /// With every CPU algorithm, into pictures with this extension.
    RenderAll(&'static str),
    Benchmark,
    Pick(UVec2),
}

#[derive(Default)]
pub struct TaskResult {
    pub lines: Vec<String>,
    /// Milliseconds, by method.
    pub chart: Option<Vec<(&'static str, f64)>>,
}

impl From<String> for TaskResult {
    fn from(line: String) -> Self {
        Self {
            lines: vec![line],
            chart: None,
        }
    }
}

pub fn perform(
    studio: &mut Studio,
    task: Task,
    request: &Request,
    progress: &Progress,
) -> Result<TaskResult> {
    match task {
        Task::Screenshot(layout) => {
            let path = output::unused_path(Path::new(""), "screenshot", "png");
            layout
                .compose(studio.draw(request, progress)?)?
                .save(&path)?;
            Ok(format!("wrote {}", path.display()).into())
        }
        Task::Export(extension, array) => {
            let (session, job) = studio.prepare(request, 0, &request.a, progress)?;
            let name = job
                .bed
                .scene
                .sources
                .first()
                .map_or(session.technique.name.into(), |path| {
                    input::file_name(&path.with_extension(""))
                });
            let stem = array.map_or(name.clone(), |array| format!("{name}-{array}"));
            let output = Output {
                array,
                path: output::unused_path(Path::new(RESULTS), &stem, extension),
            };
            session.tool.frame(&job)?;
            session.tool.export(&job, &output)?;
            Ok(format!("wrote {}", output.path.display()).into())
        }
        Task::RenderAll(extension) => {
            let (shown, job) = studio.prepare(request, 0, &request.a, progress)?;
            render_all(
                shown,
                Job {
                    frozen: None,
                    ..job
                },
                extension,
            )
        }
        Task::Benchmark => {
            let (shown, job) = studio.prepare(request, 0, &request.a, progress)?;
            benchmark(shown, job)
        }
        Task::Pick(pixel) => {
            let camera = studio.prepare(request, 0, &request.a, progress)?.1.camera;
            let scene = &request.subject.scene;
            let mut frame = Frame::new(request.staging.size, 1)?;
            let culls = request
                .a
                .flags
                .values
                .iter()
                .find(|(flag, _)| *flag == "cull")
                .and_then(|(_, name)| Choice::from_name(name.as_ref()?));
            let settings = raster::Settings {
                cull: culls.unwrap_or(raster::Cull::None),
                ..Default::default()
            };
            get_or_make(&mut studio.picker, || Renderer::new(scene))?.draw(
                &settings,
                &camera,
                Color::BLACK,
                &mut frame,
            )?;
            let found = Some((pixel.y * frame.size().x + pixel.x) as usize)
                .map(|at| (frame.id_array()[at], f64::from(frame.depth_array()[at])))
                .filter(|(id, _)| *id != Frame::NO_TRIANGLE)
                .map_or("nothing".into(), |(triangle, depth)| {
                    let index = scene.instance_of(triangle);
                    let instance = &scene.instances[index];
                    format!(
                        "triangle {triangle}, mesh {index} ({}), depth {}",
                        scene.mesh_of(instance).name,
                        depth as f32
                    )
                });
            Ok(format!("pixel {},{}: {found}", pixel.x, pixel.y).into())
        }
    }
}

fn render_all(shown: &mut Session, job: Job, extension: &str) -> Result<TaskResult> {
    let mut session = Session::new(&raster::tool::TECHNIQUE, false);
    if shown.technique.name == session.technique.name {
        session.set_flags(&shown.flags())?;
        session.set("inspect", Some("none"))?;
    }
    let mut lines = Vec::new();
    let mut chart = Vec::new();
    for algorithm in Algorithm::names() {
        session.set("algorithm", Some(algorithm))?;
        let report = session.run(job, BENCHMARK_FRAMES, 0.0, |_, _, _| Ok(()))?;
        let path = output::unused_path(Path::new(RESULTS), algorithm, extension);
        let frame_ms = report.frame_ms.unwrap_or_default();
        session.picture(&job)?.save(&path)?;
        lines.push(format!(
            "wrote {}: {frame_ms:.2} ms; culled {}",
            path.display(),
            figure_text(&report.figures["culled"])
        ));
        chart.push((algorithm, frame_ms));
    }
    Ok(TaskResult {
        lines,
        chart: Some(chart),
    })
}

/// Each method gets a session of its own, so that none lives off what another built.
fn benchmark(shown: &mut Session, job: Job) -> Result<TaskResult> {
    let technique = shown.technique;
    let flags = shown.flags();
    let mut lines = Vec::new();
    let mut chart = Vec::new();
    for method in shown.methods(job.bed.is_own_scene) {
        let mut session = Session::new(technique, false);
        session.set_flags(&flags)?;
        session.set(technique.method_flag, Some(method))?;
        match session.run(
            Job {
                wanted: Wanted::Figures,
                ..job
            },
            BENCHMARK_FRAMES,
            1.0,
            |_, _, _| Ok(()),
        ) {
            Ok(report) => chart.push((
                method,
                crate::tool::bench::number(&report.figures, technique.timing_field),
            )),
            Err(crate::Error::Cancelled) => return Err(crate::Error::Cancelled),
            Err(error) => lines.push(format!("{method} is left out: {error}")),
        }
    }
    lines.insert(
        0,
        chart
            .iter()
            .map(|(method, ms)| format!("{method} {ms:.2} ms"))
            .collect::<Vec<_>>()
            .join(", "),
    );
    Ok(TaskResult {
        lines,
        chart: Some(chart),
    })
}
