//! A context that is made when it is first needed, so that CPU work runs without any driver.

use std::cell::OnceCell;
use std::path::PathBuf;

use crate::{Error, Gpu, Result};

pub struct LazyGpu {
    gpu: OnceCell<Result<Gpu>>,
    shader_folder: Option<PathBuf>,
}

impl LazyGpu {
    pub fn headless(shader_folder: Option<PathBuf>) -> Self {
        Self {
            gpu: OnceCell::new(),
            shader_folder,
        }
    }

    pub fn ready(gpu: Result<Gpu>) -> Self {
        Self {
            gpu: gpu.into(),
            shader_folder: None,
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

    /// The context, if something has asked for it.
    pub fn in_use(&self) -> Option<&Gpu> {
        self.gpu.get()?.as_ref().ok()
    }
}
