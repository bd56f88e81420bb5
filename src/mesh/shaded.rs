//! A mesh made ready for smooth shading: every vertex has a normal, a tangent and a colour.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::material::{Mapping, UvSet};
use super::normals::of_file::{flat_corner_normals, has_backward_normals, smooth_corner_normals};
use super::{Mesh, MissingNormals, VertexExtras, weld};
use crate::Repair;

/// A vertex with all that shading needs. Its position is in the mesh's [local space](super::LocalSpace).
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    pub uv: Vec2,
    /// The vertex colour, in the colour space of [`Mesh::colors_to_mix`].
    pub color: Vec3,
    /// The direction in which the texture coordinate u increases.
    pub tangent: Vec3,
    /// The bitangent's sign, 1 or -1: v increases along `handedness` × (normal × tangent).
    pub handedness: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tangents {
    /// The outline report's method: tangents are summed over each vertex's faces, then made perpendicular to its
    /// normal.
    Summed,
    /// The tangent space that tools bake normal maps in (Mikkelsen, "Simulation of Wrinkled Surfaces Revisited", 2008).
    MikkTSpace,
}

pub struct ShadedMesh {
    pub vertices: Vec<Vertex>,
    /// Second texture coordinates and alpha: one entry per vertex, or none at all.
    pub extras: Vec<VertexExtras>,
    /// Indices into `vertices`. The triangles are in the same order as the source mesh's.
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// Whether any vertex has a missing or zero normal, so that normals have to be computed.
    pub(crate) fn lacks_normals(&self) -> bool {
        let is_missing = |normal: &Vec3| normal.normalize_or_zero() == Vec3::ZERO;
        let search = || self.normals.is_empty() || self.normals.par_iter().any(is_missing);
        *self.derived.lacks_normals.get_or_make(search)
    }

    /// A copy in which every vertex has the unit normal that shading gives it.
    pub(crate) fn with_shading_normals(&self, repair: Repair) -> Self {
        let shaded = ShadedMesh::new(self, repair);
        let normal_of = |&vertex: &u32| {
            shaded.vertices[vertex as usize]
                .normal
                .normalize_or(Vec3::Y)
        };
        let mut copy = self.clone();
        copy.separate_corners();
        copy.normals = shaded
            .triangles
            .as_flattened()
            .iter()
            .map(normal_of)
            .collect();
        copy.merge_equal_vertices();
        copy
    }

    /// A vertex with the attributes that the file gave it, and its position converted to `space`.
    pub(crate) fn vertex(&self, space: super::LocalSpace, index: u32) -> Vertex {
        let at = index as usize;
        Vertex {
            position: space.point(self.positions[at]),
            normal: self
                .normals
                .get(at)
                .map_or(Vec3::ZERO, |normal| normal.normalize_or_zero()),
            uv: self.uvs.get(at).copied().unwrap_or_default(),
            color: self.colors_to_mix().get(at).copied().unwrap_or(Vec3::ONE),
            ..Vertex::default()
        }
    }
}

impl ShadedMesh {
    /// Converts a mesh without computing missing normals, for shading that needs none.
    pub fn as_read(mesh: &Mesh) -> Self {
        let space = mesh.local_space();
        let vertices = (0..mesh.positions.len() as u32)
            .into_par_iter()
            .map(|index| mesh.vertex(space, index));
        Self {
            vertices: vertices.collect(),
            extras: mesh.extras.clone(),
            triangles: mesh.triangles.clone(),
        }
    }

    /// Converts a mesh and computes its missing normals. With repair on, it also flips the file's normals on triangles
    /// where they all point backward.
    pub fn new(mesh: &Mesh, repair: Repair) -> Self {
        let mut shaded = Self::as_read(mesh);
        let is_backward =
            |triangle: [u32; 3]| repair == Repair::On && has_backward_normals(mesh, triangle);
        let lacks_normals = mesh.lacks_normals();
        if lacks_normals
            || mesh
                .triangles
                .par_iter()
                .any(|&triangle| is_backward(triangle))
        {
            let mut normals = match (lacks_normals, mesh.missing_normals) {
                (true, MissingNormals::Smooth) => smooth_corner_normals(mesh, repair),
                (true, MissingNormals::Flat) => flat_corner_normals(mesh),
                (false, _) => vec![Vec3::ZERO; 3 * mesh.triangles.len()],
            };
            let by_triangle = normals.par_chunks_mut(3).zip(&mesh.triangles);
            by_triangle.for_each(|(normals, &triangle)| {
                let sign = if is_backward(triangle) { -1.0 } else { 1.0 };
                for (normal, vertex) in normals.iter_mut().zip(triangle) {
                    let given = shaded.vertices[vertex as usize].normal;
                    if given != Vec3::ZERO {
                        *normal = sign * given;
                    }
                }
            });
            shaded.split_by(
                &normals,
                |normal| normal.extend(0.0).to_array(),
                |vertex, normal| vertex.normal = normal,
            );
        }
        shaded
    }

    /// Computes the tangents. `mapping_of` gives the normal map's texture mapping for a triangle index.
    pub fn add_tangents(&mut self, tangents: Tangents, mapping_of: impl Fn(u32) -> Mapping) {
        let mut uvs = Vec::with_capacity(self.triangles.len());
        for (index, triangle) in (0..).zip(&self.triangles) {
            let mapping = mapping_of(index);
            uvs.push(triangle.map(|vertex| self.place_in_map(vertex as usize, &mapping)));
        }
        match tangents {
            Tangents::Summed => self.sum_tangents(&uvs),
            Tangents::MikkTSpace => self.add_mikktspace_tangents(&uvs),
        }
    }

