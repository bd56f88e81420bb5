//! Triangle meshes: welding, adjacency, repair, normals and tangents.
//!
//! A *corner* is the index `3 * triangle + k` of a triangle's vertex `k`. The same index names the half-edge that runs
//! from that corner to the next one, which the code calls a `side`.

pub mod adjacency;
mod append;
pub mod assembly;
mod attributes;
mod bounds;
pub mod material;
pub mod normals;
mod objects;
pub mod origin;
pub mod regions;
pub mod search;
pub mod shaded;
#[cfg(any(feature = "app", test))]
pub mod shapes;
pub mod source;
pub mod topology;
pub mod weld;

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DVec3, Vec2, Vec3, Vec3A};
use rayon::prelude::*;

pub use self::bounds::Bounds;
pub use self::material::Material;
use self::material::Mixing;
pub use self::objects::Objects;
use self::source::{Creases, FileVertices, Polygons};
use crate::base::cache::SharedCache;
use crate::base::error::require;
use crate::base::limits;
use crate::base::warnings::Warnings;
use crate::{Error, Result};

/// An indexed triangle mesh, with its vertex attributes and materials. Front faces are counter-clockwise.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    /// The name of the file that the mesh was read from.
    pub(crate) name: String,
    /// The point that `positions` are relative to. It is zero unless the mesh is far from (0, 0, 0); see [`origin`].
    pub(crate) origin: DVec3,
    /// Vertex positions, relative to `origin`.
    pub(crate) positions: Vec<Vec3>,
    pub(crate) triangles: Vec<[u32; 3]>,
    /// Vertex normals. Like `uvs`, `colors` and `extras`, the list is empty or has one entry per vertex. A zero normal
    /// counts as missing.
    pub(crate) normals: Vec<Vec3>,
    pub(crate) missing_normals: MissingNormals,
    pub(crate) uvs: Vec<Vec2>,
    pub(crate) colors: Vec<Vec3>,
    pub(crate) extras: Vec<VertexExtras>,
    pub(crate) mixing: Mixing,
    /// The material list, which all meshes from one file share.
    pub(crate) materials: Arc<Vec<Material>>,
    /// The triangles at which the material changes, in ascending order. Triangles before the first run have no
    /// material.
    pub(crate) material_runs: Vec<MaterialRun>,
    pub(crate) objects: Objects,
    pub(crate) polygons: Polygons,
    pub(crate) file_vertices: FileVertices,
    pub(crate) creases: Creases,
    pub(crate) saving: Saving,
    /// The bounding box of the vertices that triangles use, in the file's coordinates.
    pub(crate) bounds: Bounds,
    /// The warnings from reading or making the mesh. When a scene reads a mesh, the scene keeps the warnings instead.
    pub(crate) warnings: Warnings,
    pub(crate) derived: Derived,
}

/// What shading takes in place of the normals that a file leaves out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum MissingNormals {
    /// Normals that are smooth across curved regions.
    #[default]
    Smooth,
    /// Each triangle's own normal, as glTF requires.
    Flat,
}

/// What the formats that have polygons and objects are given.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Saving {
    /// Only triangles. Programs rely on that when they save a mesh that they have loaded.
    #[default]
    Triangles,
    /// Triangles, and the objects' names.
    WithObjects,
    /// The polygons, and the objects' names.
    AsModelled,
}

/// Data that is computed from a mesh on first use, and cached. A clone starts with empty caches.
#[derive(Debug, Default)]
pub struct Derived {
    rounded_positions: SharedCache<Vec<Vec3>>,
    trees: search::TreeCache,
    analyses: topology::AnalysisCache,
    lacks_normals: SharedCache<bool>,
    linear_colors: SharedCache<Vec<Vec3>>,
}

impl Clone for Derived {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// Rarely used vertex attributes, stored apart so that most meshes do not pay for them.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct VertexExtras {
    pub second_uv: Vec2,
    pub alpha: f32,
}

impl VertexExtras {
    pub const NONE: Self = Self {
        second_uv: Vec2::ZERO,
        alpha: 1.0,
    };

