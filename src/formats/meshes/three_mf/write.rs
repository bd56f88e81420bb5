//! Writing a mesh as 3MF: an object and a build item for each of its objects, with colours and textures.

use std::collections::HashMap;
use std::fmt::Write;
use std::io;
use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, Vec3};

use crate::base::files::output;
use crate::formats::containers::{archive, xml};
use crate::formats::meshes::exported::{self, ExportedObject, Losses, PictureFile};
use crate::mesh::adjacency::is_collapsed;
use crate::mesh::material::Mixing;
use crate::mesh::weld;
use crate::picture::sampler::{Filter, Sampler, Wrap};
use crate::picture::srgb;
use crate::scene::paint::{MapRef, Paint};
use crate::{Color, Error, Mesh, Picture, Result, Scene};

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
const SCHEMAS: &str = "http://schemas.microsoft.com/3dmanufacturing";
const PACKAGE_SCHEMAS: &str = "http://schemas.openxmlformats.org/package/2006";
const MODEL_PART: &str = "3D/3dmodel.model";

/// The ids of the two groups of properties that every file may have. Textures and objects take the later ones.
const BASE_MATERIALS: u32 = 1;
const COLORS: u32 = 2;

/// The members of one group of properties, as XML. Equal ones are listed once.
#[derive(Default)]
struct PropertyGroup {
    members: String,
    indices: HashMap<[u32; 2], u32>,
}

impl PropertyGroup {
    fn index_of(&mut self, key: [u32; 2], element: impl FnOnce() -> String) -> u32 {
        let count = self.indices.len() as u32;
        *self.indices.entry(key).or_insert_with(|| {
            self.members += &element();
            count
        })
    }
}

/// A texture, tinted by its material's colour, with the places in it that triangles use.
struct TintedTexture {
    picture: Arc<Picture>,
    sampler: Sampler,
    places: PropertyGroup,
}

struct ModelWriter<'a> {
    mesh: &'a Mesh,
    /// An empty scene, which overrides nothing in the mesh's materials.
    scene: &'a Scene,
    has_properties: bool,
    base_materials: PropertyGroup,
    colors: PropertyGroup,
    textures: Vec<TintedTexture>,
    texture_of_material: HashMap<Option<u32>, usize>,
    losses: Losses,
}

pub fn save(mesh: &Mesh, path: &Path) -> Result<Option<String>> {
    let mut writer = ModelWriter {
        mesh,
        scene: &Scene::default(),
        has_properties: !mesh.material_runs.is_empty() || !mesh.colors.is_empty(),
        base_materials: PropertyGroup::default(),
        colors: PropertyGroup::default(),
        textures: Vec::new(),
        texture_of_material: HashMap::new(),
        losses: Losses::default(),
    };
    for (_, material) in mesh.parts() {
        writer.note_losses(material);
    }
    // A printer needs closed surfaces, so vertices that were split for their attributes are joined again.
    let welded = mesh.welded_triangles();
    let mut objects = Vec::new();
    for mut object in exported::objects_of(mesh) {
        let count = object.triangles.len();
        object
            .triangles
            .retain(|&triangle| !is_collapsed(welded[triangle as usize]));
        writer.losses.add_if(
            object.triangles.len() < count,
            "a triangle with two corners at one point",
        );
        if !object.triangles.is_empty() {
            objects.push(writer.object(&object, &welded));
        }
    }
    if objects.is_empty() {
        return Err(Error::file(
            path,
            "every triangle has two corners at one point, which 3MF forbids",
        ));
    }
    output::write(path, |out| archive::write(&writer.parts(&objects)?, out))?;
    Ok(writer.losses.warning("3mf"))
}

fn hex(color: Vec3) -> String {
    let [red, green, blue, _] = Color::from_vec3(color).0;
    format!("#{red:02X}{green:02X}{blue:02X}")
}

/// The product of two sRGB colours, as the mesh's shading would form it.
fn product(mixing: Mixing, a: Vec3, b: Vec3) -> Vec3 {
    match mixing {
        Mixing::Srgb => a * b,
        Mixing::Linear => srgb::from_linear(srgb::to_linear(a) * srgb::to_linear(b)),
    }
}

fn texture_id(texture: usize) -> u32 {
    COLORS + 1 + 2 * texture as u32
}

