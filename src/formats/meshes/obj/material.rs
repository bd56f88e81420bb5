//! One material of an MTL library, and its conversion to a `Material`.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use glam::Vec3;

use super::map::MapStatement;
use crate::formats::reader::Reader;
use crate::mesh::Material;
use crate::mesh::material::{AlphaMode, Finish, Map, Opacity};
use crate::{Color, Picture};

/// The keywords of the texture maps that change a model's look but are not drawn.
pub const SKIPPED_MAPS: [&str; 9] = [
    "map_Ka", "map_Ks", "map_Ns", "map_Ps", "map_Tr", "map_refl", "refl", "disp", "decal",
];

/// The reflectance of a dielectric whose `Ks` is 1. Exporters write 0.5 for the usual 4%.
pub const FULL_REFLECTANCE: f32 = 0.08;

/// A cache of converted opacity maps, keyed by the source picture's address and the `-imfchan` channel.
pub type OpacityMaps = HashMap<(*const Picture, Option<usize>), Arc<Picture>>;

pub struct MtlMaterial {
    pub file: PathBuf,
    pub name: String,
    pub color: Option<Vec3>,
    pub emission: Option<Vec3>,
    pub opacity: f32,
    pub texture: Option<MapStatement>,
    pub normal_map: Option<MapStatement>,
    pub emission_map: Option<MapStatement>,
    pub opacity_map: Option<MapStatement>,
    /// `Ks`, the colour of highlights.
    pub specular: Option<Vec3>,
    /// `Ns`, the exponent of highlights.
    pub shininess: Option<f32>,
    pub roughness: Option<f32>,
    pub metallic: Option<f32>,
    pub roughness_map: Option<MapStatement>,
    pub metallic_map: Option<MapStatement>,
    pub skipped_maps: Vec<&'static str>,
}

impl MtlMaterial {
    /// Converts the material, and loads its textures.
    pub fn load(&self, opacity_maps: &mut OpacityMaps, reader: &mut Reader) -> Material {
        let statements = [
            &self.texture,
            &self.normal_map,
            &self.emission_map,
            &self.opacity_map,
        ];
        let [texture, normal_map, emission_map, opacity_map] =
            statements.map(|statement| statement.as_ref()?.load(&self.file, reader));
        for keyword in &self.skipped_maps {
            reader
                .warnings
                .add(format!("skipped a material's {keyword}"));
        }

        let mut material = Material {
            name: self.name.clone(),
            color: factor(self.color, &self.texture),
            opacity: self.opacity(opacity_map, opacity_maps),
            finish: self.finish(reader),
            ..Material::PLAIN
        };
        if let Some(map) = texture {
            material.texture = Some(map.picture);
            material.texture_mapping = map.mapping;
        }
        match normal_map {
            // Files use `bump` for both height maps and normal maps.
            Some(map) if map.picture.is_grey() => {
                reader
                    .warnings
                    .add("skipped a bump map that holds heights, not normals");
            }
            Some(map) => {
                material.normal_map = Some(map.picture);
                material.normal_mapping = map.mapping;
                material.normal_scale = self.normal_map.as_ref().map_or(1.0, |map| map.strength);
            }
            None => {}
        }
        if emission_map.is_some() {
            material.emission = factor(self.emission, &self.emission_map).unwrap_or(Vec3::ONE);
            material.emission_map = emission_map;
        } else if self.emission_map.is_none() {
            material.emission = self.emission.unwrap_or(Vec3::ZERO);
        }
        material
    }

    fn finish(&self, reader: &mut Reader) -> Finish {
        let [roughness_map, metallic_map] =
            [&self.roughness_map, &self.metallic_map].map(|statement| {
                let statement = statement.as_ref()?;
                let mut map = statement.load(&self.file, reader)?;
                if let Some(channel) = statement.channel {
                    map.picture = Arc::new(grey_of_channel(&map.picture, channel));
                }
                Some(map)
            });
        let from_shininess = self.shininess.map(Finish::roughness_of_exponent);
        let mut finish = Finish::PLASTIC;
        if roughness_map.is_some() {
            finish.roughness = 1.0;
        } else if let Some(roughness) = from_shininess {
            finish.roughness = roughness;
        }
        finish.roughness = self.roughness.unwrap_or(finish.roughness).clamp(0.0, 1.0);
        finish.metallic = self
            .metallic
            .unwrap_or(f32::from(metallic_map.is_some()))
            .clamp(0.0, 1.0);
        if let Some(specular) = self.specular {
            finish.reflectance = FULL_REFLECTANCE * specular.clamp(Vec3::ZERO, Vec3::ONE);
        }
        Finish {
            roughness_map,
            metallic_map,
            ..finish
        }
    }

    fn opacity(&self, map: Option<Map>, known: &mut OpacityMaps) -> Opacity {
        let channel = self
            .opacity_map
            .as_ref()
            .and_then(|statement| statement.channel);
        let map = map.map(|Map { picture, mapping }| {
            let entry = known.entry((Arc::as_ptr(&picture), channel));
            let picture = entry
                .or_insert_with(|| with_opacity_in_alpha(&picture, channel))
                .clone();
            Map { picture, mapping }
        });
        let map = map.filter(|map| !map.picture.is_opaque());
        let is_stencil = |map: &Map| {
            map.picture
                .pixels()
                .iter()
                .all(|pixel| matches!(pixel[3], 0 | 255))
        };
        let mode = match &map {
            _ if self.opacity < 1.0 => AlphaMode::Blended,
            Some(map) if is_stencil(map) => AlphaMode::CutOut(0.5),
            Some(_) => AlphaMode::Blended,
            None => AlphaMode::Opaque,
        };
        Opacity {
            mode,
            factor: self.opacity,
            map,
            transmission: 0.0,
        }
    }
}

/// The colour that multiplies `map`. Black counts as no colour if there is a map, since Maya and others write `0 0 0`
/// when the colour comes from the map.
fn factor(color: Option<Vec3>, map: &Option<MapStatement>) -> Option<Vec3> {
    color.filter(|&color| color != Vec3::ZERO || map.is_none())
}

/// An opaque grey picture with the levels of one channel.
pub fn grey_of_channel(picture: &Picture, channel: usize) -> Picture {
    let mut grey = picture.clone();
    for pixel in grey.pixels_mut() {
        let level = pixel[channel];
        *pixel = Color::rgb(level, level, level).0;
    }
    grey
}

/// Returns a `map_d` picture with its opacity in alpha. The opacity comes from the `channel` that the statement
/// names, or else from the picture's alpha, or else from its grey level. Exporters also name a colour texture without
/// alpha as `map_d`, and that counts as opaque.
fn with_opacity_in_alpha(picture: &Arc<Picture>, channel: Option<usize>) -> Arc<Picture> {
    const GREEN: usize = 1;
    const ALPHA: usize = 3;
    // JPEG leaves a tint on greys.
    let is_nearly_grey = |&[r, g, b, _]: &[u8; 4]| r.abs_diff(g).max(g.abs_diff(b)) < 32;
    let channel = match channel {
        Some(channel) => channel,
        None if picture.is_opaque() && picture.is_all(is_nearly_grey) => GREEN,
        None => ALPHA,
    };
    if channel == ALPHA {
        return picture.clone();
    }
    let mut converted = Picture::clone(picture);
    for pixel in converted.pixels_mut() {
        let opacity = pixel[channel];
        *pixel = Color::WHITE.0;
        pixel[ALPHA] = opacity;
    }
    Arc::new(converted)
}
