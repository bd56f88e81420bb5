//! Interpolates a triangle's attributes at one pixel. `lanes/` does so for whole frames in SIMD.

use glam::{DMat3, Mat3A, UVec2, Vec3, Vec3A};

use super::flat::InstanceInView;
use super::ray::{PixelRays, TriangleInView};
use crate::Scene;
use crate::base::prefetch::prefetch;
use crate::mesh::normals::normal_matrix;
use crate::mesh::shaded::{ShadedMesh, Vertex};
use crate::raster::lighting::{FrameLight, Whereabouts};
use crate::raster::settings::Shading;
use crate::scene::material::{Factors, MaterialPoint, TangentFrame};
use crate::scene::paint::{Maps, PaintedTriangle, SurfaceSample};

pub struct SmoothShader<'a> {
    pub(super) scene: &'a Scene,
    meshes: &'a [ShadedMesh],
    pub(super) posed: &'a [InstanceInView],
    /// For each instance, its normal matrix, and -1 if it is mirrored or otherwise 1.
    normal_frames: Vec<(Mat3A, f32)>,
    pub(super) rays: PixelRays,
}

/// A triangle of an instance, in view space.
pub(super) struct PosedTriangle<'a> {
    pub instance: usize,
    /// The triangle's index in the instance's mesh.
    pub in_mesh: u32,
    pub mesh: &'a ShadedMesh,
    pub vertices: [u32; 3],
    pub in_view: TriangleInView,
    for_tangents: &'a Mat3A,
    for_normals: &'a Mat3A,
    /// -1 if the instance is mirrored, and otherwise 1.
    pub mirror: f32,
}

impl PosedTriangle<'_> {
    #[inline(always)]
    pub fn vertex(&self, corner: usize) -> &Vertex {
        &self.mesh.vertices[self.vertices[corner] as usize]
    }

    #[inline(always)]
    pub fn normal(&self, corner: usize) -> Vec3A {
        (*self.for_normals * Vec3A::from(self.vertex(corner).normal)).normalize_or_zero()
    }

    #[inline(always)]
    pub fn tangent(&self, corner: usize) -> Vec3A {
        (*self.for_tangents * Vec3A::from(self.vertex(corner).tangent)).normalize_or_zero()
    }
}

pub struct SurfacePoint<'a> {
    painted: PaintedTriangle<'a>,
    spot: SurfaceSample,
    factors: Factors,
    whereabouts: Whereabouts<f32>,
}

impl SurfacePoint<'_> {
    #[inline]
    pub fn material(&self, wanted: Maps) -> MaterialPoint<'_, f32> {
        self.painted.material_at(&self.factors, wanted, self.spot)
    }

    /// The unit normal in view space, turned to the viewer's side.
    #[inline]
    pub fn normal(&self) -> Vec3 {
        self.material(Maps::Normal)
            .normal(&self.whereabouts.frame)
            .into()
    }

    /// The colour in any shading that reads the material, but for flat shading from the eye.
    pub fn color(&self, shading: Shading, light: &FrameLight) -> Vec3 {
        light
            .color(shading, &self.material(shading.maps()), &self.whereabouts)
            .into()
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
        rays: PixelRays,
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
            rays,
        }
    }

    /// Finds a triangle of the scene: the index of its instance, its mesh, and its index in that mesh.
    #[inline(always)]
    fn locate(&self, triangle: u32) -> (usize, &'a ShadedMesh, u32) {
        let index = self.scene.instance_of(triangle);
        let instance = &self.scene.instances[index];
        (
            index,
            &self.meshes[instance.mesh],
            triangle - instance.first_triangle,
        )
    }

    /// Prefetches the triangles' vertices, as a cache miss on each in turn would take longer than setting them up.
    #[inline]
    pub(super) fn prefetch(&self, triangles: &[u32]) {
        for &triangle in triangles {
            let (_, mesh, in_mesh) = self.locate(triangle);
            for vertex in mesh.triangles[in_mesh as usize] {
                let vertex = &mesh.vertices[vertex as usize];
                prefetch(&vertex.position);
                prefetch(&vertex.handedness);
            }
        }
    }

    #[inline(always)]
    pub(super) fn posed_triangle(&self, triangle: u32) -> PosedTriangle<'_> {
        let (instance, mesh, in_mesh) = self.locate(triangle);
        let view_from_local = &self.posed[instance].view_from_local;
        let (for_normals, mirror) = &self.normal_frames[instance];
        let vertices = mesh.triangles[in_mesh as usize];
        let position = |corner: usize| mesh.vertices[vertices[corner] as usize].position;
        PosedTriangle {
            instance,
            in_mesh,
            mesh,
            vertices,
            in_view: TriangleInView::new(view_from_local, [position(0), position(1), position(2)]),
            for_tangents: &view_from_local.matrix3,
            for_normals,
            mirror: *mirror,
        }
    }

    #[inline]
    pub fn surface_at(&self, pixel: UVec2, triangle: u32) -> SurfacePoint<'a> {
        let posed = self.posed_triangle(triangle);
        let PosedTriangle {
            in_view, mirror, ..
        } = posed;
        let painted = self
            .scene
            .painted_in(&self.scene.instances[posed.instance], posed.in_mesh);
        let ray = self.rays.through(pixel);
        let spot = if painted
            .paint
            .maps()
            .chain(painted.paint.finish_maps())
            .next()
            .is_some()
        {
            in_view.spot(&self.rays, pixel)
        } else {
            SurfaceSample::point(in_view.weights(ray))
        };
        let blend =
            |[a, b, c]: [Vec3A; 3]| a * spot.weights.x + b * spot.weights.y + c * spot.weights.z;

        let normal = blend([0, 1, 2].map(|corner| posed.normal(corner)));
        let mut tangent = Vec3A::ZERO;
        if painted.paint.normal_map.is_some() {
            tangent = blend([0, 1, 2].map(|corner| posed.tangent(corner)));
        }
        let facing = in_view.facing(ray).signum();
        let position = in_view.a + in_view.to_b * spot.weights.y + in_view.to_c * spot.weights.z;
        let face_normal = in_view.to_b.cross(in_view.to_c).normalize_or_zero() * facing;
        let lane_of = |vector: Vec3A| Vec3::from(vector).into();
        SurfacePoint {
            painted,
            spot,
            factors: painted.paint.factors(),
            whereabouts: Whereabouts {
                frame: TangentFrame {
                    normal: lane_of(normal),
                    tangent: lane_of(tangent),
                    handedness: posed.vertex(0).handedness * mirror,
                    side: facing * mirror,
                },
                to_eye: lane_of(-ray.direction.normalize()),
                flat_brightness: 1.0,
                position: lane_of(position),
                face_normal: lane_of(face_normal),
            },
        }
    }
}
