//! Building a mesh from faces whose corners have attributes of their own, as in COLLADA and 3MF.

use glam::{DVec3, Vec2, Vec3};

use super::faults::{SHORT_FACE, missing_vertex};
use crate::Mesh;
use crate::base::limits;
use crate::base::warnings::Warnings;
use crate::mesh::source::{self, FileVertices};
use crate::mesh::{PLAIN_COLOR, area_normal};

#[derive(Clone, Copy, Default)]
pub struct FaceCorner {
    /// An index into the file's positions.
    pub position: usize,
    pub normal: Option<Vec3>,
    pub uv: Option<Vec2>,
    pub color: Option<Vec3>,
}

/// A mesh that has a vertex for each corner until it is finished.
#[derive(Default)]
pub struct CornerMesh {
    mesh: Mesh,
    /// The file's positions, relative to the mesh's origin.
    file_positions: Vec<Vec3>,
    /// For each vertex, its index into `file_positions`.
    numbers: Vec<u32>,
    material: Option<u32>,
    ring: Vec<u32>,
}

/// Sets a vertex's attribute, which earlier vertices may lack.
fn set<T: Copy>(all: &mut Vec<T>, vertex: usize, value: Option<T>, missing: T) {
    if let Some(value) = value {
        all.resize(vertex, missing);
        all.push(value);
    }
}

/// Marks a corner without a colour, until the mesh is finished.
const NO_COLOR: Vec3 = Vec3::NEG_ONE;

impl CornerMesh {
    pub fn new(positions: &[DVec3]) -> Self {
        let mut mesh = Mesh::default();
        mesh.set_exact_positions(positions);
        Self {
            file_positions: std::mem::take(&mut mesh.positions),
            mesh,
            ..Self::default()
        }
    }

    /// Gives this material to the faces that follow.
    pub fn use_material(&mut self, material: Option<u32>) {
        self.material = material;
    }

    /// The error message names no file or line; the caller adds those.
    pub fn add_face(
        &mut self,
        corners: &[FaceCorner],
        warnings: &mut Warnings,
    ) -> Result<(), String> {
        if corners.len() < 3 {
            warnings.add(SHORT_FACE);
            return Ok(());
        }
        self.add_vertices(corners)?;
        let Mesh {
            positions,
            triangles,
            polygons,
            ..
        } = &mut self.mesh;
        source::split(positions, &self.ring, triangles, polygons);
        Ok(())
    }

    /// Adds a face with holes, as separate triangles. The corners of its outline come first, and then those of each
    /// hole, from its index in `hole_starts` on.
    pub fn add_pierced_face(
        &mut self,
        corners: &[FaceCorner],
        hole_starts: &[usize],
    ) -> Result<(), String> {
        self.add_vertices(corners)?;
        let point = |corner: usize| self.mesh.positions[self.ring[corner] as usize].as_dvec3();
        let mut normal = DVec3::ZERO;
        for corner in 2..hole_starts.first().copied().unwrap_or(corners.len()) {
            normal += area_normal([0, corner - 1, corner].map(point));
        }
        let (u, v) = normal.normalize_or(DVec3::Z).any_orthonormal_pair();
        let flat: Vec<[f64; 2]> = (0..corners.len())
            .map(|corner| [point(corner).dot(u), point(corner).dot(v)])
            .collect();
        if !flat.as_flattened().iter().all(|number| number.is_finite()) {
            return Err("a position is not a finite number".into());
        }
        let mut ears: Vec<usize> = Vec::new();
        earcut::Earcut::new().earcut(flat, hole_starts, &mut ears);
        let mut triangles = Vec::new();
        for &[a, b, c] in ears.as_chunks().0 {
            let is_flipped = area_normal([a, b, c].map(point)).dot(normal) < 0.0;
            let ear = if is_flipped { [a, c, b] } else { [a, b, c] };
            triangles.push(ear.map(|corner| self.ring[corner]));
        }
        self.mesh.triangles.extend(triangles);
        Ok(())
    }

    /// Makes a vertex of each corner, and leaves their indices in `ring`.
    fn add_vertices(&mut self, corners: &[FaceCorner]) -> Result<(), String> {
        let mesh = &mut self.mesh;
        limits::FACE_CORNERS.check(corners.len() as u64)?;
        limits::MESH_VERTICES.check((mesh.positions.len() + corners.len()) as u64)?;
        mesh.use_material(mesh.triangles.len(), self.material);
        self.ring.clear();
        for corner in corners {
            let Some(&position) = self.file_positions.get(corner.position) else {
                return Err(missing_vertex(corner.position, self.file_positions.len()));
            };
            if !position.is_finite() {
                return Err(format!("vertex {} is not a finite number", corner.position));
            }
            let vertex = mesh.positions.len();
            self.ring.push(vertex as u32);
            self.numbers.push(corner.position as u32);
            mesh.positions.push(position);
            set(&mut mesh.normals, vertex, corner.normal, Vec3::ZERO);
            set(&mut mesh.uvs, vertex, corner.uv, Vec2::ZERO);
            set(&mut mesh.colors, vertex, corner.color, NO_COLOR);
        }
        Ok(())
    }

    /// The mesh with its equal vertices merged. It still needs its list of materials.
    pub fn finish(self) -> Mesh {
        let mut mesh = self.mesh;
        let count = mesh.positions.len();
        if !mesh.normals.is_empty() {
            mesh.normals.resize(count, Vec3::ZERO);
        }
        if !mesh.uvs.is_empty() {
            mesh.uvs.resize(count, Vec2::ZERO);
        }
        if !mesh.colors.is_empty() {
            mesh.colors.resize(count, NO_COLOR);
            fill_in_colors(&mut mesh);
        }
        mesh.file_vertices = FileVertices::ByVertex {
            positions: self.file_positions,
            numbers: self.numbers,
        };
        mesh.drop_unused_vertices();
        mesh.merge_equal_vertices();
        mesh
    }
}

/// Gives each vertex without a colour the one that leaves its face looking as it would in a mesh without any.
fn fill_in_colors(mesh: &mut Mesh) {
    for (triangles, material) in mesh.parts().collect::<Vec<_>>() {
        let neutral = material.map_or(PLAIN_COLOR, |_| Vec3::ONE);
        for &vertex in
            mesh.triangles[triangles.start as usize..triangles.end as usize].as_flattened()
        {
            let color = &mut mesh.colors[vertex as usize];
            if *color == NO_COLOR {
                *color = neutral;
            }
        }
    }
}
