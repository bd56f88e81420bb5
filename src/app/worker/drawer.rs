//! Draws the sides of a view, and keeps their runners from one frame to the next.

use std::sync::Arc;

use super::presenter::{Presented, Presenter};
use super::request::{DrawnSide, DrawnView, Measurement, SideB, ViewRequest};
use crate::app::split::Side;
use crate::base::product::Products;
use crate::raster::Renderer;
use crate::tools::run::lazy_gpu::LazyGpu;
use crate::tools::run::outcome::Report;
use crate::tools::{Job, Model, Runner, Technique};
use crate::{Difference, Picture, Progress, Result};

/// Draws the views of one model with one technique.
pub struct ViewDrawer {
    model: Model,
    technique: Technique,
    a: Runner,
    b: Option<Runner>,
    /// The CPU renderer that finds the triangle under a click.
    pub picker: Option<Renderer>,
}

impl ViewRequest {
    /// The job for both sides. It is made from A's settings, so that B has A's camera and background.
    pub fn job<'a>(&self, products: Products, gpu: &'a LazyGpu, progress: &'a Progress) -> Job<'a> {
        self.a
            .job(&self.view, &self.model.scene, products, gpu, progress)
    }
}

impl ViewDrawer {
    /// Returns the `kept` drawer, after replacing it if the request is for another model or technique.
    pub fn for_request<'a>(kept: &'a mut Option<Self>, request: &ViewRequest) -> &'a mut Self {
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

    pub fn draw(
        &mut self,
        request: &ViewRequest,
        job: &Job,
        presenter: &mut Presenter,
    ) -> Result<DrawnView> {
        if !matches!(request.b, Some(SideB::Drawn(_))) {
            self.b = None;
        }
        let mut draw = |side, configuration| -> Result<_> {
            let outcome = self.runner(side).run(configuration, job)?;
            Ok((presenter.outcome(&outcome)?, outcome.report))
        };
        let a = draw(Side::A, &request.a)?;
        let b = match &request.b {
            None => None,
            Some(SideB::Drawn(configuration)) => Some(draw(Side::B, configuration)?),
            Some(SideB::Reference(reference)) => {
                Some((presenter.reference(reference)?, Report::default()))
            }
        };
        let mut heat_map = None;
        if request.wants_heat_map
            && let Some((of_b, _)) = &b
        {
            heat_map = Some(
                presenter
                    .heat_map([&a.0, of_b], request.tolerance)?
                    .for_screen(),
            );
        }
        presenter.finish()?;

        let for_screen = |(presented, report): (Presented, Report)| DrawnSide {
            picture: presented.for_screen(),
            report,
        };
        Ok(DrawnView {
            a: for_screen(a),
            b: b.map(for_screen),
            heat_map,
        })
    }

    /// A's picture, followed by B's if there is one. They are drawn again, as the command line would save them.
    fn pictures(&mut self, request: &ViewRequest, job: &Job) -> Result<Vec<Arc<Picture>>> {
        let mut draw = |side, configuration| {
            self.runner(side)
                .run(configuration, job)?
                .picture()
                .map(Arc::new)
        };
        let mut pictures = vec![draw(Side::A, &request.a)?];
        match &request.b {
            None => {}
            Some(SideB::Drawn(configuration)) => pictures.push(draw(Side::B, configuration)?),
            Some(SideB::Reference(reference)) => pictures.push(reference.picture.clone()),
        }
        Ok(pictures)
    }

    pub fn measure(&mut self, request: &ViewRequest, job: &Job) -> Result<Measurement> {
        let pictures = self.pictures(request, job)?;
        let mut difference = None;
        if let [a, b] = &pictures[..] {
            difference = Some(Difference::between(a, b, request.tolerance)?);
        }
        Ok(Measurement {
            pictures,
            difference,
        })
    }

    pub fn runner(&mut self, side: Side) -> &mut Runner {
        match side {
            Side::A => &mut self.a,
            Side::B => self.b.get_or_insert_with(|| Runner::new(&self.model)),
        }
    }
}
