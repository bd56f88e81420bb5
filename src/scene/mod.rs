//! Meshes placed in a world, and the camera that looks at them.

mod camera;
mod file;
pub mod lighting;
mod load;
mod view;

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};
use rayon::prelude::*;

pub use self::camera::{Camera, Projection, Up, radius};
pub use self::view::View;
use crate::base::error::require;
use crate::base::limits;
use crate::base::warnings::Warnings;
use crate::mesh::read::MeshFormat;
use crate::mesh::shaded::{ShadedMesh, Tangents};
use crate::mesh::{Bounds, Mesh, PLAIN_COLOR};
use crate::{Color, Error, Picture, Result};

/// One or more meshes, each placed once or many times. Clones share the meshes.
///
/// Triangles are numbered through the whole scene, in the order in which the meshes were placed.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub(crate) meshes: Vec<Arc<Mesh>>,
    pub(crate) instances: Vec<Instance>,
    bounds: Bounds,
    pub(crate) background: Option<Color>,
    pub(crate) viewpoint: Option<Viewpoint>,
    /// These two take the place of every material's.
    pub(crate) texture: Option<Arc<Picture>>,
    pub(crate) normal_map: Option<Arc<Picture>>,
    /// `None` for a scene file.
    pub(crate) format: Option<MeshFormat>,
    pub(crate) sources: Vec<PathBuf>,
    pub(crate) warnings: Warnings,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub mesh: usize,
    pub world_from_mesh: DAffine3,
    pub color: Option<Vec3>,
    pub first_triangle: u32,
}

impl Instance {
    /// A mirror image has its triangles wound the other way round.
    pub fn is_mirrored(&self) -> bool {
        self.world_from_mesh.matrix3.determinant() < 0.0
    }
}

/// The camera of a scene file.
#[derive(Clone, Copy, Debug)]
pub struct Viewpoint {
    pub eye: DVec3,
    pub target: DVec3,
    pub fov: Option<f64>,
}

/// What colours a part of an instance. The colour, the texture and the vertex colours multiply.
#[derive(Clone, Copy)]
pub struct Paint<'a> {
    pub color: Vec3,
    pub texture: Option<&'a Arc<Picture>>,
    pub normal_map: Option<&'a Arc<Picture>>,
}

impl From<Mesh> for Scene {
    fn from(mesh: Mesh) -> Self {
        let instance = Instance {
            mesh: 0,
            world_from_mesh: DAffine3::IDENTITY,
            color: None,
            first_triangle: 0,
        };
        Self {
            bounds: mesh.bounds,
            meshes: vec![Arc::new(mesh)],
            instances: vec![instance],
            ..Self::default()
        }
    }
}

impl Scene {
    /// Places a mesh, in its own colours or in `color`. Placing one `Arc` again costs no memory.
    pub fn add(
        &mut self,
        mesh: &Arc<Mesh>,
        world_from_mesh: DAffine3,
        color: Option<Color>,
    ) -> Result<()> {
        self.place(
            mesh,
            world_from_mesh,
            color.map(|color| color.to_vec4().truncate()),
        )
    }

    fn place(
        &mut self,
        mesh: &Arc<Mesh>,
        world_from_mesh: DAffine3,
        color: Option<Vec3>,
    ) -> Result<()> {
        let first_triangle = self.triangle_count();
        limits::INSTANCES
            .check(self.instances.len() as u64 + 1)
            .map_err(Error::Invalid)?;
        limits::SCENE_TRIANGLES
            .check(u64::from(first_triangle) + mesh.triangles.len() as u64)
            .map_err(Error::Invalid)?;
        require!(
            !mesh.triangles.is_empty(),
            "a mesh needs at least one triangle"
        );
        let corners = mesh
            .bounds
            .corners()
            .map(|corner| world_from_mesh.transform_point3(corner));
        require!(
            corners.iter().all(|corner| corner.as_vec3().is_finite()),
            "the transform takes the mesh out of the range of numbers"
        );

        let turns = world_from_mesh
            .matrix3
            .to_cols_array()
            .iter()
            .filter(|entry| **entry != 0.0)
            .count()
            > 3;
        self.bounds = self.bounds.union(if !turns {
            Bounds::around(corners)
        } else {
            Bounds::around(
                mesh.positions
                    .iter()
                    .map(|position| world_from_mesh.transform_point3(position.as_dvec3())),
            )
        });
        let index = self
            .meshes
            .iter()
            .rposition(|known| Arc::ptr_eq(known, mesh))
            .unwrap_or_else(|| {
                self.meshes.push(mesh.clone());
                self.meshes.len() - 1
            });
        self.instances.push(Instance {
            mesh: index,
            world_from_mesh,
            color,
            first_triangle,
        });
        Ok(())
    }

    /// The box around everything.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The number of triangles, with a mesh counted each time that it is placed.
    pub fn triangle_count(&self) -> u32 {
        self.instances.last().map_or(0, |last| {
            last.first_triangle + self.mesh_of(last).triangles.len() as u32
        })
    }

