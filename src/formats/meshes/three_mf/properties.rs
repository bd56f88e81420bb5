//! The groups of properties that a 3MF's triangles point into: materials, colours and places in textures.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};

use super::part::{ModelPart, id_of, resources};
use crate::formats::containers::archive::Archive;
use crate::formats::containers::xml::Element;
use crate::formats::meshes::colors::BAD_COLOR;
use crate::formats::reader::Reader;
use crate::mesh::{Material, PLAIN_COLOR};
use crate::picture::sampler::{Filter, Wrap};
use crate::{Color, Result};

/// The look of one corner of a triangle.
#[derive(Clone, Copy, Default)]
pub struct Property {
    /// An index into the file's materials: a base material, or one that holds a texture.
    pub material: Option<u32>,
    /// The colour, with the alpha by which it covers the layer beneath it.
    pub color: Option<Vec4>,
    pub uv: Option<Vec2>,
}

/// The groups of one model part, by id.
#[derive(Default)]
pub struct Properties(HashMap<usize, Vec<Property>>);

impl Properties {
    /// Reads a part's groups, and adds the materials that they need to `materials`.
    pub fn read(
        part: &ModelPart,
        archive: &mut Archive,
        materials: &mut Vec<Material>,
        reader: &mut Reader,
    ) -> Result<Self> {
        let mut properties = Self::default();
        let mut material_of_texture = HashMap::new();
        for texture in resources(&part.xml).filter(|resource| resource.name() == "texture2d") {
            let mut material = textured_material(texture);
            material.texture =
                archive.texture(part.name.resolve(&texture.required("path")?), reader);
            if material.texture.is_none() {
                material.color = Some(PLAIN_COLOR);
            }
            material_of_texture.insert(id_of(texture, "id")?, materials.len() as u32);
            materials.push(material);
        }
        for group in resources(&part.xml) {
            let members = match group.name() {
                "basematerials" => base_materials(group, materials, reader),
                "colorgroup" => colors(group, reader),
                "texture2dgroup" => places(
                    group,
                    material_of_texture.get(&id_of(group, "texid")?).copied(),
                )?,
                "compositematerials" => properties.composites(group, materials)?,
                "multiproperties" => properties.layered(group, materials, reader)?,
                _ => continue,
            };
            properties.0.insert(id_of(group, "id")?, members);
        }
        Ok(properties)
    }

    pub fn get(&self, group: usize, index: usize) -> Option<Property> {
        self.0.get(&group)?.get(index).copied()
    }

    /// Mixtures of base materials, each as its mean colour.
    fn composites(&self, group: Element, materials: &[Material]) -> Result<Vec<Property>> {
        let bases = id_of(group, "matid")?;
        let indices: Vec<usize> = list_of(group, "matindices")?;
        let mut members = Vec::new();
        for composite in group.children("composite") {
            let mut sum = Vec4::ZERO;
            for (share, &index) in list_of::<f32>(composite, "values")?
                .into_iter()
                .zip(&indices)
            {
                let base = self.get(bases, index).unwrap_or_default();
                sum += share.clamp(0.0, 1.0) * base.own_color(materials).truncate().extend(1.0);
            }
            members.push(Property {
                color: (sum.w > 0.0).then(|| sum / sum.w),
                ..Property::default()
            });
        }
        Ok(members)
    }

    /// Stacks of properties. Colours are blended as the file says. A triangle has one texture, which is multiplied by
    /// its colour, so a texture with alpha gets a copy with the colour beneath it painted in.
    fn layered(
        &self,
        group: Element,
        materials: &mut Vec<Material>,
        reader: &mut Reader,
    ) -> Result<Vec<Property>> {
        let layers: Vec<usize> = list_of(group, "pids")?;
        let methods: Vec<String> = list_of(group, "blendmethods")?;
        let mut backed_textures = BackedTextures::default();
        let mut members = Vec::new();
        for multi in group.children("multi") {
            let indices: Vec<usize> = list_of(multi, "pindices")?;
            let mut stack = Property::default();
            let mut color = Vec3::ONE;
            let mut is_approximate = false;
            for (level, &layer) in layers.iter().enumerate() {
                let index = indices.get(level).copied().unwrap_or(0);
                let own = self.get(layer, index).unwrap_or_default();
                let method = level.checked_sub(1).and_then(|below| methods.get(below));
                let is_mixed = level > 0 && method.is_none_or(|method| method != "multiply");
                let own_color = own.own_color(materials);
                let has_texture_beneath = stack.uv.is_some();
                if own.uv.is_some() {
                    stack = own;
                    is_approximate |= has_texture_beneath;
                } else if is_mixed {
                    is_approximate |= has_texture_beneath && own_color.w > 0.0;
                }
                if is_mixed && let Some(textured) = own.uv.and(own.material) {
                    let backed = backed_textures.over(textured, Color::from_vec3(color), materials);
                    is_approximate |= backed.is_none();
                    stack.material = backed.or(stack.material);
                }
                color = if is_mixed {
                    color.lerp(own_color.truncate(), own_color.w)
                } else {
                    color * own_color.truncate()
                };
            }
            if is_approximate {
                reader
                    .warnings
                    .add("drew a stack of layers as its top texture times one colour");
            }
            stack.color = Some(color.extend(1.0));
            members.push(stack);
        }
        Ok(members)
    }
}

