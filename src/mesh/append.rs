//! Joining the parts of a file into one mesh.

use glam::{DAffine3, Vec3};

use crate::Mesh;
use crate::mesh::VertexExtras;
use crate::mesh::normals::normal_matrix;
use crate::mesh::source::FileVertices;

impl Mesh {
    /// Joins meshes that share one list of materials, each transformed to world space. A mirroring transform reverses
    /// the winding, so that front faces stay front faces.
    pub(crate) fn joined<'a>(parts: impl Iterator<Item = (&'a Mesh, DAffine3)> + Clone) -> Self {
        let mut whole = Self::default();
        let mut positions = Vec::new();
        for (part, world_from_part) in parts.clone() {
            let first_vertex = whole.positions.len();
            let first_triangle = whole.triangles.len();
            for (triangles, material) in part.parts() {
                whole.use_material(first_triangle + triangles.start as usize, material);
            }
            whole.append(part);
            whole.name.clone_from(&part.name);
            whole.materials = part.materials.clone();
            whole.mixing = part.mixing;
            whole.missing_normals = part.missing_normals;

            let own = part.exact_positions().into_iter();
            positions.extend(own.map(|position| world_from_part.transform_point3(position)));
            let for_normals = normal_matrix(world_from_part.matrix3);
            for normal in whole.normals.iter_mut().skip(first_vertex) {
                *normal = (for_normals * normal.as_dvec3())
                    .normalize_or_zero()
                    .as_vec3();
            }
            if world_from_part.matrix3.determinant() < 0.0 {
                for triangle in &mut whole.triangles[first_triangle..] {
                    triangle.swap(1, 2);
                }
            }
        }
        whole.set_exact_positions(&positions);
        if parts.clone().any(|(part, _)| part.is_renumbered()) {
            whole.join_file_vertices(parts);
        }
        whole
    }

    /// Gives a joined mesh the file's vertices of its parts, one part's after another's.
    fn join_file_vertices<'a>(&mut self, parts: impl Iterator<Item = (&'a Mesh, DAffine3)>) {
        let mut positions = Vec::new();
        let mut triangles = Vec::new();
        for (part, world_from_part) in parts {
            let is_mirrored = world_from_part.matrix3.determinant() < 0.0;
            for triangle in part.file_triangles() {
                let [a, b, c] = triangle.map(|vertex| vertex + positions.len() as u32);
                triangles.push(if is_mirrored { [a, c, b] } else { [a, b, c] });
            }
            let own = part.file_positions().into_iter();
            positions.extend(own.map(|position| world_from_part.transform_point3(position)));
        }
        let positions = self.offsets_of(&positions);
        self.file_vertices = FileVertices::ByCorner {
            positions,
            triangles,
        };
    }

    /// Adds the vertices, triangles and polygons of another mesh, which has the same origin, but not its materials.
    pub(crate) fn append(&mut self, other: &Mesh) {
        let before = self.positions.len();
        let count = other.positions.len();
        self.positions.extend_from_slice(&other.positions);
        append_attribute(&mut self.normals, before, &other.normals, count, Vec3::ZERO);
        append_attribute(&mut self.uvs, before, &other.uvs, count, glam::Vec2::ZERO);
        append_attribute(&mut self.colors, before, &other.colors, count, Vec3::ONE);
        append_attribute(
            &mut self.extras,
            before,
            &other.extras,
            count,
            VertexExtras::NONE,
        );
        self.polygons.append(&other.polygons, self.triangles.len());
        let renumbered = |triangle: &[u32; 3]| triangle.map(|vertex| vertex + before as u32);
        self.triangles
            .extend(other.triangles.iter().map(renumbered));
    }
}

/// Appends a per-vertex attribute of `count` new vertices (`more`) to that of `before` earlier ones (`all`). If only
/// one side has the attribute, the other is filled with `missing`.
fn append_attribute<T: Copy>(
    all: &mut Vec<T>,
    before: usize,
    more: &[T],
    count: usize,
    missing: T,
) {
    if !all.is_empty() || !more.is_empty() {
        all.resize(before, missing);
        all.extend_from_slice(more);
        all.resize(before + count, missing);
    }
}
