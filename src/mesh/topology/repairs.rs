//! The setting that turns mesh repair on or off, and the counts of what was repaired.

use crate::base::choice::choice;

choice! {
    /// Whether a mesh's defects are repaired before it is used. The mesh itself never changes, and triangle counts and
    /// indices stay those of the file.
    pub enum Repair {
        /// Gaps are closed, duplicate faces are merged, and each connected part is oriented consistently.
        On = "on",
        /// The mesh is taken as it is.
        Off = "off",
    }
}

/// The counts of repaired defects. A mesh is counted once for each of its instances.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repairs {
    /// Boundary vertices that were merged with a nearby one.
    pub joined_vertices: usize,
    /// T-junctions: vertices that lay on a boundary edge, which was split there.
    pub t_junctions: usize,
    /// Triangles with almost no area, which were left out.
    pub slivers: usize,
    /// Triangles that duplicate another, which were left out.
    pub repeated_faces: usize,
    /// Triangles that are the back of a two-sided face.
    pub two_sided_faces: usize,
    /// Faces that were flipped to match the winding of the rest of their part.
    pub flipped_faces: usize,
    /// Closed parts that faced inward without being cavities, and were turned to face outward.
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
