//! Smooth shading, as `common/surface.glsl` does it.

use glam::{DMat3, Mat3A, UVec2, Vec3, Vec3A};

use super::flat::InstanceInView;
use super::ray::{PixelRays, TriangleInView};
use crate::Scene;
use crate::mesh::normals::normal_matrix;
use crate::mesh::shaded::{ShadedMesh, Vertex};
use crate::scene::View;
use crate::scene::lighting::LIGHT;
use crate::scene::paint::{PaintedTriangle, Spot};

pub struct SmoothShader<'a> {
    scene: &'a Scene,
    meshes: &'a [ShadedMesh],
    posed: &'a [InstanceInView],
    /// For each instance, what carries its normals, and 1 or, if it is mirrored, -1.
    normal_frames: Vec<(Mat3A, f32)>,
    rays: PixelRays,
}

pub struct SurfacePoint<'a> {
    painted: PaintedTriangle<'a>,
    spot: Spot,
    /// On the viewer's side.
    pub normal: Vec3,
    to_eye: Vec3,
}

impl SurfacePoint<'_> {
    #[inline]
    pub fn phong(&self) -> Vec3 {
        let lit = LIGHT.phong(self.painted.color(self.spot), self.normal, self.to_eye);
        self.painted.with_emission(lit, self.spot)
    }

    /// The share of the pixel that the surface covers.
    pub fn coverage(&self) -> f32 {
        let opacity = &self.painted.paint.material.opacity;
        opacity.coverage(self.painted.alpha(self.spot))
    }
}

impl<'a> SmoothShader<'a> {
    pub fn new(
        scene: &'a Scene,
        meshes: &'a [ShadedMesh],
        posed: &'a [InstanceInView],
        view: &View,
    ) -> Self {
        let frame = |posed: &InstanceInView| {
            let linear: DMat3 = posed.view_from_local.matrix3.as_dmat3();
            (
                normal_matrix(linear).as_mat3().into(),
                linear.determinant().signum() as f32,
            )
        };
        Self {
            scene,
            meshes,
            posed,
            normal_frames: posed.iter().map(frame).collect(),
            rays: PixelRays::new(view),
        }
    }

    #[inline]
    pub fn surface_at(&self, pixel: UVec2, triangle: u32) -> SurfacePoint<'a> {
        let index = self.scene.instance_of(triangle);
        let instance = &self.scene.instances[index];
        let view_from_local = &self.posed[index].view_from_local;
        let (for_normals, mirror) = self.normal_frames[index];
        let mesh = &self.meshes[instance.mesh];
        let triangle = triangle - instance.first_triangle;
        let [a, b, c] =
            mesh.triangles[triangle as usize].map(|vertex| &mesh.vertices[vertex as usize]);
        let painted = self.scene.painted_in(instance, triangle);

        let in_view = TriangleInView::new(view_from_local, [a.position, b.position, c.position]);
        let ray = self.rays.through(pixel);
        let spot = if painted.paint.maps().next().is_some() {
            in_view.spot(&self.rays, pixel)
        } else {
            Spot::point(in_view.weights(ray))
        };
        let blend = |matrix: Mat3A, direction_at: fn(&Vertex) -> Vec3| {
            let turned = |vertex| (matrix * Vec3A::from(direction_at(vertex))).normalize_or_zero();
            turned(a) * spot.weights.x + turned(b) * spot.weights.y + turned(c) * spot.weights.z
        };

        let mut normal = blend(for_normals, |vertex| vertex.normal);
        if let Some(mapped) = painted.mapped_normal(spot) {
            let tangent = blend(view_from_local.matrix3, |vertex| vertex.tangent);
            let bitangent = normal.cross(tangent) * (a.handedness * mirror);
            normal = Mat3A::from_cols(tangent, bitangent, normal) * Vec3A::from(mapped);
        }
        let viewers_side = (in_view.facing(ray) * mirror).signum();
        SurfacePoint {
            painted,
            spot,
            normal: (normal.normalize_or_zero() * viewers_side).into(),
            to_eye: (-ray.direction.normalize()).into(),
        }
    }
}
