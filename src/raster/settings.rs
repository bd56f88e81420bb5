//! Which algorithm draws, and what the colours show.

use crate::base::choice::choice;
use crate::mesh::topology::Analysis;
use crate::scene::RepairReport;
use crate::{Repair, Scene};

choice! {
    /// How the nearest triangle at each pixel is found.
    pub enum Algorithm {
        /// A hierarchical z-buffer that skips whole nodes of an octree. The fastest on large scenes.
        Octree = "octree",
        /// A hierarchical z-buffer that tests each triangle.
        Hzb = "hzb",
        /// A z-buffer filled row by row from the triangles' edges.
        Scanline = "scanline",
        /// A scanline algorithm without any depth buffer.
        Interval = "interval",
        /// The plain z-buffer that the others are tested against.
        ZBuffer = "zbuffer",
    }
}

choice! {
    /// How an algorithm is written. Both forms give the same picture.
    pub enum Form {
        /// In tiles and SIMD, on all threads.
        Tuned = "tuned",
        /// As its report describes it: scalar, on one thread, and over the whole picture.
        Original = "original",
    }
}

choice! {
    /// Which triangles are left out by the way that they face.
    pub enum Cull {
        /// None.
        None = "none",
        /// Those that are seen from behind, unless their material is double-sided.
        Back = "back",
    }
}

choice! {
    /// What a pixel's colour shows.
    pub enum Shading {
        /// The mesh's colour times |n·l|, with l from the triangle's centre to the eye.
        Flat = "flat",
        /// Phong lighting, with textures, normal maps and vertex colours.
        Smooth = "smooth",
        /// A random colour for each triangle.
        Id = "id",
        /// White near the eye, dark far from it.
        Depth = "depth",
        /// The smooth normal in view space.
        Normal = "normal",
        /// How many triangles cover the pixel, from dark red through yellow to white.
        Overdraw = "overdraw",
    }
}

/// What a [`Renderer`](super::renderer::Renderer) is to do.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The octree unless set.
    pub algorithm: Algorithm,
    /// Tuned unless set. [`Algorithm::ZBuffer`] has only one.
    pub form: Form,
    /// None unless set.
    pub cull: Cull,
    /// Flat unless set.
    pub shading: Shading,
    /// On unless set.
    pub repair: Repair,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::Octree,
            form: Form::Tuned,
            cull: Cull::None,
            shading: Shading::Flat,
            repair: Repair::On,
        }
    }
}

impl Settings {
    pub(super) fn runs_an_original(&self) -> bool {
        self.form == Form::Original && self.algorithm != Algorithm::ZBuffer
    }

    pub(super) fn needs_normals(&self) -> bool {
        matches!(self.shading, Shading::Smooth | Shading::Normal)
    }

    /// Only normals that have to be made need a mesh's edges.
    pub(crate) fn analyse_meshes(&self, scene: &Scene) -> RepairReport {
        let sides = scene.analyse_meshes(self.repair, Analysis::TwoSidedFaces);
        if !self.needs_normals() || !scene.meshes.iter().any(|mesh| mesh.lacks_normals()) {
            return sides;
        }
        let mut account = scene.analyse_meshes(self.repair, Analysis::Topology);
        account.ms += sides.ms;
        account
    }
}
