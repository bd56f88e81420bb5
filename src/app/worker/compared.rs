//! One side's result, paired with side B's, and what has been worked out from the two so far.

use glam::UVec2;

use crate::base::cache::get_or_make;
use crate::compare::{Comparison, Kind, Pair, Pictures, SlicePlace};
use crate::raster::{self, Frame, Renderer};
use crate::tools::comparing::Reference;
use crate::tools::{Configuration, Job, Options};
use crate::{Camera, Color, Error, Picture, Result};

/// Everything that a pair with a reference depends on, except the model and the shaders.
#[derive(PartialEq)]
pub struct PairKey {
    reference: Reference,
    configuration: Configuration,
    /// The view, for the kinds that have pixels.
    view: Option<(Camera, UVec2, u32, Color)>,
}

impl PairKey {
    pub fn new(reference: &Reference, configuration: &Configuration, job: &Job) -> Self {
        let view = (job.camera, job.size, job.samples, job.background);
        Self {
            reference: reference.clone(),
            configuration: configuration.clone(),
            view: reference.kind.has_pixels().then_some(view),
        }
    }

    /// Whether a pair may be kept. Pictures depend on more than the key holds, such as a frozen camera.
    pub fn is_complete(&self) -> bool {
        self.reference.kind != Kind::Picture
    }
}

pub struct Compared {
    pub key: PairKey,
    pair: Pair,
    comparison: Option<Comparison>,
    /// The pictures, and the size that was asked for.
    pictures: Option<(UVec2, Pictures)>,
    /// The renderer of the reference's mesh, coloured by its distance from ours.
    renderer: Option<Renderer>,
}

impl Compared {
    pub fn new(key: PairKey, pair: Pair) -> Self {
        Self {
            key,
            pair,
            comparison: None,
            pictures: None,
            renderer: None,
        }
    }

    pub fn comparison(&mut self) -> &Comparison {
        self.comparison
            .get_or_insert_with(|| Reference::compare(&self.pair))
    }

    pub fn pictures(&mut self, size: UVec2) -> Result<&Pictures> {
        let slice = match self.key.configuration.options {
            Options::Voxelize(options) => SlicePlace {
                axis: options.slice_axis as usize,
                share: options.slice,
            },
            _ => SlicePlace::MIDDLE,
        };
        self.pictures.take_if(|(asked, _)| *asked != size);
        let (_, pictures) = get_or_make(&mut self.pictures, || {
            Ok((size, self.pair.pictures_at(size, slice)?))
        })?;
        Ok(pictures)
    }

    pub fn colored_mesh(&mut self, job: &Job) -> Result<Picture> {
        let renderer = get_or_make(&mut self.renderer, || {
            let mesh = self
                .pair
                .colored_mesh()
                .ok_or(Error::invalid("the reference's mesh cannot be drawn"))?;
            Renderer::new(&mesh.into())
        })?;
        let mut frame = Frame::new(job.size, job.samples)?;
        renderer.draw(
            &raster::Settings::default(),
            &job.camera,
            job.background,
            &mut frame,
        )?;
        Ok(frame.picture().clone())
    }
}
