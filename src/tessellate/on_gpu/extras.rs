//! What the corners of triangular patches carry only if the scene needs it: MikkTSpace's tangents, second texture
//! coordinates, and alpha.

use bytemuck::{Pod, Zeroable};
use glam::Vec3;

use crate::gpu::shader::Switch;
use crate::gpu::{Attribute, Geometry};
use crate::mesh::material::Mapping;
use crate::mesh::shaded::{ShadedMesh, Tangents, Vertex};
use crate::mesh::weld;
use crate::tessellate::point::NO_EXTRAS;
use crate::tessellate::triangles::corners::PatchCorner;
use crate::tessellate::triangles::patches::Patches;
use crate::{Gpu, Mesh, Result, Scene};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct FullCorner {
    corner: PatchCorner,
    extras: Vec3,
    /// The tangent, and the bitangent's sign.
    tangent: [f32; 4],
}

/// The switch that a program needs to hand all this on, if the scene has any of it.
pub fn switch_for(scene: &Scene) -> Option<Switch> {
    let has_extras = scene.meshes.iter().any(|mesh| !mesh.extras.is_empty());
    let has_normal_map = scene.paints().any(|paint| paint.normal_map.is_some());
    (has_extras || has_normal_map).then_some(Switch::PatchExtras)
}

/// Uploads the patches of one of the scene's meshes, with their extras and tangents.
pub fn upload(gpu: &Gpu, scene: &Scene, mesh: &Mesh, patches: &Patches) -> Result<Geometry> {
    let corners = patches.corners.as_flattened();
    let extras = patches.extras.as_flattened();
    let vertex_of = |corner: &PatchCorner| Vertex {
        position: corner.position,
        normal: corner.normal,
        uv: corner.uv,
        ..Vertex::default()
    };
    let mut shaded = ShadedMesh {
        vertices: corners.iter().map(vertex_of).collect(),
        extras: bytemuck::cast_slice(extras).to_vec(),
        triangles: weld::separate_triangles(patches.corners.len()),
    };
    let mut mappings: Vec<Option<&Mapping>> = Vec::with_capacity(patches.corners.len());
    for run in &patches.runs {
        let normal_map = scene.paint_of_mesh(mesh, run.look.material).normal_map;
        mappings.resize(run.patches.end as usize, normal_map.map(|map| map.mapping));
    }
    if mappings.iter().any(Option::is_some) {
        shaded.add_tangents(Tangents::MikkTSpace, |patch| {
            *mappings[patch as usize].unwrap_or(&Mapping::PLAIN)
        });
    }

    let mut full = Vec::with_capacity(corners.len());
    for (index, &vertex) in shaded.triangles.as_flattened().iter().enumerate() {
        let vertex = shaded.vertices[vertex as usize];
        full.push(FullCorner {
            corner: corners[index],
            extras: extras.get(index).copied().unwrap_or(NO_EXTRAS),
            tangent: vertex.tangent.extend(vertex.handedness).into(),
        });
    }
    let layout = [
        &PatchCorner::LAYOUT[..],
        &[Attribute::Floats(3), Attribute::Floats(4)],
    ]
    .concat();
    Geometry::new(gpu, "patches", &full, &layout)
}
