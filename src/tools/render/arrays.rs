//! The arrays of a frame, and their files.

use std::borrow::Cow;
use std::path::Path;

use glam::{UVec2, Vec3};

use super::output::Array;
use crate::base::files::{npy, output};
use crate::raster::{Renderer, Settings};
use crate::{Camera, Result, Scene};

/// The ids and the depths. The others follow from them when they are asked for.
pub struct Arrays<'a> {
    pub renderer: &'a Renderer,
    pub scene: &'a Scene,
    pub settings: Settings,
    pub camera: Camera,
    pub size: UVec2,
    pub ids: Cow<'a, [u32]>,
    pub depths: Cow<'a, [f32]>,
}

/// It borrows nothing, so it can be saved while the next frame is drawn.
pub struct PixelArray {
    size: UVec2,
    values: Values,
}

enum Values {
    Indices(Vec<u32>),
    Reals(Vec<f32>),
    Vectors(Vec<Vec3>),
    GreyLevels(Vec<u16>),
}

impl Arrays<'_> {
    pub fn get(&self, array: Array) -> Result<PixelArray> {
        let Self {
            renderer,
            camera,
            ids,
            ..
        } = self;
        let size = self.size;
        let values = match array {
            Array::Ids => Values::Indices(ids.to_vec()),
            Array::Depth => Values::Reals(self.depths.to_vec()),
            Array::Normals => {
                Values::Vectors(renderer.normals(&self.settings, camera, size, ids)?)
            }
            Array::Barycentrics => Values::Vectors(renderer.barycentrics(camera, size, ids)?),
            Array::Objects => Values::Indices(self.scene.objects_of(ids)),
        };
        Ok(PixelArray { size, values })
    }

    /// The depths times `scale`, as depth cameras store them: 0 means that there is none. So that is also what a depth
    /// becomes if it does not fit, and there is then a warning.
    pub fn depth_levels(&self, scale: f64) -> (PixelArray, Option<String>) {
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
        let warning = (misfits > 0).then(|| {
            format!(
                "the depths run from {nearest} to {farthest}, so at --depth-scale {scale} those of {misfits} pixels \
                 do not fit 1 to 65535, and are written as 0; change the scale, or write .npy"
            )
        });
        let array = PixelArray {
            size: self.size,
            values: Values::GreyLevels(levels),
        };
        (array, warning)
    }
}

impl PixelArray {
    pub fn save(&self, path: &Path) -> Result<()> {
        let mut shape = vec![self.size.y, self.size.x];
        let (element, words): (&str, &[u32]) = match &self.values {
            Values::GreyLevels(levels) => {
                return crate::formats::pictures::save_grey_levels(path, self.size, levels);
            }
            Values::Indices(indices) => ("<u4", indices),
            Values::Reals(reals) => ("<f4", bytemuck::cast_slice(reals)),
            Values::Vectors(vectors) => {
                shape.push(3);
                ("<f4", bytemuck::cast_slice(vectors))
            }
        };
        output::write(path, |out| {
            npy::write_header(out, element, &shape)?;
            let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
            out.write_all(&bytes)
        })
    }
}
