//! The hook that moves vertices. It runs once over the meshes themselves, and not in each technique's vertex shader, so
//! that normals, outlines, patches, voxels and exports all follow it.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec4};

use crate::gpu::{Buffer, Pass, Program};
use crate::mesh::shaded::ShadedMesh;
use crate::mesh::weld;
use crate::{Error, Gpu, Mesh, Repair, Result, Scene};

/// The most vertices in one dispatch. Their 8 MiB fit the smallest storage block that OpenGL allows.
const BATCH: usize = 1 << 18;
/// `local_size_x` of `hook/displace.comp`.
const GROUP_SIZE: usize = 64;

/// Moves a scene's vertices with the function in `hook/displace.glsl` of the [shader folder](Gpu::use_shader_folder).
pub struct Displacer {
    gpu: Gpu,
    scene: Scene,
    pub(crate) program: Program,
    meshes: Vec<WeldedVertices>,
}

/// `Vertex` of `hook/displace.comp`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct HookVertex {
    position: Vec3,
    u: f32,
    normal: Vec3,
    v: f32,
}

/// One vertex for each position that a mesh's triangles use.
struct WeldedVertices {
    vertices: Vec<HookVertex>,
    /// For each of the mesh's vertices, its index in `vertices`.
    indices: Vec<Option<usize>>,
}

impl Displacer {
    pub(crate) const STAGES: &[&str] = &["hook/displace.comp"];

    /// Compiles the hook, for a scene that holds at least one mesh.
    pub fn new(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        scene.require_triangles()?;
        Ok(Self {
            gpu: gpu.clone(),
            scene: scene.clone(),
            program: Program::new(gpu, Self::STAGES)?,
            meshes: scene
                .meshes
                .iter()
                .map(|mesh| WeldedVertices::new(mesh))
                .collect(),
        })
    }

    /// The scene with its vertices moved. Vertices that shared a position still do, so a closed mesh stays closed. The
    /// file's normals turn with the surface.
    pub fn displace(&self) -> Result<Scene> {
        let mut pass = self.program.bind_compute();
        let mut meshes = Vec::new();
        for (mesh, welded) in self.scene.meshes.iter().zip(&self.meshes) {
            pass.uniform("model_centre", mesh.bounds.centre().as_vec3())
                .uniform("model_size", mesh.bounds.size().max_element() as f32);
            let mut shifts = Vec::new();
            for batch in welded.vertices.chunks(BATCH) {
                shifts.extend(self.shifts_of(&mut pass, batch)?);
            }
            if shifts.iter().all(|&shift| shift == Vec3::ZERO) {
                meshes.push(mesh.clone());
            } else {
                meshes.push(Arc::new(welded.moved(mesh, &shifts)?));
            }
        }
        self.scene.with_meshes(meshes)
    }

    /// How far the hook moves each vertex. A mesh far from the origin keeps its detail only if this is added to it.
    fn shifts_of(&self, pass: &mut Pass, vertices: &[HookVertex]) -> Result<Vec<Vec3>> {
        let mut moved = vec![Vec4::ZERO; vertices.len()];
        let input = Buffer::new(&self.gpu, "vertices", vertices)?;
        let output = Buffer::new(&self.gpu, "moved vertices", &moved)?;
        pass.storage(0, &input)
            .storage(1, &output)
            .uniform("vertex_count", vertices.len() as u32)
            .dispatch(vertices.len().div_ceil(GROUP_SIZE) as u32);
        output.read(&mut moved)?;
        self.gpu.finish()?;
        Ok(moved
            .iter()
            .zip(vertices)
            .map(|(moved, vertex)| moved.truncate() - vertex.position)
            .collect())
    }
}

impl WeldedVertices {
    fn new(mesh: &Mesh) -> Self {
        let firsts = weld::first_equal_points(&mesh.positions);
        let shaded = ShadedMesh::new(mesh, Repair::On);
        let mut vertices: Vec<HookVertex> = Vec::new();
        let mut indices = vec![None; firsts.len()];
        for (triangle, shaded_triangle) in mesh.triangles.iter().zip(&shaded.triangles) {
            let corners = shaded_triangle.map(|vertex| shaded.vertices[vertex as usize]);
            for (corner, &vertex) in triangle.iter().enumerate() {
                let [here, next, previous] = [0, 1, 2].map(|step| corners[(corner + step) % 3]);
                let index = *indices[firsts[vertex as usize] as usize].get_or_insert_with(|| {
                    vertices.push(HookVertex {
                        position: mesh.exact_position(vertex).as_vec3(),
                        u: here.uv.x,
                        normal: Vec3::ZERO,
                        v: here.uv.y,
                    });
                    vertices.len() - 1
                });
                indices[vertex as usize] = Some(index);
                // Weighting by angle makes the mean independent of how the faces are split into triangles.
                let angle = (next.position - here.position)
                    .angle_between(previous.position - here.position);
                if angle.is_finite() {
                    vertices[index].normal += angle * here.normal;
                }
            }
        }
        for vertex in &mut vertices {
            vertex.normal = vertex.normal.normalize_or(Vec3::Y);
        }
        Self { vertices, indices }
    }

    fn moved(&self, mesh: &Mesh, shifts: &[Vec3]) -> Result<Mesh> {
        let mut positions = mesh.positions.clone();
        for (position, index) in positions.iter_mut().zip(&self.indices) {
            let Some(index) = *index else { continue };
            *position += shifts[index];
            if !position.is_finite() {
                return Err(Error::Shader(format!(
                    "hook/displace.glsl: displace() moves the vertex at {} to {position}, which is not finite",
                    self.vertices[index].position
                )));
            }
        }
        Ok(mesh.clone().moved_to(positions))
    }
}
