//! Turns a technique's output into a picture that the panels can show.
//!
//! If the worker's and the panels' OpenGL contexts share textures, nothing leaves the GPU. If the driver refuses to
//! share, pixels are read back.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use egui::ColorImage;
use glam::{IVec2, UVec2};
use rayon::prelude::*;

use super::request::ScreenPicture;
use crate::base::cache::get_or_make;
use crate::gpu::handover::{PicturePool, PooledPicture};
use crate::gpu::{Attribute, Blend, DrawState, Framebuffer, Geometry, Primitive, Program};
use crate::tools::run::marks::Marks;
use crate::tools::run::outcome::{Image, Outcome};
use crate::{Color, Difference, Gpu, Picture, Result};

pub struct Presenter {
    /// The GPU resources for shared textures, or `None` if the contexts share none.
    sharing: Option<Sharing>,
    /// A working copy of a CPU picture, in which marks are painted and alpha is premultiplied.
    scratch: Option<Picture>,
    /// The images sent to the panels when no textures are shared. Each is reused once the panels have dropped it.
    images: Vec<Arc<ColorImage>>,
    /// The last reference picture and its presented form, cached so that it is converted only once.
    reference: Option<(Arc<Picture>, Presented)>,
}

struct Sharing {
    gpu: Gpu,
    pool: PicturePool,
    heat_map: Option<(Program, Geometry)>,
    marks: Option<Program>,
}

/// A picture on its way to the panels.
#[derive(Clone)]
pub enum Presented {
    Shared(PooledPicture),
    Pixels(Arc<ColorImage>),
}

impl Presenter {
    /// Pass a `gpu` only if the panels' context can use its textures. With `None`, pictures are handed over as pixels.
    pub fn new(gpu: Option<&Gpu>) -> Self {
        let sharing = gpu.map(|gpu| Sharing {
            gpu: gpu.clone(),
            pool: PicturePool::new(gpu),
            heat_map: None,
            marks: None,
        });
        Self {
            sharing,
            scratch: None,
            images: Vec::new(),
            reference: None,
        }
    }

    pub fn outcome(&mut self, outcome: &Outcome) -> Result<Presented> {
        match (&outcome.image, &mut self.sharing) {
            (Some(Image::Pixels(picture)), _) => self.picture(picture, &outcome.marks),
            (Some(Image::Texture(target)), Some(sharing)) => {
                let pooled = sharing.pool.take(target.size())?;
                target.resolved.copy_colors_to(&pooled.framebuffer);
                sharing.draw_marks(&outcome.marks, &pooled.framebuffer)?;
                Ok(Presented::Shared(pooled))
            }
            _ => self.picture(&outcome.picture()?, &[]),
        }
    }

    pub fn reference(&mut self, reference: &Arc<Picture>) -> Result<Presented> {
        if let Some((kept, presented)) = &self.reference
            && Arc::ptr_eq(kept, reference)
        {
            return Ok(presented.clone());
        }
        let presented = self.picture(reference, &[])?;
        self.reference = Some((reference.clone(), presented.clone()));
        Ok(presented)
    }

    pub fn heat_map(&mut self, sides: [&Presented; 2], tolerance: u8) -> Result<Presented> {
        match (sides, &mut self.sharing) {
            ([Presented::Shared(a), Presented::Shared(b)], Some(sharing)) => {
                let pooled = sharing.heat_map([&a.framebuffer, &b.framebuffer], tolerance)?;
                Ok(Presented::Shared(pooled))
            }
            ([Presented::Pixels(a), Presented::Pixels(b)], _) => {
                let heat_map = Difference::heat_map(&picture_of(a), &picture_of(b), tolerance)?;
                self.picture(&heat_map, &[])
            }
            _ => unreachable!("a presenter makes pictures of one kind"),
        }
    }

    /// Waits for the GPU to finish drawing. Call this before sending a view's pictures to the UI thread.
    pub fn finish(&self) -> Result<()> {
        match &self.sharing {
            Some(sharing) => sharing.pool.finish_drawing(),
            None => Ok(()),
        }
    }

