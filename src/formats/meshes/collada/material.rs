//! COLLADA's materials: the effects of its common profile, their images, and their binding to primitives.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::document::Document;
use crate::base::files::{input, text};
use crate::formats::containers::archive::{Archive, PartName};
use crate::formats::containers::xml::Element;
use crate::formats::reader::Reader;
use crate::mesh::material::{AlphaMode, Finish, Map, Mapping, Opacity};
use crate::mesh::{Material, PLAIN_COLOR};
use crate::picture::sampler::Wrap;
use crate::{Color, Picture};

/// The weights by which COLLADA turns a colour into one opacity.
const LUMINANCE: Vec3 = Vec3::new(0.212_671, 0.715_16, 0.072_169);

/// Where a document's images are.
pub enum Images<'a> {
    /// In files, which are named from this one.
    Beside(&'a Path),
    /// In the archive of which the document is this part.
    Packed(Archive<'a>, PartName),
}

/// The material that an instance gives to each symbol of its geometry.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Bindings(BTreeMap<String, Binding>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Binding {
    /// An index into [`Materials::all`].
    pub material: u32,
    /// The set of texture coordinates that the material's colour texture is bound to.
    pub uv_set: Option<usize>,
}

impl Bindings {
    /// A primitive's material. If the instance has only one, that is taken for any symbol.
    pub fn of(&self, primitive: Element) -> Option<Binding> {
        let symbol = primitive.attribute("material")?;
        let only = self.0.values().next().filter(|_| self.0.len() == 1);
        self.0.get(&*symbol).or(only).copied()
    }
}

pub struct Materials<'a> {
    document: &'a Document<'a>,
    images: Images<'a>,
    /// The materials that have been bound so far.
    pub all: Vec<Material>,
    /// For the index of each `<material>`, its index in `all`, and the name by which its colour texture asks for
    /// coordinates.
    known: HashMap<usize, (u32, Option<String>)>,
}

/// One `<effect>`, and its `<phong>`, `<blinn>`, `<lambert>` or `<constant>`.
#[derive(Clone, Copy)]
struct Effect<'a> {
    element: Element<'a>,
    shader: Element<'a>,
}

impl<'a> Effect<'a> {
    fn new(element: Element<'a>) -> Option<Self> {
        let technique = element.child("profile_COMMON")?.child("technique")?;
        let is_shader =
            |child: &Element| matches!(child.name(), "phong" | "blinn" | "lambert" | "constant");
        let shader = technique.all_children().find(is_shader)?;
        Some(Self { element, shader })
    }

    fn parameter(self, sid: &str) -> Option<Element<'a>> {
        let has_sid = |element: &Element| {
            element
                .attribute("sid")
                .is_some_and(|own| own == sid.trim())
        };
        let mut parameters = self
            .element
            .descendants()
            .filter(|element| element.name() == "newparam");
        parameters.find(has_sid)
    }

    /// The numbers of one of the shader's properties, which it holds itself or takes from a parameter.
    fn numbers(self, property: &str) -> Vec<f32> {
        let is_value =
            |child: &Element| child.name() == "color" || child.name().starts_with("float");
        let value = self.shader.child(property).and_then(|mut holder| {
            if let Some(reference) = holder.child("param") {
                holder = self.parameter(&reference.attribute("ref")?)?;
            }
            holder.all_children().find(is_value)
        });
        let text = value
            .map(Element::text)
            .unwrap_or_default()
            .replace(',', ".");
        let numbers = text
            .split_ascii_whitespace()
            .map_while(|word| word.parse().ok());
        numbers
            .take_while(|number: &f32| number.is_finite())
            .collect()
    }

    fn color(self, property: &str) -> Option<Vec4> {
        let color = match self.numbers(property)[..] {
            [red, green, blue] => Vec4::new(red, green, blue, 1.0),
            [red, green, blue, alpha] => Vec4::new(red, green, blue, alpha),
            _ => return None,
        };
        Some(color.clamp(Vec4::ZERO, Vec4::ONE))
    }

    fn texture(self, property: &str) -> Option<Element<'a>> {
        self.shader.child(property)?.child("texture")
    }

    /// The property that gives the surface its colour. A constant shader has only an emission.
    fn base_property(self) -> &'static str {
        if self.shader.name() == "constant" {
            "emission"
        } else {
            "diffuse"
        }
    }
}

