//! Three orthographic cameras, which look at the mesh's box from the right, from above and from the front.

use glam::{DMat4, DVec2, DVec3, UVec2};

use crate::Bounds;
use crate::gpu::Pass;
use crate::voxel::layout::GridLayout;

/// The size in pixels of the window that the report rasterizes into, whatever the size of the grid.
pub const WINDOW: UVec2 = UVec2::new(1000, 800);
/// Half the width and height of a view, as a fraction of the box's.
const REACH: f64 = 0.51;
/// The distance from the eye to the box, as a fraction of the box's longest side. The near plane is halfway.
const OFFSET: f64 = 0.2;
/// The distance from the front of the box to the far plane, as a multiple of the box's depth.
const FAR_DEPTHS: f64 = 1.2;

/// Each camera's right, up and backward axes.
const AXES: [[DVec3; 3]; 3] = [
    [DVec3::NEG_Z, DVec3::Y, DVec3::X],
    [DVec3::NEG_X, DVec3::Z, DVec3::Y],
    [DVec3::X, DVec3::Y, DVec3::Z],
];

pub struct AxisCamera {
    pub clip_from_world: DMat4,
    /// How far triangles are dilated, in clip space. As in the report, it is about half a cell and not half a pixel.
    half_pixel: DVec2,
}

pub struct AxisCameras(pub [AxisCamera; 3]);

impl AxisCamera {
    fn new([right, up, backward]: [DVec3; 3], centre: DVec3, size: DVec3, dims: DVec3) -> Self {
        let across = |lengths: DVec3| DVec2::new(lengths.dot(right), lengths.dot(up)).abs();
        let reach = REACH * across(size);
        let depth = size.dot(backward);
        // Dilated triangles stand out of the box by up to a cell, and must not be clipped.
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
    /// Makes the three cameras that frame the box `seen`, which is in the mesh's units.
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
