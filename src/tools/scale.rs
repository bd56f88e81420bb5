//! Compares a model's size with that of the models that the originals' lengths and cameras were chosen for.

use crate::{Bounds, Scene, scene};

/// Whether the reports' lengths and cameras suit a model with these bounds. They were chosen for a radius of about 1.
fn suits_original_lengths(bounds: Bounds) -> bool {
    (0.4..=2.5).contains(&scene::radius(bounds))
}

/// Whether the reports' cameras show the model, and their turntable keeps it in view.
pub fn fits_original_cameras(scene: &Scene) -> bool {
    let bounds = scene.bounds();
    suits_original_lengths(bounds) && bounds.centre().length() <= 1.0
}

/// The factor for default lengths: the model's radius, rounded by `round_length`, or 1 if the reports' lengths suit the
/// model as they are.
pub fn length_scale(scene: &Scene) -> f64 {
    if suits_original_lengths(scene.bounds()) {
        return 1.0;
    }
    round_length(scene::radius(scene.bounds()))
}

/// Rounds a positive length to 1, 2 or 5 times a power of ten, whichever is nearest by ratio.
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