    /// The three numbers as one vector, which can be averaged.
    pub fn to_vec3(self) -> Vec3 {
        bytemuck::cast(self)
    }

    pub fn from_vec3(numbers: Vec3) -> Self {
        bytemuck::cast(numbers)
    }
}

/// The start of a run of consecutive triangles that share a material.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MaterialRun {
    pub first_triangle: u32,
    pub material: Option<u32>,
}

/// The colour of a surface whose file gives none.
pub const PLAIN_COLOR: Vec3 = Vec3::splat(0.8);

pub fn next_corner(corner: u32) -> u32 {
    if corner % 3 == 2 {
        corner - 2
    } else {
        corner + 1
    }
}

pub fn previous_corner(corner: u32) -> u32 {
    if corner.is_multiple_of(3) {
        corner + 2
    } else {
        corner - 1
    }
}

/// A triangle's unnormalized normal, whose length is twice the triangle's area.
pub fn area_normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}

/// A triangle is degenerate, and has no normal, if its height is at most this fraction of its longest side. Testing for
/// exactly zero would not work: rounding leaves a residue, whose size depends on whether multiply and add are fused.
/// `common/triangle.glsl` has the same bound.
pub const THINNEST: f64 = 1e-6;

#[inline]
pub fn has_area([a, b, c]: [DVec3; 3]) -> bool {
    let longest_squared = a
        .distance_squared(b)
        .max(b.distance_squared(c))
        .max(c.distance_squared(a));
    area_normal([a, b, c]).length_squared() > (THINNEST * longest_squared).powi(2)
}

/// A triangle's unit normal, or zero if the triangle is degenerate.
#[inline]
pub fn triangle_normal(corners: [DVec3; 3]) -> DVec3 {
    if has_area(corners) {
        area_normal(corners).normalize_or_zero()
    } else {
        DVec3::ZERO
    }
}

impl Mesh {
    /// The vertices' extras as vectors, which can be averaged. The list is empty if the mesh has none.
    pub(crate) fn extras_to_mix(&self) -> &[Vec3] {
        bytemuck::cast_slice(&self.extras)
    }

    /// A mesh of at least one triangle, each given by three indices into `positions`.
    pub fn new(positions: Vec<Vec3>, triangles: Vec<[u32; 3]>) -> Result<Self> {
        let mesh = Self {
            positions,
            triangles,
            ..Self::default()
        };
        mesh.checked()
    }

    /// Like [`Self::new`], but with positions in double precision, for a mesh that may be far from the origin.
    pub fn from_exact_positions(positions: &[DVec3], triangles: Vec<[u32; 3]>) -> Result<Self> {
        let mut mesh = Self {
            triangles,
            ..Self::default()
        };
        mesh.set_exact_positions(positions);
        mesh.checked()
    }

    fn checked(self) -> Result<Self> {
        let Self {
            positions,
            triangles,
            ..
        } = &self;
        require!(!triangles.is_empty(), "a mesh needs at least one triangle");
        limits::MESH_VERTICES
            .check(positions.len() as u64)
            .map_err(Error::Invalid)?;
        limits::MESH_TRIANGLES
            .check(triangles.len() as u64)
            .map_err(Error::Invalid)?;
        let highest = triangles.as_flattened().iter().fold(0, |a, &b| b.max(a));
        let count = positions.len();
        require!(
            (highest as usize) < count,
            "a triangle uses vertex {highest}, but there are {count}"
        );
        require!(self.has_finite_positions(), "a position is not finite");
        Ok(self.with_bounds())
    }

    /// The triangles, as indices into [`Self::positions`].
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    pub(crate) fn with_bounds(mut self) -> Self {
        let chunks = self.triangles.par_chunks(1 << 14);
        let boxes = chunks.map(|triangles| self.box_around(triangles));
        let Bounds { low, high } = boxes.reduce(Bounds::default, Bounds::union);
        self.bounds = Bounds {
            low: self.origin + low,
            high: self.origin + high,
        };
        self
    }

