//! Materials, textures and images in a GLB file.

use std::collections::{BTreeSet, HashMap};
use std::io;
use std::sync::Arc;

use glam::{Affine2, UVec2, Vec2, Vec3};
use serde_json::{Value, json};

use super::buffer::BinaryChunk;
use crate::formats::meshes::exported::{Losses, PictureFile};
use crate::formats::meshes::gltf::coordinates::FLIP;
use crate::formats::meshes::gltf::textures::{CLAMP_TO_EDGE, MIRRORED_REPEAT, NEAREST};
use crate::mesh::material::{AlphaMode, Finish, UvSet};
use crate::picture::sampler::{Filter, Sampler, Wrap};
use crate::picture::srgb;
use crate::scene::paint::{MapRef, Paint};
use crate::{Color, Picture};

const LINEAR: u32 = 9729;
const LINEAR_MIPMAP_LINEAR: u32 = 9987;
const REPEAT: u32 = 10497;

#[derive(Default)]
pub struct MaterialWriter {
    materials: Vec<Value>,
    images: Vec<Value>,
    /// A texture and its sampler have the same index.
    textures: Vec<Value>,
    samplers: Vec<Value>,
    extensions: BTreeSet<&'static str>,
    /// The index of each picture's image, by the picture's address. The picture is kept so that the address stays its
    /// own.
    image_of_picture: HashMap<*const Picture, (Arc<Picture>, usize)>,
    /// The pictures that were made of two maps, by the addresses of those.
    packed: HashMap<[Option<*const Picture>; 4], Arc<Picture>>,
    texture_of_image: HashMap<(usize, Sampler), usize>,
    pub losses: Losses,
}

impl MaterialWriter {
    /// Adds a material and its pictures, and returns its index.
    pub fn add(&mut self, paint: &Paint, chunk: &mut BinaryChunk) -> io::Result<usize> {
        let source = paint.material;
        let finish = &source.finish;
        let opacity = &source.opacity;
        let color = srgb::to_linear(paint.color).extend(opacity.factor);
        let mut pbr = json!({
            "baseColorFactor": color.to_array().map(|channel| channel.clamp(0.0, 1.0)),
            "metallicFactor": finish.metallic,
            "roughnessFactor": finish.roughness,
        });
        let mut material = json!({ "name": source.name, "doubleSided": source.is_double_sided });
        match opacity.mode {
            AlphaMode::Opaque => {}
            AlphaMode::Blended => material["alphaMode"] = "BLEND".into(),
            AlphaMode::CutOut(cutoff) => {
                material["alphaMode"] = "MASK".into();
                material["alphaCutoff"] = cutoff.max(0.0).into();
            }
        }

        // glTF takes the opacity from the colour texture, so that may keep its own alpha only where it is ignored.
        let alpha = if opacity.mode == AlphaMode::Opaque {
            paint.texture
        } else {
            paint.opacity_map
        };
        if let Some(info) =
            self.packed_texture([paint.texture, paint.texture, paint.texture, alpha], chunk)?
        {
            pbr["baseColorTexture"] = info;
        }
        let finish_maps = [
            paint.roughness_map,
            paint.roughness_map,
            paint.metallic_map,
            paint.roughness_map,
        ];
        if let Some(info) = self.packed_texture(finish_maps, chunk)? {
            pbr["metallicRoughnessTexture"] = info;
        }
        material["pbrMetallicRoughness"] = pbr;
        if let Some(map) = paint.normal_map {
            material["normalTexture"] = self.texture(map, chunk)?;
            material["normalTexture"]["scale"] = paint.normal_scale.into();
        }
        if let Some(map) = paint.occlusion_map {
            material["occlusionTexture"] = self.texture(map, chunk)?;
            material["occlusionTexture"]["strength"] = finish.occlusion_strength.into();
        }
        if let Some(map) = paint.emission_map {
            material["emissiveTexture"] = self.texture(map, chunk)?;
        }

        let emission = srgb::to_linear(paint.emission).max(Vec3::ZERO);
        let strength = emission.max_element().max(1.0);
        material["emissiveFactor"] = json!((emission / strength).to_array());
        let specular = (finish.reflectance / Finish::PLASTIC.reflectance).to_array();
        let extensions = [
            (
                "KHR_materials_emissive_strength",
                strength > 1.0,
                json!({ "emissiveStrength": strength }),
            ),
            (
                "KHR_materials_specular",
                specular != [1.0; 3],
                json!({ "specularColorFactor": specular }),
            ),
            (
                "KHR_materials_transmission",
                opacity.transmission > 0.0,
                json!({ "transmissionFactor": opacity.transmission }),
            ),
        ];
        for (name, is_needed, value) in extensions {
            if is_needed && !source.is_unlit {
                self.extend(&mut material, name, value);
            }
        }
        if source.is_unlit {
            self.extend(&mut material, "KHR_materials_unlit", json!({}));
        }
        self.materials.push(material);
        Ok(self.materials.len() - 1)
    }

    fn extend(&mut self, owner: &mut Value, extension: &'static str, value: Value) {
        self.extensions.insert(extension);
        owner["extensions"][extension] = value;
    }

