//! The sharp edges and vertices that a file marks on a subdivision cage.

/// Vertices have the numbers of [`Mesh::file_positions`](crate::Mesh::file_positions), and all are on faces. A
/// sharpness is the number of rounds for which the sharp rules hold. It may be infinite.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Creases {
    pub edges: Vec<([u32; 2], f32)>,
    pub vertices: Vec<(u32, f32)>,
}

impl Creases {
    pub fn is_empty(&self) -> bool {
        self.edges.is_empty() && self.vertices.is_empty()
    }

    /// The highest sharpness that wears off, or 0.
    pub fn highest_finite(&self) -> f32 {
        let all = self
            .edges
            .iter()
            .map(|edge| edge.1)
            .chain(self.vertices.iter().map(|vertex| vertex.1));
        all.filter(|sharpness| sharpness.is_finite())
            .fold(0.0, f32::max)
    }
}
