//! Camera controls: orbit, look around, walk, pan and zoom. Drags and cursor positions are in units of half the
//! picture's height, with y up, and positions are measured from the picture's centre.

use glam::{DQuat, DVec2, DVec3, UVec2};

use crate::{Camera, Projection};

/// The orbit angle for a drag of half the picture's height.
const RADIANS_PER_HALF_HEIGHT: f64 = 2.2;
/// The camera's greatest elevation, in degrees: just short of straight up or down, where the picture would flip.
const MAX_ELEVATION: f64 = 89.5;

#[derive(Clone, Copy)]
pub struct Navigation {
    pub is_first_person: bool,
    /// The walking speed, in scene radii per second.
    pub speed: f64,
    pub is_spinning: bool,
}

/// Half the height of the view at the target's distance, in world units.
pub fn half_height(camera: &Camera) -> f64 {
    // A picture of 2 x 2 pixels has a half height of 1 pixel.
    let at_distance_one = 1.0 / camera.intrinsics(UVec2::splat(2)).focal().y;
    if camera.is_perspective() {
        at_distance_one * camera.eye.distance(camera.target)
    } else {
        at_distance_one
    }
}

fn shifted(camera: Camera, shift: DVec3) -> Camera {
    Camera {
        eye: camera.eye + shift,
        target: camera.target + shift,
        ..camera
    }
}

impl Navigation {
    /// Orbits the eye around the target or, in first person, turns the target around the eye.
    pub fn look(&self, camera: Camera, drag: DVec2) -> Camera {
        let [right, _, backward] = camera.level_axes();
        let up = camera.up.axis();
        let level_drag = DVec2::from_angle(camera.roll.to_radians()).rotate(drag);
        let angles = level_drag
            * if self.is_first_person {
                0.4 * RADIANS_PER_HALF_HEIGHT
            } else {
                RADIANS_PER_HALF_HEIGHT
            };
        let elevation = backward.dot(up).clamp(-1.0, 1.0).asin();
        let wanted =
            (elevation - angles.y).clamp(-MAX_ELEVATION.to_radians(), MAX_ELEVATION.to_radians());
        let offset = DQuat::from_axis_angle(up, -angles.x)
            * DQuat::from_axis_angle(right, elevation - wanted)
            * (camera.eye - camera.target);
        if self.is_first_person {
            Camera {
                target: camera.eye - offset,
                ..camera
            }
        } else {
            Camera {
                eye: camera.target + offset,
                ..camera
            }
        }
    }

    /// Moves the eye and the target together. `steps` holds the seconds of movement along (right, world up, backward),
    /// and `radius` is the scene's.
    pub fn walk(&self, camera: Camera, steps: DVec3, radius: f64) -> Camera {
        let [right, _, backward] = camera.axes();
        let direction = right * steps.x + camera.up.axis() * steps.y + backward * steps.z;
        shifted(camera, direction * self.speed * radius)
    }

    /// Magnifies the view by `factor`, keeping the point under `cursor` in place. In first person, a perspective camera
    /// changes its field of view instead. The scene's `radius` sets the limits of the zoom.
    pub fn zoom(&self, camera: Camera, factor: f64, cursor: DVec2, radius: f64) -> Camera {
        if self.is_first_person
            && let Projection::Perspective(fov) = camera.projection
        {
            return Camera {
                projection: Projection::Perspective((fov / factor).clamp(1.0, 120.0)),
                ..camera
            };
        }
        let before = half_height(&camera);
        let after = (before / factor).clamp(before.min(1e-5 * radius), before.max(1e3 * radius));
        let camera = pan(camera, -cursor * (1.0 - after / before));
        match camera.projection {
            Projection::Parallel(_) => Camera {
                projection: Projection::Parallel(after),
                ..camera
            },
            Projection::Perspective(_) | Projection::Calibrated(..) => Camera {
                eye: camera.target + (camera.eye - camera.target) * (after / before),
                ..camera
            },
        }
    }
}

pub fn pan(camera: Camera, drag: DVec2) -> Camera {
    let [right, up, _] = camera.axes();
    shifted(
        camera,
        -(right * drag.x + up * drag.y) * half_height(&camera),
    )
}

/// Switches between perspective and parallel projection. Objects at the target's distance keep their size on screen.
pub fn with_other_projection(camera: Camera) -> Camera {
    match camera.projection {
        Projection::Perspective(_) | Projection::Calibrated(..) => Camera {
            projection: Projection::Parallel(half_height(&camera)),
            ..camera
        },
        Projection::Parallel(half_height) => Camera {
            eye: camera.target
                + camera.backward() * half_height / (Camera::DEFAULT_FOV / 2.0).to_radians().tan(),
            projection: Projection::Perspective(Camera::DEFAULT_FOV),
            ..camera
        },
    }
}

#[cfg(test)]
mod tests {
    use glam::{dvec2, dvec3};

    use super::*;
    use crate::scene::View;

    const ORBITING: Navigation = Navigation {
        is_first_person: false,
        speed: 1.0,
        is_spinning: false,
    };

    fn pixel_of(camera: &Camera, point: DVec3) -> DVec2 {
        let view = View::new(
            camera,
            crate::mesh::shapes::cube().bounds,
            UVec2::splat(200),
        )
        .unwrap();
        view.pixel_of(view.clip_from_world() * point.extend(1.0))
    }

    #[test]
    fn zooming_keeps_what_is_under_the_cursor_in_either_projection() {
        let perspective = Camera::new(DVec3::Z * 4.0, DVec3::ZERO);
        for camera in [perspective, with_other_projection(perspective)] {
            let point = dvec3(0.5, -0.25, 0.0) * half_height(&perspective);
            let zoomed = ORBITING.zoom(camera, 3.0, dvec2(0.5, -0.25), 1.0);
            assert!(pixel_of(&zoomed, point).abs_diff_eq(dvec2(150.0, 125.0), 1e-9));
            assert!((half_height(&camera) / half_height(&zoomed) - 3.0).abs() < 1e-9);
        }
    }

    #[test]
    fn the_model_follows_a_drag_and_never_flips() {
        let camera = Camera::new(DVec3::Z * 4.0, DVec3::ZERO);
        let moved = pixel_of(&ORBITING.look(camera, dvec2(0.1, 0.1)), DVec3::Z);
        assert!(moved.x > 100.0 && moved.y < 100.0);
        assert!(ORBITING.look(camera, dvec2(0.0, -9.0)).eye.z > 0.0);
    }
}
