//! `rastrum render`, and its tab.

use std::io::Write;

use serde_json::json;

use super::culled::Culled;
use super::frame::Frame;
use super::gpu::GpuRenderer;
use super::inspect::{self, FATES};
use super::measure;
use super::renderer::Renderer;
use super::settings::{Algorithm, Settings};
use crate::base::choice::{Choice, choice};
use crate::base::files::{npy, output};
use crate::base::timing::timed;
use crate::scene::View;
use crate::tool::{Canvas, Job, Output, Report, Setting, Technique, Tool, get_or_make, rounded_ms};
use crate::{Color, Picture, Result};

pub const TECHNIQUE: Technique = Technique {
    name: "render",
    title: "Render",
    summary: "Removes hidden surfaces on the CPU, by five classic algorithms that give the same picture bit for bit.",
    examples: "  rastrum render sample:knot.obj --shading smooth --samples 4 -o knot.png
  rastrum render sample:crowd.txt --algorithm all --frames 10 --orbit 1 --json
  rastrum render sample:knot.obj --depth depth.npy --ids ids.npy
  rastrum render sample:knot.obj --frames 12 --orbit 30 -o 'turntable/{frame}.png'",
    exports: &[],
    arrays: &[
        (
            "ids",
            "Writes each pixel's triangle, as uint32 [row, column] with 0xFFFFFFFF where there is none",
        ),
        (
            "depth",
            "Writes each pixel's distance along the view, as float32 [row, column] with infinity where there is none",
        ),
    ],
    has_original: false,
    takes_many_files: false,
    own_scene: None,
    new_tool: || Box::<RenderTool>::default(),
    method_flag: "algorithm",
    timing_field: "frame_ms",
    checks: measure::CHECKS,
    bench: measure::bench,
};

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Cpu(Algorithm),
    Gl,
    All,
}

impl Choice for Method {
    const ALL: &'static [Self] = &[
        Self::Cpu(Algorithm::Octree),
        Self::Cpu(Algorithm::Hzb),
        Self::Cpu(Algorithm::Scanline),
        Self::Cpu(Algorithm::Interval),
        Self::Cpu(Algorithm::ZBuffer),
        Self::Gl,
        Self::All,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Cpu(algorithm) => algorithm.name(),
            Self::Gl => "gl",
            Self::All => "all",
        }
    }
}

choice! {
    enum Inspector {
        None = "none",
        Row = "row",
        Pyramid = "pyramid",
        Nodes = "nodes",
    }
}

struct Options {
    method: Method,
    settings: Settings,
    inspector: Inspector,
    row: Option<u32>,
    pyramid_level: u32,
    node_depth: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Cpu(Algorithm::Octree),
            settings: Settings::default(),
            inspector: Inspector::None,
            row: None,
            pyramid_level: 1,
            node_depth: 3,
        }
    }
}

#[derive(Default)]
struct RenderTool {
    options: Options,
    renderer: Option<Renderer>,
    frame: Option<(Frame, u32)>,
    preview: Option<GpuRenderer>,
    canvas: Canvas,
    /// Of the CPU's structures, and of the driver's.
    build_ms: [f64; 2],
    /// The picture, if an inspector has painted on it.
    inspected: Option<Picture>,
}

impl RenderTool {
    fn cpu_settings(&self) -> Option<Settings> {
        match self.options.method {
            Method::Cpu(algorithm) => Some(Settings {
                algorithm,
                ..self.options.settings
            }),
            Method::All => Some(self.options.settings),
            Method::Gl => None,
        }
    }

    fn frame_on_gpu(&mut self, job: &Job) -> Result<Report> {
        let gpu = job.bed.gpu.get()?;
        let settings = &self.options.settings;
        let (preview, build_ms) =
            timed(|| get_or_make(&mut self.preview, || GpuRenderer::new(gpu, job.bed.scene)));
        self.build_ms[1] += build_ms;
        let preview = preview?;
        let target = self.canvas.fitted(job)?;
        let (drawn, frame_ms) =
            timed(|| preview.draw(settings, &job.camera, job.background, target));
        drawn.map(|_| {
            report(
                job,
                Method::Gl,
                Culled::default(),
                self.build_ms[1],
                frame_ms,
            )
        })
    }

