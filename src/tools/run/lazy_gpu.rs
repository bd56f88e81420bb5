//! An OpenGL context that is made when it is first needed, so that CPU work runs without any driver.

use std::cell::OnceCell;
use std::path::PathBuf;

use crate::gpu::shader::ShaderLibrary;
use crate::{Error, Gpu, Result};

pub struct LazyGpu {
    gpu: OnceCell<Result<Gpu>>,
    shader_folder: Option<PathBuf>,
    belongs_to_window: bool,
}

impl LazyGpu {
    pub fn headless(shader_folder: Option<PathBuf>) -> Self {
        Self {
            gpu: OnceCell::new(),
            shader_folder,
            belongs_to_window: false,
        }
    }

    pub fn of(gpu: &Gpu) -> Self {
        Self {
            gpu: Ok(gpu.clone()).into(),
            shader_folder: None,
            belongs_to_window: false,
        }
    }

    pub fn for_window(gpu: Result<Gpu>) -> Self {
        Self {
            gpu: gpu.into(),
            shader_folder: None,
            belongs_to_window: true,
        }
    }

    pub fn get(&self) -> Result<&Gpu> {
        let gpu = self.gpu.get_or_init(|| {
            let gpu = Gpu::headless()?;
            if let Some(folder) = &self.shader_folder {
                gpu.use_shader_folder(folder);
            }
            Ok(gpu)
        });
        gpu.as_ref().map_err(Error::clone)
    }

    /// The context, if work that the CPU does equally well should still run on the GPU. That is so in the window on a
    /// hardware GPU, whose users have come to see the GPU at work, and if the user has edited any of the shader files
    /// in `stages`, and so wants to see what they do.
    pub fn if_preferred(&self, stages: &'static [&'static str]) -> Option<&Gpu> {
        if !self.belongs_to_window && self.shader_folder.is_none() {
            return None;
        }
        let gpu = self.get().ok()?;
        let is_hardware_in_window = self.belongs_to_window && !gpu.is_software();
        (is_hardware_in_window || gpu.shaders().has_edited(stages)).then_some(gpu)
    }

    /// Whether the user has edited any of these shader files. Asking makes no context.
    pub fn has_edited(&self, stages: &'static [&'static str]) -> bool {
        match (self.in_use(), &self.shader_folder) {
            (Some(gpu), _) => gpu.shaders().has_edited(stages),
            (None, Some(folder)) => {
                let library = ShaderLibrary::default();
                library.use_folder(folder.clone());
                library.has_edited(stages)
            }
            (None, None) => false,
        }
    }

    pub fn belongs_to_window(&self) -> bool {
        self.belongs_to_window
    }

    /// The context, if it already exists. This never makes one.
    pub fn in_use(&self) -> Option<&Gpu> {
        self.gpu.get()?.as_ref().ok()
    }
}
