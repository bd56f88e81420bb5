//! Shadow mapping (Williams, "Casting Curved Shadows on Curved Surfaces", 1978). The scene's depths are drawn from the
//! light, and a point that lies behind the depth at its place is in shadow. `lighting/shadow.glsl` does the same.
//!
//! A texel holds the depth at its centre only, so a slanted surface would shadow itself in stripes, called *acne*. A
//! point is therefore lifted along its triangle's normal before the test. A plane at the angle θ to the light's rays
//! then clears every texel within the distance d if it is lifted by d·sin θ. Everything is measured in texels, so that
//! holds at any scale, for planes and so for convex surfaces.

use glam::{Affine3A, DAffine3, DMat3, DVec3, UVec2};

use crate::base::lanes::{Lanes, Vector3};
use crate::raster::frame::Frame;
use crate::raster::renderer::Renderer;
use crate::scene::{self, View};
use crate::{Bounds, Camera, Projection, Result};

/// The texels along each edge that stay empty, so that a lookup beyond the map finds light.
const MARGIN: f64 = 4.0;
/// The distance of the farthest of a lookup's 3×3 texels, 1.5·√2, and a little for the snapping of vertices.
const FILTER_REACH: f32 = 2.2;
/// A lift that every point gets, for the rounding of depths.
const LEAST_LIFT: f32 = 0.25;
/// A facet of a smooth surface may face away from the light where its normals do not, and would cut a jagged edge into
/// the shadow. So it is lifted as if it were this long, in radii of the scene, and then has light wherever they do.
const LONGEST_FACET: f32 = 0.15;

pub struct ShadowMap {
    /// The unit vector towards the light, in the world.
    pub direction: DVec3,
    pub side: u32,
    /// Each texel's distance from the light in world units, or infinity.
    pub depths: Vec<f32>,
    /// The transform to a column and a row of the map, and a depth.
    map_from_world: DAffine3,
    /// The side of a texel, in world units.
    texel: f64,
}

/// A shadow map, with what a view needs to look into it.
#[derive(Clone, Copy)]
pub struct ShadowLookup<'a> {
    pub map: &'a ShadowMap,
    pub map_from_view: Affine3A,
    /// The side of a texel, in view space.
    pub texel: f32,
    /// A further lift in texels, for surfaces that differ from those which were drawn into the map.
    pub slack: f32,
}

impl ShadowMap {
    /// Draws the map of the renderer's whole scene, with as many texels as the square `frame` has. `depths` is a buffer
    /// to reuse.
    pub fn draw(
        renderer: &mut Renderer,
        direction: DVec3,
        frame: &mut Frame,
        mut depths: Vec<f32>,
    ) -> Result<Self> {
        let bounds = renderer.shared.scene.bounds();
        let side = frame.size().x;
        let radius = scene::radius(bounds);
        let mut camera = Camera::new(bounds.centre() + 2.0 * radius * direction, bounds.centre());
        let [right, up, backward] = camera.axes();
        let half_extent = half_extent(bounds, right)
            .max(half_extent(bounds, up))
            .max(1e-3 * radius);
        let middle = f64::from(side) / 2.0;
        let texel = half_extent / (middle - MARGIN);
        camera.projection = Projection::Parallel(texel * middle);
        renderer.draw_casters(&camera, frame)?;
        frame.read_depths(&mut depths);

        let axes = DMat3::from_cols(right / texel, -up / texel, -backward).transpose();
        let map_from_offset =
            DAffine3::from_mat3_translation(axes, DVec3::new(middle, middle, 0.0));
        Ok(Self {
            direction,
            side,
            depths,
            map_from_world: map_from_offset * DAffine3::from_translation(-camera.eye),
            texel,
        })
    }

    /// The side of the map for a picture of this size: about two texels to a pixel, if the model fills the picture.
    pub fn side_for(size: UVec2) -> u32 {
        (2 * size.min_element()).clamp(1024, 4096)
    }

    /// The transform to the map from another space.
    pub fn map_from(&self, world_from_other: DAffine3) -> Affine3A {
        (self.map_from_world * world_from_other).as_affine3a()
    }

    pub fn seen_from(&self, view: &View, slack: f32) -> ShadowLookup<'_> {
        ShadowLookup {
            map: self,
            map_from_view: self.map_from(DAffine3::from_mat4(view.view_from_world).inverse()),
            texel: (self.texel / view.unit) as f32,
            slack,
        }
    }

    /// The share of the light at a point of the map's space. It is a smooth mean of 3×3 depth tests (Reeves, Salesin
    /// and Cook, "Rendering Antialiased Shadows with Depth Maps", 1987).
    #[cfg_attr(not(unoptimized), inline(always))]
    fn light_at<L: Lanes>(&self, point: Vector3<L>) -> L {
        let side = self.side as f32;
        let (left, across) = taps(point.x.within(1.5, side - 1.5));
        let (top, down) = taps(point.y.within(1.5, side - 1.5));
        let first = top * side + left;
        let mut shadow = first.constant(0.0);
        for (row, row_weight) in down.into_iter().enumerate() {
            for (column, column_weight) in across.into_iter().enumerate() {
                let depths = &self.depths[row * self.side as usize + column..];
                let is_behind = (point.z - first.look_up(depths)).is_above(0.0);
                shadow = (shadow + row_weight * column_weight).or(is_behind, shadow);
            }
        }
        shadow.one_minus().at_least(0.0)
    }

    /// The same for a point that is behind the whole scene, as one of the floor is. It needs no lift.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn light_behind_all<L: Lanes>(&self, point: Vector3<L>) -> L {
        let side = self.side as f32;
        let is_in_map = point.x.is_above(0.0)
            & point.x.is_below(side)
            & point.y.is_above(0.0)
            & point.y.is_below(side);
        if !L::any(is_in_map) {
            return point.x.constant(1.0);
        }
        self.light_at(Vector3 {
            z: point.z.constant(f32::MAX),
            ..point
        })
    }
}

impl ShadowLookup<'_> {
    /// The share of the key light that reaches a point. All vectors are in view space, and `face_normal` is the unit
    /// normal of the point's triangle, on the viewer's side.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn light_at<L: Lanes>(
        &self,
        position: Vector3<L>,
        face_normal: Vector3<L>,
        to_light: Vector3<L>,
    ) -> L {
        let cosine = face_normal.dot(to_light);
        let sine = (cosine * cosine).one_minus().at_least(0.0).square_root();
        let against_acne = (sine * FILTER_REACH + (LEAST_LIFT + self.slack)) * self.texel;
        let lift = against_acne + (-cosine).at_least(0.0) * LONGEST_FACET;
        self.map
            .light_at((position + face_normal.scaled(lift)).transformed(&self.map_from_view))
    }
}

/// How far a box reaches from its centre along a unit vector.
fn half_extent(bounds: Bounds, axis: DVec3) -> f64 {
    0.5 * bounds.size().dot(axis.abs())
}

/// The first of the three texels around a coordinate, and their weights in a quadratic B-spline.
#[cfg_attr(not(unoptimized), inline(always))]
fn taps<L: Lanes>(coordinate: L) -> (L, [L; 3]) {
    let middle = coordinate.rounded_down();
    let past = coordinate - middle;
    let before = past.one_minus();
    (
        middle - 1.0,
        [
            before * before * 0.5,
            before * past + 0.5,
            past * past * 0.5,
        ],
    )
}