    fn frame_on_cpu(&mut self, job: &Job, settings: &Settings) -> Result<Report> {
        let Options {
            inspector,
            row,
            pyramid_level,
            node_depth,
            ..
        } = self.options;
        // These two show single samples.
        let samples = if matches!(inspector, Inspector::Row | Inspector::Pyramid) {
            1
        } else {
            job.samples
        };
        self.frame
            .take_if(|(frame, own)| frame.size() != job.size || *own != samples);
        let (frame, _) = get_or_make(&mut self.frame, || {
            Ok((Frame::new(job.size, samples)?, samples))
        })?;
        let renderer = get_or_make(&mut self.renderer, || Renderer::new(job.bed.scene))?;

        let fates = job
            .frozen
            .map(|frozen| renderer.fates(settings, &frozen, job.size))
            .transpose()?;
        // An onlooker has to see the faces that the frozen camera culls.
        let drawn_with = if fates.is_some() {
            Settings {
                cull: super::settings::Cull::None,
                ..*settings
            }
        } else {
            *settings
        };
        let stats = renderer.draw(&drawn_with, &job.camera, job.background, frame)?;
        self.build_ms[0] += stats.build_ms;
        let mut culled = stats.culled;
        if let Some(fates) = &fates {
            renderer.shade_by_fate(fates, job.background, frame);
            culled = Culled::default();
            for &fate in fates {
                culled.count(fate, 1);
            }
        }
        let mut report = report(
            job,
            Method::Cpu(settings.algorithm),
            culled,
            self.build_ms[0],
            stats.frame_ms(),
        );
        report.figures.insert(
            "visibility_ms".into(),
            rounded_ms(stats.visibility_ms).into(),
        );
        report
            .figures
            .insert("shading_ms".into(), rounded_ms(stats.shading_ms).into());
        if fates.is_some() || inspector == Inspector::Nodes {
            report.legend = FATES
                .iter()
                .map(|&(_, color, meaning)| (color, meaning.into()))
                .collect();
        }

        self.inspected = match inspector {
            Inspector::None => None,
            Inspector::Row => {
                let row = row.unwrap_or(job.size.y / 2).min(job.size.y - 1);
                let mut picture = frame.picture().clone();
                let trace = renderer.trace_row(&drawn_with, frame, row);
                trace.paint(frame, row, &mut picture);
                report.legend = vec![
                    (
                        inspect::EDGE_COLOR,
                        format!("{} active edges on row {row}", trace.edges().count()),
                    ),
                    (
                        inspect::VISIBLE_SPAN_COLOR,
                        "nearest span, seen from above".into(),
                    ),
                    (inspect::HIDDEN_SPAN_COLOR, "hidden spans".into()),
                ];
                report
                    .legend
                    .extend((settings.algorithm == Algorithm::Interval).then(|| {
                        (
                            inspect::BISECTION_COLOR,
                            format!("{} bisections", trace.bisections.len()),
                        )
                    }));
                Some(picture)
            }
            Inspector::Pyramid => {
                report.legend = vec![
                    (
                        Color::WHITE,
                        "farthest depth in the cell: white is near".into(),
                    ),
                    (
                        inspect::OPEN_CELL_COLOR,
                        "partly open: hides nothing".into(),
                    ),
                ];
                Some(inspect::pyramid_picture(
                    frame,
                    &renderer.screen(&job.camera, job.size)?,
                    pyramid_level,
                )?)
            }
            Inspector::Nodes => {
                let view = View::new(&job.camera, job.bed.scene.bounds(), job.size)?;
                let mut picture = frame.picture().clone();
                renderer.mark_nodes(
                    settings,
                    &job.frozen.unwrap_or(job.camera),
                    &view,
                    node_depth,
                    &mut picture,
                )?;
                Some(picture)
            }
        };
        Ok(report)
    }

    /// At one sample a pixel, however the picture was drawn.
    fn ids_and_depths(&mut self, job: &Job) -> Result<(Vec<u32>, Vec<f32>)> {
        let Some(settings) = self.cpu_settings() else {
            let preview = get_or_make(&mut self.preview, || {
                GpuRenderer::new(job.bed.gpu.get()?, job.bed.scene)
            })?;
            return preview.ids_and_depths(&self.options.settings, &job.camera, job.size);
        };
        if let Some((frame, 1)) = &self.frame {
            return Ok((frame.ids(), frame.depths()));
        }
        let mut frame = Frame::new(job.size, 1)?;
        get_or_make(&mut self.renderer, || Renderer::new(job.bed.scene))?.draw(
            &settings,
            &job.camera,
            job.background,
            &mut frame,
        )?;
        Ok((frame.ids(), frame.depths()))
    }
}

