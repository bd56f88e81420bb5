//! A frame's per-pixel arrays: triangle ids, depths, normals, barycentrics and objects.

use std::borrow::Cow;

use glam::UVec2;

use crate::base::product::Product;
use crate::formats::arrays::{GreyLevels, PixelArray, PixelValues};
use crate::formats::output::Contents;
use crate::raster::{Renderer, Settings};
use crate::tools::run::outcome::{Exports, not_made};
use crate::{Camera, Result, Scene};

/// A frame's triangle indices and depths. The other arrays are worked out from them when they are asked for.
pub struct Arrays<'a> {
    pub renderer: &'a Renderer,
    pub scene: &'a Scene,
    pub settings: Settings,
    pub camera: Camera,
    pub size: UVec2,
    /// The factor by which depths are multiplied for a 16-bit PNG.
    pub depth_scale: f64,
    /// The index of each pixel's triangle, row by row from the top.
    pub ids: Cow<'a, [u32]>,
    /// Each pixel's distance along the direction of view, in world units, or infinity where there is no triangle.
    pub depths: Cow<'a, [f32]>,
}

impl Exports for Arrays<'_> {
    fn contents(&self, product: Product, warnings: &mut Vec<String>) -> Result<Contents<'_>> {
        let Self {
            renderer,
            camera,
            ids,
            ..
        } = self;
        let size = self.size;
        let values = match product {
            Product::Ids => PixelValues::Indices(ids.to_vec()),
            Product::Depth => PixelValues::Reals(self.depths.to_vec()),
            Product::DepthLevels => return Ok(Contents::GreyLevels(self.depth_levels(warnings))),
            Product::Normals => {
                PixelValues::Vectors(renderer.normals(&self.settings, camera, size, ids)?)
            }
            Product::Barycentrics => {
                PixelValues::Vectors(renderer.barycentrics(camera, size, ids)?)
            }
            Product::Objects => PixelValues::Indices(self.scene.objects_of(ids)),
            _ => return Err(not_made(product)),
        };
        Ok(Contents::PixelArray(PixelArray { size, values }))
    }
}

impl Arrays<'_> {
    /// The scaled depths, as depth cameras store them: 0 means that there is no depth. A depth that does not fit
    /// becomes 0 too, with a warning.
    fn depth_levels(&self, warnings: &mut Vec<String>) -> GreyLevels {
        let scale = self.depth_scale;
        let mut levels = vec![0; self.depths.len()];
        let mut misfits = 0;
        let mut nearest = f32::INFINITY;
        let mut farthest = f32::NEG_INFINITY;
        for (level, &depth) in levels.iter_mut().zip(self.depths.iter()) {
            if depth.is_infinite() {
                continue;
            }
            nearest = nearest.min(depth);
            farthest = farthest.max(depth);
            let scaled = (f64::from(depth) * scale).round();
            if (1.0..=f64::from(u16::MAX)).contains(&scaled) {
                *level = scaled as u16;
            } else {
                misfits += 1;
            }
        }
        if misfits > 0 {
            warnings.push(format!(
                "the depths run from {nearest} to {farthest}, so at --depth-scale {scale} those of {misfits} pixels \
                 do not fit 1 to 65535, and are written as 0; change the scale, or write .npy"
            ));
        }
        GreyLevels {
            size: self.size,
            levels,
        }
    }
}