impl ModelWriter<'_> {
    fn note_losses(&mut self, material: Option<u32>) {
        let paint = self.scene.paint_of_mesh(self.mesh, material);
        let is_tinted_by_vertices =
            paint.texture.is_some() && self.mesh.colors.iter().any(|&color| color != Vec3::ONE);
        self.losses
            .add_if(is_tinted_by_vertices, "vertex colours under a texture");
        self.losses
            .add_if(paint.normal_map.is_some(), "a normal map");
        self.losses.add_if(paint.emission != Vec3::ZERO, "emission");
        self.losses
            .add_if(paint.is_translucent() || paint.may_have_holes(), "opacity");
        let is_metal = paint.material.finish.metallic > 0.0;
        self.losses.add_if(
            is_metal || paint.finish_maps().next().is_some(),
            "metal and roughness",
        );
    }

    /// What follows the id in an `<object>`, up to its end tag.
    fn object(&mut self, object: &ExportedObject, welded: &[[u32; 3]]) -> String {
        let mut numbers = HashMap::new();
        let mut vertices = String::new();
        let mut triangles = String::new();
        let mut default_property = String::new();
        for &triangle in &object.triangles {
            let [a, b, c] = welded[triangle as usize].map(|vertex| {
                let count = numbers.len();
                *numbers.entry(vertex).or_insert_with(|| {
                    let [x, y, z] = self.mesh.positions[vertex as usize].to_array();
                    let _ = writeln!(vertices, r#"<vertex x="{x}" y="{y}" z="{z}"/>"#);
                    count
                })
            });
            let _ = write!(triangles, r#"<triangle v1="{a}" v2="{b}" v3="{c}""#);
            if self.has_properties {
                let (group, [a, b, c]) = self.properties_of(triangle);
                let _ = write!(triangles, r#" pid="{group}" p1="{a}" p2="{b}" p3="{c}""#);
                if default_property.is_empty() {
                    default_property = format!(r#" pid="{group}" pindex="{a}""#);
                }
            }
            triangles += "/>\n";
        }
        let name = xml::escaped(object.name);
        format!(
            "type=\"model\" name=\"{name}\"{default_property}><mesh>\n\
             <vertices>\n{vertices}</vertices>\n<triangles>\n{triangles}</triangles>\n</mesh>"
        )
    }

    /// The id of a triangle's group of properties, and each corner's index in that.
    fn properties_of(&mut self, triangle: u32) -> (u32, [u32; 3]) {
        let mesh = self.mesh;
        let material = mesh.material_of(triangle);
        let paint = self.scene.paint_of_mesh(mesh, material);
        let vertices = mesh.triangles[triangle as usize].map(|vertex| vertex as usize);
        if let Some(map) = paint.texture {
            let texture = self.texture_of(material, &paint, map);
            let places = &mut self.textures[texture].places;
            let indices = vertices.map(|vertex| {
                let [u, v] = map
                    .mapping
                    .picture_from_uv
                    .transform_point2(mesh.uvs[vertex])
                    .to_array();
                places.index_of(weld::key_of([u, v]), || {
                    format!("<m:tex2coord u=\"{u}\" v=\"{v}\"/>\n")
                })
            });
            return (texture_id(texture) + 1, indices);
        }
        if paint.has_vertex_colors {
            let indices = vertices.map(|vertex| {
                let color = product(mesh.mixing, paint.color, mesh.colors[vertex]);
                let key = [u32::from_le_bytes(Color::from_vec3(color).0), 0];
                self.colors
                    .index_of(key, || format!("<m:color color=\"{}\"/>\n", hex(color)))
            });
            return (COLORS, indices);
        }
        let index = self
            .base_materials
            .index_of([material.unwrap_or(u32::MAX), 0], || {
                let name = xml::escaped(&paint.material.name);
                format!(
                    "<base name=\"{name}\" displaycolor=\"{}\"/>\n",
                    hex(paint.color)
                )
            });
        (BASE_MATERIALS, [index; 3])
    }

    fn texture_of(&mut self, material: Option<u32>, paint: &Paint, map: MapRef) -> usize {
        *self.texture_of_material.entry(material).or_insert_with(|| {
            let mut picture = map.picture.clone();
            if paint.color != Vec3::ONE {
                for pixel in Arc::make_mut(&mut picture).pixels_mut() {
                    let texel = Color(*pixel).to_vec4().truncate();
                    *pixel = Color::from_vec3(product(paint.mixing, paint.color, texel)).0;
                }
            }
            let sampler = map.mapping.sampler;
            let is_same = |known: &TintedTexture| {
                Arc::ptr_eq(&known.picture, &picture) && known.sampler == sampler
            };
            self.textures.iter().position(is_same).unwrap_or_else(|| {
                self.textures.push(TintedTexture {
                    picture,
                    sampler,
                    places: PropertyGroup::default(),
                });
                self.textures.len() - 1
            })
        })
    }

    /// Every part of the archive, each as its name and its bytes.
    fn parts(&self, objects: &[String]) -> io::Result<Vec<(String, Vec<u8>)>> {
        let mut pictures = Vec::new();
        let mut textures = String::new();
        for (index, texture) in self.textures.iter().enumerate() {
            let PictureFile { kind, bytes } = PictureFile::of(&texture.picture)?;
            let name = format!("3D/Textures/{}.{kind}", index + 1);
            let id = texture_id(index);
            let [u, v] = texture.sampler.wrap.map(|wrap| match wrap {
                Wrap::Repeat => "wrap",
                Wrap::Mirror => "mirror",
                Wrap::Clamp => "clamp",
            });
            let filter = if texture.sampler.filter == Filter::Smooth {
                "auto"
            } else {
                "nearest"
            };
            textures += &format!(
                "<m:texture2d id=\"{id}\" path=\"/{name}\" contenttype=\"image/{kind}\" \
                 tilestyleu=\"{u}\" tilestylev=\"{v}\" filter=\"{filter}\"/>\n\
                 <m:texture2dgroup id=\"{}\" texid=\"{id}\">\n{}</m:texture2dgroup>\n",
                id + 1,
                texture.places.members,
            );
            pictures.push((name, bytes.into_owned()));
        }

        let mut parts = vec![
            ("[Content_Types].xml".into(), content_types().into()),
            (
                "_rels/.rels".into(),
                relationships("3dmodel", &[MODEL_PART]).into(),
            ),
            (MODEL_PART.into(), self.model(&textures, objects).into()),
        ];
        if !pictures.is_empty() {
            let names: Vec<&str> = pictures.iter().map(|(name, _)| name.as_str()).collect();
            parts.push((
                "3D/_rels/3dmodel.model.rels".into(),
                relationships("3dtexture", &names).into(),
            ));
        }
        parts.extend(pictures);
        Ok(parts)
    }

    fn model(&self, textures: &str, objects: &[String]) -> String {
        let mut text = format!(
            "{DECLARATION}<model unit=\"millimeter\" xml:lang=\"en-US\" xmlns=\"{SCHEMAS}/core/2015/02\" \
             xmlns:m=\"{SCHEMAS}/material/2015/02\">\n<metadata name=\"Application\">Rastrum</metadata>\n<resources>\n"
        );
        for (tag, id, group) in [
            ("basematerials", BASE_MATERIALS, &self.base_materials),
            ("m:colorgroup", COLORS, &self.colors),
        ] {
            if !group.members.is_empty() {
                let _ = writeln!(text, "<{tag} id=\"{id}\">\n{}</{tag}>", group.members);
            }
        }
        text += textures;

        // Readers keep vertices in single precision, so a far mesh's origin goes into the items.
        let DVec3 { x, y, z } = self.mesh.origin;
        let mut items = String::new();
        for (id, object) in (texture_id(self.textures.len())..).zip(objects) {
            let _ = writeln!(text, "<object id=\"{id}\" {object}</object>");
            let _ = writeln!(
                items,
                r#"<item objectid="{id}" transform="1 0 0 0 1 0 0 0 1 {x} {y} {z}"/>"#
            );
        }
        text + "</resources>\n<build>\n" + &items + "</build>\n</model>\n"
    }
}

fn content_types() -> String {
    let mut text = format!("{DECLARATION}<Types xmlns=\"{PACKAGE_SCHEMAS}/content-types\">\n");
    for (extension, media_type) in [
        (
            "rels",
            "application/vnd.openxmlformats-package.relationships+xml",
        ),
        (
            "model",
            "application/vnd.ms-package.3dmanufacturing-3dmodel+xml",
        ),
        ("png", "image/png"),
        ("jpeg", "image/jpeg"),
    ] {
        let _ = writeln!(
            text,
            r#"<Default Extension="{extension}" ContentType="{media_type}"/>"#
        );
    }
    text + "</Types>\n"
}

fn relationships(kind: &str, targets: &[&str]) -> String {
    let mut text =
        format!("{DECLARATION}<Relationships xmlns=\"{PACKAGE_SCHEMAS}/relationships\">\n");
    for (index, target) in targets.iter().enumerate() {
        let _ = writeln!(
            text,
            r#"<Relationship Id="rel{index}" Target="/{target}" Type="{SCHEMAS}/2013/01/{kind}"/>"#
        );
    }
    text + "</Relationships>\n"
}