fn report(job: &Job, method: Method, culled: Culled, build_ms: f64, frame_ms: f64) -> Report {
    let Culled {
        outside,
        back_facing,
        between_pixels,
        occluded,
    } = culled;
    let figures = json!({
        "algorithm": method.name(),
        "triangles": job.bed.scene.triangle_count(),
        "culled": { "outside": outside, "back_facing": back_facing, "between_pixels": between_pixels, "occluded": occluded },
        "build_ms": rounded_ms(build_ms),
    });
    Report::new(figures, Some(frame_ms))
}

impl Tool for RenderTool {
    fn settings(&mut self) -> Vec<Setting<'_>> {
        let Options {
            method,
            settings,
            inspector,
            row,
            pyramid_level,
            node_depth,
        } = &mut self.options;
        let on_cpu = *method != Method::Gl;
        let open = *inspector;
        vec![
            Setting::new(
                "algorithm",
                method,
                "How the nearest triangle is found; gl is the OpenGL driver, and all runs the five others in turn",
            ),
            Setting::new(
                "cull",
                &mut settings.cull,
                "Whether triangles that are seen from behind are left out",
            ),
            Setting::new("shading", &mut settings.shading, "What the colours show")
                .choosing("shade"),
            Setting::new(
                "inspect",
                inspector,
                "Looks inside: one row's edges and spans, the depth pyramid, or the octree's nodes",
            )
            .when(on_cpu),
            Setting::new(
                "row",
                row,
                "The row to inspect, by default the middle one; in the window, drag it",
            )
            .range(0.0..=16_383.0, 0.0..=720.0)
            .when(on_cpu && open == Inspector::Row),
            Setting::new(
                "pyramid-level",
                pyramid_level,
                "0 is the pixels, and 1 to 4 are cells of 8 to 64 pixels",
            )
            .range(0.0..=4.0, 0.0..=4.0)
            .when(on_cpu && open == Inspector::Pyramid),
            Setting::new(
                "node-depth",
                node_depth,
                "How many levels of the octree are told apart",
            )
            .range(1.0..=64.0, 1.0..=10.0)
            .when(on_cpu && open == Inspector::Nodes),
        ]
    }

    fn reset(&mut self, _: bool) {
        self.options = Options::default();
    }

    fn become_counterpart(&mut self) {
        let scanline = Method::Cpu(Algorithm::Scanline);
        self.options.method = if self.options.method == scanline {
            Method::Cpu(Algorithm::Octree)
        } else {
            scanline
        };
    }

    fn nudge(&mut self, up: bool, _: &crate::Scene) {
        let step = |value: u32, least, most| {
            value
                .saturating_add_signed(if up { 1 } else { -1 })
                .clamp(least, most)
        };
        match self.options.inspector {
            Inspector::Pyramid => {
                self.options.pyramid_level = step(self.options.pyramid_level, 0, 4);
            }
            Inspector::Nodes => self.options.node_depth = step(self.options.node_depth, 1, 64),
            Inspector::None | Inspector::Row => {}
        }
    }

    fn runs(&self) -> Option<Vec<&'static str>> {
        (self.options.method == Method::All).then(Algorithm::names)
    }

    fn offers(&self, method: &str, _: bool) -> bool {
        method != Method::All.name()
    }

    fn frame(&mut self, job: &Job) -> Result<Report> {
        match self.cpu_settings() {
            Some(settings) => self.frame_on_cpu(job, &settings),
            None => self.frame_on_gpu(job),
        }
    }

    fn picture(&mut self, job: &Job) -> Result<Picture> {
        match (self.cpu_settings(), &self.frame) {
            (Some(_), Some((frame, _))) => {
                Ok(self.inspected.as_ref().unwrap_or(frame.picture()).clone())
            }
            _ => self.canvas.read(job),
        }
    }

    fn export(&mut self, job: &Job, output: &Output) -> Result<()> {
        let (ids, depths) = self.ids_and_depths(job)?;
        let (element, words) = if output.array == Some("ids") {
            ("<u4", ids)
        } else {
            ("<f4", depths.into_iter().map(f32::to_bits).collect())
        };
        output::write(&output.path, |out| {
            npy::write_header(out, element, &[job.size.y, job.size.x])?;
            Write::write_all(
                out,
                &words
                    .into_iter()
                    .flat_map(u32::to_le_bytes)
                    .collect::<Vec<_>>(),
            )
        })
    }
}
