//! The kinds of result, and how two are to be compared.

use crate::Up;
use crate::base::choice::{Choice, choice};

choice! {
    /// What a result holds.
    pub enum Kind {
        /// A colour for each pixel.
        Picture = "picture",
        /// For each pixel, z in the camera's space.
        Depth = "depth",
        /// For each pixel, the index of a triangle or an object.
        Indices = "indices",
        /// A unit vector for each pixel.
        Normals = "normals",
        /// A grid of cells that are filled or empty.
        Voxels = "voxels",
        /// A grid of signed distances.
        Distances = "distances",
        /// A surface of triangles.
        Mesh = "mesh",
    }
}

/// The name that the JSON has, such as "depth".
impl std::fmt::Display for Kind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}

impl Kind {
    /// The kind as the object of a sentence, as in "it holds a depth map".
    pub(crate) fn in_words(self) -> &'static str {
        match self {
            Self::Picture => "a picture",
            Self::Depth => "a depth map",
            Self::Indices => "indices",
            Self::Normals => "normals",
            Self::Voxels => "voxels",
            Self::Distances => "distances",
            Self::Mesh => "a mesh",
        }
    }

    /// Whether the kind has a value for each pixel of a camera's view.
    pub(crate) fn has_pixels(self) -> bool {
        matches!(
            self,
            Self::Picture | Self::Depth | Self::Indices | Self::Normals
        )
    }
}

/// How two results are read and compared.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The kind to take both results for. By default it is told from their types and shapes.
    pub kind: Option<Kind>,
    /// How far two values may differ unnoticed: in levels of 255, degrees, cells, or the mesh's units.
    pub tolerance: Option<f64>,
    /// Whether pictures are compared only by which pixels they cover.
    pub coverage: bool,
    /// What the depths in a file of integers were multiplied by. By default it is 1000.
    pub depth_scale: Option<f64>,
    /// The distances of the near and the far plane, for a file that holds OpenGL's depths from 0 to 1.
    pub clip: Option<[f64; 2]>,
    /// Whether those depths are of a parallel projection, and so linear.
    pub is_parallel: bool,
    /// Which axis of a grid is up. MagicaVoxel's files always have z up, and are turned to match.
    pub up: Up,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            kind: None,
            tolerance: None,
            coverage: false,
            depth_scale: None,
            clip: None,
            is_parallel: false,
            up: Up::Y,
        }
    }
}
