//! Values for the uniforms, samplers and subroutines that a user's GLSL has.

use std::path::Path;

use glam::UVec2;

use crate::base::files::input;
use crate::formats::decode_image;
use crate::gpu::Texels;
use crate::gpu::shader::Tweak;
use crate::{Error, Gpu, Result};

/// Replaces the values that this context gives to the uniforms of your own shaders, and to those that you have added to
/// the built-in ones. Each is written as for `--uniform`: `tint=1,0.5,0`, `hatching=strokes.png` or `shade=mine`.
pub fn set_uniforms(gpu: &Gpu, values: &[&str]) -> Result<()> {
    let mut tweaks = Vec::new();
    for value in values {
        let fault = |cause| Error::invalid(format!("{value}: {cause}"));
        tweaks.push(value.parse::<Tweak>().map_err(fault)?);
    }
    gpu.shaders().set_tweaks(&tweaks, read_texels);
    Ok(())
}

/// Fails if one of those values fits no shader in use. Otherwise it returns a warning for each uniform that cannot be
/// set and each sampler that lacks a picture. Call it after drawing, since shaders are compiled when they are first used.
pub fn check_uniforms(gpu: &Gpu) -> Result<Vec<String>> {
    gpu.shaders().check_tweaks()?;
    Ok(gpu.shaders().uniform_warnings())
}

/// Reads a picture file for a sampler, with all the precision that the file has.
pub fn read_texels(path: &Path) -> Result<Texels> {
    let image = decode_image(path, &input::read(path)?)?;
    let size = UVec2::new(image.width(), image.height());
    Ok(
        match image.color().bytes_per_pixel() / image.color().channel_count() {
            1 => Texels::new(size, &image.into_rgba8()),
            2 => Texels::new(size, &image.into_rgba16()),
            _ => Texels::new(size, &image.into_rgba32f()),
        },
    )
}