    /// Like [`Self::with_bounds`] but quicker, for a mesh whose triangles use every vertex.
    pub(crate) fn with_bounds_of_all_vertices(mut self) -> Self {
        let box_of = |positions: &[Vec3]| {
            let [mut low, mut high] = [Vec3A::INFINITY, Vec3A::NEG_INFINITY];
            for &position in positions {
                low = low.min(position.into());
                high = high.max(position.into());
            }
            Bounds::around([low, high].map(|corner| self.origin + corner.as_dvec3()))
        };
        self.bounds = self
            .positions
            .par_chunks(1 << 14)
            .map(box_of)
            .reduce(Bounds::default, Bounds::union);
        self
    }

    /// A triangle's vertex positions, relative to `origin`.
    #[inline]
    pub(crate) fn corners(&self, triangle: usize) -> [Vec3; 3] {
        self.triangles[triangle].map(|vertex| self.positions[vertex as usize])
    }

    /// A triangle's vertex positions, in the file's coordinates.
    #[inline]
    pub(crate) fn exact_corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|vertex| self.exact_position(vertex))
    }

    /// Assigns `material` to `first_triangle` and all later triangles.
    pub(crate) fn use_material(&mut self, first_triangle: usize, material: Option<u32>) {
        let first_triangle = first_triangle as u32;
        self.material_runs
            .pop_if(|run| run.first_triangle == first_triangle);
        if self.material_runs.last().and_then(|run| run.material) != material {
            self.material_runs.push(MaterialRun {
                first_triangle,
                material,
            });
        }
    }

    #[inline]
    pub(crate) fn material_of(&self, triangle: u32) -> Option<u32> {
        let after = self
            .material_runs
            .partition_point(|run| run.first_triangle <= triangle);
        self.material_runs[..after].last()?.material
    }

    /// Replaces the mesh's materials with a single one, which every triangle uses.
    pub(crate) fn set_only_material(&mut self, material: Material) {
        self.materials = Arc::new(vec![material]);
        self.material_runs.clear();
        self.use_material(0, Some(0));
    }

    /// Each run of consecutive triangles that share a material, with that material's index.
    pub(crate) fn parts(&self) -> impl Iterator<Item = (Range<u32>, Option<u32>)> {
        let starts = self
            .material_runs
            .iter()
            .map(|run| (run.first_triangle, run.material));
        let ends = starts
            .clone()
            .map(|(first, _)| first)
            .chain([self.triangles.len() as u32]);
        let parts = [(0, None)].into_iter().chain(starts).zip(ends);
        parts
            .map(|((first, material), end)| (first..end, material))
            .filter(|(range, _)| !range.is_empty())
    }

    pub(crate) fn local_space(&self) -> LocalSpace {
        let size = self.bounds.size().max_element().clamp(1e-37, 1e37);
        LocalSpace {
            mesh_origin: self.origin,
            centre: (self.bounds.centre() - self.origin).as_vec3(),
            scale: (-size.log2().round()).exp2() as f32,
        }
    }
}

/// Coordinates in which the mesh is centred on (0, 0, 0) and scaled, by a power of two, to a size near 1.
/// Single-precision work is done in this space, so that neither the file's units nor its origin cost any accuracy.
#[derive(Clone, Copy, Debug)]
pub struct LocalSpace {
    mesh_origin: DVec3,
    /// The centre of the mesh's bounding box, relative to `mesh_origin`.
    centre: Vec3,
    pub scale: f32,
}

impl LocalSpace {
    /// Converts a position that is relative to the mesh's origin into local space.
    #[inline]
    pub fn point(self, position: Vec3) -> Vec3 {
        (position - self.centre) * self.scale
    }

    pub fn mesh_from_local(self) -> DAffine3 {
        DAffine3::from_translation(self.mesh_origin + self.centre.as_dvec3())
            * DAffine3::from_scale(DVec3::splat(1.0 / f64::from(self.scale)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shaders_have_the_same_bound_for_a_triangle_without_area() {
        let shader = include_str!("../../glsl/common/triangle.glsl");
        assert!(shader.contains(&format!("const float THINNEST = {THINNEST:e};")));
    }
}
