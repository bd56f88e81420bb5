//! All that shading needs of one triangle, worked out once for its pixels.

use glam::{Vec2, Vec3A};

use super::math::LANES;
use crate::raster::shading::smooth::{PosedTriangle, SmoothShader};

/// Each row is as long as a vector has lanes, so the rows of sixteen pixels' triangles make a square to transpose.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Setup {
    /// The three planes of [`TriangleInView::planes`](crate::raster::shading::ray::TriangleInView::planes), the
    /// colour, the bitangent's sign, and -1 if the instance is mirrored.
    pub whole: [f32; LANES],
    /// At the first corner: the normal and the tangent in view space, the colour, and both sets of texture coordinates.
    pub at_a: [f32; LANES],
    /// How those change from there to the second corner, and to the third.
    pub to_b: [f32; LANES],
    pub to_c: [f32; LANES],
}

/// Triangles that agree in this are painted alike, but for their colour.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PaintKey {
    pub mesh: usize,
    pub material: Option<u32>,
}

impl SmoothShader<'_> {
    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn set_up(&self, triangle: u32) -> (Setup, PaintKey) {
        let posed = self.posed_triangle(triangle);
        let instance = &self.scene.instances[posed.instance];
        let material = self.scene.mesh_of(instance).material_of(posed.in_mesh);
        let color = self.posed[posed.instance].color_of(self.scene, instance, material);

        let mut whole = [0.0; LANES];
        let [facing, of_b, of_c] = posed.in_view.planes(&self.rays);
        facing.write_to_slice(&mut whole[0..]);
        of_b.write_to_slice(&mut whole[3..]);
        of_c.write_to_slice(&mut whole[6..]);
        color.write_to_slice(&mut whole[9..]);
        whole[12] = posed.vertex(0).handedness * posed.mirror;
        whole[13] = posed.mirror;
        let at_a = corner_row(&posed, 0);
        let mut to_b = corner_row(&posed, 1);
        let mut to_c = corner_row(&posed, 2);
        for column in 0..LANES {
            to_b[column] -= at_a[column];
            to_c[column] -= at_a[column];
        }
        let mesh = instance.mesh;
        (
            Setup {
                whole,
                at_a,
                to_b,
                to_c,
            },
            PaintKey { mesh, material },
        )
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn corner_row(posed: &PosedTriangle, corner: usize) -> [f32; LANES] {
    let vertex = posed.vertex(corner);
    let extras = posed.mesh.extras.get(posed.vertices[corner] as usize);
    let mut row = [0.0; LANES];
    posed.normal(corner).write_to_slice(&mut row[0..]);
    posed.tangent(corner).write_to_slice(&mut row[3..]);
    Vec3A::from(vertex.color).write_to_slice(&mut row[6..]);
    vertex.uv.write_to_slice(&mut row[9..]);
    extras
        .map_or(Vec2::ZERO, |extras| extras.second_uv)
        .write_to_slice(&mut row[11..]);
    row
}
