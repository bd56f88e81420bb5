//! glTF 2.0 and GLB: the default scene, in the pose that the file stores.

mod attributes;
mod coordinates;
mod file;
mod material;
mod nodes;
mod pose;
mod primitive;
mod textures;
pub mod write;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::Path;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use self::attributes::Counts;
use self::file::document::Document;
use self::file::schema::Mode;
use self::material::GltfMaterial;
use self::nodes::{Layout, PosedMesh};
use self::pose::Joints;
use self::primitive::Pose;
use super::faults::no_faces;
use super::seams;
use crate::base::limits;
use crate::formats::file_start::Evidence;
use crate::formats::format::{MeshReader, Recognition};
use crate::formats::reader::Reader;
use crate::mesh::MissingNormals;
use crate::mesh::assembly::Assembly;
use crate::mesh::material::Mixing;
use crate::mesh::source::FileVertices;
use crate::{Mesh, Result};

pub const JSON_READER: MeshReader = MeshReader {
    name: "glTF",
    recognition: Recognition::Signature(|start| {
        (start.starts_with(b"{") && !start.is_binary()).then_some(Evidence::Signature)
    }),
    read: |path, bytes, reader| read(path, &bytes, reader),
    read_in_chunks: None,
};

pub const BINARY_READER: MeshReader = MeshReader {
    name: "GLB",
    recognition: Recognition::Signature(|start| {
        start
            .bytes
            .starts_with(b"glTF")
            .then_some(Evidence::Signature)
    }),
    ..JSON_READER
};

fn read(path: &Path, bytes: &[u8], reader: &mut Reader) -> Result<Assembly> {
    let document = Document::open(path, bytes, reader)?;
    let layout = Layout::new(&document, &mut reader.warnings)?;
    let survey = Survey::new(&document, &layout)?;
    reader.warnings.add_times(
        "skipped a primitive of points or lines",
        survey.other_primitives,
    );
    reader.warnings.add_times(
        "skipped an animation: the model is in the pose that the file stores",
        document.root.animations.len(),
    );

    let materials = material::read_all(&document, &survey.shows_material, reader)?;
    let shared_materials = Arc::new(
        materials
            .iter()
            .map(|material| material.ours.clone())
            .collect(),
    );
    let parents = nodes::parents(&document);
    let mut skins = HashMap::new();
    let mut meshes = Vec::new();
    reader.progress.begin("reading", layout.posed_meshes.len());
    for posed_mesh in &layout.posed_meshes {
        reader.progress.step()?;
        let joints = match posed_mesh.skin {
            None => None,
            Some(skin) => Some(match skins.entry(skin.index) {
                Entry::Occupied(known) => &*known.into_mut(),
                Entry::Vacant(slot) => &*slot.insert(Joints::new(&document, &parents, skin)?),
            }),
        };
        let mut mesh = read_posed_mesh(&document, posed_mesh, joints, &materials)?;
        mesh.materials = Arc::clone(&shared_materials);
        mesh.mixing = Mixing::Linear;
        mesh.missing_normals = MissingNormals::Flat;
        meshes.push(mesh);
    }

    let mut placements = layout.placements;
    placements.retain(|placement| !meshes[placement.mesh].triangles.is_empty());
    if placements.is_empty() {
        return Err(no_faces(path, survey.points));
    }
    Ok(seams::join_split_nodes(Assembly { meshes, placements }))
}

/// What the JSON alone tells about the scene, before any accessor's data is read.
struct Survey {
    /// For each of the file's materials, whether a triangle primitive in the scene uses it.
    shows_material: Vec<bool>,
    /// The number of point and line primitives. `points` counts their vertices.
    other_primitives: usize,
    points: usize,
}

impl Survey {
    /// Counts what the scene holds, and fails if that is past the limits. Nodes and shared accessors can multiply a
    /// small file into a huge scene.
    fn new(document: &Document, layout: &Layout) -> Result<Self> {
        let mut survey = Self {
            shows_material: vec![false; document.root.materials.len()],
            other_primitives: 0,
            points: 0,
        };
        let past_limit = |cause| document.error(cause);
        let mut primitives = 0;
        let mut vertices: usize = 0;
        let mut triangles: usize = 0;
        let mut triangles_by_mesh = Vec::new();
        for posed_mesh in &layout.posed_meshes {
            let triangles_before = triangles;
            for primitive in &posed_mesh.mesh.primitives {
                let counts = Counts::of(document, primitive)?;
                primitives += 1;
                vertices = vertices.saturating_add(counts.vertices);
                triangles = triangles.saturating_add(counts.triangles);
                limits::INSTANCES.check(primitives).map_err(past_limit)?;
                limits::MESH_TRIANGLES
                    .check(triangles as u64)
                    .map_err(past_limit)?;
                limits::MESH_VERTICES
                    .check(vertices as u64)
                    .map_err(past_limit)?;
                if primitive.mode == Mode::PointsOrLines {
                    survey.other_primitives += 1;
                    survey.points += counts.vertices;
                } else if let Some(material) = primitive.material {
                    document.get(material)?;
                    survey.shows_material[material.index] = true;
                }
            }
            triangles_by_mesh.push((triangles - triangles_before) as u64);
        }
        let placed = layout
            .placements
            .iter()
            .map(|placement| triangles_by_mesh[placement.mesh]);
        limits::SCENE_TRIANGLES
            .check(placed.sum())
            .map_err(past_limit)?;
        Ok(survey)
    }
}

/// Reads the triangle primitives of a posed mesh, and joins them in order into one mesh.
fn read_posed_mesh(
    document: &Document,
    posed_mesh: &PosedMesh,
    joints: Option<&Joints>,
    materials: &[GltfMaterial],
) -> Result<Mesh> {
    let pose = Pose {
        weights: posed_mesh.weights,
        joints,
    };
    let mut parts = Vec::new();
    let mut positions: Vec<DVec3> = Vec::new();
    let mut numbers = Vec::new();
    let mut array_starts: HashMap<usize, usize> = HashMap::new();
    for primitive in &posed_mesh.mesh.primitives {
        if primitive.mode == Mode::PointsOrLines || !primitive.attributes.contains_key("POSITION") {
            continue;
        }
        let material = primitive.material.map(|id| id.index);
        let mut part = primitive::read(
            document,
            primitive,
            &pose,
            material.map(|index| &materials[index]),
        )?;
        part.mesh
            .use_material(0, material.map(|index| index as u32));

        // Primitives may share one array of positions, which the file then lists once.
        let accessor = primitive.attributes["POSITION"].index;
        let known_start = array_starts.get(&accessor).copied();
        let start =
            match known_start.filter(|&start| positions[start..].starts_with(&part.positions)) {
                Some(start) => start,
                None => {
                    let start = positions.len();
                    array_starts.insert(accessor, start);
                    positions.append(&mut part.positions);
                    start
                }
            };
        numbers.extend(part.numbers.iter().map(|number| start as u32 + number));
        parts.push(part.mesh);
    }
    let mut mesh = if parts.len() == 1 {
        parts.remove(0)
    } else {
        Mesh::joined(parts.iter().map(|part| (part, DAffine3::IDENTITY)))
    };
    mesh.file_vertices = FileVertices::new(mesh.offsets_of(&positions), numbers);
    Ok(mesh)
}
