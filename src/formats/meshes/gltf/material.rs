//! Converting glTF materials to `Material`, with a warning for each feature that is not drawn.

use glam::{Vec3, Vec4};

use super::coordinates::{CoordinateSets, Coordinates};
use super::file::document::Document;
use super::file::schema::{self, Factor, Id, Lenient, TextureInfo};
use super::textures::{Pictures, sampler_of};
use crate::Result;
use crate::base::warnings::Warnings;
use crate::formats::reader::Reader;
use crate::mesh::Material;
use crate::mesh::material::{AlphaMode, Finish, Map, Mapping, Opacity};
use crate::picture::sampler::Sampler;
use crate::picture::srgb;

pub struct GltfMaterial {
    pub ours: Material,
    /// The texture coordinate sets that primitives with this material have to supply.
    pub sets: CoordinateSets,
}

impl GltfMaterial {
    const PLAIN: Self = Self {
        ours: Material::PLAIN,
        sets: CoordinateSets::PLAIN,
    };
}

/// Returns a material for each one in the file. Those that `is_shown` does not mark are left plain, and their
/// textures are not read.
pub fn read_all(
    document: &Document,
    is_shown: &[bool],
    reader: &mut Reader,
) -> Result<Vec<GltfMaterial>> {
    let mut shown = Vec::new();
    for (index, Lenient(material)) in document.root.materials.iter().enumerate() {
        match material {
            _ if !is_shown[index] => {}
            Ok(material) => shown.push((index, material)),
            Err(cause) => {
                let id = Id::<Lenient<schema::Material>>::new(index);
                reader.warnings.add(format!("skipped {id}: {cause}"));
            }
        }
    }
    let maps = shown
        .iter()
        .flat_map(|(_, material)| maps_of(material))
        .flatten();
    let pictures = Pictures::new(document, maps, reader)?;

    let mut materials: Vec<_> = is_shown.iter().map(|_| GltfMaterial::PLAIN).collect();
    for (index, material) in shown {
        warn_of_what_is_not_drawn(material, &mut reader.warnings);
        materials[index] = convert(document, material, &pictures, &mut reader.warnings);
    }
    Ok(materials)
}

/// A material's maps of base colour, normals, emission, metal and roughness, and occlusion, in that order. The earlier
/// ones have the first claim on the two sets of coordinates.
fn maps_of(material: &schema::Material) -> [Option<&TextureInfo>; 5] {
    let pbr = &material.pbr_metallic_roughness;
    let [color, metallic_roughness] = match &material.extensions.specular_glossiness {
        Some(spec_gloss) => [&spec_gloss.diffuse_texture, &None],
        None => [&pbr.base_color_texture, &pbr.metallic_roughness_texture],
    };
    let all = [
        color,
        &material.normal_texture,
        &material.emissive_texture,
        metallic_roughness,
        &material.occlusion_texture,
    ];
    all.map(Option::as_ref)
}

fn convert(
    document: &Document,
    material: &schema::Material,
    pictures: &Pictures,
    warnings: &mut Warnings,
) -> GltfMaterial {
    let infos = maps_of(material);
    let mut sets = CoordinateSets::PLAIN;
    if let Some(first) = infos.iter().flatten().next() {
        sets.first = Coordinates::of(first);
    }
    let [
        texture,
        normal_map,
        emission_map,
        metallic_roughness_map,
        occlusion_map,
    ] = infos.map(|info| {
        let info = info?;
        let picture = pictures.of(document, info)?;
        let Some((set, picture_from_uv)) = sets.find(Coordinates::of(info)) else {
            warnings.add("skipped a texture on a third set of coordinates");
            return None;
        };
        let sampler = sampler_of(document, info).unwrap_or_else(|error| {
            warnings.add(format!("skipped a sampler: {error}"));
            Sampler::PLAIN
        });
        let mapping = Mapping {
            set,
            picture_from_uv,
            sampler,
        };
        Some(Map { picture, mapping })
    });

    let base = base_color(material, warnings);
    let mut ours = Material {
        name: material.name.clone(),
        color: Some(srgb::from_linear(base.truncate())),
        normal_scale: infos[1]
            .and_then(|info| info.scale)
            .filter(|scale| scale.is_finite())
            .unwrap_or(1.0),
        opacity: opacity(material, base.w, texture.as_ref()),
        finish: Finish {
            occlusion_map,
            reflectance: reflectance(material, warnings),
            occlusion_strength: share(infos[4].and_then(|info| info.strength)),
            ..finish(material, metallic_roughness_map, warnings)
        },
        is_unlit: material.extensions.unlit.is_some(),
        is_double_sided: material.double_sided,
        ..Material::PLAIN
    };
    // Without its map, the factor would make the whole surface glow.
    if emission_map.is_some() || material.emissive_texture.is_none() {
        ours.emission = srgb::from_linear(emission(material, warnings));
        ours.emission_map = emission_map;
    }
    if let Some(map) = texture {
        ours.texture = Some(map.picture);
        ours.texture_mapping = map.mapping;
    }
    if let Some(map) = normal_map {
        ours.normal_map = Some(map.picture);
        ours.normal_mapping = map.mapping;
    }
    GltfMaterial { ours, sets }
}

fn factor(given: &Option<Factor>, warnings: &mut Warnings) -> Option<Vec4> {
    let color = match given.as_ref()?.0.as_deref() {
        Ok(&[red, green, blue]) => Vec4::new(red, green, blue, 1.0),
        Ok(&[red, green, blue, alpha]) => Vec4::new(red, green, blue, alpha),
        _ => Vec4::NAN,
    };
    if !color.is_finite() {
        warnings.add("skipped a colour that is not three or four numbers");
        return None;
    }
    Some(color.max(Vec4::ZERO))
}

