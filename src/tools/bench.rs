//! The benchmark harness: the models and the camera orbit that each technique's timing tables are measured with.

use std::sync::Arc;

use glam::{DAffine3, DVec3, UVec2};
use serde_json::Value;

use super::run::job::Job;
use super::run::lazy_gpu::LazyGpu;
use super::run::model::Model;
use super::run::orbit::{Orbit, OrbitReport};
use super::run::outcome::Report;
use crate::base::hash::mix;
use crate::base::product::Products;
use crate::mesh::shapes;
use crate::{Camera, Color, Progress, Result, Scene, scene};

/// `NEAR`, `MEDIUM` and `FAR` are distances from the eye to the model's centre, in halves of its bounding box's
/// diagonal.
pub const NEAR: f64 = 1.8;
pub const MEDIUM: f64 = 2.6;
pub const FAR: f64 = 5.0;

pub struct NamedModel {
    pub name: String,
    pub model: Model,
}

pub struct Bench<'a> {
    /// The models to measure. There must be at least one.
    pub models: &'a [NamedModel],
    pub gpu: &'a LazyGpu,
    pub progress: &'a Progress,
    /// The picture's width and height, in pixels.
    pub size: UVec2,
    /// The number of frames in each measurement.
    pub frames: u32,
}

pub struct Table {
    pub name: &'static str,
    pub title: &'static str,
    /// The table's rows: JSON objects, all with the same fields.
    pub rows: Vec<Value>,
}

impl NamedModel {
    pub fn new(name: impl Into<String>, scene: Scene) -> Self {
        Self {
            name: name.into(),
            model: scene.into(),
        }
    }

    /// The built-in models: knots with the triangle counts of the z-buffer report's four models, and a crowd of knots
    /// that is mostly occluded.
    pub fn generated() -> Result<Vec<Self>> {
        let mut models = Vec::new();
        for (name, triangles) in [
            ("200", 200),
            ("5k", 5_000),
            ("100k", 100_000),
            ("2m", 2_000_000),
        ] {
            models.push(Self::new(name, shapes::knot(triangles).into()));
        }

        let knot = Arc::new(shapes::knot(5_000));
        let spacing = 0.4 * knot.bounds().size().length();
        let mut crowd = Scene::default();
        let mut random = Random(1);
        for index in 0..400 {
            let cell = glam::uvec3(index % 10, index / 10 % 5, index / 50).as_dvec3();
            let place = (cell + random.point(0.3)) * spacing;
            crowd.add(&knot, DAffine3::from_translation(place), None)?;
        }
        models.push(Self::new("crowd", crowd));
        Ok(models)
    }
}

impl Bench<'_> {
    /// Calls `draw` for each frame of an orbit of 1° a frame, and collects the times. `distance` is from the eye to the
    /// model's centre, in halves of its bounding box's diagonal.
    pub fn measure<F>(
        &self,
        model: &Model,
        distance: f64,
        mut draw: impl FnMut(&Job) -> Result<Report<F>>,
    ) -> Result<OrbitReport<F>> {
        let bounds = model.scene.bounds();
        let eye = bounds.centre() + DVec3::Z * distance * scene::radius(bounds);
        let mut camera = Camera::new(eye, bounds.centre());
        if let Some(own) = model.scene.camera() {
            camera.projection = own.projection;
        }
        let job = Job {
            gpu: self.gpu,
            progress: self.progress,
            products: Products::FIGURES,
            camera,
            frozen: None,
            size: self.size,
            samples: 1,
            background: Color::CHARCOAL,
            chosen_background: None,
            has_buffers: false,
            seconds: 0.0,
            reference_cells: None,
        };
        let orbit = Orbit {
            frames: self.frames,
            degrees: 1.0,
        };
        orbit.run(&job, |job, _| draw(job))
    }

    /// The largest model with at most this many triangles, or else the smallest.
    pub fn model_up_to(&self, triangles: u32) -> &NamedModel {
        let count = |named: &&NamedModel| named.model.scene.triangle_count();
        let fitting = self.models.iter().filter(|named| count(named) <= triangles);
        let smallest = self.models.iter().min_by_key(count);
        fitting
            .max_by_key(count)
            .or(smallest)
            .expect("a benchmark has a model")
    }

    pub fn has_gpu(&self) -> bool {
        self.gpu.get().is_ok()
    }
}

/// A seeded SplitMix64 generator, so that the models are the same on every machine.
struct Random(u64);

impl Random {
    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        mix(self.0)
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A uniformly distributed point with each coordinate between `-reach` and `reach`.
    fn point(&mut self, reach: f64) -> DVec3 {
        DVec3::from_array([(); 3].map(|()| self.between(-reach, reach)))
    }
}
