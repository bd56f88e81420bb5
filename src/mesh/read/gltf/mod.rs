//! glTF 2.0 and GLB: the default scene's meshes, moved by their nodes and joined into one.

mod data;

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use glam::{DAffine2, DMat3, DMat4, DQuat, DVec2, DVec3, DVec4, Vec2, Vec3};
use serde_json::Value;

use self::data::{GltfDocument, items};
use super::faults::{has_uneven_attributes, missing_vertex, no_faces};
use super::reader::Reader;
use crate::base::limits;
use crate::mesh::Material;
use crate::mesh::normals::normal_matrix;
use crate::{Mesh, Picture, Result};

const TRIANGLES: u64 = 4;
const TRIANGLE_STRIP: u64 = 5;
const TRIANGLE_FAN: u64 = 6;

/// Each image that was asked for, by its index; `None` if it cannot be used.
type ImageCache = HashMap<Option<u64>, Option<Arc<Picture>>>;

pub fn read(path: &Path, bytes: &[u8], reader: &mut Reader) -> Result<Mesh> {
    let document = GltfDocument::open(path, bytes, reader)?;
    let placements = placements(&document)?;
    check_size(&document, &placements)?;

    let mut mesh = Mesh::default();
    let mut exact_positions = Vec::new();
    let mut images = HashMap::new();
    let mut points = 0;
    for json in items(&document.json["materials"]) {
        Arc::make_mut(&mut mesh.materials).push(material(&document, json, &mut images, reader));
    }
    reader.progress.begin("reading", placements.len());
    for (json, world_from_node) in placements {
        reader.progress.step()?;
        for primitive in items(&json["primitives"]) {
            let positions = &primitive["attributes"]["POSITION"];
            if positions.is_null() {
                continue;
            }
            let mode = primitive["mode"].as_u64().unwrap_or(TRIANGLES);
            if !(TRIANGLES..=TRIANGLE_FAN).contains(&mode) {
                points += document.count(positions)?;
                reader
                    .warnings
                    .add("skipped a primitive of points or lines");
                continue;
            }
            let material = match primitive.get("material") {
                Some(index) => document.entry("materials", index)?,
                None => &Value::Null,
            };
            let (part, placed) =
                read_primitive(&document, primitive, mode, material, world_from_node)?;
            let material_index = primitive["material"].as_u64().map(|index| index as u32);
            mesh.use_material(mesh.triangles.len(), material_index);
            mesh.append(&part);
            exact_positions.extend(placed);
        }
    }
    mesh.set_exact_positions(&exact_positions);
    for (list, what) in [("skins", "skin"), ("animations", "animation")] {
        reader.warnings.add_times(
            format!("skipped a {what}: the mesh is in its rest pose"),
            items(&document.json[list]).len(),
        );
    }
    if mesh.triangles.is_empty() {
        Err(no_faces(path, points))
    } else {
        Ok(mesh)
    }
}

/// The first `N` items of a list, if they are there and are numbers.
fn numbers<const N: usize>(list: &Value) -> Option<[f64; N]> {
    let mut numbers = [0.0; N];
    for (index, number) in numbers.iter_mut().enumerate() {
        *number = list[index].as_f64()?;
    }
    Some(numbers)
}

fn parent_from_node(node: &Value) -> DMat4 {
    if let Some(columns) = numbers(&node["matrix"]) {
        return DMat4::from_cols_array(&columns);
    }
    let scale = numbers(&node["scale"]).map_or(DVec3::ONE, DVec3::from);
    let quaternion = numbers(&node["rotation"]).and_then(|xyzw| DVec4::from(xyzw).try_normalize());
    let rotation = quaternion.map_or(DQuat::IDENTITY, DQuat::from_vec4);
    let translation = numbers(&node["translation"]).map_or(DVec3::ZERO, DVec3::from);
    DMat4::from_scale_rotation_translation(scale, rotation, translation)
}

/// The indices of the default scene's nodes or, without a scene, of those that are no node's child.
fn roots(document: &GltfDocument) -> Result<Vec<Value>> {
    if !items(&document.json["scenes"]).is_empty() {
        let index = document.json.get("scene").cloned().unwrap_or(0.into());
        let scene = document.entry("scenes", &index)?;
        return Ok(items(&scene["nodes"]).to_vec());
    }
    let nodes = items(&document.json["nodes"]);
    let children: HashSet<u64> = nodes
        .iter()
        .flat_map(|node| items(&node["children"]))
        .filter_map(Value::as_u64)
        .collect();
    let roots = (0..nodes.len() as u64).filter(|index| !children.contains(index));
    Ok(roots.map(Value::from).collect())
}