    /// What was skipped or repaired in reading, each once.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.warnings.clone();
        for mesh in &self.meshes {
            warnings.merge(&mesh.warnings);
        }
        warnings.lines().collect()
    }

    /// The same camera, moved to where it sees everything however that is turned.
    pub(crate) fn framed(&self, camera: Camera, size: glam::UVec2) -> Camera {
        const MOST_VERTICES_TO_MEASURE: usize = 1 << 22;
        let centre = self.bounds.centre();
        let of_box = radius(self.bounds);
        let reach = |instance: &Instance| {
            let points = self
                .mesh_of(instance)
                .positions
                .iter()
                .map(|point| instance.world_from_mesh.transform_point3(point.as_dvec3()));
            points
                .fold(0.0, |farthest: f64, point| {
                    farthest.max(point.distance_squared(centre))
                })
                .sqrt()
        };
        let is_small = self
            .instances
            .iter()
            .map(|instance| self.mesh_of(instance).positions.len())
            .sum::<usize>()
            <= MOST_VERTICES_TO_MEASURE;
        let measured = is_small.then(|| self.instances.iter().map(reach).fold(0.0, f64::max));
        camera.framed(
            centre,
            measured
                .filter(|&reach| reach > 0.0)
                .map_or(of_box, |reach| reach.min(of_box)),
            size,
        )
    }

    pub(crate) fn require_triangles(&self) -> Result<()> {
        require!(!self.instances.is_empty(), "the scene is empty");
        Ok(())
    }

    #[inline]
    pub(crate) fn mesh_of(&self, instance: &Instance) -> &Mesh {
        &self.meshes[instance.mesh]
    }

    /// The instance that holds a triangle of the scene.
    #[inline]
    pub(crate) fn instance_of(&self, triangle: u32) -> usize {
        self.instances
            .partition_point(|instance| instance.first_triangle <= triangle)
            - 1
    }

    pub(crate) fn world_from_local(&self, instance: &Instance) -> DAffine3 {
        instance.world_from_mesh * self.mesh_of(instance).local_space().mesh_from_local()
    }

    /// Every triangle's number and its corners in the world, wound so that fronts stay fronts.
    pub(crate) fn world_triangles(&self) -> impl ParallelIterator<Item = (u32, [DVec3; 3])> {
        self.instances.par_iter().flat_map(|instance| {
            let mesh = self.mesh_of(instance);
            let is_mirrored = instance.is_mirrored();
            (0..mesh.triangles.len())
                .into_par_iter()
                .with_min_len(256)
                .map(move |triangle| {
                    let [a, b, c] = mesh
                        .exact_corners(triangle)
                        .map(|corner| instance.world_from_mesh.transform_point3(corner));
                    (
                        instance.first_triangle + triangle as u32,
                        if is_mirrored { [a, c, b] } else { [a, b, c] },
                    )
                })
        })
    }

    /// In the mesh's own order.
    pub(crate) fn world_corners(&self, triangle: u32) -> [DVec3; 3] {
        let instance = &self.instances[self.instance_of(triangle)];
        self.mesh_of(instance)
            .exact_corners((triangle - instance.first_triangle) as usize)
            .map(|corner| instance.world_from_mesh.transform_point3(corner))
    }

    /// The sum over all instances of a figure that each mesh has.
    pub(crate) fn total(&self, by_mesh: &[usize]) -> usize {
        self.instances
            .iter()
            .map(|instance| by_mesh[instance.mesh])
            .sum()
    }

    #[inline]
    pub(crate) fn paint(&self, instance: &Instance, material: Option<u32>) -> Paint<'_> {
        let mesh = self.mesh_of(instance);
        let material = material.map(|index| &mesh.materials[index as usize]);
        let if_mapped = |map| Option::filter(map, |_| !mesh.uvs.is_empty());
        let texture = if_mapped(self.texture.as_ref().or_else(|| material?.texture.as_ref()));
        let normal_map = if_mapped(
            self.normal_map
                .as_ref()
                .or_else(|| material?.normal_map.as_ref()),
        );
        let own_color = material
            .and_then(|material| material.color)
            .filter(|_| self.texture.is_none() || texture.is_none());
        let neutral = if texture.is_some() || !mesh.colors.is_empty() {
            Vec3::ONE
        } else {
            PLAIN_COLOR
        };
        Paint {
            color: instance.color.or(own_color).unwrap_or(neutral),
            texture,
            normal_map,
        }
    }

    /// The colour of a triangle of the scene at a point, given by the weights of its corners.
    pub(crate) fn color_at(&self, triangle: u32, weights: Vec3) -> Vec3 {
        let instance = &self.instances[self.instance_of(triangle)];
        let mesh = self.mesh_of(instance);
        let triangle = triangle - instance.first_triangle;
        let paint = self.paint(instance, mesh.material_of(triangle));
        let corners = mesh.triangles[triangle as usize].map(|vertex| vertex as usize);
        let mut color = paint.color;
        if !mesh.colors.is_empty() {
            color *= (0..3)
                .map(|k| mesh.colors[corners[k]] * weights[k])
                .sum::<Vec3>();
        }
        if let Some(texture) = paint.texture {
            color *= texture
                .sample((0..3).map(|k| mesh.uvs[corners[k]] * weights[k]).sum())
                .truncate();
        }
        color
    }

    /// Each mesh with normals, and with tangents of this kind if it has a normal map.
    pub(crate) fn shaded_meshes(&self, tangents: Tangents) -> Vec<ShadedMesh> {
        let shade = |mesh: &Arc<Mesh>| {
            let is_mapped = self.normal_map.is_some()
                || mesh
                    .materials
                    .iter()
                    .any(|material| material.normal_map.is_some());
            ShadedMesh::new(mesh, if is_mapped { tangents } else { Tangents::None })
        };
        self.meshes.par_iter().map(shade).collect()
    }
}