    /// A texture that has each channel from that channel of its own map, and full where it has no map.
    fn packed_texture(
        &mut self,
        maps: [Option<MapRef>; 4],
        chunk: &mut BinaryChunk,
    ) -> io::Result<Option<Value>> {
        let Some(first) = maps.into_iter().flatten().next() else {
            return Ok(None);
        };
        let is_mapped_alike = maps
            .iter()
            .flatten()
            .all(|map| map.mapping == first.mapping);
        self.losses.add_if(
            !is_mapped_alike,
            "different mappings of maps that share its channels",
        );
        let addresses = maps.map(|map| map.map(|map| Arc::as_ptr(map.picture)));
        let own = Some(Arc::as_ptr(first.picture));
        let has_alpha =
            addresses[3] == own || (addresses[3].is_none() && first.picture.is_opaque());
        if addresses[..3] == [own; 3] && has_alpha {
            return self.texture(first, chunk).map(Some);
        }
        let picture = self
            .packed
            .entry(addresses)
            .or_insert_with(|| Arc::new(packed(maps)))
            .clone();
        self.texture(
            MapRef {
                picture: &picture,
                ..first
            },
            chunk,
        )
        .map(Some)
    }

    /// The reference to a map's texture.
    fn texture(&mut self, map: MapRef, chunk: &mut BinaryChunk) -> io::Result<Value> {
        let address = Arc::as_ptr(map.picture);
        if !self.image_of_picture.contains_key(&address) {
            let file = PictureFile::of(map.picture)?;
            let view = chunk.add_view(file.bytes.iter().copied());
            self.image_of_picture
                .insert(address, (map.picture.clone(), self.images.len()));
            self.images
                .push(json!({ "bufferView": view, "mimeType": format!("image/{}", file.kind) }));
        }
        let image = self.image_of_picture[&address].1;
        let sampler = map.mapping.sampler;
        let index = *self
            .texture_of_image
            .entry((image, sampler))
            .or_insert_with(|| {
                self.textures
                    .push(json!({ "source": image, "sampler": self.samplers.len() }));
                self.samplers.push(sampler_of(sampler));
                self.textures.len() - 1
            });

        let mut info =
            json!({ "index": index, "texCoord": u32::from(map.mapping.set == UvSet::Second) });
        if map.mapping.picture_from_uv != Affine2::IDENTITY {
            let flip = FLIP.as_affine2();
            let transform = flip * map.mapping.picture_from_uv * flip;
            let (scale, angle, offset) = transform.to_scale_angle_translation();
            let rebuilt = Affine2::from_scale_angle_translation(scale, angle, offset);
            let is_whole = rebuilt.abs_diff_eq(transform, 1e-4 * scale.length());
            self.losses.add_if(!is_whole, "a sheared texture");
            let value = json!({ "offset": offset.to_array(), "rotation": -angle, "scale": scale.to_array() });
            self.extend(&mut info, "KHR_texture_transform", value);
        }
        Ok(info)
    }

    pub fn enter_in(&self, document: &mut Value) {
        let extensions = self.extensions.iter().map(|&name| name.into()).collect();
        for (name, list) in [
            ("materials", &self.materials),
            ("textures", &self.textures),
            ("samplers", &self.samplers),
            ("images", &self.images),
            ("extensionsUsed", &extensions),
        ] {
            // glTF allows no empty list.
            if !list.is_empty() {
                document[name] = json!(list);
            }
        }
    }
}

/// Makes the picture of [`MaterialWriter::packed_texture`], at the size of the largest map.
fn packed(maps: [Option<MapRef>; 4]) -> Picture {
    let sizes = maps.iter().flatten().map(|map| map.picture.size());
    let size = sizes.fold(UVec2::ONE, UVec2::max);
    let mut pixels = vec![Color::WHITE.0; size.element_product() as usize];
    for (channel, map) in maps.into_iter().enumerate() {
        let Some(map) = map else { continue };
        for (index, pixel) in (0..).zip(&mut pixels) {
            let place =
                (UVec2::new(index % size.x, index / size.x).as_vec2() + 0.5) / size.as_vec2();
            let uv = Vec2::new(place.x, 1.0 - place.y);
            let texel = map.mapping.sampler.sample(map.picture, uv, [Vec2::ZERO; 2]);
            pixel[channel] = Color::from_vec4(texel).0[channel];
        }
    }
    Picture::from_pixels(size, pixels)
}

fn sampler_of(sampler: Sampler) -> Value {
    let [wrap_s, wrap_t] = sampler.wrap.map(|wrap| match wrap {
        Wrap::Repeat => REPEAT,
        Wrap::Mirror => MIRRORED_REPEAT,
        Wrap::Clamp => CLAMP_TO_EDGE,
    });
    let (magnified, minified) = match sampler.filter {
        Filter::Smooth => (LINEAR, LINEAR_MIPMAP_LINEAR),
        Filter::Blocky => (NEAREST, LINEAR_MIPMAP_LINEAR),
        Filter::Nearest => (NEAREST, NEAREST),
    };
    json!({ "magFilter": magnified, "minFilter": minified, "wrapS": wrap_s, "wrapT": wrap_t })
}