/// Each use of a mesh, with its place in the world.
fn placements<'a>(document: &'a GltfDocument) -> Result<Vec<(&'a Value, DMat4)>> {
    if items(&document.json["nodes"]).is_empty() {
        let meshes = items(&document.json["meshes"]);
        return Ok(meshes.iter().map(|mesh| (mesh, DMat4::IDENTITY)).collect());
    }
    let roots = roots(document)?;
    let past_limit = |cause| document.error(cause);

    let mut placements = Vec::new();
    let mut waiting: Vec<_> = roots
        .iter()
        .rev()
        .map(|root| (root, DMat4::IDENTITY, 1))
        .collect();
    let mut reached = waiting.len();
    while let Some((index, world_from_parent, depth)) = waiting.pop() {
        let node = document.entry("nodes", index)?;
        let children = items(&node["children"]);
        reached += children.len();
        // A node that contains itself ends here too.
        limits::NODE_DEPTH.check(depth).map_err(past_limit)?;
        limits::INSTANCES
            .check(reached as u64)
            .map_err(past_limit)?;
        let world_from_node = world_from_parent * parent_from_node(node);
        if let Some(mesh) = node.get("mesh") {
            // A skinned mesh is placed by its joints, and the specification has its node ignored.
            let is_skinned = !node["skin"].is_null();
            let world_from_mesh = if is_skinned {
                DMat4::IDENTITY
            } else {
                world_from_node
            };
            placements.push((document.entry("meshes", mesh)?, world_from_mesh));
        }
        for child in children.iter().rev() {
            waiting.push((child, world_from_node, depth + 1));
        }
    }
    Ok(placements)
}

/// Nodes can multiply a small file into a huge mesh, so it is measured before it is made.
fn check_size(document: &GltfDocument, placements: &[(&Value, DMat4)]) -> Result<()> {
    let mut primitives = 0;
    let mut vertices = 0;
    let mut triangles = 0;
    let past_limit = |cause| document.error(cause);
    for (mesh, _) in placements {
        for primitive in items(&mesh["primitives"]) {
            primitives += 1;
            if let Some(positions) = primitive["attributes"].get("POSITION") {
                let corners = document.count(primitive.get("indices").unwrap_or(positions))? as u64;
                let is_strip_or_fan = primitive["mode"].as_u64() > Some(TRIANGLES);
                vertices += document.count(positions)? as u64;
                triangles += if is_strip_or_fan {
                    corners
                } else {
                    corners / 3
                };
            }
            limits::INSTANCES.check(primitives).map_err(past_limit)?;
            limits::MESH_TRIANGLES
                .check(triangles)
                .map_err(past_limit)?;
            limits::MESH_VERTICES.check(vertices).map_err(past_limit)?;
        }
    }
    Ok(())
}

fn base_texture(material: &Value) -> &Value {
    let older = &material["extensions"]["KHR_materials_pbrSpecularGlossiness"]["diffuseTexture"];
    material["pbrMetallicRoughness"]
        .get("baseColorTexture")
        .unwrap_or(older)
}

/// The primitive, and its positions again in double precision.
fn read_primitive(
    document: &GltfDocument,
    primitive: &Value,
    mode: u64,
    material: &Value,
    world_from_node: DMat4,
) -> Result<(Mesh, Vec<DVec3>)> {
    let attributes = &primitive["attributes"];
    let linear = DMat3::from_mat4(world_from_node);
    let for_normals = normal_matrix(linear);
    let place = |position: [f64; 3]| world_from_node.transform_point3(position.into());
    let positions = document.read(&attributes["POSITION"])?;
    let positions: Vec<DVec3> = positions.into_iter().map(place).collect();
    let turn = |normal: DVec3| (for_normals * normal).normalize_or_zero();
    let mut mesh = Mesh {
        positions: positions
            .iter()
            .map(|position| position.as_vec3())
            .collect(),
        normals: triples(document, attributes.get("NORMAL"), turn)?,
        colors: triples(document, attributes.get("COLOR_0"), |color| color)?,
        uvs: texture_coordinates(document, attributes, base_texture(material))?,
        ..Mesh::default()
    };
    if has_uneven_attributes(&mesh) {
        return Err(document.error("the attributes of a primitive differ in length"));
    }

    let count = mesh.positions.len();
    let indices: Vec<u32> = match primitive.get("indices") {
        Some(accessor) => document
            .read(accessor)?
            .into_iter()
            .map(|[index]| index as u32)
            .collect(),
        None => (0..count as u32).collect(),
    };
    if let Some(index) = indices.iter().find(|&&index| index as usize >= count) {
        return Err(document.error(missing_vertex(index, count)));
    }
    mesh.triangles = assemble(&indices, mode);
    if linear.determinant() < 0.0 {
        for triangle in &mut mesh.triangles {
            triangle.swap(1, 2);
        }
    }
    let kept = mesh.drop_unused_vertices();
    let positions = kept
        .iter()
        .map(|&vertex| positions[vertex as usize])
        .collect();
    Ok((mesh, positions))
}

