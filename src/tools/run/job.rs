//! The inputs of one run besides the technique's settings: the camera, the picture's size and the products to make.

use std::sync::Arc;

use glam::UVec2;

use super::lazy_gpu::LazyGpu;
use crate::base::product::Products;
use crate::compare::Input;
use crate::{Camera, Color, Progress};

#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub gpu: &'a LazyGpu,
    pub progress: &'a Progress,
    pub products: Products,
    pub camera: Camera,
    /// The frozen camera, if there is one. It culls, picks silhouettes and sets tessellation levels, while the picture
    /// is drawn from `camera`.
    pub frozen: Option<Camera>,
    /// The picture's width and height, in pixels.
    pub size: UVec2,
    /// The number of samples per pixel.
    pub samples: u32,
    pub background: Color,
    /// The background if the user or the scene chose it, or `None` if it is the default.
    pub chosen_background: Option<Color>,
    /// Whether the target has to keep depths, normals and ids. The runner sets this if there are passes.
    pub has_buffers: bool,
    /// The seconds since the first frame, which are added to the shaders' `time`.
    pub seconds: f64,
    /// The voxels that `--color-by error` compares with, in place of the exact method's.
    pub reference_cells: Option<&'a Arc<Input>>,
}

impl Job<'_> {
    pub fn without_lens(&self) -> Self {
        Self {
            camera: self.camera.without_lens(),
            frozen: self.frozen.map(Camera::without_lens),
            ..*self
        }
    }

    /// The camera that culls, picks silhouettes and sets tessellation levels: the frozen one, or else `camera`.
    pub fn culling_camera(&self) -> &Camera {
        self.frozen.as_ref().unwrap_or(&self.camera)
    }
}
