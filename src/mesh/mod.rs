//! Triangle meshes: reading, writing, welding, adjacency, repair, normals and tangents.
//!
//! A *corner* is `3 * triangle + k`. It also names the triangle's side that runs from that corner to
//! the next.

pub mod adjacency;
mod attributes;
mod bounds;
pub mod box_tree;
mod load;
pub mod material;
pub mod nearest;
pub mod normals;
mod objects;
mod origin;
mod polygon;
pub mod read;
pub mod shaded;
#[cfg(any(feature = "app", test))]
pub mod shapes;
pub mod topology;
pub mod weld;
pub mod write;

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DVec3, Vec2, Vec3, Vec3A};
use rayon::prelude::*;

pub use self::bounds::Bounds;
pub use self::material::Material;
use self::material::Mixing;
pub use self::objects::Objects;
use crate::base::cache::SharedCache;
use crate::base::error::require;
use crate::base::limits;
use crate::base::warnings::Warnings;
use crate::{Error, Result};

/// Triangles with counter-clockwise fronts, and what colours them.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    /// Of its file.
    pub(crate) name: String,
    /// Zero, unless the mesh is far from there; see [`origin`].
    pub(crate) origin: DVec3,
    /// From `origin`.
    pub(crate) positions: Vec<Vec3>,
    pub(crate) triangles: Vec<[u32; 3]>,
    /// This and the next three are empty, or have one entry a vertex. A zero normal is a missing one.
    pub(crate) normals: Vec<Vec3>,
    pub(crate) uvs: Vec<Vec2>,
    pub(crate) colors: Vec<Vec3>,
    pub(crate) extras: Vec<VertexExtras>,
    pub(crate) mixing: Mixing,
    /// The meshes of one file share theirs.
    pub(crate) materials: Arc<Vec<Material>>,
    /// Where the material changes, in order of triangle. Triangles before the first have none.
    pub(crate) material_runs: Vec<MaterialRun>,
    pub(crate) objects: Objects,
    /// Of the vertices that triangles use, in the file's coordinates.
    pub(crate) bounds: Bounds,
    /// From [`Self::load`]. A scene keeps those of the meshes that it reads itself.
    pub(crate) warnings: Warnings,
    pub(crate) derived: Derived,
}

/// What is worked out from a mesh when it is first needed. A copy starts afresh.
#[derive(Debug, Default)]
pub struct Derived {
    rounded_positions: SharedCache<Vec<Vec3>>,
    boxes: SharedCache<Vec<Bounds>>,
    readings: topology::Readings,
    lacks_normals: SharedCache<bool>,
    linear_colors: SharedCache<Vec<Vec3>>,
}

impl Clone for Derived {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// What few meshes have at their vertices.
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
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MaterialRun {
    pub first_triangle: u32,
    pub material: Option<u32>,
}

/// The colour of a surface whose file gives none.
pub const PLAIN_COLOR: Vec3 = Vec3::splat(0.8);

/// See [`Mesh::boxes`].
pub const TRIANGLES_A_BOX: usize = 256;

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

/// The normal, twice as long as the triangle's area is large.
pub fn area_normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}

/// A triangle has no normal if its height is at most this share of its longest side. An exact zero
/// will not do, because rounding leaves something, and what it leaves depends on whether multiply and
/// add are fused. `common/triangle.glsl` has the same bound.
pub const THINNEST: f64 = 1e-6;

#[inline]
pub fn has_area([a, b, c]: [DVec3; 3]) -> bool {
    let longest_squared = a
        .distance_squared(b)
        .max(b.distance_squared(c))
        .max(c.distance_squared(a));
    area_normal([a, b, c]).length_squared() > (THINNEST * longest_squared).powi(2)
}

/// Of length 1, or zero for a triangle without area.
#[inline]
pub fn triangle_normal(corners: [DVec3; 3]) -> DVec3 {
    if has_area(corners) {
        area_normal(corners).normalize_or_zero()
    } else {
        DVec3::ZERO
    }
}

impl Mesh {
    /// A mesh of at least one triangle, each given by three indices into `positions`.
    pub fn new(positions: Vec<Vec3>, triangles: Vec<[u32; 3]>) -> Result<Self> {
        let mesh = Self {
            positions,
            triangles,
            ..Self::default()
        };
        mesh.checked()
    }

    /// As [`Self::new`], for a mesh that may be far from the origin.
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
        let stretches = self.triangles.par_chunks(1 << 14);
        let boxes = stretches.map(|triangles| self.bounds_of(triangles));
        self.bounds = boxes.reduce(Bounds::default, Bounds::union);
        self
    }

    /// Around each [`TRIANGLES_A_BOX`] triangles in turn. Files mostly list neighbours together, so
    /// these spare a search most of the mesh.
    pub(crate) fn boxes(&self) -> &[Bounds] {
        self.derived.boxes.get_or_make(|| {
            let stretches = self.triangles.par_chunks(TRIANGLES_A_BOX);
            stretches
                .map(|triangles| self.bounds_of(triangles))
                .collect()
        })
    }

    fn bounds_of(&self, triangles: &[[u32; 3]]) -> Bounds {
        let mut low = Vec3A::INFINITY;
        let mut high = Vec3A::NEG_INFINITY;
        for &vertex in triangles.as_flattened() {
            let point = Vec3A::from(self.positions[vertex as usize]);
            low = low.min(point);
            high = high.max(point);
        }
        Bounds {
            low: self.origin + low.as_dvec3(),
            high: self.origin + high.as_dvec3(),
        }
    }

    /// From the mesh's origin.
    #[inline]
    pub(crate) fn corners(&self, triangle: usize) -> [Vec3; 3] {
        self.triangles[triangle].map(|vertex| self.positions[vertex as usize])
    }

    /// In the file's coordinates.
    #[inline]
    pub(crate) fn exact_corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|vertex| self.exact_position(vertex))
    }

    /// Gives the triangles from `first_triangle` on this material.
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

    /// Gives all its triangles this one.
    pub(crate) fn set_only_material(&mut self, material: Material) {
        self.materials = Arc::new(vec![material]);
        self.material_runs.clear();
        self.use_material(0, Some(0));
    }

    /// The stretches of triangles that share a material.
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

/// The mesh moved to the origin and scaled, by a power of two, to a size near 1. Single-precision
/// work is done here, so that neither the file's units nor its origin cost any accuracy.
#[derive(Clone, Copy, Debug)]
pub struct LocalSpace {
    mesh_origin: DVec3,
    /// From `mesh_origin`.
    centre: Vec3,
    pub scale: f32,
}

impl LocalSpace {
    /// Of a position that is measured from the mesh's origin.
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
