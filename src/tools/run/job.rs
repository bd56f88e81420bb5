//! One frame's worth of work.

use glam::UVec2;

use super::lazy_gpu::LazyGpu;
use crate::base::product::Products;
use crate::{Camera, Color, Progress};

#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub gpu: &'a LazyGpu,
    pub progress: &'a Progress,
    pub products: Products,
    pub camera: Camera,
    /// The camera that makes the technique's decisions, while `camera` looks on from elsewhere.
    pub frozen: Option<Camera>,
    pub size: UVec2,
    pub samples: u32,
    pub background: Color,
    /// The same, if the user or the scene chose it.
    pub chosen_background: Option<Color>,
}

impl Job<'_> {
    /// The camera that culls, picks silhouettes and sets levels.
    pub fn judging(&self) -> &Camera {
        self.frozen.as_ref().unwrap_or(&self.camera)
    }
}
