//! Vertex attributes by their conventional names, and meshes that are uploaded with those that a program has.

use std::mem::offset_of;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::primitives::indices_of;
use crate::gpu::shader::{GlslType, Interface, Scalar, Variable};
use crate::gpu::{Attribute, Geometry, Primitive};
use crate::mesh::material::{Mapping, Mixing};
use crate::mesh::shaded::{ShadedMesh, Tangents, Vertex};
use crate::picture::srgb;
use crate::{Gpu, Mesh, Repair, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Semantic {
    Position,
    Normal,
    Uv,
    Color,
    Tangent,
    Bitangent,
    /// The instance's model matrix, which takes four locations.
    ModelMatrix,
}

/// The names of each attribute, in lower case and without underscores. One of `PREFIXES` may come before them.
const NAMES: [(Semantic, &str); 7] = [
    (Semantic::Position, "position pos vertex"),
    (Semantic::Normal, "normal norm"),
    (
        Semantic::Uv,
        "texcoord texcoords texcoord0 texturecoord texturecoords tex uv uv0",
    ),
    (Semantic::Color, "color colour col"),
    (Semantic::Tangent, "tangent"),
    (Semantic::Bitangent, "bitangent binormal"),
    (Semantic::ModelMatrix, "instancematrix instancemodel"),
];
const PREFIXES: [&str; 8] = ["", "a", "v", "in", "vert", "vertex", "avertex", "attr"];

/// The inputs of a vertex shader that OpenGL itself fills.
const SYSTEM_VALUES: [&str; 5] = [
    "gl_VertexID",
    "gl_InstanceID",
    "gl_DrawID",
    "gl_BaseVertex",
    "gl_BaseInstance",
];

impl Semantic {
    fn of(attribute: &Variable) -> Option<Self> {
        let GlslType::Numbers(numbers) = attribute.glsl_type else {
            return None;
        };
        let name = attribute.name.to_lowercase().replace('_', "");
        let has_name = |known: &str| {
            PREFIXES
                .iter()
                .any(|prefix| name.strip_prefix(prefix) == Some(known))
        };
        let (semantic, _) = NAMES
            .into_iter()
            .find(|(_, names)| names.split(' ').any(has_name))?;
        let columns = if semantic == Self::ModelMatrix { 4 } else { 1 };
        (numbers.scalar == Scalar::Float && numbers.columns == columns).then_some(semantic)
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Position => "the file's positions",
            Self::Normal => "the normals",
            Self::Uv => "the texture coordinates",
            Self::Color => "the vertex colours, or else the material's",
            Self::Tangent => "the tangents",
            Self::Bitangent => "the bitangents",
            Self::ModelMatrix => "the model matrix",
        }
    }
}

/// What a program wants of the meshes. They are uploaded again when it changes.
#[derive(Clone, PartialEq)]
pub struct Layout {
    pub primitive: Primitive,
    pub repair: Repair,
    /// The name, location and meaning of each attribute that is filled.
    pub filled: Vec<(String, u32, Semantic)>,
    pub unfilled: Vec<String>,
}

impl Layout {
    pub fn new(interface: &Interface, repair: Repair) -> Self {
        let attributes = &interface.attributes;
        let has_position = attributes
            .iter()
            .any(|attribute| Semantic::of(attribute) == Some(Semantic::Position));
        let mut filled = Vec::new();
        let mut unfilled = Vec::new();
        for attribute in attributes {
            let name = attribute.name.clone();
            match (attribute.location, Semantic::of(attribute)) {
                (Some(location), Some(semantic)) => filled.push((name, location, semantic)),
                // By an old convention, location 0 is the position.
                (Some(0), None) if !has_position => filled.push((name, 0, Semantic::Position)),
                _ if SYSTEM_VALUES.iter().any(|value| name.starts_with(value)) => {}
                _ => unfilled.push(name),
            }
        }
        filled.sort_by_key(|(_, location, _)| *location);
        Self {
            primitive: interface.primitive,
            repair,
            filled,
            unfilled,
        }
    }

    pub fn locations_of(&self, wanted: Semantic) -> impl Iterator<Item = u32> {
        self.filled
            .iter()
            .filter(move |(.., semantic)| *semantic == wanted)
            .map(|(_, location, _)| *location)
    }

    pub fn has(&self, semantic: Semantic) -> bool {
        self.locations_of(semantic).next().is_some()
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct FileVertex {
    position: Vec3,
    normal: Vec3,
    uv: Vec2,
    color: Vec3,
    tangent: Vec3,
    /// The tangent's fourth component: the bitangent is this times normal × tangent.
    handedness: f32,
    bitangent: Vec3,
}

pub struct UploadedMesh {
    pub geometry: Geometry,
    /// For each of the mesh's parts, its range of the indices.
    pub parts: Vec<std::ops::Range<u32>>,
}

impl UploadedMesh {
    pub fn new(gpu: &Gpu, mesh: &Mesh, layout: &Layout) -> Result<Self> {
        let has_tangents = layout.has(Semantic::Tangent) || layout.has(Semantic::Bitangent);
        let mut shaded = if has_tangents || layout.has(Semantic::Normal) {
            ShadedMesh::new(mesh, layout.repair)
        } else {
            ShadedMesh::as_read(mesh)
        };
        if has_tangents && !mesh.uvs.is_empty() {
            shaded.add_tangents(Tangents::MikkTSpace, |_| Mapping::PLAIN);
        }
        let mut vertices: Vec<FileVertex> = shaded
            .vertices
            .par_iter()
            .map(|vertex| FileVertex::new(vertex, mesh.mixing))
            .collect();
        // Positions come from the mesh, since the way back from local space would round them.
        for (&shaded_index, &index) in shaded
            .triangles
            .as_flattened()
            .iter()
            .zip(mesh.triangles.as_flattened())
        {
            vertices[shaded_index as usize].position = mesh.exact_position(index).as_vec3();
        }

        let mut placed = Vec::new();
        for &(_, location, semantic) in &layout.filled {
            let (floats, offset) = match semantic {
                Semantic::Position => (3, offset_of!(FileVertex, position)),
                Semantic::Normal => (3, offset_of!(FileVertex, normal)),
                Semantic::Uv => (2, offset_of!(FileVertex, uv)),
                Semantic::Color if !mesh.colors.is_empty() => (3, offset_of!(FileVertex, color)),
                Semantic::Tangent => (4, offset_of!(FileVertex, tangent)),
                Semantic::Bitangent => (3, offset_of!(FileVertex, bitangent)),
                // These are the same for all vertices of a draw.
                Semantic::Color | Semantic::ModelMatrix => continue,
            };
            placed.push((location, Attribute::Floats(floats), offset as u32));
        }
        let indices = indices_of(mesh, &shaded.triangles, layout.primitive);
        Ok(Self {
            geometry: Geometry::with_locations(gpu, "vertices", &vertices, &placed)?
                .with_indices(&indices.all)?,
            parts: indices.parts,
        })
    }
}

impl FileVertex {
    fn new(vertex: &Vertex, mixing: Mixing) -> Self {
        let normal = vertex.normal;
        let tangent = vertex
            .tangent
            .normalize_or(normal.normalize_or(Vec3::Z).any_orthonormal_vector());
        let handedness = if vertex.handedness < 0.0 { -1.0 } else { 1.0 };
        Self {
            position: Vec3::ZERO,
            normal,
            uv: vertex.uv,
            color: match mixing {
                Mixing::Srgb => vertex.color,
                Mixing::Linear => srgb::from_linear(vertex.color),
            },
            tangent,
            handedness,
            bitangent: handedness * normal.cross(tangent),
        }
    }
}
