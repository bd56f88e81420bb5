//! glTF 2.0 and GLB: the default scene's meshes, moved by their nodes and joined into one.

mod data;

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use glam::{DMat3, DMat4, DQuat, DVec2, DVec3, Vec2, Vec3};
use serde_json::Value;

use self::data::{Document, items};
use super::faults::{missing_vertex, no_faces};
use super::reader::Reader;
use crate::base::limits;
use crate::mesh::Material;
use crate::{Mesh, Picture, Result};

const TRIANGLES: u64 = 4;
const TRIANGLE_STRIP: u64 = 5;
const TRIANGLE_FAN: u64 = 6;

pub fn read(path: &Path, bytes: &[u8], reader: &mut Reader) -> Result<Mesh> {
    let document = Document::open(path, bytes, reader)?;
    let placements = placements(&document)?;
    check_size(&document, &placements)?;

    let mut mesh = Mesh::default();
    let mut images = HashMap::new();
    let mut points = 0;
    mesh.materials = items(&document.json["materials"])
        .iter()
        .map(|json| material(&document, json, &mut images, reader))
        .collect();
    reader.progress.begin("reading", placements.len());
    for (json, world_from_node) in placements {
        reader.progress.step()?;
        for primitive in items(&json["primitives"])
            .iter()
            .filter(|primitive| !primitive["attributes"]["POSITION"].is_null())
        {
            let mode = primitive["mode"].as_u64().unwrap_or(TRIANGLES);
            if !(TRIANGLES..=TRIANGLE_FAN).contains(&mode) {
                points += document.count(&primitive["attributes"]["POSITION"])?;
                reader
                    .warnings
                    .add("skipped a primitive of points or lines");
                continue;
            }
            let material = primitive
                .get("material")
                .map(|index| document.entry("materials", index))
                .transpose()?;
            let part = read_primitive(
                &document,
                primitive,
                mode,
                material.unwrap_or(&Value::Null),
                world_from_node,
            )?;
            mesh.use_material(
                mesh.triangles.len(),
                primitive["material"].as_u64().map(|index| index as u32),
            );
            mesh.append(&part);
        }
    }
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

fn numbers<const N: usize>(list: &Value) -> Option<[f64; N]> {
    items(list)
        .iter()
        .take(N)
        .map(Value::as_f64)
        .collect::<Option<Vec<_>>>()?
        .try_into()
        .ok()
}

fn parent_from_node(node: &Value) -> DMat4 {
    numbers(&node["matrix"])
        .map(|columns| DMat4::from_cols_array(&columns))
        .unwrap_or_else(|| {
            DMat4::from_scale_rotation_translation(
                numbers(&node["scale"]).map_or(DVec3::ONE, DVec3::from),
                numbers(&node["rotation"])
                    .and_then(|q| glam::DVec4::from(q).try_normalize())
                    .map_or(DQuat::IDENTITY, DQuat::from_vec4),
                numbers(&node["translation"]).map_or(DVec3::ZERO, DVec3::from),
            )
        })
}

/// Each use of a mesh, with its place in the world.
fn placements<'a>(document: &'a Document) -> Result<Vec<(&'a Value, DMat4)>> {
    let nodes = items(&document.json["nodes"]);
    if nodes.is_empty() {
        return Ok(items(&document.json["meshes"])
            .iter()
            .map(|mesh| (mesh, DMat4::IDENTITY))
            .collect());
    }
    let roots: Vec<Value> = if items(&document.json["scenes"]).is_empty() {
        let children: std::collections::HashSet<_> = nodes
            .iter()
            .flat_map(|node| items(&node["children"]))
            .filter_map(Value::as_u64)
            .collect();
        (0..nodes.len() as u64)
            .filter(|index| !children.contains(index))
            .map(Value::from)
            .collect()
    } else {
        items(&document.entry("scenes", document.json.get("scene").unwrap_or(&0.into()))?["nodes"])
            .to_vec()
    };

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
        limits::NODE_DEPTH
            .check(depth)
            .and(limits::INSTANCES.check(reached as u64))
            .map_err(|cause| document.error(cause))?;
        let world_from_node = world_from_parent * parent_from_node(node);
        if let Some(mesh) = node.get("mesh") {
            // A skinned mesh is placed by its joints, and the specification has its node ignored.
            placements.push((
                document.entry("meshes", mesh)?,
                if node["skin"].is_null() {
                    world_from_node
                } else {
                    DMat4::IDENTITY
                },
            ));
        }
        waiting.extend(
            children
                .iter()
                .rev()
                .map(|child| (child, world_from_node, depth + 1)),
        );
    }
    Ok(placements)
}

