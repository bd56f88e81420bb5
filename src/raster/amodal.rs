//! Amodal masks: the pixels that each object would cover if nothing hid it.

use std::sync::Arc;

use glam::UVec2;

use super::frame::Frame;
use super::renderer::Renderer;
use super::settings::Settings;
use crate::base::memory;
use crate::{Camera, Result};

impl Renderer {
    /// A mask for each of the scene's [objects](crate::Scene::object_names), as if it were alone: one after another,
    /// and each row by row from the top. Where an object is seen in the whole scene, its mask is set.
    pub fn amodal_masks(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
    ) -> Result<Vec<bool>> {
        let mut frame = Frame::new(size, 1)?;
        let shared = self.shared.clone();
        let pixel_count = size.element_product() as usize;
        let object_count = shared.scene.object_names().count();
        let mut masks = memory::try_zeroed(object_count * pixel_count, "the amodal masks")?;

        let mut alone = self.clone();
        alone.lens_rays.clone_from(&self.lens_rays);
        let mut part = shared.scene.without_instances();
        for (instance, first_object) in shared
            .scene
            .instances
            .iter()
            .zip(shared.scene.first_objects())
        {
            part.set_only_instance(instance);
            alone.set_scene(&part)?;
            let mesh = part.mesh_of(instance);
            let count = shared.scene.object_count(instance) as u32;
            for object in 0..count {
                let triangles = 0..mesh.triangles.len() as u32;
                let others = triangles.map(|triangle| mesh.objects.of_triangle(triangle) != object);
                alone.hidden = (count > 1).then(|| Arc::from_iter(others));
                alone.draw_unshaded(settings, camera, &mut frame)?;
                frame.mark_covered(
                    &mut masks[(first_object + object) as usize * pixel_count..][..pixel_count],
                );
            }
        }
        self.lens_rays = alone.lens_rays;
        Ok(masks)
    }
}
