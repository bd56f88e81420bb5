//! The view and projection matrices that every technique draws with, for a given camera, picture size and scene bounds.
//!
//! *View space* has the eye at its origin, looking along -z, and is scaled so that the scene's radius is 1, which keeps
//! single precision safe at any scale. Depth is reversed: z/w is 1 on the near plane and 0 on the far one, where
//! floating point has its finest steps.

use glam::{DMat4, DVec2, DVec3, DVec4, UVec2};

use super::calibration::Intrinsics;
use super::calibration::optics::STEEPEST_SLOPE;
use super::camera::{self, Camera};
use crate::{Bounds, Result, picture};

/// With the eye inside the scene, the near plane clips nothing that is farther from the eye than this distance in view
/// space. That is a millionth of the scene's diagonal or less.
const NEAREST_SEEN: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub size: UVec2,
    pub view_from_world: DMat4,
    pub clip_from_view: DMat4,
    /// The length of one unit of view space, in world units.
    pub unit: f64,
    /// The distance of the near plane, in view space.
    pub near: f64,
    /// The distance of the far plane, in view space.
    pub far: f64,
    /// The range of distances along the direction of view, in view space, that contains everything drawn. It does not
    /// depend on the clipping planes.
    pub occupied: [f64; 2],
    pub is_perspective: bool,
    /// The intrinsics, if they have a lens or a skew. The matrices have neither.
    pub lens: Option<Intrinsics>,
}

impl View {
    pub fn new(camera: &Camera, bounds: Bounds, size: UVec2) -> Result<Self> {
        camera.check()?;
        picture::check_size(size)?;
        let unit = camera::radius(bounds);
        let view_from_world = DMat4::from_scale(DVec3::splat(1.0 / unit))
            * camera.eye_from_stage()
            * DMat4::from_quat(camera.turning());
        let is_perspective = camera.is_perspective();

        // The margin is for what bulges out of the bounds: curved patches, voxels, outlines.
        let middle = -view_from_world.transform_point3(bounds.centre()).z;
        let reach = 1.25 + 1e-5 * middle.abs();
        let [near, far] = match camera.clip {
            Some(clip) => clip.map(|distance| distance / unit),
            None if is_perspective => {
                let far = middle.max(0.0) + reach;
                let least_near = NEAREST_SEEN / slant(camera, size);
                [(middle - reach).max(least_near), far]
            }
            None => [middle - reach, middle + reach],
        };

        let (scale, w) = if is_perspective {
            (1.0, DVec4::NEG_Z)
        } else {
            (unit, DVec4::W)
        };
        let intrinsics = camera.intrinsics(size);
        let middle_pixel = size.as_dvec2() / 2.0;
        let zoom = scale * intrinsics.focal / middle_pixel;
        let shift = intrinsics.centre / middle_pixel - 1.0;
        let clip_from_view = DMat4::from_cols(
            DVec4::X * zoom.x + w * shift.x,
            DVec4::Y * zoom.y - w * shift.y,
            depth_row(is_perspective, near, far),
            w,
        )
        .transpose();
        Ok(Self {
            size,
            view_from_world,
            clip_from_view,
            unit,
            near,
            far,
            occupied: [middle - reach, middle + reach],
            is_perspective,
            lens: camera.has_lens().then_some(intrinsics),
        })
    }

    /// The same view with other clipping planes, whose distances are in view space.
    pub fn with_clip(&self, [near, far]: [f64; 2]) -> Self {
        let mut rows = self.clip_from_view.transpose();
        rows.z_axis = depth_row(self.is_perspective, near, far);
        Self {
            clip_from_view: rows.transpose(),
            near,
            far,
            ..*self
        }
    }

    pub fn clip_from_world(&self) -> DMat4 {
        self.clip_from_view * self.view_from_world
    }

    /// The eye in view space as a homogeneous point: a parallel view's is infinitely far back.
    pub fn eye(&self) -> DVec4 {
        if self.is_perspective {
            DVec4::W
        } else {
            DVec4::Z
        }
    }

    /// The vector from a point to the eye, in view space. In a parallel view it is the unit vector towards the viewer.
    #[inline]
    pub fn vector_to_eye(&self, point: DVec3) -> DVec3 {
        if self.is_perspective {
            -point
        } else {
            DVec3::Z
        }
    }

