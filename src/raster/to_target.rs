//! Handing a CPU renderer's picture to the GPU, so that passes can run over it.

use glam::{DMat3, Vec4};
use rayon::prelude::*;

use super::frame::Frame;
use super::renderer::Renderer;
use super::settings::Settings;
use crate::base::error::require;
use crate::scene::View;
use crate::{Camera, Color, Picture, Result, Target};

impl Renderer {
    /// Replaces what `target` holds with `picture`, which was drawn with these settings and this camera. A target
    /// [with buffers](Target::with_buffers) gets the depths, normals and triangle indices too.
    pub fn fill_target(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        picture: &Picture,
        target: &Target,
    ) -> Result<()> {
        let size = target.size();
        require!(
            picture.size() == size,
            "the picture and the target differ in size"
        );
        let colors: Vec<Vec4> = picture
            .pixels()
            .par_iter()
            .map(|&pixel| Color(pixel).premultiplied())
            .collect();
        let is_opaque = picture.pixels().par_iter().all(|pixel| pixel[3] == u8::MAX);
        target.begin(if is_opaque {
            Color::BLACK
        } else {
            Color::TRANSPARENT
        });
        target.resolve().color().write_texels(0, size, &colors);

        let view = View::new(camera, self.shared.scene.bounds(), size)?;
        let Some(buffers) = target.begin_surfaces(&view) else {
            return Ok(());
        };
        let mut frame = Frame::new(size, 1)?;
        self.draw_unshaded(settings, camera, &mut frame)?;
        let normals = self.normals(settings, camera, size, frame.id_array())?;
        let rotation = (DMat3::from_mat4(view.view_from_world) * view.unit).as_mat3();
        let surfaces: Vec<Vec4> = normals
            .par_iter()
            .zip(frame.depth_array())
            .map(|(&normal, &depth)| {
                (rotation * normal).extend((f64::from(depth) / view.unit) as f32)
            })
            .collect();
        buffers.output(0).write_texels(0, size, &surfaces);
        buffers.output(1).write_texels(0, size, frame.id_array());
        Ok(())
    }
}
