//! The statistics of a scene that `rastrum info` prints.

use std::collections::HashSet;
use std::sync::Arc;

use glam::DMat3;
use rayon::prelude::*;

use super::world::{Instance, Scene};
use crate::Repair;
use crate::base::work;
use crate::mesh::topology::points_of;
use crate::mesh::{Bounds, Mesh, area_normal, has_area, weld};

/// A scene's statistics. Geometry is counted once per instance, with vertices welded by position.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Info {
    /// The name of the file format, such as "OBJ". It is "scene" for a scene file, and for a scene built in code.
    pub format: &'static str,
    /// The number of distinct meshes.
    pub meshes: usize,
    /// The number of mesh instances.
    pub instances: usize,
    /// The number of distinct vertex positions in each instance's mesh, summed over the instances.
    pub vertices: usize,
    /// The number of triangles, as [`Scene::triangle_count`] gives it.
    pub triangles: usize,
    /// The bounding box, as [`Scene::bounds`] gives it.
    pub bounds: Bounds,
    /// The total area of all triangles, in square world units.
    pub area: f64,
    /// The number of open edges: those with only one face. The rim of a face that the file has in both windings is
    /// closed.
    pub boundary_edges: usize,
    /// The number of edges with more than two faces.
    pub non_manifold_edges: usize,
    /// The number of the file's triangles that have almost no area for their size.
    pub degenerate_triangles: usize,
    /// Whether any mesh has normals of its own.
    pub has_normals: bool,
    /// Whether any mesh has texture coordinates.
    pub has_texture_coordinates: bool,
    /// Whether any mesh has vertex colours.
    pub has_vertex_colors: bool,
    /// The number of materials of the distinct meshes. Meshes from one file share their materials, which count once.
    pub materials: usize,
    /// The number of textures and normal maps that the materials have.
    pub textures: usize,
}

impl Info {
    /// Whether the surface has no boundary edge.
    pub fn is_closed(&self) -> bool {
        self.boundary_edges == 0
    }
}

struct MeshCounts {
    area: f64,
    vertices: usize,
    boundary_edges: usize,
    non_manifold_edges: usize,
    degenerate_triangles: usize,
}

impl MeshCounts {
    fn new(mesh: &Mesh, repair: Repair) -> Self {
        let firsts = weld::first_equal_points(&mesh.positions);
        let topology = mesh.topology(repair);
        let has_no_area = |&triangle: &usize| !has_area(mesh.exact_corners(triangle));
        Self {
            area: area_after(mesh, DMat3::IDENTITY),
            vertices: (0..)
                .zip(firsts)
                .filter(|(own, first)| own == first)
                .count(),
            boundary_edges: topology.open_edges,
            non_manifold_edges: topology.adjacency.count_edges(|faces| faces > 2),
            degenerate_triangles: (0..mesh.triangles.len())
                .into_par_iter()
                .filter(has_no_area)
                .count(),
        }
    }
}

/// The factor by which a transform enlarges all lengths, if it only turns, mirrors and scales evenly. The tolerance
/// allows for a matrix that a file has in single precision.
fn uniform_scale(linear: DMat3) -> Option<f64> {
    let gram = linear.transpose() * linear;
    let square = (gram.x_axis.x + gram.y_axis.y + gram.z_axis.z) / 3.0;
    gram.abs_diff_eq(DMat3::IDENTITY * square, 1e-6 * square)
        .then(|| square.sqrt())
}

/// The area of a mesh after a transform. The chunks are added up in order, so the sum is the same on any thread count.
fn area_after(mesh: &Mesh, linear: DMat3) -> f64 {
    work::count(mesh.triangles.len());
    let area_of = |&triangle: &[u32; 3]| {
        let corners = points_of(&mesh.positions, triangle).map(|corner| linear * corner);
        area_normal(corners).length() / 2.0
    };
    let chunks = mesh.triangles.par_chunks(1 << 14);
    let sums: Vec<f64> = chunks
        .map(|chunk| chunk.iter().map(area_of).sum())
        .collect();
    sums.iter().sum()
}

impl Scene {
    /// Computes the scene's statistics. Edges are counted on the repaired meshes; [`Self::repairs`] says what was
    /// repaired.
    pub fn info(&self) -> Info {
        self.info_with(Repair::On)
    }

    /// Like [`Self::info`], but with `Repair::Off` edges are counted on the unrepaired meshes.
    pub fn info_with(&self, repair: Repair) -> Info {
        let counts: Vec<MeshCounts> = self
            .meshes
            .iter()
            .map(|mesh| MeshCounts::new(mesh, repair))
            .collect();
        let area_of = |instance: &Instance| {
            let linear = instance.world_from_mesh.matrix3;
            match uniform_scale(linear) {
                Some(scale) => scale * scale * counts[instance.mesh].area,
                None => area_after(self.mesh_of(instance), linear),
            }
        };
        let areas: Vec<f64> = self.instances.par_iter().map(area_of).collect();
        let mut lists = HashSet::new();
        let mut materials = Vec::new();
        for mesh in &self.meshes {
            if lists.insert(Arc::as_ptr(&mesh.materials)) {
                materials.extend(mesh.materials.iter());
            }
        }
        let maps = materials
            .iter()
            .flat_map(|material| [&material.texture, &material.normal_map]);
        Info {
            format: self.format.unwrap_or("scene"),
            meshes: self.meshes.len(),
            instances: self.instances.len(),
            vertices: self.total(|mesh| counts[mesh].vertices),
            triangles: self.triangle_count() as usize,
            bounds: self.bounds,
            area: areas.iter().sum(),
            boundary_edges: self.total(|mesh| counts[mesh].boundary_edges),
            non_manifold_edges: self.total(|mesh| counts[mesh].non_manifold_edges),
            degenerate_triangles: self.total(|mesh| counts[mesh].degenerate_triangles),
            has_normals: self.meshes.iter().any(|mesh| !mesh.normals.is_empty()),
            has_texture_coordinates: self.meshes.iter().any(|mesh| !mesh.uvs.is_empty()),
            has_vertex_colors: self.meshes.iter().any(|mesh| !mesh.colors.is_empty()),
            materials: materials.len(),
            textures: maps.flatten().count(),
        }
    }
}
