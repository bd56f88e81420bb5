//! What the techniques make their timing tables with.

use std::sync::Arc;

use glam::{DAffine3, DVec3, UVec2};
use serde_json::{Map, Value};

use super::{Bed, Session, Staging, Technique, Wanted};
use crate::base::progress::Progress;
use crate::base::random::Random;
use crate::gpu::LazyGpu;
use crate::mesh::shapes;
use crate::{Result, Scene};

/// The eye's distance from the centre, in halves of the bounding box's diagonal.
pub const NEAR: f64 = 1.8;
pub const FAR: f64 = 5.0;

pub struct Subject {
    pub name: String,
    pub scene: Scene,
}

pub struct Bench<'a> {
    pub subjects: &'a [Subject],
    pub gpu: &'a LazyGpu,
    pub progress: &'a Progress,
    pub size: UVec2,
    pub frames: u32,
}

pub struct Table {
    pub name: &'static str,
    pub title: String,
    /// JSON objects, all with the same fields.
    pub rows: Vec<Value>,
}

impl Subject {
    /// Knots with the triangle counts of the report's four models, and a crowd that is mostly hidden.
    pub fn generated() -> Result<Vec<Self>> {
        let sizes = [
            ("200", 200),
            ("5k", 5_000),
            ("100k", 100_000),
            ("2m", 2_000_000),
        ];
        let mut subjects = Vec::from(sizes.map(|(name, triangles)| Self {
            name: name.into(),
            scene: shapes::knot(triangles).into(),
        }));

        let knot = Arc::new(shapes::knot(5_000));
        let mut crowd = Scene::default();
        let mut random = Random(1);
        let spacing = 0.4 * knot.bounds.size().length();
        for index in 0..400 {
            let cell = glam::uvec3(index % 10, index / 10 % 5, index / 50).as_dvec3();
            crowd.add(
                &knot,
                DAffine3::from_translation((cell + random.point(0.3)) * spacing),
                None,
            )?;
        }
        subjects.push(Self {
            name: "crowd".into(),
            scene: crowd,
        });
        Ok(subjects)
    }
}

impl Bench<'_> {
    /// The figures of `--json`, from a camera that starts `distance` away and moves 1° a frame.
    pub fn measure(
        &self,
        technique: &'static Technique,
        scene: &Scene,
        flags: &[(&str, &str)],
        distance: f64,
    ) -> Result<Map<String, Value>> {
        let mut session = Session::new(technique, false);
        for (flag, value) in flags {
            session.set(flag, Some(value))?;
        }
        let centre = scene.bounds().centre();
        let eye = centre + DVec3::Z * distance * crate::scene::radius(scene.bounds());
        let staging = Staging {
            size: self.size,
            eye: Some(eye),
            target: Some(centre),
            ..Staging::default()
        };
        let bed = Bed {
            gpu: self.gpu,
            scene,
            is_own_scene: false,
            progress: self.progress,
        };
        let job = session.job(&staging, bed, Wanted::Figures);
        Ok(session
            .run(job, self.frames, 1.0, |_, _, _| Ok(()))?
            .figures)
    }

    /// The largest subject with at most this many triangles, or else the smallest.
    pub fn subject_up_to(&self, triangles: u32) -> &Subject {
        let count = |subject: &&Subject| subject.scene.triangle_count();
        let fitting = self
            .subjects
            .iter()
            .filter(|subject| count(subject) <= triangles)
            .max_by_key(count);
        fitting
            .or(self.subjects.iter().min_by_key(count))
            .expect("a benchmark has a subject")
    }
}

pub fn number(figures: &Map<String, Value>, name: &str) -> f64 {
    figures
        .get(name)
        .and_then(Value::as_f64)
        .unwrap_or(f64::NAN)
}

pub fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals) + 0.0
}
