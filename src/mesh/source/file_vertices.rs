//! The numbers that a mesh's vertices have in its file.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use crate::Mesh;

/// How a mesh's vertices relate to the list of positions in its file. The positions are relative to the mesh's origin,
/// and include those that no face uses.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum FileVertices {
    /// The mesh has no such list: a program made it, or its format has only corners, as STL does.
    #[default]
    Unnumbered,
    /// The mesh's vertices are the file's.
    Same,
    /// Each of the mesh's vertices is one of the file's.
    ByVertex {
        positions: Vec<Vec3>,
        numbers: Vec<u32>,
    },
    /// Equal vertices of the file were merged, so each triangle's corners have numbers of their own.
    ByCorner {
        positions: Vec<Vec3>,
        triangles: Vec<[u32; 3]>,
    },
}

impl FileVertices {
    /// For a mesh whose vertices have these `numbers` among the file's `positions`.
    pub fn new(positions: Vec<Vec3>, numbers: Vec<u32>) -> Self {
        if numbers.iter().copied().eq(0..positions.len() as u32) {
            return Self::Same;
        }
        Self::ByVertex { positions, numbers }
    }

    /// Follows the mesh, which is about to keep only the vertices `kept` of those at `own_positions`.
    pub fn keep(&mut self, kept: &[u32], own_positions: &[Vec3]) {
        match self {
            Self::Same => *self = Self::new(own_positions.to_vec(), kept.to_vec()),
            Self::ByVertex { numbers, .. } => {
                *numbers = kept
                    .par_iter()
                    .map(|&vertex| numbers[vertex as usize])
                    .collect();
            }
            Self::Unnumbered | Self::ByCorner { .. } => {}
        }
    }
}

impl Mesh {
    /// Every position that the mesh's file lists, in its order and whether or not a face uses it. A mesh's own
    /// [`positions`](Self::positions) are split where attributes differ, merged where they do not, and reordered.
    ///
    /// STL lists no vertices, so for it, and for a mesh that was not read, these are the mesh's own.
    pub fn file_positions(&self) -> Vec<DVec3> {
        match &self.file_vertices {
            FileVertices::ByVertex { positions, .. } | FileVertices::ByCorner { positions, .. } => {
                positions
                    .iter()
                    .map(|position| self.origin + position.as_dvec3())
                    .collect()
            }
            FileVertices::Unnumbered | FileVertices::Same => self.exact_positions(),
        }
    }

    /// The same triangles as [`Self::triangles`], as indices into [`Self::file_positions`].
    pub fn file_triangles(&self) -> Vec<[u32; 3]> {
        match &self.file_vertices {
            FileVertices::ByVertex { numbers, .. } => {
                let renumbered =
                    |triangle: &[u32; 3]| triangle.map(|vertex| numbers[vertex as usize]);
                self.triangles.par_iter().map(renumbered).collect()
            }
            FileVertices::ByCorner { triangles, .. } => triangles.clone(),
            FileVertices::Unnumbered | FileVertices::Same => self.triangles.clone(),
        }
    }

    /// The file's faces, as indices into [`Self::file_positions`]. One with n corners is n − 2 consecutive triangles.
    pub fn file_polygons(&self) -> Vec<Vec<u32>> {
        self.polygons.rings(&self.file_triangles())
    }

    /// The number of the mesh's own vertices, or of the file's if those are more.
    pub(crate) fn most_vertices(&self) -> usize {
        match &self.file_vertices {
            FileVertices::ByVertex { positions, .. } | FileVertices::ByCorner { positions, .. } => {
                positions.len().max(self.positions.len())
            }
            FileVertices::Unnumbered | FileVertices::Same => self.positions.len(),
        }
    }

    /// Whether the file's vertices are other than the mesh's own.
    pub(crate) fn is_renumbered(&self) -> bool {
        !matches!(
            self.file_vertices,
            FileVertices::Unnumbered | FileVertices::Same
        )
    }

    /// Keeps the file's numbers apart, before each vertex `v` is merged into `firsts[v]`.
    pub(crate) fn keep_file_numbers_of_merged(&mut self, firsts: &[u32]) {
        let is_lossless = match &self.file_vertices {
            FileVertices::Unnumbered | FileVertices::ByCorner { .. } => true,
            FileVertices::Same => firsts.iter().copied().eq(0..firsts.len() as u32),
            FileVertices::ByVertex { numbers, .. } => {
                let mut pairs = numbers.iter().zip(firsts);
                pairs.all(|(&number, &first)| number == numbers[first as usize])
            }
        };
        if is_lossless {
            return;
        }
        let triangles = self.file_triangles();
        let positions = match std::mem::take(&mut self.file_vertices) {
            FileVertices::ByVertex { positions, .. } => positions,
            _ => self.positions.clone(),
        };
        self.file_vertices = FileVertices::ByCorner {
            positions,
            triangles,
        };
    }
}
