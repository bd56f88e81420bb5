//! Everything that looks inside a finished frame of the CPU: the open inspector, a watched step and a picked pixel.

use std::borrow::Cow;

use super::options::{Inspector, RenderOptions};
use super::pixel_grid::Pixel;
use super::steps::{self, FOCUS_COLOR, Overlay};
use super::{inspectors, picked};
use crate::raster::{Frame, Renderer, Settings, Shading};
use crate::scene::View;
use crate::tools::run::job::Job;
use crate::tools::run::marks::Marks;
use crate::tools::run::outcome::Report;
use crate::{Color, Picture, Result, Scene};

pub struct Inspection<'a, 'frame, F> {
    pub renderer: &'a mut Renderer,
    pub scene: &'a Scene,
    pub options: &'a RenderOptions,
    pub job: &'a Job<'a>,
    pub frame: &'frame Frame,
    /// The settings that the frame was drawn with. With a frozen camera they are not those that culled.
    pub shown_with: Settings,
    pub report: &'a mut Report<F>,
}

impl<'frame, F> Inspection<'_, 'frame, F> {
    /// Returns the picture to show and the marks to lay over it, and adds legends and tables to the report.
    pub fn run(&mut self) -> Result<(Cow<'frame, Picture>, Vec<Marks>)> {
        let Self {
            scene,
            options,
            job,
            frame,
            ..
        } = *self;
        let trace = self.renderer.take_trace();
        let view = View::new(&job.camera, scene.bounds(), job.size)?;
        if let Some(trace) = &trace {
            let judging = View::new(job.culling_camera(), scene.bounds(), job.size)?;
            self.report.annotations = steps::annotations(trace, frame.picture(), &judging)?;
        }
        let mut picture = Cow::Borrowed(frame.picture());
        let mut marks = Vec::new();
        if !job.products.has_frame() {
            return Ok((picture, marks));
        }

        let inspector = options.open_inspector();
        self.report
            .warnings
            .extend(options.warning_of_foreign_inspector());
        if job.frozen.is_some() || inspector == Inspector::Nodes {
            self.report.legend = inspectors::fate_legend(trace.is_some());
        }
        let is_depth_shaded = self.shown_with.shading == Shading::Depth && job.frozen.is_none();
        if is_depth_shaded || inspector == Inspector::Pyramid {
            self.report.annotations.color_bar = Some(inspectors::depth_bar(&view));
        }
        if inspector == Inspector::Pyramid {
            picture = Cow::Owned(inspectors::pyramid_picture(
                frame,
                &view,
                options.pyramid_cell_side(),
            )?);
            self.report.legend = inspectors::pyramid_legend();
        }
        if let Some(enlarged) = options.pixel_grid(job.size).enlarged(&picture)? {
            picture = Cow::Owned(enlarged);
        }

        match (inspector, &trace) {
            (Inspector::Row, _) => self.paint_row(picture.to_mut())?,
            (Inspector::Nodes, _) => {
                let settings = options.library_settings();
                let nodes = self.renderer.node_fates(
                    &settings,
                    job.culling_camera(),
                    frame.size(),
                    options.node_depth,
                )?;
                marks.push(inspectors::node_marks(nodes, view));
            }
            // A frozen camera's rows and cells are not in this picture.
            (Inspector::Step, Some(trace)) if job.frozen.is_none() => {
                self.report.legend = steps::mark(trace, &mut self.overlay(picture.to_mut(), view));
            }
            _ => {}
        }
        if let Some(pixel) = options.pixel {
            self.pick(pixel, picture.to_mut(), view)?;
        }
        Ok((picture, marks))
    }

    fn overlay<'a>(&'a self, picture: &'a mut Picture, view: View) -> Overlay<'a> {
        Overlay {
            picture,
            grid: self.options.pixel_grid(self.job.size),
            scene: self.scene,
            view,
        }
    }

    fn paint_row(&mut self, picture: &mut Picture) -> Result<()> {
        let grid = self.options.pixel_grid(self.job.size);
        let row = self.options.inspected_row(grid.size.y);
        self.report
            .warnings
            .extend(self.options.warning_of_missing_row(grid.size.y));
        let trace = self
            .renderer
            .trace_row(&self.shown_with, &self.job.camera, grid.size, row)?;
        inspectors::paint_row(&trace, self.frame, grid, row, picture);
        self.report.legend = inspectors::row_legend(&trace, row, self.shown_with.algorithm);
        Ok(())
    }

    fn pick(&mut self, Pixel(pixel): Pixel, picture: &mut Picture, view: View) -> Result<()> {
        let size = self.frame.size();
        if pixel.cmpge(size).any() {
            let warning = format!(
                "--pixel {},{} is outside the picture's {}x{} pixels",
                pixel.x, pixel.y, size.x, size.y
            );
            self.report.warnings.push(warning);
            return Ok(());
        }
        let settings = self.options.library_settings();
        let cameras = [&self.job.camera, self.job.culling_camera()];
        let covering = self
            .renderer
            .triangles_covering(&settings, cameras, size, pixel)?;
        let id = self.frame.id_array()[(pixel.y * size.x + pixel.x) as usize];
        let winner = (id != Frame::NO_TRIANGLE).then_some(id);
        self.report
            .annotations
            .tables
            .push(picked::table(pixel, &covering, winner));

        let mut overlay = self.overlay(picture, view);
        if let Some(winner) = winner {
            overlay.triangle(winner, FOCUS_COLOR);
        }
        overlay.frame(pixel.as_ivec2(), pixel.as_ivec2() + 1, Color::WHITE);
        Ok(())
    }
}