/// A material's base colour factor, as linear RGBA.
fn base_color(material: &schema::Material, warnings: &mut Warnings) -> Vec4 {
    let Some(spec_gloss) = &material.extensions.specular_glossiness else {
        return factor(&material.pbr_metallic_roughness.base_color_factor, warnings)
            .unwrap_or(Vec4::ONE);
    };
    let diffuse = factor(&spec_gloss.diffuse_factor, warnings).unwrap_or(Vec4::ONE);
    metal_color(spec_gloss, warnings).map_or(diffuse, |color| color.extend(diffuse.w))
}

/// The colour of a metal in the specular-glossiness model, where it has next to no diffuse colour, and looks like its
/// specular one. `None` for any other material.
fn metal_color(spec_gloss: &schema::SpecularGlossiness, warnings: &mut Warnings) -> Option<Vec3> {
    if spec_gloss.diffuse_texture.is_some() || spec_gloss.specular_glossiness_texture.is_some() {
        return None;
    }
    let diffuse = factor(&spec_gloss.diffuse_factor, warnings)?.truncate();
    let specular = factor(&spec_gloss.specular_factor, warnings)?.truncate();
    (diffuse.max_element() < 0.02).then_some(specular)
}

/// A factor from 0 to 1, which is 1 if it is not given.
fn share(given: Option<f32>) -> f32 {
    given.unwrap_or(1.0).clamp(0.0, 1.0)
}

/// A material's finish, without its occlusion. `map` is its metallic-roughness map, if that could be read.
fn finish(material: &schema::Material, map: Option<Map>, warnings: &mut Warnings) -> Finish {
    let pbr = &material.pbr_metallic_roughness;
    match &material.extensions.specular_glossiness {
        // Without its map, a factor of 1 would make a mirror or a metal of the whole surface.
        Some(spec_gloss) if spec_gloss.specular_glossiness_texture.is_some() => Finish::PLASTIC,
        None if pbr.metallic_roughness_texture.is_some() && map.is_none() => Finish::PLASTIC,
        Some(spec_gloss) => Finish {
            metallic: f32::from(metal_color(spec_gloss, warnings).is_some()),
            roughness: 1.0 - share(spec_gloss.glossiness_factor),
            ..Finish::PLASTIC
        },
        None => Finish {
            metallic: share(pbr.metallic_factor),
            metallic_map: map.clone(),
            roughness: share(pbr.roughness_factor),
            roughness_map: map,
            ..Finish::PLASTIC
        },
    }
}

/// The share of head-on light that a material mirrors where it is no metal.
fn reflectance(material: &schema::Material, warnings: &mut Warnings) -> Vec3 {
    let usual = Finish::PLASTIC.reflectance;
    let Some(specular) = &material.extensions.specular else {
        return usual;
    };
    let color = factor(&specular.specular_color_factor, warnings).unwrap_or(Vec4::ONE);
    (usual * color.truncate()).min(Vec3::ONE) * share(specular.specular_factor)
}

/// A material's emissive factor times its emissive strength, as linear RGB.
fn emission(material: &schema::Material, warnings: &mut Warnings) -> Vec3 {
    const BRIGHTEST: f32 = 1e6;
    let extension = material.extensions.emissive_strength.as_ref();
    let strength = extension
        .and_then(|extension| extension.emissive_strength)
        .unwrap_or(1.0);
    let color = factor(&material.emissive_factor, warnings)
        .unwrap_or(Vec4::ZERO)
        .truncate();
    (color * strength.clamp(0.0, BRIGHTEST)).min(Vec3::splat(BRIGHTEST))
}

fn opacity(material: &schema::Material, factor: f32, texture: Option<&Map>) -> Opacity {
    let extension = material.extensions.transmission.as_ref();
    let transmission = extension.map_or(0.0, |extension| {
        extension.transmission_factor.clamp(0.0, 1.0)
    });
    let mode = match material.alpha_mode {
        schema::AlphaMode::Opaque => {
            return Opacity {
                transmission,
                ..Opacity::SOLID
            };
        }
        schema::AlphaMode::Mask => AlphaMode::CutOut(material.alpha_cutoff.unwrap_or(0.5)),
        schema::AlphaMode::Blend => AlphaMode::Blended,
    };
    Opacity {
        mode,
        factor,
        // Many files ask for blending with a texture that has no alpha.
        map: texture
            .filter(|texture| !texture.picture.is_opaque())
            .cloned(),
        transmission,
    }
}

fn warn_of_what_is_not_drawn(material: &schema::Material, warnings: &mut Warnings) {
    let spec_gloss = material.extensions.specular_glossiness.as_ref();
    let transmission = material.extensions.transmission.as_ref();
    let specular = material.extensions.specular.as_ref();
    let parts = [
        (
            "specularTexture",
            specular.is_some_and(|specular| specular.specular_texture.is_some()),
        ),
        (
            "specularColorTexture",
            specular.is_some_and(|specular| specular.specular_color_texture.is_some()),
        ),
        (
            "specularGlossinessTexture",
            spec_gloss.is_some_and(|spec_gloss| spec_gloss.specular_glossiness_texture.is_some()),
        ),
        (
            "transmissionTexture",
            transmission.is_some_and(|glass| glass.transmission_texture.is_some()),
        ),
    ];
    for (name, is_present) in parts {
        if is_present {
            warnings.add(format!("skipped a material's {name}"));
        }
    }
    for name in material.extensions.others.keys() {
        warnings.add(format!("skipped a material's {}", name.escape_debug()));
    }
}
