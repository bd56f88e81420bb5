//! All that shading needs of one triangle, worked out once for its pixels.

use glam::{Vec2, Vec3A};

use super::transpose::COLUMNS;
use crate::raster::settings::Shading;
use crate::raster::shading::flat;
use crate::raster::shading::ray::TriangleInView;
use crate::raster::shading::smooth::{PosedTriangle, SmoothShader};

/// Eight numbers that are loaded and interpolated together: two 3D vectors, and then a pair.
pub type Row = [f32; COLUMNS];
/// The indices in a `Row` at which its second vector and its pair start.
const SECOND: usize = 3;
pub const PAIR: usize = 6;

#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Setup {
    /// The [planes](crate::raster::shading::ray::TriangleInView::planes) of the second and the third corner's weights.
    /// The pair is the bitangent's sign, and -1 if the instance is mirrored or otherwise 1.
    pub weights: Row,
    /// The plane that divides both planes of `weights`, and the paint's colour. The pair starts with flat shading's
    /// |n·l|.
    pub facing_and_color: Row,
    /// The normal and the tangent in view space, and the first texture coordinates.
    pub usual: Varying,
    /// Attributes that few frames need: the vertex colour, the position in view space, and the second texture
    /// coordinates.
    pub extra: Varying,
}

/// Vertex attributes to interpolate: their values at the first corner, and the differences from there to the second and
/// to the third.
#[derive(Clone, Copy)]
pub struct Varying {
    pub at_a: Row,
    pub to_b: Row,
    pub to_c: Row,
}

impl Varying {
    const ZERO: Self = Self {
        at_a: [0.0; COLUMNS],
        to_b: [0.0; COLUMNS],
        to_c: [0.0; COLUMNS],
    };

    #[cfg_attr(not(unoptimized), inline(always))]
    fn new(at_a: Row, mut to_b: Row, mut to_c: Row) -> Self {
        for column in 0..COLUMNS {
            to_b[column] -= at_a[column];
            to_c[column] -= at_a[column];
        }
        Self { at_a, to_b, to_c }
    }
}

/// Identifies a paint. Triangles with equal keys differ at most in their colour, so they can be shaded in one batch.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PaintKey {
    pub mesh: usize,
    pub material: Option<u32>,
}

impl SmoothShader<'_> {
    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn set_up(
        &self,
        triangle: u32,
        shading: Shading,
        needs_positions: bool,
    ) -> (Setup, PaintKey) {
        let posed = self.posed_triangle(triangle);
        let instance = &self.scene.instances[posed.instance];
        let material = self.scene.mesh_of(instance).material_of(posed.in_mesh);
        let color = self.posed[posed.instance].color_of(self.scene, instance, material);

        let [facing, of_b, of_c] = posed.in_view.planes(&self.rays);
        let handedness = posed.vertex(0).handedness * posed.mirror;
        let mut flat_brightness = 0.0;
        if shading == Shading::Flat {
            (flat_brightness, _) = flat::facing_and_color(self.scene, self.posed, triangle);
        }
        let has_uvs = !self.scene.mesh_of(instance).uvs.is_empty();
        let mut setup = Setup {
            weights: row(of_b, of_c, Vec2::new(handedness, posed.mirror)),
            facing_and_color: row(facing, color.into(), Vec2::new(flat_brightness, 0.0)),
            usual: Varying::new(
                usual_row(&posed, 0, has_uvs),
                usual_row(&posed, 1, has_uvs),
                usual_row(&posed, 2, has_uvs),
            ),
            extra: Varying::ZERO,
        };
        let has_colors = !self.scene.mesh_of(instance).colors.is_empty();
        if needs_positions || has_colors || !posed.mesh.extras.is_empty() {
            setup.extra = Varying::new(
                extra_row(&posed, 0),
                extra_row(&posed, 1),
                extra_row(&posed, 2),
            );
            // The edges are not taken as differences of positions, which would lose those of a tiny triangle.
            let TriangleInView { a, to_b, to_c } = posed.in_view;
            setup.extra.at_a[SECOND..PAIR].copy_from_slice(&a.to_array());
            setup.extra.to_b[SECOND..PAIR].copy_from_slice(&to_b.to_array());
            setup.extra.to_c[SECOND..PAIR].copy_from_slice(&to_c.to_array());
        }
        let mesh = instance.mesh;
        (setup, PaintKey { mesh, material })
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn usual_row(posed: &PosedTriangle, corner: usize, has_uvs: bool) -> Row {
    row(
        posed.normal(corner),
        if has_uvs {
            posed.tangent(corner)
        } else {
            Vec3A::ZERO
        },
        posed.vertex(corner).uv,
    )
}

#[cfg_attr(not(unoptimized), inline(always))]
fn extra_row(posed: &PosedTriangle, corner: usize) -> Row {
    let color = Vec3A::from(posed.vertex(corner).color);
    let extras = posed.mesh.extras.get(posed.vertices[corner] as usize);
    let uv = extras.map_or(Vec2::ZERO, |extras| extras.second_uv);
    row(color, Vec3A::ZERO, uv)
}

#[cfg_attr(not(unoptimized), inline(always))]
fn row(a: Vec3A, b: Vec3A, pair: Vec2) -> Row {
    [a.x, a.y, a.z, b.x, b.y, b.z, pair.x, pair.y]
}
