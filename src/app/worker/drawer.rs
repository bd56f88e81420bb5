//! Draws the sides of a view, and keeps their runners from one frame to the next.

use std::borrow::Cow;
use std::sync::Arc;

use super::compared::{Compared, PairKey};
use super::presenter::{Presented, Presenter};
use super::request::{DrawnSide, DrawnView, Measurement, SideB, ViewRequest};
use crate::base::cache::get_or_make;
use crate::base::product::Products;
use crate::compare::{Input, Kind, heat_legend};
use crate::raster::Renderer;
use crate::tools::comparing::Reference;
use crate::tools::run::lazy_gpu::LazyGpu;
use crate::tools::run::outcome::{Image, Outcome, Report};
use crate::tools::split::{Side, pair_of_pictures};
use crate::tools::{Job, Model, Options, Runner, Technique};
use crate::voxel::Coloring;
use crate::{Color, Picture, Progress, Result};

/// Draws the views of one model with one technique.
pub struct ViewDrawer {
    model: Model,
    technique: Technique,
    /// For each side, its runner, and its result paired with the reference.
    runners: [Option<Runner>; 3],
    compared: [Option<Compared>; 3],
    /// A reference that is a picture, and its pixels at 8 bits.
    reference_picture: Option<(Arc<Input>, Arc<Picture>)>,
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
            runners: Default::default(),
            compared: Default::default(),
            reference_picture: None,
            picker: None,
        })
    }

    /// Forgets all results that were paired with the reference. Call this when the shaders have changed.
    pub fn forget_results(&mut self) {
        self.compared = Default::default();
    }

    pub fn draw(
        &mut self,
        request: &ViewRequest,
        job: &Job,
        presenter: &mut Presenter,
    ) -> Result<DrawnView> {
        for side in &Side::ALL[request.sides().len()..] {
            self.runners[*side as usize] = None;
        }
        let kind = request
            .reference()
            .map_or(Kind::Picture, |reference| reference.kind);
        let mut sides = Vec::new();
        for &side in request.sides() {
            if let (Side::B, Kind::Picture, Some(reference)) = (side, kind, request.reference()) {
                let picture = self.picture_of(reference)?;
                sides.push((presenter.reference(picture)?, Report::default()));
            } else {
                let outcome = self.outcome(side, request, job)?;
                sides.push((presenter.outcome(&outcome)?, outcome.report));
            }
        }

        let mut difference = None;
        if request.wants_difference && kind == Kind::Picture && !request.comparing.coverage {
            let tolerance = request.comparing.tolerance.unwrap_or(0.0) as u8;
            let heat_map = presenter.heat_map([&sides[0].0, &sides[1].0], tolerance)?;
            difference = Some((heat_map, report_with(heat_legend(kind, 255.0))));
        } else if request.wants_difference {
            let outcome = self.difference(request, job)?;
            difference = Some((presenter.outcome(&outcome)?, outcome.report));
        }
        presenter.finish()?;

        let for_screen = |(presented, report): (Presented, Report)| DrawnSide {
            picture: presented.for_screen(),
            report,
        };
        Ok(DrawnView {
            sides: sides.into_iter().map(for_screen).collect(),
            difference: difference.map(for_screen),
        })
    }

    /// What a side shows. Beside a reference that is an array, that is its own array in the same colours.
    fn outcome(&mut self, side: Side, request: &ViewRequest, job: &Job) -> Result<Outcome<'_>> {
        let Some(reference) = request.reference() else {
            return self.runner(side).run(request.settings_of(side), job);
        };
        reference.product_of(self.technique)?;
        match (reference.kind, side) {
            (Kind::Picture, Side::B) => Ok(outcome_of(
                Picture::clone(self.picture_of(reference)?),
                Vec::new(),
            )),
            (Kind::Voxels, Side::B) => self.colored_cells(reference, request, job),
            (Kind::Mesh, Side::B) => {
                let compared = self.compared(Side::A, reference, request, job)?;
                let greatest = compared.comparison().max_error.unwrap_or(0.0);
                Ok(outcome_of(
                    compared.colored_mesh(job)?,
                    heat_legend(Kind::Mesh, greatest as f32),
                ))
            }
            (Kind::Picture | Kind::Voxels | Kind::Mesh, _) => {
                self.runner(side).run(request.settings_of(side), job)
            }
            (_, Side::B) => {
                let pictures = self
                    .compared(Side::A, reference, request, job)?
                    .pictures(job.size)?;
                Ok(outcome_of(pictures.second.clone(), Vec::new()))
            }
            _ => {
                let pictures = self
                    .compared(side, reference, request, job)?
                    .pictures(job.size)?;
                Ok(outcome_of(pictures.first.clone(), Vec::new()))
            }
        }
    }

    /// A's cells and the reference's, coloured by which of the two has them.
    fn colored_cells(
        &mut self,
        reference: &Reference,
        request: &ViewRequest,
        job: &Job,
    ) -> Result<Outcome<'_>> {
        let mut configuration = request.a.clone();
        if let Options::Voxelize(options) = &mut configuration.options {
            options.view.coloring = Coloring::Error;
        }
        let job = Job {
            reference_cells: reference.cells(),
            ..*job
        };
        self.runner(Side::B).run(&configuration, &job)
    }

    /// The picture of how A and B differ, with its legend.
    pub fn difference(&mut self, request: &ViewRequest, job: &Job) -> Result<Outcome<'_>> {
        let pictures = match request.reference() {
            // These are already shown in the colours of their difference.
            Some(reference) if matches!(reference.kind, Kind::Voxels | Kind::Mesh) => {
                return self.outcome(Side::B, request, job);
            }
            Some(reference) => self
                .compared(Side::A, reference, request, job)?
                .pictures(job.size)?
                .clone(),
            None => pair_of_pictures(&self.pictures(request, job)?, request.comparing)?
                .pictures(job.size)?,
        };
        Ok(outcome_of(pictures.difference, pictures.legend))
    }

    fn compared(
        &mut self,
        side: Side,
        reference: &Reference,
        request: &ViewRequest,
        job: &Job,
    ) -> Result<&mut Compared> {
        let configuration = request.settings_of(side);
        let key = PairKey::new(reference, configuration, job);
        let slot = &mut self.compared[side as usize];
        slot.take_if(|kept| kept.key != key || !key.is_complete());
        get_or_make(slot, || {
            let product = reference.product_of(self.technique)?;
            let job = Job {
                products: product.into_iter().collect(),
                ..*job
            };
            let runner =
                self.runners[side as usize].get_or_insert_with(|| Runner::new(&self.model));
            let outcome = runner.run(configuration, &job)?;
            Ok(Compared::new(
                key,
                reference.pair(&outcome, &self.model, configuration, &job)?,
            ))
        })
    }

    fn picture_of(&mut self, reference: &Reference) -> Result<&Arc<Picture>> {
        let input = &reference.input;
        self.reference_picture
            .take_if(|(kept, _)| !Arc::ptr_eq(kept, input));
        let (_, picture) = get_or_make(&mut self.reference_picture, || {
            Ok((input.clone(), Arc::new(input.to_picture())))
        })?;
        Ok(picture)
    }

    /// The picture of each side. They are drawn again, as the command line would save them.
    fn pictures(&mut self, request: &ViewRequest, job: &Job) -> Result<Vec<Arc<Picture>>> {
        let mut pictures = Vec::new();
        for &side in request.sides() {
            pictures.push(Arc::new(self.outcome(side, request, job)?.picture()?));
        }
        Ok(pictures)
    }

    pub fn measure(&mut self, request: &ViewRequest, job: &Job) -> Result<Measurement> {
        let pictures = self.pictures(request, job)?;
        let mut comparisons = Vec::new();
        match &request.b {
            None => {}
            Some(SideB::Drawn(_)) => {
                comparisons.push((
                    Side::A,
                    pair_of_pictures(&pictures, request.comparing)?.figures(),
                ));
            }
            Some(SideB::Reference(reference)) => {
                for &side in request.sides().iter().filter(|&&side| side != Side::B) {
                    comparisons.push((
                        side,
                        self.compared(side, reference, request, job)?
                            .comparison()
                            .clone(),
                    ));
                }
            }
        }
        Ok(Measurement {
            pictures,
            comparisons,
        })
    }

    pub fn runner(&mut self, side: Side) -> &mut Runner {
        self.runners[side as usize].get_or_insert_with(|| Runner::new(&self.model))
    }
}

fn report_with(legend: Vec<(Color, String)>) -> Report {
    Report {
        legend,
        ..Report::default()
    }
}

fn outcome_of(picture: Picture, legend: Vec<(Color, String)>) -> Outcome<'static> {
    Outcome {
        report: report_with(legend),
        image: Some(Image::Pixels(Cow::Owned(picture))),
        marks: Vec::new(),
        exports: None,
    }
}
