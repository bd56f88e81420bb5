//! The default environment: a grey room with a darker floor, and five white softboxes. It is colourless, so that a
//! material keeps its hue. Directions are in view space.

use glam::{Vec2, Vec3};

/// A rectangular lamp with soft edges.
struct Softbox {
    towards: Vec3,
    /// The tangents of half the angles that it spans, across and upwards.
    reach: Vec2,
    radiance: f32,
}

const SOFTBOXES: [Softbox; 5] = [
    // The main lamp stands beside the key light.
    Softbox {
        towards: Vec3::new(-0.6, 0.55, 0.58),
        reach: Vec2::new(0.4, 0.32),
        radiance: 2.8,
    },
    Softbox {
        towards: Vec3::new(0.85, 0.1, 0.5),
        reach: Vec2::new(0.16, 0.5),
        radiance: 1.1,
    },
    Softbox {
        towards: Vec3::new(0.0, 0.95, -0.3),
        reach: Vec2::new(0.55, 0.16),
        radiance: 1.8,
    },
    // Two lamps behind the model light its rim, which sets a dark one off from the background.
    Softbox {
        towards: Vec3::new(0.7, 0.2, -0.7),
        reach: Vec2::new(0.2, 0.55),
        radiance: 3.0,
    },
    Softbox {
        towards: Vec3::new(-0.75, 0.1, -0.65),
        reach: Vec2::new(0.14, 0.5),
        radiance: 2.0,
    },
];

const FLOOR: f32 = 0.13;
const CEILING: f32 = 0.38;
/// The share of a softbox's half-width over which its edge fades.
const SOFTNESS: f32 = 0.25;

pub fn radiance(direction: Vec3) -> Vec3 {
    let mut level = FLOOR + (CEILING - FLOOR) * smoothstep(0.5 + direction.y / 0.7);
    for softbox in &SOFTBOXES {
        let ahead = softbox.towards.normalize();
        let distance = direction.dot(ahead);
        if distance < 0.5 {
            continue;
        }
        let across = Vec3::Y.cross(ahead).normalize();
        let place = Vec2::new(direction.dot(across), direction.dot(ahead.cross(across))) / distance;
        let inside = (1.0 - (place / softbox.reach).abs()) / SOFTNESS + 0.5;
        level += softbox.radiance * smoothstep(inside.x) * smoothstep(inside.y);
    }
    Vec3::splat(level)
}

/// Rises smoothly from 0 to 1, as `t` does.
fn smoothstep(t: f32) -> f32 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