/// The materials whose textures have been laid over a colour, by the first material and that colour.
#[derive(Default)]
struct BackedTextures {
    known: HashMap<(u32, [u8; 4]), u32>,
    pixel_count: u64,
}

impl BackedTextures {
    /// The most pixels that the copies may have together. A texture over a smooth gradient would need thousands.
    const MOST_PIXELS: u64 = 1 << 26;

    /// The material that shows the texture of `textured` over `beneath`, or `None` if there is no room for another.
    fn over(
        &mut self,
        textured: u32,
        beneath: Color,
        materials: &mut Vec<Material>,
    ) -> Option<u32> {
        if let Some(&known) = self.known.get(&(textured, beneath.0)) {
            return Some(known);
        }
        let mut material = materials[textured as usize].clone();
        let mut index = textured;
        if let Some(texture) = material
            .texture
            .as_mut()
            .filter(|texture| !texture.is_opaque())
        {
            self.pixel_count += texture.size().as_u64vec2().element_product();
            if self.pixel_count > Self::MOST_PIXELS {
                return None;
            }
            for pixel in Arc::make_mut(texture).pixels_mut() {
                let texel = Color(*pixel).to_vec4();
                *pixel = Color::from_vec3(beneath.to_vec4().lerp(texel, texel.w).truncate()).0;
            }
            index = materials.len() as u32;
            materials.push(material);
        }
        self.known.insert((textured, beneath.0), index);
        Some(index)
    }
}

impl Property {
    /// The colour, whether that is the corner's or its material's.
    fn own_color(self, materials: &[Material]) -> Vec4 {
        let of_material = self
            .material
            .and_then(|index| materials[index as usize].color);
        self.color
            .unwrap_or(of_material.unwrap_or(Vec3::ONE).extend(1.0))
    }
}

fn list_of<T: std::str::FromStr>(element: Element, attribute: &str) -> Result<Vec<T>> {
    let text = element.attribute(attribute).unwrap_or_default();
    let words = text.split_ascii_whitespace();
    words
        .map(|word| element.parse(word, "a number that fits here"))
        .collect()
}

/// An attribute of the form `#RRGGBB` or `#RRGGBBAA`.
fn color_of(element: Element, attribute: &str, reader: &mut Reader) -> Vec4 {
    let written = element.attribute(attribute).unwrap_or_default();
    match written.trim().parse::<Color>() {
        Ok(color) => color.to_vec4(),
        Err(_) => {
            reader.warnings.add(BAD_COLOR);
            PLAIN_COLOR.extend(1.0)
        }
    }
}

fn base_materials(
    group: Element,
    materials: &mut Vec<Material>,
    reader: &mut Reader,
) -> Vec<Property> {
    let mut members = Vec::new();
    for base in group.children("base") {
        members.push(Property {
            material: Some(materials.len() as u32),
            ..Property::default()
        });
        materials.push(Material {
            name: base.attribute("name").unwrap_or_default().into(),
            color: Some(color_of(base, "displaycolor", reader).truncate()),
            ..Material::PLAIN
        });
    }
    members
}

fn colors(group: Element, reader: &mut Reader) -> Vec<Property> {
    let property_of = |element| Property {
        color: Some(color_of(element, "color", reader)),
        ..Property::default()
    };
    group.children("color").map(property_of).collect()
}

fn places(group: Element, material: Option<u32>) -> Result<Vec<Property>> {
    let mut members = Vec::new();
    for place in group.children("tex2coord") {
        let u = place.number(&place.required("u")?)?;
        let v = place.number(&place.required("v")?)?;
        members.push(Property {
            material,
            color: None,
            uv: Some(Vec2::new(u as f32, v as f32)),
        });
    }
    Ok(members)
}

/// The material for a `<texture2d>`, without its picture.
fn textured_material(texture: Element) -> Material {
    let mut material = Material::PLAIN;
    let sampler = &mut material.texture_mapping.sampler;
    sampler.wrap =
        ["tilestyleu", "tilestylev"].map(|axis| match texture.attribute(axis).as_deref() {
            Some("mirror") => Wrap::Mirror,
            Some("clamp" | "none") => Wrap::Clamp,
            _ => Wrap::Repeat,
        });
    if texture.attribute("filter").as_deref() == Some("nearest") {
        sampler.filter = Filter::Blocky;
    }
    material
}