/// Nodes can multiply a small file into a huge mesh, so it is measured before it is made.
fn check_size(document: &Document, placements: &[(&Value, DMat4)]) -> Result<()> {
    let mut primitives = 0;
    let mut vertices = 0;
    let mut triangles = 0;
    for primitive in placements
        .iter()
        .flat_map(|(mesh, _)| items(&mesh["primitives"]))
    {
        primitives += 1;
        if let Some(positions) = primitive["attributes"].get("POSITION") {
            let corners = document.count(primitive.get("indices").unwrap_or(positions))? as u64;
            vertices += document.count(positions)? as u64;
            triangles += if primitive["mode"].as_u64() > Some(TRIANGLES) {
                corners
            } else {
                corners / 3
            };
        }
        let within = limits::INSTANCES
            .check(primitives)
            .and(limits::MESH_TRIANGLES.check(triangles))
            .and(limits::MESH_VERTICES.check(vertices));
        within.map_err(|cause| document.error(cause))?;
    }
    Ok(())
}

fn base_texture(material: &Value) -> &Value {
    let older = &material["extensions"]["KHR_materials_pbrSpecularGlossiness"]["diffuseTexture"];
    material["pbrMetallicRoughness"]
        .get("baseColorTexture")
        .unwrap_or(older)
}

fn read_primitive(
    document: &Document,
    primitive: &Value,
    mode: u64,
    material: &Value,
    world_from_node: DMat4,
) -> Result<Mesh> {
    let attributes = &primitive["attributes"];
    let triples = |name: &str, convert: &dyn Fn(DVec3) -> DVec3| -> Result<Vec<Vec3>> {
        let read = attributes
            .get(name)
            .map(|index| document.read::<3>(index))
            .transpose()?;
        Ok(read
            .unwrap_or_default()
            .into_iter()
            .map(|triple| convert(triple.into()).as_vec3())
            .collect())
    };
    let linear = DMat3::from_mat4(world_from_node);
    let for_normals = crate::mesh::normals::normal_matrix(linear);
    let mut mesh = Mesh {
        positions: triples("POSITION", &|position| {
            world_from_node.transform_point3(position)
        })?,
        normals: triples("NORMAL", &|normal| {
            (for_normals * normal).normalize_or_zero()
        })?,
        colors: triples("COLOR_0", &|color| color)?,
        uvs: texture_coordinates(document, attributes, base_texture(material))?,
        ..Mesh::default()
    };
    let count = mesh.positions.len();
    if [mesh.normals.len(), mesh.colors.len(), mesh.uvs.len()]
        .iter()
        .any(|&own| own != 0 && own != count)
    {
        return Err(document.error("the attributes of a primitive differ in length"));
    }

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
    let trios = indices.windows(3).enumerate();
    mesh.triangles = match mode {
        TRIANGLE_STRIP => trios
            .map(|(place, trio)| [trio[place % 2], trio[1 - place % 2], trio[2]])
            .collect(),
        TRIANGLE_FAN => indices
            .windows(3)
            .map(|trio| [indices[0], trio[1], trio[2]])
            .collect(),
        _ => indices.as_chunks().0.to_vec(),
    };
    if linear.determinant() < 0.0 {
        for triangle in &mut mesh.triangles {
            triangle.swap(1, 2);
        }
    }
    mesh.drop_unused_vertices();
    Ok(mesh)
}

fn texture_coordinates(
    document: &Document,
    attributes: &Value,
    texture: &Value,
) -> Result<Vec<Vec2>> {
    let Some(accessor) = attributes.get(format!(
        "TEXCOORD_{}",
        texture["texCoord"].as_u64().unwrap_or(0)
    )) else {
        return Ok(Vec::new());
    };
    let transform = &texture["extensions"]["KHR_texture_transform"];
    let transform = glam::DAffine2::from_scale_angle_translation(
        numbers(&transform["scale"]).map_or(DVec2::ONE, DVec2::from),
        -transform["rotation"].as_f64().unwrap_or(0.0),
        numbers(&transform["offset"]).map_or(DVec2::ZERO, DVec2::from),
    );
    let placed = document
        .read::<2>(accessor)?
        .into_iter()
        .map(|uv| transform.transform_point2(uv.into()));
    // glTF's v runs down the picture, ours up.
    Ok(placed
        .map(|uv| Vec2::new(uv.x as f32, (1.0 - uv.y) as f32))
        .collect())
}

fn material(
    document: &Document,
    json: &Value,
    images: &mut HashMap<Option<u64>, Option<Arc<Picture>>>,
    reader: &mut Reader,
) -> Material {
    let mut texture = |reference: &Value| {
        let source = &document.entry("textures", reference.get("index")?).ok()?["source"];
        let load = || {
            let picture = document.entry("images", source).and_then(|image| {
                let bytes = match image["uri"].as_str() {
                    Some(uri) => document.fetch(uri, reader)?,
                    None => document.view(&image["bufferView"])?.to_vec(),
                };
                Picture::decode(Path::new(&format!("images[{source}]")), &bytes)
            });
            reader.usable_texture(picture)
        };
        images.entry(source.as_u64()).or_insert_with(load).clone()
    };
    let color = numbers(&json["pbrMetallicRoughness"]["baseColorFactor"])
        .map(|color| DVec3::from(color).as_vec3());
    Material {
        color,
        texture: texture(base_texture(json)),
        normal_map: texture(&json["normalTexture"]),
    }
}