impl<'a> Materials<'a> {
    pub fn new(document: &'a Document<'a>, images: Images<'a>) -> Self {
        Self {
            document,
            images,
            all: Vec::new(),
            known: HashMap::new(),
        }
    }

    /// Reads the materials that an `<instance_geometry>` or `<instance_controller>` binds. One that is missing costs a
    /// warning.
    pub fn bind(&mut self, instance: Element<'a>, reader: &mut Reader) -> Bindings {
        let mut bindings = Bindings::default();
        for element in instance
            .descendants()
            .filter(|element| element.name() == "instance_material")
        {
            match self.binding(element, reader) {
                Some(binding) => {
                    let symbol = element.attribute("symbol").unwrap_or_default();
                    bindings.0.insert(symbol.into(), binding);
                }
                None => {
                    let name =
                        text::quoted(element.attribute("target").unwrap_or_default().as_bytes());
                    reader
                        .warnings
                        .add(format!("cannot find the material {name}"));
                }
            }
        }
        bindings
    }

    fn binding(&mut self, instance: Element<'a>, reader: &mut Reader) -> Option<Binding> {
        let element = self
            .document
            .find("material", &instance.attribute("target")?, instance)?;
        if !self.known.contains_key(&element.index) {
            let url = element.child("instance_effect")?.attribute("url")?;
            let effect = Effect::new(self.document.find("effect", &url, element)?);
            let mut material = match effect {
                Some(effect) => self.convert(effect, reader),
                None => {
                    reader
                        .warnings
                        .add("skipped an effect that is not of the common profile");
                    Material::PLAIN
                }
            };
            let name = element.attribute("name").or(element.attribute("id"));
            material.name = name.unwrap_or_default().into();
            let coordinates = effect.and_then(|effect| {
                effect
                    .texture(effect.base_property())?
                    .attribute("texcoord")
            });
            self.known.insert(
                element.index,
                (self.all.len() as u32, coordinates.map(String::from)),
            );
            self.all.push(material);
        }
        let (material, coordinates) = &self.known[&element.index];
        let mut inputs = instance.children("bind_vertex_input");
        let input =
            inputs.find(|input| input.attribute("semantic").as_deref() == coordinates.as_deref());
        Some(Binding {
            material: *material,
            uv_set: input.and_then(|input| input.whole_number("input_set").ok()?),
        })
    }

    fn convert(&mut self, effect: Effect<'a>, reader: &mut Reader) -> Material {
        let base = effect.base_property();
        let texture = self.map(effect, effect.texture(base), reader);
        let is_set = |flag: Element| matches!(&*flag.text(), "1" | "true");
        let mut material = Material {
            color: effect.color(base).map(Vec4::truncate),
            opacity: self.opacity(effect, reader),
            is_unlit: base == "emission",
            is_double_sided: effect
                .element
                .descendant("double_sided")
                .is_some_and(is_set),
            ..Material::PLAIN
        };
        if let Some(map) = texture {
            material.texture = Some(map.picture);
            material.texture_mapping = map.mapping;
        } else if material.is_unlit && material.color.is_none() {
            material.color = Some(PLAIN_COLOR);
            material.is_unlit = false;
        }
        if base != "emission" {
            material.emission_map = self.map(effect, effect.texture("emission"), reader);
            let without_color = if material.emission_map.is_some() {
                Vec3::ONE
            } else {
                Vec3::ZERO
            };
            material.emission = effect
                .color("emission")
                .map_or(without_color, Vec4::truncate);
        }
        // Exponents below 1 come from exporters that mean something else by the number.
        if let [exponent] = effect.numbers("shininess")[..]
            && exponent >= 1.0
        {
            material.finish.roughness = Finish::roughness_of_exponent(exponent);
        }

        let bump = effect
            .element
            .descendant("bump")
            .and_then(|bump| bump.child("texture"));
        match self.map(effect, bump, reader) {
            Some(map) if map.picture.is_grey() => {
                reader
                    .warnings
                    .add("skipped a bump map that holds heights, not normals");
            }
            Some(map) => {
                material.normal_map = Some(map.picture);
                material.normal_mapping = map.mapping;
            }
            None => {}
        }
        for property in ["specular", "reflective"] {
            if effect.texture(property).is_some() {
                reader
                    .warnings
                    .add(format!("skipped a material's {property} texture"));
            }
        }
        material
    }