    pub fn picture(&mut self, picture: &Picture, marks: &[Marks]) -> Result<Presented> {
        let size = picture.size();
        let mut pixels = picture.pixels();
        let is_opaque = pixels
            .par_chunks(1 << 16)
            .all(|chunk| least_alpha(chunk) == u8::MAX);
        if !is_opaque || !marks.is_empty() {
            self.scratch.take_if(|scratch| scratch.size() != size);
            let scratch = get_or_make(&mut self.scratch, || Picture::new(size, Color::BLACK))?;
            scratch.pixels_mut().copy_from_slice(pixels);
            for marks in marks {
                marks.paint(scratch);
            }
            scratch
                .pixels_mut()
                .par_iter_mut()
                .for_each(premultiply_alpha);
            pixels = scratch.pixels();
        }

        if let Some(sharing) = &mut self.sharing {
            let pooled = sharing.pool.take(size)?;
            pooled.framebuffer.color().write(0, size, pixels);
            return Ok(Presented::Shared(pooled));
        }
        let resolution = [size.x as usize, size.y as usize];
        self.images.retain(|image| image.resolution() == resolution);
        for image in &mut self.images {
            if let Some(unused) = Arc::get_mut(image) {
                unused.as_raw_mut().copy_from_slice(pixels.as_flattened());
                return Ok(Presented::Pixels(image.clone()));
            }
        }
        let image = Arc::new(ColorImage::from_rgba_premultiplied(
            resolution,
            pixels.as_flattened(),
        ));
        self.images.push(image.clone());
        Ok(Presented::Pixels(image))
    }
}

impl Presented {
    pub fn for_screen(&self) -> ScreenPicture {
        match self {
            Self::Shared(pooled) => ScreenPicture::Shared(pooled.shared.clone()),
            Self::Pixels(image) => ScreenPicture::Pixels(image.clone()),
        }
    }
}

fn least_alpha(pixels: &[[u8; 4]]) -> u8 {
    pixels
        .iter()
        .fold(u8::MAX, |least, pixel| least.min(pixel[3]))
}

fn premultiply_alpha(pixel: &mut [u8; 4]) {
    if pixel[3] != u8::MAX {
        *pixel = Color::from_vec4(Color(*pixel).premultiplied()).0;
    }
}

fn picture_of(image: &ColorImage) -> Picture {
    let size = UVec2::from(image.resolution().map(|side| side as u32));
    let pixels = image
        .pixels()
        .par_iter()
        .map(|pixel| pixel.to_srgba_unmultiplied());
    Picture::from_pixels(size, pixels.collect())
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct MarkedPixel {
    pixel: IVec2,
    color: [u8; 4],
}

impl Sharing {
    fn heat_map(&mut self, [a, b]: [&Framebuffer; 2], tolerance: u8) -> Result<PooledPicture> {
        let (program, no_vertices) = get_or_make(&mut self.heat_map, || {
            let program = Program::new(
                &self.gpu,
                &["common/fullscreen.vert", "window/heat_map.frag"],
            )?;
            Ok((program, Geometry::empty(&self.gpu, "heat map")?))
        })?;
        let pooled = self.pool.take(a.size())?;
        program
            .bind(&pooled.framebuffer, DrawState::blended(Blend::Replace))
            .texture("picture_a", a.color())
            .texture("picture_b", b.color())
            .uniform("tolerance", f32::from(tolerance))
            .draw(no_vertices, Primitive::Triangles, 0..3);
        Ok(pooled)
    }

    /// Draws the marks as one point per pixel, so that they cover exactly the same pixels as in a saved picture.
    fn draw_marks(&mut self, marks: &[Marks], picture: &Framebuffer) -> Result<()> {
        let mut points = Vec::new();
        for (pixel, Color(color)) in marks.iter().flat_map(Marks::pixels) {
            points.push(MarkedPixel { pixel, color });
        }
        if points.is_empty() {
            return Ok(());
        }
        let make = || Program::new(&self.gpu, &["window/mark.vert", "window/mark.frag"]);
        let layout = [Attribute::Integers(2), Attribute::Color];
        let geometry = Geometry::new(&self.gpu, "marks", &points, &layout)?;
        get_or_make(&mut self.marks, make)?
            .bind(picture, DrawState::blended(Blend::Over))
            .uniform("picture_size", picture.size().as_vec2())
            .draw(&geometry, Primitive::Points, 0..points.len() as u32);
        Ok(())
    }
}
