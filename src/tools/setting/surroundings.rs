//! What automatic values and the spans of sliders depend on, beside the other settings.

use crate::{Bounds, Color, Scene, scene};

#[derive(Clone, Copy)]
pub struct Surroundings {
    /// Of the model's box.
    pub longest_side: f64,
    /// What the window multiplies a default length by.
    pub length_scale: f64,
    pub triangles: u32,
    pub picture_height: u32,
    pub background: Color,
    pub has_hardware_gpu: bool,
    /// A table must not ask rayon, which would start its threads before `--threads` is read.
    pub threads: u32,
}

impl Surroundings {
    /// For a table that no panel shows.
    pub const UNKNOWN: Self = Self {
        longest_side: 2.0,
        length_scale: 1.0,
        triangles: 12,
        picture_height: 720,
        background: Color::WHITE,
        has_hardware_gpu: false,
        threads: 1,
    };
}

/// The reports' lengths and cameras were chosen for models with a radius of about 1.
fn is_of_the_reports_size(bounds: Bounds) -> bool {
    (0.4..=2.5).contains(&scene::radius(bounds))
}

/// Whether the reports' cameras show the model, and their turntable keeps it in view.
pub fn is_where_the_reports_look(scene: &Scene) -> bool {
    let bounds = scene.bounds();
    is_of_the_reports_size(bounds) && bounds.centre().length() <= 1.0
}

/// The model's radius as a round length; or 1 if the reports' lengths suit it as they are.
pub fn length_scale(scene: &Scene) -> f64 {
    if is_of_the_reports_size(scene.bounds()) {
        return 1.0;
    }
    round_length(scene::radius(scene.bounds()))
}

/// The nearest of 1, 2, 5, 10 and so on.
pub fn round_length(length: f64) -> f64 {
    let power = 10f64.powf(length.log10().floor());
    let digit = match length / power {
        ..1.4 => 1.0,
        ..3.2 => 2.0,
        ..7.1 => 5.0,
        _ => 10.0,
    };
    digit * power
}
