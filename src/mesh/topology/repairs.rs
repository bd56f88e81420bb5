//! Whether to repair, and the account of what was.

use crate::base::choice::choice;

choice! {
    /// Whether a mesh's faults are mended before it is used. The mesh itself never changes, and triangle
    /// counts and indices stay the file's.
    pub enum Repair {
        /// Gaps are closed, doubled faces are made one, and each part is wound one way.
        On = "on",
        /// The mesh is taken as it is.
        Off = "off",
    }
}

/// What was mended. A mesh counts each time that it is placed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repairs {
    /// Vertices of open edges that were joined to one next to them.
    pub joined_vertices: usize,
    /// Vertices that lay on an open edge, which was split there.
    pub t_junctions: usize,
    /// Triangles of next to no area, which were left out.
    pub slivers: usize,
    /// Triangles that repeat another, which were left out.
    pub repeated_faces: usize,
    /// Triangles that are the back of a two-sided face.
    pub two_sided_faces: usize,
    /// Faces that were wound against the rest of their part.
    pub flipped_faces: usize,
    /// Closed parts that faced inward, and are no cavities.
    pub inverted_parts: usize,
}

impl Repairs {
    pub(crate) fn add(&mut self, more: Self) {
        self.joined_vertices += more.joined_vertices;
        self.t_junctions += more.t_junctions;
        self.slivers += more.slivers;
        self.repeated_faces += more.repeated_faces;
        self.two_sided_faces += more.two_sided_faces;
        self.flipped_faces += more.flipped_faces;
        self.inverted_parts += more.inverted_parts;
    }
}
