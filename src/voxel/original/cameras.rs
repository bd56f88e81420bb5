//! Three orthographic cameras, which look at the mesh's box from the right, from above and from the front.

use glam::{DMat4, DVec2, DVec3, UVec2};

use crate::Bounds;
use crate::gpu::Pass;
use crate::voxel::layout::GridLayout;

/// The report rasterizes into its window, whatever the grid.
pub const WINDOW: UVec2 = UVec2::new(1000, 800);
/// A view takes in this much of the box's size to either side of its centre.
const REACH: f64 = 0.51;
/// How far the eye is from the box, as a share of its longest side. The near plane is halfway.
const OFFSET: f64 = 0.2;
/// The far plane is this many of the box's depths behind its front.
const FAR_DEPTHS: f64 = 1.2;

/// For each camera: to its right, up, and towards it.
const AXES: [[DVec3; 3]; 3] = [
    [DVec3::NEG_Z, DVec3::Y, DVec3::X],
    [DVec3::NEG_X, DVec3::Z, DVec3::Y],
    [DVec3::X, DVec3::Y, DVec3::Z],
];

pub struct AxisCamera {
    pub clip_from_world: DMat4,
    half_pixel: DVec2,
}

pub struct AxisCameras(pub [AxisCamera; 3]);

impl AxisCamera {
    fn new([right, up, backward]: [DVec3; 3], centre: DVec3, size: DVec3, dims: DVec3) -> Self {
        let across = |lengths: DVec3| DVec2::new(lengths.dot(right), lengths.dot(up)).abs();
        let reach = REACH * across(size);
        let depth = size.dot(backward);
        // Grown triangles stand out of the box by up to a cell, and must not be clipped.
        let offset = (OFFSET * size.max_element()).max(2.0);
        let near = offset / 2.0;
        let far = offset + (FAR_DEPTHS * depth).max(depth + 1.0);

        let eye = centre + backward * (depth / 2.0 + offset);
        let world_from_view = DMat4::from_cols(
            right.extend(0.0),
            up.extend(0.0),
            backward.extend(0.0),
            eye.extend(1.0),
        );
        // Depth is 1 on the near plane and 0 on the far one.
        let clip_from_view =
            DMat4::from_scale(DVec3::new(1.0 / reach.x, 1.0 / reach.y, 1.0 / (far - near)))
                * DMat4::from_translation(DVec3::Z * far);
        Self {
            clip_from_world: clip_from_view * world_from_view.inverse(),
            half_pixel: 1.0 / across(dims),
        }
    }
}

impl AxisCameras {
    /// `seen` is in the mesh's own units.
    pub fn new(seen: Bounds, layout: &GridLayout) -> Self {
        let centre = layout.in_cells(seen.centre());
        // A flat mesh still needs a view with some width.
        let size = (seen.size() / layout.voxel_size).max(DVec3::ONE);
        let dims = (layout.dims - 2 * layout.padding).as_dvec3();
        Self(AXES.map(|axes| AxisCamera::new(axes, centre, size, dims)))
    }

    pub fn set_uniforms(&self, pass: &mut Pass) {
        for (index, camera) in self.0.iter().enumerate() {
            let element = |array: &str| format!("{array}[{index}]");
            pass.uniform(
                &element("clip_from_world"),
                camera.clip_from_world.as_mat4(),
            )
            .uniform(
                &element("world_from_clip"),
                camera.clip_from_world.inverse().as_mat4(),
            )
            .uniform(&element("half_pixel"), camera.half_pixel.as_vec2());
        }
    }
}
