//! Materials on the GPU: their textures, and the uniforms of `common/material.glsl` and what it includes.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use glam::{Mat3, Vec3};

use crate::gpu::shader::Switch;
use crate::gpu::{Gpu, Instances, Mipmaps, Pass, Program, Texture};
use crate::mesh::material::{AlphaMode, Mixing, UvSet};
use crate::picture::sampler::Sampler;
use crate::scene::paint::{MapRef, Paint};
use crate::{Picture, Result, Scene};

/// A scene's textures on the GPU, keyed by the address of the picture and by its sampler. The cache must be kept
/// together with the scene, which keeps those addresses valid.
pub struct TextureCache {
    textures: HashMap<(*const Picture, Sampler), Texture>,
    pub mipmaps: Mipmaps,
}

fn key_of(map: MapRef) -> (*const Picture, Sampler) {
    (Arc::as_ptr(map.picture), map.mapping.sampler)
}

impl TextureCache {
    pub fn new(gpu: &Gpu, scene: &Scene, mipmaps: Mipmaps) -> Result<Self> {
        let mut textures = HashMap::new();
        for map in scene.paints().flat_map(|paint| paint.maps()) {
            if let Entry::Vacant(entry) = textures.entry(key_of(map)) {
                entry.insert(Texture::of_picture(
                    gpu,
                    map.picture,
                    map.mapping.sampler,
                    mipmaps,
                )?);
            }
        }
        Ok(Self { textures, mipmaps })
    }
}

impl Program {
    /// Builds a program that is specialised for `scene`: it leaves out the features that no material needs, and uses
    /// instanced drawing if the scene has enough instances.
    pub fn for_scene(gpu: &Gpu, files: &'static [&'static str], scene: &Scene) -> Result<Self> {
        Self::with_switches(gpu, files, Self::switches_for(gpu, scene))
    }

    /// The switches of [`Self::for_scene`].
    pub fn switches_for(gpu: &Gpu, scene: &Scene) -> Vec<Switch> {
        let paints: Vec<Paint> = scene.paints().collect();
        let mut switches = Vec::from_iter(Instances::switch_for(gpu, scene));
        if paints.iter().all(|paint| paint.mixing == Mixing::Srgb) {
            switches.push(Switch::WithoutLightMixing);
        }
        if paints.iter().all(|paint| paint.emission == Vec3::ZERO) {
            switches.push(Switch::WithoutEmission);
        }
        if scene.meshes.iter().all(|mesh| mesh.extras.is_empty()) {
            switches.push(Switch::WithoutExtras);
        }
        if paints
            .iter()
            .all(|paint| !paint.may_have_holes() && !paint.is_translucent())
        {
            switches.push(Switch::WithoutOpacity);
        }
        switches
    }
}

impl Pass<'_> {
    pub fn paint(&mut self, paint: Paint, cache: &TextureCache) -> &mut Self {
        let maps = [
            (
                paint.texture,
                ["color_map", "has_color_map", "color_map_from_uv"],
            ),
            (
                paint.normal_map,
                ["normal_map", "has_normal_map", "normal_map_from_uv"],
            ),
            (
                paint.emission_map,
                ["emission_map", "has_emission_map", "emission_map_from_uv"],
            ),
            (
                paint.opacity_map,
                ["opacity_map", "has_opacity_map", "opacity_map_from_uv"],
            ),
        ];
        for (map, [sampler, switch, transform]) in maps {
            self.uniform(switch, map.is_some());
            if let Some(map) = map {
                self.texture(sampler, &cache.textures[&key_of(map)])
                    .uniform(transform, Mat3::from(map.mapping.picture_from_uv));
            }
        }
        let is_on_second =
            |map: Option<MapRef>| map.is_some_and(|map| map.mapping.set == UvSet::Second);
        self.is_double_sided = paint.material.is_double_sided;
        let opacity = &paint.material.opacity;
        self.uniform("base_color", self.instance_color.unwrap_or(paint.color))
            .uniform("part_color", paint.color)
            .uniform("mixes_as_light", paint.mixing == Mixing::Linear)
            .uniform("normal_scale", paint.normal_scale)
            .uniform("emission", paint.emission)
            .uniform("alpha_factor", opacity.factor)
            .uniform("alpha_cutoff", opacity.cutoff())
            .uniform("is_blended", opacity.mode == AlphaMode::Blended)
            .uniform("full_coverage", opacity.full_coverage())
            .uniform("normal_map_is_on_second_uv", is_on_second(paint.normal_map))
            .uniform(
                "emission_map_is_on_second_uv",
                is_on_second(paint.emission_map),
            )
    }
}