    /// How many pixels a vertical length of 1 in view space covers where w is 1.
    pub fn pixels_per_unit(&self) -> f64 {
        self.clip_from_view.y_axis.y * f64::from(self.size.y) / 2.0
    }

    /// The horizontal and vertical focal lengths, in pixels: how many a length of 1 in view space covers where w is 1.
    /// The two differ for some calibrated cameras.
    pub fn focal_lengths(&self) -> DVec2 {
        let zoom = DVec2::new(self.clip_from_view.x_axis.x, self.clip_from_view.y_axis.y);
        zoom * self.size.as_dvec2() / 2.0
    }

    /// The pixel coordinates at which the direction of view meets the picture.
    pub fn principal_point(&self) -> DVec2 {
        self.pixel_of(self.clip_from_view * DVec4::new(0.0, 0.0, -1.0, 1.0))
    }

    /// Converts a point in clip space to pixel coordinates, measured from the picture's top left corner.
    pub fn pixel_of(&self, clip: DVec4) -> DVec2 {
        (DVec2::new(clip.x, -clip.y) / clip.w + 1.0) * self.size.as_dvec2() / 2.0
    }

    /// Converts a depth z/w to a distance along the direction of view, in view space.
    pub fn distance_at(&self, depth: f64) -> f64 {
        let near = self.near;
        let far = self.far;
        if self.is_perspective {
            near * far / (near + depth * (far - near))
        } else {
            far - depth * (far - near)
        }
    }

    /// Clips a segment in clip space to the near and far planes, and to the picture scaled by `margin` about its
    /// centre. Returns the interval that remains, as fractions of the segment, or `None` if nothing does.
    pub fn clip_segment([from, to]: [DVec4; 2], margin: f64) -> Option<[f64; 2]> {
        let inside = |p: DVec4| {
            [
                p.z,
                p.w - p.z,
                margin * p.w - p.x,
                margin * p.w + p.x,
                margin * p.w - p.y,
                margin * p.w + p.y,
            ]
        };
        positive_part(inside(from), inside(to))
    }

    /// The minimum and maximum corners of a rectangle of pixels that covers all that the picture shows of `bounds`.
    pub fn pixels_around(&self, bounds: Bounds) -> [DVec2; 2] {
        let corners = bounds
            .corners()
            .map(|corner| self.clip_from_world() * corner.extend(1.0));
        let whole = [DVec2::ZERO, self.size.as_dvec2()];
        if corners.iter().any(|corner| corner.w <= 0.0) {
            return whole;
        }
        let pixels = corners.map(|corner| self.pixel_of(corner).clamp(whole[0], whole[1]));
        [
            pixels.into_iter().fold(whole[1], DVec2::min),
            pixels.into_iter().fold(whole[0], DVec2::max),
        ]
    }
}

/// The row of a projection matrix that gives reversed depth.
fn depth_row(is_perspective: bool, near: f64, far: f64) -> DVec4 {
    let row = if is_perspective {
        DVec4::new(0.0, 0.0, near, near * far)
    } else {
        DVec4::new(0.0, 0.0, 1.0, far)
    };
    row / (far - near)
}

/// The ratio of the distance from the eye to the depth, at the picture's farthest corner. It is 1 in a parallel view.
pub fn slant(camera: &Camera, size: UVec2) -> f64 {
    if !camera.is_perspective() {
        return 1.0;
    }
    if camera.has_lens() {
        return STEEPEST_SLOPE.hypot(1.0);
    }
    let intrinsics = camera.intrinsics(size);
    let to_corner = intrinsics.centre.max(size.as_dvec2() - intrinsics.centre);
    (to_corner / intrinsics.focal).length().hypot(1.0)
}

/// The interval of a segment, as fractions of it, on which none of `N` linear functions is negative, or `None` if there
/// is none. The arguments are the functions' values at the segment's two ends.
pub fn positive_part<const N: usize>(at_start: [f64; N], at_end: [f64; N]) -> Option<[f64; 2]> {
    let mut enter = 0.0f64;
    let mut leave = 1.0f64;
    for (start, end) in at_start.into_iter().zip(at_end) {
        match (start >= 0.0, end >= 0.0) {
            (true, true) => {}
            (false, false) => return None,
            (false, true) => enter = enter.max(start / (start - end)),
            (true, false) => leave = leave.min(start / (start - end)),
        }
    }
    (enter <= leave).then_some([enter, leave])
}
