//! Joining the parts of a file into one mesh.

use glam::Vec3;

use crate::Mesh;
use crate::mesh::VertexExtras;

impl Mesh {
    /// Adds the vertices and triangles of another mesh, which has the same origin, but not its materials.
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
        let renumbered = |triangle: &[u32; 3]| triangle.map(|vertex| vertex + before as u32);
        self.triangles
            .extend(other.triangles.iter().map(renumbered));
    }
}

/// Adds `more`, the attribute of `count` new vertices or nothing, to that of `before` earlier ones.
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