/// An attribute's values, each passed through `convert`; none if there is no accessor for it.
fn triples(
    document: &GltfDocument,
    accessor: Option<&Value>,
    convert: impl Fn(DVec3) -> DVec3,
) -> Result<Vec<Vec3>> {
    let Some(accessor) = accessor else {
        return Ok(Vec::new());
    };
    let values = document.read::<3>(accessor)?.into_iter();
    Ok(values
        .map(|triple| convert(triple.into()).as_vec3())
        .collect())
}

/// The triangles that a list of indices stands for.
fn assemble(indices: &[u32], mode: u64) -> Vec<[u32; 3]> {
    let trios = indices.array_windows();
    match mode {
        // Every other triangle of a strip is listed the wrong way round.
        TRIANGLE_STRIP => trios
            .enumerate()
            .map(|(place, &[a, b, c])| if place % 2 == 0 { [a, b, c] } else { [b, a, c] })
            .collect(),
        TRIANGLE_FAN => trios.map(|&[_, b, c]| [indices[0], b, c]).collect(),
        _ => indices.as_chunks().0.to_vec(),
    }
}

fn texture_coordinates(
    document: &GltfDocument,
    attributes: &Value,
    texture: &Value,
) -> Result<Vec<Vec2>> {
    let set = texture["texCoord"].as_u64().unwrap_or(0);
    let Some(accessor) = attributes.get(format!("TEXCOORD_{set}")) else {
        return Ok(Vec::new());
    };
    let extension = &texture["extensions"]["KHR_texture_transform"];
    let transform = DAffine2::from_scale_angle_translation(
        numbers(&extension["scale"]).map_or(DVec2::ONE, DVec2::from),
        -extension["rotation"].as_f64().unwrap_or(0.0),
        numbers(&extension["offset"]).map_or(DVec2::ZERO, DVec2::from),
    );
    let convert = |uv: [f64; 2]| {
        let uv = transform.transform_point2(uv.into());
        // glTF's v runs down the picture, ours up.
        Vec2::new(uv.x as f32, (1.0 - uv.y) as f32)
    };
    Ok(document.read(accessor)?.into_iter().map(convert).collect())
}

fn material(
    document: &GltfDocument,
    json: &Value,
    images: &mut ImageCache,
    reader: &mut Reader,
) -> Material {
    let factor = numbers(&json["pbrMetallicRoughness"]["baseColorFactor"]);
    Material {
        color: factor.map(|color| DVec3::from(color).as_vec3()),
        texture: texture(document, base_texture(json), images, reader),
        normal_map: texture(document, &json["normalTexture"], images, reader),
        ..Material::default()
    }
}

fn texture(
    document: &GltfDocument,
    reference: &Value,
    images: &mut ImageCache,
    reader: &mut Reader,
) -> Option<Arc<Picture>> {
    let texture = document.entry("textures", reference.get("index")?).ok()?;
    let source = &texture["source"];
    let picture = images.entry(source.as_u64()).or_insert_with(|| {
        let decoded = decode_image(document, source, reader);
        reader.usable_texture(decoded)
    });
    picture.clone()
}

fn decode_image(document: &GltfDocument, index: &Value, reader: &mut Reader) -> Result<Picture> {
    let image = document.entry("images", index)?;
    let bytes = match image["uri"].as_str() {
        Some(uri) => document.fetch(uri, reader)?,
        None => document.view(&image["bufferView"])?.to_vec(),
    };
    Picture::decode(Path::new(&format!("images[{index}]")), &bytes)
}
