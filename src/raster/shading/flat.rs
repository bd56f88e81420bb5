//! Flat shading: a triangle's colour times |n·l|, with l from its centre to the eye.

use glam::{Affine3A, DMat4, Vec3, Vec3A};
use rayon::prelude::*;

use crate::base::prefetch::prefetch;
use crate::mesh::LocalSpace;
use crate::scene::View;
use crate::{Color, Instance, Scene};

/// An instance's transform into view space, and what shading needs with it.
#[derive(Clone, Copy)]
pub struct InstanceInView {
    pub view_from_local: Affine3A,
    pub space: LocalSpace,
    /// The instance's colour, if all of its triangles have the same.
    color: Option<Vec3>,
}

impl InstanceInView {
    #[inline(always)]
    pub fn color_of(&self, scene: &Scene, instance: &Instance, material: Option<u32>) -> Vec3 {
        self.color
            .unwrap_or_else(|| scene.paint(instance, material).color)
    }
}

/// Fills `posed` with an entry for each instance of the scene.
pub fn pose(scene: &Scene, view: &View, posed: &mut Vec<InstanceInView>) {
    let pose = |instance| {
        let mesh = scene.mesh_of(instance);
        let view_from_local = view.view_from_world * DMat4::from(scene.world_from_local(instance));
        let has_one_color = mesh.material_runs.is_empty();
        InstanceInView {
            view_from_local: Affine3A::from_mat4(view_from_local.as_mat4()),
            space: mesh.local_space(),
            color: has_one_color.then(|| scene.paint(instance, None).color),
        }
    };
    scene
        .instances
        .par_iter()
        .with_min_len(256)
        .map(pose)
        .collect_into_vec(posed);
}

/// Replaces each triangle's index by the RGBA bytes of its flat colour. Most of the time goes in cache misses on its
/// vertex indices and then its positions, so both are prefetched some triangles ahead.
pub fn recolor(scene: &Scene, posed: &[InstanceInView], triangles: &mut [u32]) {
    const AHEAD: usize = 24;
    let locate = |triangle: u32| {
        let instance = &scene.instances[scene.instance_of(triangle)];
        let mesh = scene.mesh_of(instance);
        let vertices = &mesh.triangles[(triangle - instance.first_triangle) as usize];
        (mesh, vertices)
    };
    for step in 0..triangles.len() + 2 * AHEAD {
        if let Some(&triangle) = triangles.get(step) {
            let (_, vertices) = locate(triangle);
            prefetch(vertices);
        }
        if let Some(&triangle) = triangles.get(step.wrapping_sub(AHEAD)) {
            let (mesh, vertices) = locate(triangle);
            for &vertex in vertices {
                prefetch(&mesh.positions[vertex as usize]);
            }
        }
        if let Some(triangle) = triangles.get_mut(step.wrapping_sub(2 * AHEAD)) {
            let (facing, color) = facing_and_color(scene, posed, *triangle);
            *triangle = u32::from_ne_bytes(Color::from_vec3(color * facing).0);
        }
    }
}

/// A triangle's |n·l| and its unlit colour. `triangle` is its index in the scene.
#[inline(always)]
pub fn facing_and_color(scene: &Scene, posed: &[InstanceInView], triangle: u32) -> (f32, Vec3) {
    let index = scene.instance_of(triangle);
    let instance = &scene.instances[index];
    let posed = &posed[index];
    let mesh = scene.mesh_of(instance);
    let triangle = triangle - instance.first_triangle;
    let [a, b, c] = mesh.corners(triangle as usize);
    let a = Vec3A::from(posed.space.point(a));
    let b = Vec3A::from(posed.space.point(b));
    let c = Vec3A::from(posed.space.point(c));
    let view_from_local = &posed.view_from_local;
    let to_b = view_from_local.matrix3 * (b - a);
    let to_c = view_from_local.matrix3 * (c - a);
    let normal = to_b.cross(to_c);
    let centre = view_from_local.transform_point3a((a + b + c) * (1.0 / 3.0));
    let lengths = (normal.length_squared() * centre.length_squared()).sqrt();
    let facing = normal.dot(centre).abs() / lengths.max(f32::MIN_POSITIVE);
    let color = posed.color_of(scene, instance, mesh.material_of(triangle));
    (facing, color)
}
