//! Materials on the GPU: their textures, and the uniforms of `common/material.glsl` and what it includes.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use glam::{Mat3, Vec3};

use crate::gpu::shader::Switch;
use crate::gpu::{Gpu, Instances, Mipmaps, Pass, Program, Texture};
use crate::mesh::material::{AlphaMode, Mixing, UvSet};
use crate::picture::sampler::Sampler;
use crate::scene::paint::{MapRef, Maps, Paint};
use crate::{Picture, Result, Scene};

/// A scene's textures on the GPU, keyed by the address of the picture and by its sampler. The cache must be kept
/// together with the scene, which keeps those addresses valid.
pub struct TextureCache {
    textures: Textures,
    /// The maps that only physically based shading reads, once it has been asked for.
    finish_textures: OnceCell<Textures>,
    pub mipmaps: Mipmaps,
}

type Textures = HashMap<(*const Picture, Sampler), Texture>;

fn key_of(map: MapRef) -> (*const Picture, Sampler) {
    (Arc::as_ptr(map.picture), map.mapping.sampler)
}

fn upload<'a>(
    gpu: &Gpu,
    maps: impl Iterator<Item = MapRef<'a>>,
    mipmaps: Mipmaps,
) -> Result<Textures> {
    let mut textures = HashMap::new();
    for map in maps {
        if let Entry::Vacant(entry) = textures.entry(key_of(map)) {
            entry.insert(Texture::of_picture(
                gpu,
                map.picture,
                map.mapping.sampler,
                mipmaps,
            )?);
        }
    }
    Ok(textures)
}

impl TextureCache {
    pub fn new(gpu: &Gpu, scene: &Scene, mipmaps: Mipmaps) -> Result<Self> {
        Ok(Self {
            textures: upload(gpu, scene.paints().flat_map(|paint| paint.maps()), mipmaps)?,
            finish_textures: OnceCell::new(),
            mipmaps,
        })
    }

    /// Uploads the maps of the materials' finishes, unless they are there.
    pub fn add_finishes(&self, gpu: &Gpu, scene: &Scene) -> Result<()> {
        if self.finish_textures.get().is_none() {
            scene.make_mipmaps(Maps::All);
            let textures = upload(
                gpu,
                scene.paints().flat_map(|paint| paint.finish_maps()),
                self.mipmaps,
            )?;
            self.finish_textures.get_or_init(|| textures);
        }
        Ok(())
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
        if let Some(textures) = cache.finish_textures.get() {
            self.finish(paint, textures);
        }
        self.is_double_sided = paint.material.is_double_sided;
        let opacity = &paint.material.opacity;
        self.uniform("base_color", self.instance_color.unwrap_or(paint.color))
            .uniform("part_color", paint.color)
            .uniform("mixes_as_light", paint.mixing == Mixing::Linear)
            .uniform("normal_scale", paint.normal_scale)
            .uniform("emission", paint.emission)
            .uniform("material_is_unlit", paint.material.is_unlit)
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

    /// Sets the uniforms of `lighting/finish.glsl`.
    fn finish(&mut self, paint: Paint, textures: &Textures) {
        let maps = [
            (
                paint.metallic_map,
                [
                    "metallic_texture",
                    "metallic_mapping.is_used",
                    "metallic_mapping.map_from_uv",
                    "metallic_mapping.is_on_second_uv",
                ],
            ),
            (
                paint.roughness_map,
                [
                    "roughness_texture",
                    "roughness_mapping.is_used",
                    "roughness_mapping.map_from_uv",
                    "roughness_mapping.is_on_second_uv",
                ],
            ),
            (
                paint.occlusion_map,
                [
                    "occlusion_texture",
                    "occlusion_mapping.is_used",
                    "occlusion_mapping.map_from_uv",
                    "occlusion_mapping.is_on_second_uv",
                ],
            ),
        ];
        for (map, [sampler, is_used, transform, is_on_second_uv]) in maps {
            self.uniform(is_used, map.is_some())
                .uniform(is_on_second_uv, is_on_second(map));
            if let Some(map) = map {
                self.texture(sampler, &textures[&key_of(map)])
                    .uniform(transform, Mat3::from(map.mapping.picture_from_uv));
            }
        }
        let finish = &paint.material.finish;
        self.uniform("finish_metallic", finish.metallic)
            .uniform("finish_roughness", finish.roughness)
            .uniform("finish_reflectance", finish.reflectance)
            .uniform("finish_occlusion_strength", finish.occlusion_strength);
    }
}

fn is_on_second(map: Option<MapRef>) -> bool {
    map.is_some_and(|map| map.mapping.set == UvSet::Second)
}
