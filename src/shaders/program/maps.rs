//! The materials' textures for a user's program. They are stored from the bottom row up, as such programs expect.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use glam::Vec3;

use crate::gpu::{Texels, Texture};
use crate::picture::sampler::Sampler;
use crate::scene::paint::Paint;
use crate::{Color, Gpu, Picture, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MapKind {
    Color,
    Normal,
    Emission,
    /// A map that Rastrum's materials do not have, and the level that stands in for it.
    Grey(u8),
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    /// The scene keeps the picture's address valid.
    Picture(*const Picture, Sampler),
    Plain([u8; 4]),
}

#[derive(Default)]
pub struct Maps(HashMap<Key, Texture>);

impl Maps {
    /// The material's map of this kind, or one texel that has the same effect as no map.
    pub fn get(&mut self, gpu: &Gpu, kind: MapKind, paint: &Paint) -> Result<&Texture> {
        let (map, plain) = match kind {
            MapKind::Color => (paint.texture, paint.color),
            MapKind::Normal => (paint.normal_map, Vec3::new(0.5, 0.5, 1.0)),
            MapKind::Emission => (paint.emission_map, paint.emission),
            MapKind::Grey(level) => (None, Vec3::splat(f32::from(level) / 255.0)),
        };
        let plain = Color::from_vec4(plain.extend(1.0));
        let key = match map {
            Some(map) => Key::Picture(Arc::as_ptr(map.picture), map.mapping.sampler),
            None => Key::Plain(plain.0),
        };
        Ok(match self.0.entry(key) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(match map {
                Some(map) => {
                    Texture::of_texels(gpu, &Texels::of_picture(map.picture), map.mapping.sampler)?
                }
                None => Texture::of_texels(gpu, &Texels::of_color(plain), Sampler::PLAIN)?,
            }),
        })
    }
}

/// The material's colour, with its texture's mean. A textured material's own colour is mostly white.
pub fn mean_color(paint: &Paint) -> Vec3 {
    let Some(texture) = paint.texture else {
        return paint.color;
    };
    let smallest = texture.picture.mipmaps().last().unwrap_or(texture.picture);
    paint.color * Color(smallest.pixels()[0]).to_vec4().truncate()
}