    fn place_in_map(&self, vertex: usize, mapping: &Mapping) -> Vec2 {
        let uv = match mapping.set {
            UvSet::First => self.vertices[vertex].uv,
            UvSet::Second => self
                .extras
                .get(vertex)
                .map_or(Vec2::ZERO, |extras| extras.second_uv),
        };
        mapping.picture_from_uv.transform_point2(uv)
    }

    /// Stores one of `values` per corner in the vertices, splitting each vertex whose corners disagree. `numbers` gives
    /// the floats by which values are compared, and `set` writes a value to a vertex.
    fn split_by<T: Copy + Sync>(
        &mut self,
        values: &[T],
        numbers: impl Fn(T) -> [f32; 4] + Sync,
        set: impl Fn(&mut Vertex, T) + Sync,
    ) {
        let corners = self.triangles.as_flattened();
        let (new_corners, kept) = weld::renumber(weld::first_equal(corners.len(), |corner| {
            let [x, y, z, w] = weld::key_of(numbers(values[corner as usize]));
            [corners[corner as usize], x, y, z, w]
        }));
        let vertex_at = |&corner: &u32| {
            let mut vertex = self.vertices[corners[corner as usize] as usize];
            set(&mut vertex, values[corner as usize]);
            vertex
        };
        self.vertices = kept.par_iter().map(vertex_at).collect();
        if !self.extras.is_empty() {
            let extras_at = |&corner: &u32| self.extras[corners[corner as usize] as usize];
            self.extras = kept.iter().map(extras_at).collect();
        }
        self.triangles
            .as_flattened_mut()
            .copy_from_slice(&new_corners);
    }

    fn sum_tangents(&mut self, uvs: &[[Vec2; 3]]) {
        let mut sums = vec![(Vec3::ZERO, Vec3::ZERO); self.vertices.len()];
        for (triangle, uvs) in self.triangles.iter().zip(uvs) {
            let [a, b, c] = triangle.map(|index| self.vertices[index as usize]);
            let side_b = b.position - a.position;
            let side_c = c.position - a.position;
            let uv_b = uvs[1] - uvs[0];
            let uv_c = uvs[2] - uvs[0];
            let along_u = (side_b * uv_c.y - side_c * uv_b.y) / uv_b.perp_dot(uv_c);
            let along_v = (side_c * uv_b.x - side_b * uv_c.x) / uv_b.perp_dot(uv_c);
            if along_u.is_finite() && along_v.is_finite() {
                for &index in triangle {
                    sums[index as usize].0 += along_u;
                    sums[index as usize].1 += along_v;
                }
            }
        }
        for (vertex, (along_u, along_v)) in self.vertices.iter_mut().zip(sums) {
            vertex.tangent = along_u
                .reject_from_normalized(vertex.normal)
                .normalize_or(vertex.normal.any_orthonormal_vector());
            vertex.handedness = vertex.normal.cross(along_u).dot(along_v).signum();
        }
    }

    fn add_mikktspace_tangents(&mut self, uvs: &[[Vec2; 3]]) {
        let mut corners = MikkCorners {
            mesh: self,
            uvs,
            tangents: vec![[0.0; 4]; 3 * self.triangles.len()],
        };
        // If generation fails, the tangents stay zero and the normal map has no effect.
        let _ = bevy_mikktspace::generate_tangents(&mut corners);
        let tangents = corners.tangents;
        self.split_by(
            &tangents,
            |tangent| tangent,
            |vertex, [x, y, z, handedness]| {
                vertex.tangent = Vec3::new(x, y, z);
                vertex.handedness = handedness;
            },
        );
    }
}

struct MikkCorners<'a> {
    mesh: &'a ShadedMesh,
    uvs: &'a [[Vec2; 3]],
    tangents: Vec<[f32; 4]>,
}

impl MikkCorners<'_> {
    fn at(&self, face: usize, corner: usize) -> &Vertex {
        &self.mesh.vertices[self.mesh.triangles[face][corner] as usize]
    }
}

impl bevy_mikktspace::Geometry for MikkCorners<'_> {
    fn num_faces(&self) -> usize {
        self.mesh.triangles.len()
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.at(face, corner).position.into()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.at(face, corner).normal.into()
    }

    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        self.uvs[face][corner].into()
    }

    fn set_tangent(
        &mut self,
        space: Option<bevy_mikktspace::TangentSpace>,
        face: usize,
        corner: usize,
    ) {
        self.tangents[3 * face + corner] = space.unwrap_or_default().tangent_encoded();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tangents_follow_u_and_a_mirrored_texture_flips_handedness() {
        let mut mesh = Mesh::new(vec![Vec3::ZERO, Vec3::X, Vec3::Y], vec![[0, 1, 2]]).unwrap();
        mesh.uvs = vec![Vec2::ZERO, Vec2::Y, Vec2::X];
        for tangents in [Tangents::Summed, Tangents::MikkTSpace] {
            let mut shaded = ShadedMesh::new(&mesh, Repair::On);
            shaded.add_tangents(tangents, |_| Mapping::PLAIN);
            for vertex in shaded.vertices {
                assert_eq!(
                    (vertex.normal, vertex.tangent, vertex.handedness),
                    (Vec3::Z, Vec3::Y, -1.0)
                );
            }
        }
    }
}
