//! Writing a mesh as GLB: a node for each of its objects, and a primitive for each material of that.

mod buffer;
mod material;

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use glam::{DVec3, Vec2};
use serde_json::{Value, json};

use self::buffer::BinaryChunk;
use self::material::MaterialWriter;
use crate::base::files::output;
use crate::formats::meshes::exported;
use crate::mesh::MissingNormals;
use crate::picture::srgb;
use crate::{Mesh, Repair, Result, Scene};

pub fn save(mesh: &Mesh, path: &Path) -> Result<Option<String>> {
    // glTF draws a mesh without normals flat, so any other gets those that Rastrum shades it by.
    let is_flat = mesh.normals.is_empty() && mesh.missing_normals == MissingNormals::Flat;
    let mesh = if is_flat {
        mesh
    } else {
        &mesh.with_shading_normals(Repair::On)
    };
    let mut materials = MaterialWriter::default();
    output::write(path, |out| {
        let mut chunk = BinaryChunk::default();
        let document = document(mesh, &mut materials, &mut chunk)?;
        write_container(&document, &chunk.bytes, out)
    })?;
    Ok(materials.losses.warning("glb"))
}

fn document(
    mesh: &Mesh,
    materials: &mut MaterialWriter,
    chunk: &mut BinaryChunk,
) -> io::Result<Value> {
    let without_overrides = Scene::default();
    let mut material_numbers = HashMap::new();
    let mut nodes = Vec::new();
    let mut meshes = Vec::new();
    for object in exported::objects_of(mesh) {
        let mut primitives = Vec::new();
        for (material, triangles) in by_material(mesh, &object.triangles) {
            let number = match material_numbers.get(&material) {
                Some(&known) => known,
                None => materials.add(&without_overrides.paint_of_mesh(mesh, material), chunk)?,
            };
            material_numbers.insert(material, number);
            let mut primitive = primitive(mesh, &triangles, chunk);
            primitive["material"] = number.into();
            primitives.push(primitive);
        }
        let mut node = json!({ "name": object.name, "mesh": meshes.len() });
        if mesh.origin != DVec3::ZERO {
            node["translation"] = json!(mesh.origin.to_array());
        }
        nodes.push(node);
        meshes.push(json!({ "name": object.name, "primitives": primitives }));
    }
    let mut document = json!({
        "asset": { "version": "2.0", "generator": "Rastrum" },
        "scene": 0,
        "scenes": [{ "nodes": Vec::from_iter(0..nodes.len()) }],
        "nodes": nodes,
        "meshes": meshes,
    });
    materials.enter_in(&mut document);
    chunk.enter_in(&mut document);
    Ok(document)
}

/// Groups triangles by their material, in the order in which the materials first appear.
fn by_material(mesh: &Mesh, triangles: &[u32]) -> Vec<(Option<u32>, Vec<u32>)> {
    let mut groups = Vec::new();
    let mut group_of_material = HashMap::new();
    for &triangle in triangles {
        let material = mesh.material_of(triangle);
        let group = *group_of_material.entry(material).or_insert_with(|| {
            groups.push((material, Vec::new()));
            groups.len() - 1
        });
        groups[group].1.push(triangle);
    }
    groups
}

/// A primitive of these triangles, with only the vertices that they use.
fn primitive(mesh: &Mesh, triangles: &[u32], chunk: &mut BinaryChunk) -> Value {
    let corners = triangles
        .iter()
        .flat_map(|&triangle| mesh.triangles[triangle as usize]);
    let mut used: Vec<u32> = corners.clone().collect();
    used.sort_unstable();
    used.dedup();
    let indices: Vec<u32> = corners
        .map(|vertex| used.partition_point(|&other| other < vertex) as u32)
        .collect();
    let vertices = || used.iter().map(|&vertex| vertex as usize);
    // In glTF, v runs down the picture.
    let flipped = |uv: Vec2| [uv.x, 1.0 - uv.y];

    let mut attributes = json!({
        "POSITION": chunk.add_attribute(vertices().map(|vertex| mesh.positions[vertex].to_array())),
    });
    if !mesh.normals.is_empty() {
        attributes["NORMAL"] = chunk
            .add_attribute(vertices().map(|vertex| mesh.normals[vertex].to_array()))
            .into();
    }
    if !mesh.uvs.is_empty() {
        attributes["TEXCOORD_0"] = chunk
            .add_attribute(vertices().map(|vertex| flipped(mesh.uvs[vertex])))
            .into();
    }
    if !mesh.uvs.is_empty() && !mesh.extras.is_empty() {
        let second_uvs = vertices().map(|vertex| flipped(mesh.extras[vertex].second_uv));
        attributes["TEXCOORD_1"] = chunk.add_attribute(second_uvs).into();
    }
    if !mesh.colors.is_empty() {
        let colors = vertices().map(|vertex| {
            let alpha = mesh.extras.get(vertex).map_or(1.0, |extras| extras.alpha);
            let color = srgb::to_linear(mesh.colors[vertex]).extend(alpha);
            color.to_array().map(|channel| channel.clamp(0.0, 1.0))
        });
        attributes["COLOR_0"] = chunk.add_attribute(colors).into();
    }
    json!({ "attributes": attributes, "indices": chunk.add_indices(&indices) })
}

/// Writes the header and the two chunks, each of which has to fill whole words.
fn write_container(document: &Value, binary: &[u8], out: &mut dyn Write) -> io::Result<()> {
    let mut json = serde_json::to_vec(document)?;
    json.resize(json.len().next_multiple_of(4), b' ');
    let length = u32::try_from(12 + 8 + json.len() + 8 + binary.len())
        .map_err(|_| io::Error::other("a .glb ends at 4 GiB; write a .ply"))?;
    out.write_all(b"glTF")?;
    out.write_all(&2u32.to_le_bytes())?;
    out.write_all(&length.to_le_bytes())?;
    for (kind, bytes) in [(b"JSON", &json[..]), (b"BIN\0", binary)] {
        out.write_all(&(bytes.len() as u32).to_le_bytes())?;
        out.write_all(kind)?;
        out.write_all(bytes)?;
    }
    Ok(())
}
