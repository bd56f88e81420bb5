//! Automatic framing: placing the camera so that it sees the whole model.

use glam::{DVec3, UVec2};

use super::camera::{Camera, Projection, Up, radius};
use super::world::{Instance, Scene};
use crate::base::choice::choice;
use crate::mesh::area_normal;

/// A model counts as seen edge-on if its projected area is less than this fraction of its surface area.
const LEAST_SHOWN_SHARE: f64 = 0.02;

/// The fraction of the picture's width or height that a closely framed model fills.
const CLOSE_FILL: f64 = 0.88;
const MOST_VERTICES_TO_MEASURE: usize = 1 << 22;

choice! {
    /// A side to look at a model from.
    pub enum Viewpoint {
        /// From +z, or with z up from -y.
        Front = "front",
        /// Opposite the front.
        Back = "back",
        /// From -x.
        Left = "left",
        /// From +x.
        Right = "right",
        /// From above, with the model's front at the bottom of the picture.
        Top = "top",
        /// From below.
        Bottom = "bottom",
        /// The isometric view: equally from the front, the right and the top.
        Iso = "iso",
    }
}

impl Viewpoint {
    /// The unit vector from the model towards the viewer.
    pub(crate) fn direction(self, up: Up) -> DVec3 {
        match self {
            Self::Front => up.front(),
            Self::Back => -up.front(),
            Self::Left => DVec3::NEG_X,
            Self::Right => DVec3::X,
            Self::Top => up.axis(),
            Self::Bottom => -up.axis(),
            Self::Iso => (up.front() + DVec3::X + up.axis()).normalize(),
        }
    }
}

impl Scene {
    /// The unit vector from the model towards a viewer who can see it well. That is the front, unless the model is
    /// edge-on from there. Then it is halfway between the front and the normal of the largest triangle.
    pub fn visible_side(&self, up: Up) -> DVec3 {
        const MOST_TRIANGLES_TO_MEASURE: usize = 1 << 12;
        let front = up.front();
        // The eye is about where framing puts it. From there the walls of a tube are visible, even though they are
        // parallel to the direction of view.
        let eye = self.bounds.centre() + 3.0 * radius(self.bounds) * front;
        let count = self.triangle_count();
        let mut area = 0.0;
        let mut shown = 0.0;
        let mut largest = DVec3::ZERO;
        // The step is odd, so that the sample does not always take the same half of every quad.
        let step = (count as usize / MOST_TRIANGLES_TO_MEASURE) | 1;
        for triangle in (0..count).step_by(step) {
            let corners = self.world_corners(triangle);
            let normal = area_normal(corners);
            area += normal.length();
            shown += normal.dot((eye - corners[0]).normalize_or_zero()).abs();
            if normal.length() > largest.length() {
                largest = normal;
            }
        }
        if shown >= LEAST_SHOWN_SHARE * area {
            return front;
        }
        let mut facing = largest.normalize_or_zero();
        let is_seen_from_below = facing.dot(up.axis()) < -0.5;
        if is_seen_from_below {
            facing = -facing;
        }
        (front + facing).normalize_or(front)
    }

    /// Moves `camera`, without changing its direction, to where it sees the whole scene at any rotation of the model.
    /// The command line's default camera is framed like this, from [`Self::visible_side`].
    pub fn framed(&self, camera: Camera, size: UVec2) -> Camera {
        camera.framed(self.bounds.centre(), self.bounding_radius(), size)
    }

    /// Moves `camera` to look from `viewpoint`, so near that the model almost fills the picture. A parallel projection
    /// gets the height that fits the model.
    pub fn framed_from(&self, viewpoint: Viewpoint, camera: Camera, size: UVec2) -> Camera {
        let turned = Camera {
            eye: viewpoint.direction(camera.up),
            target: DVec3::ZERO,
            ..camera
        };
        self.closely_framed(turned, size)
    }

