//! Drawing the sides of a view, and what is kept for that from one to the next.

use std::sync::Arc;

use super::request::{DrawnSide, DrawnView, SideB, ViewRequest};
use crate::raster::Renderer;
use crate::tools::run::lazy_gpu::LazyGpu;
use crate::tools::run::outcome::Report;
use crate::tools::{Configuration, Job, Model, Runner, Technique, Wanted};
use crate::{Difference, Progress, Result};

/// For one model in one tab.
pub struct ViewDrawer {
    model: Model,
    technique: Technique,
    pub a: Runner,
    b: Option<Runner>,
    /// Finds what was clicked on.
    pub picker: Option<Renderer>,
}

impl ViewRequest {
    /// For both sides, so that B has A's camera and background.
    pub fn job<'a>(&self, wanted: Wanted, gpu: &'a LazyGpu, progress: &'a Progress) -> Job<'a> {
        self.a
            .job(&self.view, &self.model.scene, wanted, gpu, progress)
    }
}

impl ViewDrawer {
    /// The one that is kept if it fits the request, or else a new one.
    pub fn fitting<'a>(kept: &'a mut Option<Self>, request: &ViewRequest) -> &'a mut Self {
        let model = &request.model;
        let technique = request.a.technique();
        kept.take_if(|kept| kept.model != *model || kept.technique != technique);
        kept.get_or_insert_with(|| Self {
            model: model.clone(),
            technique,
            a: Runner::new(model),
            b: None,
            picker: None,
        })
    }

    pub fn draw(&mut self, request: &ViewRequest, job: &Job) -> Result<DrawnView> {
        if !matches!(request.b, Some(SideB::Drawn(_))) {
            self.b = None;
        }
        let a = draw_side(&mut self.a, &request.a, job)?;
        let b = match &request.b {
            None => {
                return Ok(DrawnView {
                    a,
                    b: None,
                    difference: None,
                    heat_map: None,
                });
            }
            Some(SideB::Drawn(configuration)) => {
                let runner = self.b.get_or_insert_with(|| Runner::new(&request.model));
                draw_side(runner, configuration, job)?
            }
            Some(SideB::Reference(reference)) => DrawnSide {
                picture: reference.picture.clone(),
                report: Report::default(),
            },
        };

        let difference = Some(Difference::between(
            &a.picture,
            &b.picture,
            request.tolerance,
        )?);
        let mut heat_map = None;
        if request.wants_heat_map {
            heat_map = Some(Difference::heat_map(
                &a.picture,
                &b.picture,
                request.tolerance,
            )?);
        }
        Ok(DrawnView {
            a,
            b: Some(b),
            difference,
            heat_map,
        })
    }
}

fn draw_side(runner: &mut Runner, configuration: &Configuration, job: &Job) -> Result<DrawnSide> {
    let outcome = runner.run(configuration, job)?;
    Ok(DrawnSide {
        picture: Arc::new(outcome.picture()?),
        report: outcome.report,
    })
}