    fn opacity(&mut self, effect: Effect<'a>, reader: &mut Reader) -> Opacity {
        let strength = effect
            .numbers("transparency")
            .first()
            .map_or(1.0, |strength| strength.clamp(0.0, 1.0));
        let mode = effect
            .shader
            .child("transparent")
            .and_then(|element| element.attribute("opaque"));
        let opacity_of = |color: Vec4| match mode.as_deref() {
            Some("RGB_ZERO") => 1.0 - strength * color.truncate().dot(LUMINANCE),
            Some("RGB_ONE") => strength * color.truncate().dot(LUMINANCE),
            Some("A_ZERO") => 1.0 - strength * color.w,
            _ => strength * color.w,
        };
        // Many exporters have the sense of these numbers reversed, and write what the specification makes invisible
        // for a surface that they mean to be opaque. Nobody models an invisible surface.
        let is_visible = |opacity: f32| opacity > 0.5 / 255.0;

        if let Some(mut map) = self.map(effect, effect.texture("transparent"), reader) {
            let mut picture = Picture::clone(&map.picture);
            for pixel in picture.pixels_mut() {
                pixel[3] = (255.0 * opacity_of(Color(*pixel).to_vec4())).round() as u8;
            }
            if picture.is_opaque() || picture.is_all(|pixel| pixel[3] == 0) {
                return Opacity::SOLID;
            }
            if picture != *map.picture {
                map.picture = Arc::new(picture);
            }
            return Opacity {
                mode: AlphaMode::Blended,
                map: Some(map),
                ..Opacity::SOLID
            };
        }
        let factor = opacity_of(effect.color("transparent").unwrap_or(Vec4::ONE));
        if !is_visible(factor) || !is_visible(1.0 - factor) {
            return Opacity::SOLID;
        }
        Opacity {
            mode: AlphaMode::Blended,
            factor,
            ..Opacity::SOLID
        }
    }

    /// Follows a `<texture>` to its picture. It names a sampler, which names a surface, which names an image; but
    /// version 1.5 has no surfaces, and some exporters name the image at once.
    fn map(
        &mut self,
        effect: Effect<'a>,
        texture: Option<Element<'a>>,
        reader: &mut Reader,
    ) -> Option<Map> {
        let mut name = texture?.attribute("texture")?;
        let mut mapping = Mapping::PLAIN;
        if let Some(sampler) = effect
            .parameter(&name)
            .and_then(|parameter| parameter.child("sampler2D"))
        {
            mapping.sampler.wrap = ["wrap_s", "wrap_t"].map(|axis| wrap_of(sampler.child(axis)));
            let image = sampler
                .child("instance_image")
                .and_then(|image| image.attribute("url"));
            name = image.or(sampler.child("source").map(Element::text))?;
        }
        if let Some(image) = effect
            .parameter(&name)
            .and_then(|surface| surface.descendant("init_from"))
        {
            name = image.text();
        }
        let image = self.document.find("image", &name, effect.shader);
        let Some(location) = image.and_then(|image| image.child("init_from")) else {
            let name = text::quoted(name.as_bytes());
            reader
                .warnings
                .add(format!("skipped the image {name}, which names no file"));
            return None;
        };
        let picture = self.picture(&location.text(), reader)?;
        Some(Map { picture, mapping })
    }

    fn picture(&mut self, url: &str, reader: &mut Reader) -> Option<Arc<Picture>> {
        let url = url.strip_prefix("file://").unwrap_or(url);
        match &mut self.images {
            Images::Packed(archive, document) => archive.texture(document.resolve(url), reader),
            Images::Beside(document) => {
                let is_literal = input::find(document, url.as_bytes(), &[]).is_some();
                let written = if is_literal {
                    url.into()
                } else {
                    input::percent_decoded(url)
                };
                reader.texture(document, &written)
            }
        }
    }
}

fn wrap_of(element: Option<Element>) -> Wrap {
    match element.map(Element::text).as_deref() {
        Some("MIRROR") => Wrap::Mirror,
        Some("CLAMP" | "BORDER") => Wrap::Clamp,
        _ => Wrap::Repeat,
    }
}