    /// Like [`Self::framed_from`], but keeps the camera's direction.
    pub(crate) fn closely_framed(&self, mut camera: Camera, size: UVec2) -> Camera {
        let [right, up, backward] = camera.axes().map(|axis| camera.turning().inverse() * axis);
        let slopes = camera.projection.slopes(size);
        let slope = slopes.map_or(0.0, |slopes| CLOSE_FILL * slopes.y);
        let extent = slopes.unwrap_or(size.as_dvec2());
        let aspect = extent.x / extent.y;
        // Pushes two opposite planes of the frustum in until they touch the model. Returns the middle and the half
        // width of the gap between them, at the depth of the model's centre.
        let squeeze = |axis: DVec3, slope: f64| {
            let [high, low] = [axis, -axis]
                .map(|side| self.max_over_vertices(|point| point.dot(side + slope * backward)));
            ((high - low) / 2.0, (high + low) / 2.0)
        };
        let (middle_across, half_width) = squeeze(right, aspect * slope);
        let (middle_up, half_height) = squeeze(up, slope);
        let radius = radius(self.bounds);
        let half_height = half_height.max(half_width / aspect).max(1e-3 * radius);

        let mut distance = 3.0 * radius;
        if let Projection::Parallel(own) = &mut camera.projection {
            *own = half_height / CLOSE_FILL;
        } else {
            // The eye stays in front of the model's nearest point, even if that is a needle that points at it.
            let nearest = self.max_over_vertices(|point| point.dot(backward));
            distance = (half_height / slope).max(nearest + 0.1 * radius);
        }
        let target =
            camera.turning() * (self.bounds.centre() + middle_across * right + middle_up * up);
        Camera {
            eye: target + distance * camera.backward(),
            target,
            ..camera
        }
    }

    /// How far the model reaches to the left or the right in a picture of this size, where 1 is the picture's edge. It
    /// is infinite if some of the model is behind the eye.
    #[cfg(feature = "app")]
    pub(crate) fn horizontal_reach(&self, camera: &Camera, size: UVec2) -> f64 {
        let Ok(view) = super::View::new(camera, self.bounds, size) else {
            return f64::INFINITY;
        };
        let clip_from_centred =
            view.clip_from_world() * glam::DMat4::from_translation(self.bounds.centre());
        self.max_over_vertices(|point| {
            let clip = clip_from_centred * point.extend(1.0);
            if clip.w > 0.0 {
                clip.x.abs() / clip.w
            } else {
                f64::INFINITY
            }
        })
    }

    /// The radius of a bounding sphere about the centre of the scene's bounds.
    fn bounding_radius(&self) -> f64 {
        let of_box = radius(self.bounds);
        if self.has_too_many_vertices_to_measure() {
            return of_box;
        }
        let farthest = self.max_over_vertices(DVec3::length_squared).sqrt();
        if farthest > 0.0 {
            farthest.min(of_box)
        } else {
            of_box
        }
    }

    fn has_too_many_vertices_to_measure(&self) -> bool {
        self.total(|mesh| self.meshes[mesh].positions.len()) > MOST_VERTICES_TO_MEASURE
    }

    /// The maximum of the convex function `measure` over all vertices, with positions relative to the centre of the
    /// bounds. In a very large scene, the corners of the instances' bounding boxes stand in for the vertices.
    pub(crate) fn max_over_vertices(&self, measure: impl Fn(DVec3) -> f64) -> f64 {
        let centre = self.bounds.centre();
        let takes_boxes = self.has_too_many_vertices_to_measure();
        let of_instance = |instance: &Instance| {
            let mesh = self.mesh_of(instance);
            let measure =
                |point| measure(instance.world_from_mesh.transform_point3(point) - centre);
            if takes_boxes {
                return mesh
                    .bounds
                    .corners()
                    .map(measure)
                    .into_iter()
                    .fold(f64::MIN, f64::max);
            }
            let points = mesh
                .positions
                .iter()
                .map(|position| mesh.origin + position.as_dvec3());
            points.map(measure).fold(f64::MIN, f64::max)
        };
        self.instances
            .iter()
            .map(of_instance)
            .fold(f64::MIN, f64::max)
    }
}
