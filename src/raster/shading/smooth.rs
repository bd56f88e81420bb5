//! Smooth shading, as `common/surface.glsl` does it. The ray through a pixel is met with its triangle
//! in view space (Möller and Trumbore, 1997), which gives weights that are right in perspective and
//! owe nothing to clipping.

use glam::{DMat3, Mat3A, UVec2, Vec2, Vec3, Vec3A};

use super::flat::InstanceInView;
use crate::Scene;
use crate::mesh::normals::normal_matrix;
use crate::mesh::shaded::{ShadedMesh, Vertex};
use crate::scene::View;
use crate::scene::lighting::LIGHT;

pub struct SmoothShader<'a> {
    scene: &'a Scene,
    meshes: &'a [ShadedMesh],
    posed: &'a [InstanceInView],
    /// For each instance, what carries its normals, and 1 or, if it is mirrored, -1.
    normal_frames: Vec<(Mat3A, f32)>,
    view: &'a View,
}

pub struct SurfacePoint {
    color: Vec3,
    /// On the viewer's side.
    pub normal: Vec3,
    to_eye: Vec3,
}

impl SurfacePoint {
    pub fn phong(&self) -> Vec3 {
        LIGHT.phong(self.color, self.normal, self.to_eye)
    }
}

impl<'a> SmoothShader<'a> {
    pub fn new(
        scene: &'a Scene,
        meshes: &'a [ShadedMesh],
        posed: &'a [InstanceInView],
        view: &'a View,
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
            view,
        }
    }

    /// The origin and the direction, in view space.
    #[inline]
    fn ray(&self, pixel: UVec2) -> (Vec3A, Vec3A) {
        let from_middle = pixel.as_vec2() + 0.5 - self.view.size.as_vec2() / 2.0;
        let offset = from_middle / self.view.pixels_per_unit() as f32;
        let sideways = Vec3A::new(offset.x, -offset.y, 0.0);
        if self.view.is_perspective {
            (Vec3A::ZERO, sideways - Vec3A::Z)
        } else {
            (sideways, -Vec3A::Z)
        }
    }

    #[inline]
    pub fn surface_at(&self, pixel: UVec2, triangle: u32) -> SurfacePoint {
        let index = self.scene.instance_of(triangle);
        let instance = &self.scene.instances[index];
        let view_from_local = &self.posed[index].view_from_local;
        let (for_normals, mirror) = self.normal_frames[index];
        let mesh = &self.meshes[instance.mesh];
        let triangle = triangle - instance.first_triangle;
        let [a, b, c] =
            mesh.triangles[triangle as usize].map(|vertex| &mesh.vertices[vertex as usize]);

        let (origin, direction) = self.ray(pixel);
        let linear = view_from_local.matrix3;
        let to_b = linear * Vec3A::from(b.position - a.position);
        let to_c = linear * Vec3A::from(c.position - a.position);
        let from_a = origin - view_from_local.transform_point3a(a.position.into());
        let across = direction.cross(to_c);
        let facing = to_b.dot(across);
        let weights = Vec2::new(from_a.dot(across), direction.dot(from_a.cross(to_b))) / facing;
        let weights = onto_triangle(weights);
        let blend = |value: &dyn Fn(&Vertex) -> Vec3A| {
            value(a) * (1.0 - weights.x - weights.y) + value(b) * weights.x + value(c) * weights.y
        };

        let material = self.scene.mesh_of(instance).material_of(triangle);
        let paint = self.scene.paint(instance, material);
        let uv = blend(&|vertex| vertex.uv.extend(0.0).into()).truncate();
        let mut normal =
            blend(&|vertex| (for_normals * Vec3A::from(vertex.normal)).normalize_or_zero());
        if let Some(map) = paint.normal_map {
            let tangent =
                blend(&|vertex| (linear * Vec3A::from(vertex.tangent)).normalize_or_zero());
            let bitangent = normal.cross(tangent) * (a.handedness * mirror);
            let mapped = Vec3A::from(map.sample(uv).truncate() * 2.0 - 1.0);
            normal = Mat3A::from_cols(tangent, bitangent, normal) * mapped;
        }
        let vertex_color = Vec3::from(blend(&|vertex| vertex.color.into()));
        let texture_color = match paint.texture {
            Some(texture) => texture.sample(uv).truncate(),
            None => Vec3::ONE,
        };
        let viewers_side = (facing * mirror).signum();
        SurfacePoint {
            color: paint.color * vertex_color * texture_color,
            normal: (normal.normalize_or_zero() * viewers_side).into(),
            to_eye: (-direction.normalize()).into(),
        }
    }
}

/// Snapping lets a triangle cover a pixel centre that is just outside it. This brings the weights of
/// its second and third corners back inside.
#[inline(always)]
fn onto_triangle(weights: Vec2) -> Vec2 {
    if !weights.is_finite() {
        return Vec2::ZERO;
    }
    let weights = weights.max(Vec2::ZERO);
    weights / weights.element_sum().max(1.0)
}
