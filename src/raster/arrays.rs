//! Per-pixel normals and barycentric coordinates, worked out from the triangle ids that any renderer has found.

use glam::{Mat3, UVec2, Vec3};
use rayon::prelude::*;

use super::frame::Frame;
use super::renderer::Renderer;
use super::settings::Settings;
use super::shading::flat::{self, InstanceInView};
use super::shading::ray::TriangleInView;
use super::shading::smooth::SmoothShader;
use crate::base::error::require;
use crate::scene::View;
use crate::{Camera, Result};

impl Renderer {
    /// The normal that smooth shading uses at each pixel: in world space, of length 1, and on the camera's side of its
    /// triangle. It is zero where there is no triangle. `ids` are the triangle ids of a frame of this size, drawn from
    /// this camera.
    pub fn normals(
        &self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
        ids: &[u32],
    ) -> Result<Vec<Vec3>> {
        let (view, posed) = self.posed(camera, size, ids)?;
        let shader = SmoothShader::new(
            &self.shared.scene,
            self.shared.shaded(settings.repair),
            &posed,
            self.pixel_rays(&view),
        );
        let world_from_view =
            Mat3::from_mat4((view.view_from_world * view.unit).as_mat4()).transpose();
        Ok(at_each_pixel(size, ids, |pixel, triangle| {
            world_from_view * shader.surface_at(pixel, triangle).normal()
        }))
    }

    /// The barycentric coordinates of the point at each pixel: the weights of its triangle's three corners. They add up
    /// to 1, and are zero where there is no triangle. `ids` are as for [`Self::normals`].
    pub fn barycentrics(&self, camera: &Camera, size: UVec2, ids: &[u32]) -> Result<Vec<Vec3>> {
        let (view, posed) = self.posed(camera, size, ids)?;
        let scene = &self.shared.scene;
        let rays = self.pixel_rays(&view);
        Ok(at_each_pixel(size, ids, |pixel, triangle| {
            let index = scene.instance_of(triangle);
            let instance = &scene.instances[index];
            let corners = scene
                .mesh_of(instance)
                .corners((triangle - instance.first_triangle) as usize);
            let local = corners.map(|corner| posed[index].space.point(corner));
            TriangleInView::new(&posed[index].view_from_local, local).weights(rays.through(pixel))
        }))
    }

    /// Checks `ids` against `size` and the scene, and returns the view and each instance's transform into it.
    fn posed(
        &self,
        camera: &Camera,
        size: UVec2,
        ids: &[u32],
    ) -> Result<(View, Vec<InstanceInView>)> {
        let scene = &self.shared.scene;
        let view = View::new(camera, scene.bounds(), size)?;
        require!(
            ids.len() == size.element_product() as usize,
            "there are {} ids for {}x{} pixels",
            ids.len(),
            size.x,
            size.y
        );
        let count = scene.triangle_count();
        require!(
            ids.iter().all(|&id| id < count || id == Frame::NO_TRIANGLE),
            "an id is past the scene's {count} triangles"
        );
        let mut posed = Vec::new();
        flat::pose(scene, &view, &mut posed);
        Ok((view, posed))
    }
}

fn at_each_pixel(
    size: UVec2,
    ids: &[u32],
    value_at: impl Fn(UVec2, u32) -> Vec3 + Sync,
) -> Vec<Vec3> {
    let value = |(index, &id): (usize, &u32)| {
        if id == Frame::NO_TRIANGLE {
            return Vec3::ZERO;
        }
        value_at(UVec2::new(index as u32 % size.x, index as u32 / size.x), id)
    };
    ids.par_iter().enumerate().map(value).collect()
}
