//! A scene: its meshes, their instances, and the textures that override their materials.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3, Vec4};
use rayon::prelude::*;

use super::camera::{Camera, Up};
use super::lighting::Environment;
use crate::base::cache::SharedCache;
use crate::base::error::require;
use crate::base::limits;
use crate::base::warnings::Warnings;
use crate::mesh::assembly::{Assembly, Placement};
use crate::mesh::material::Mapping;
use crate::mesh::search::BoxTree;
use crate::mesh::shaded::{ShadedMesh, Tangents};
use crate::mesh::{Bounds, Mesh};
use crate::settings::{ABOVE_ZERO, Surroundings};
use crate::{Color, Error, HeightMap, Picture, Repair, Result, picture};

/// One or more meshes, each placed once or many times. Clones share the meshes.
///
/// Triangles are numbered through the whole scene, in the order in which the meshes were placed.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub(crate) meshes: Vec<Arc<Mesh>>,
    pub(crate) instances: Vec<Instance>,
    /// The names of the objects that [`Self::from_objects`] has made, each of a group of consecutive instances. They
    /// come before all other objects.
    pub(crate) group_names: Vec<Arc<str>>,
    pub(crate) bounds: Bounds,
    pub(crate) background: Option<Vec4>,
    pub(crate) camera: Option<Camera>,
    /// A texture that overrides every material's colour and texture.
    pub(crate) texture: Option<Arc<Picture>>,
    /// A normal map that overrides every material's normal map.
    pub(crate) normal_map: Option<Arc<Picture>>,
    /// The heights by which tessellation displaces the surface.
    pub(crate) height_map: Option<Arc<HeightMap>>,
    pub(crate) environment: Environment,
    /// The format of the mesh file that the scene was loaded from. `None` for a scene file, or a scene built in code.
    pub(crate) format: Option<&'static str>,
    pub(crate) is_z_up: bool,
    pub(crate) sources: Vec<PathBuf>,
    pub(crate) warnings: Warnings,
    /// The cache behind [`Self::tree`], which clones share until one of them gains an instance.
    pub(crate) tree: Arc<SharedCache<BoxTree>>,
}

/// One placement of a mesh in a scene.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance {
    /// The instance's mesh, as an index into [`Scene::meshes`].
    pub mesh: usize,
    /// The transform from the mesh's coordinates to the world's.
    pub world_from_mesh: DAffine3,
    /// A colour that overrides the materials' colours: red, green and blue from 0 to 1.
    pub color: Option<Vec3>,
    /// The scene-wide index of the instance's first triangle.
    pub first_triangle: u32,
    /// The name of the node or object that the instance comes from.
    pub(super) name: Option<Arc<str>>,
    /// An index into `Scene::group_names`.
    pub(super) group: Option<u32>,
}

impl Instance {
    /// Whether the transform mirrors the mesh, which reverses the winding of its triangles.
    pub(crate) fn is_mirrored(&self) -> bool {
        self.world_from_mesh.matrix3.determinant() < 0.0
    }
}

fn checked_map(map: Option<Arc<Picture>>) -> Result<Option<Arc<Picture>>> {
    if let Some(map) = &map {
        picture::check_size(map.size())?;
    }
    Ok(map)
}

impl From<Mesh> for Scene {
    fn from(mesh: Mesh) -> Self {
        let instance = Instance {
            mesh: 0,
            world_from_mesh: DAffine3::IDENTITY,
            color: None,
            first_triangle: 0,
            name: None,
            group: None,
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
    /// Adds an instance of a mesh, in the mesh's own colours or in `color`. Instances of the same `Arc` share the
    /// mesh's memory.
    pub fn add(
        &mut self,
        mesh: &Arc<Mesh>,
        world_from_mesh: DAffine3,
        color: Option<Color>,
    ) -> Result<()> {
        let known = self
            .meshes
            .iter()
            .rposition(|known| Arc::ptr_eq(known, mesh));
        let placement = Placement {
            mesh: known.unwrap_or(self.meshes.len()),
            world_from_mesh,
            name: None,
        };
        if known.is_none() {
            self.meshes.push(mesh.clone());
        }
        let placed = self.place(placement, color.map(|color| color.to_vec4().truncate()));
        if placed.is_err() && known.is_none() {
            self.meshes.pop();
        }
        placed
    }

    /// Adds a file's meshes to the scene, without instances. Returns the file's placements, with their mesh indices
    /// converted to the scene's.
    pub(crate) fn adopt(&mut self, assembly: Assembly) -> Vec<Placement> {
        let mut placements = assembly.placements;
        for placement in &mut placements {
            placement.mesh += self.meshes.len();
        }
        self.meshes
            .extend(assembly.meshes.into_iter().map(Arc::new));
        placements
    }

    pub(crate) fn place(&mut self, placement: Placement, color: Option<Vec3>) -> Result<()> {
        self.place_in_group(placement, color, None)
    }

    pub(super) fn place_in_group(
        &mut self,
        placement: Placement,
        color: Option<Vec3>,
        group: Option<u32>,
    ) -> Result<()> {
        let mesh = &self.meshes[placement.mesh];
        let world_from_mesh = placement.world_from_mesh;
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

        // The bounds of a rotated bounding box are too loose, so a rotated mesh is measured from its vertices.
        let entries = world_from_mesh.matrix3.to_cols_array();
        let is_turned = entries.iter().filter(|entry| **entry != 0.0).count() > 3;
        let loose = Bounds::around(corners);
        if !is_turned {
            self.bounds = self.bounds.union(loose);
        } else if self.bounds.union(loose) != self.bounds {
            self.bounds = mesh.extend_bounds(self.bounds, &world_from_mesh);
        }
        self.tree = Arc::default();

        self.instances.push(Instance {
            mesh: placement.mesh,
            world_from_mesh,
            color,
            first_triangle,
            name: placement.name,
            group,
        });
        Ok(())
    }

    /// The same scene with other meshes in the place of its own, one for one.
    pub(crate) fn with_meshes(&self, meshes: Vec<Arc<Mesh>>) -> Result<Self> {
        let mut scene = Self {
            meshes,
            instances: Vec::new(),
            bounds: Bounds::default(),
            ..self.clone()
        };
        for instance in &self.instances {
            scene.place_like(
                instance,
                instance.mesh,
                instance.world_from_mesh,
                instance.group,
            )?;
        }
        Ok(scene)
    }

    /// The distinct meshes. Each is listed once, however many instances it has.
    pub fn meshes(&self) -> &[Arc<Mesh>] {
        &self.meshes
    }

    /// The instances of the meshes, in the order in which their triangles are numbered.
    pub fn instances(&self) -> &[Instance] {
        &self.instances
    }

    /// The camera that the scene's file gives.
    pub fn camera(&self) -> Option<Camera> {
        self.camera
    }

    /// The axis that the scene's file has as up: z for 3MF, what a COLLADA file says, and otherwise y.
    pub fn up(&self) -> Up {
        if self.is_z_up { Up::Z } else { Up::Y }
    }

    /// The background that the scene's file gives.
    pub fn background(&self) -> Option<Color> {
        self.background.map(Color::from_vec4)
    }

    /// The scene's background, or else the original programs' 0.1 grey, rounded down as a cast in C++ does.
    pub(crate) fn truncated_background(&self) -> Color {
        let channels = self.background.unwrap_or(Vec3::splat(0.1).extend(1.0));
        Color((channels * 255.0).to_array().map(|level| level as u8))
    }

    /// The files that the scene was read from: the main file, and those that it refers to, directly or indirectly.
    pub fn sources(&self) -> &[PathBuf] {
        &self.sources
    }

    /// Overrides every material's colour and texture with this texture. `None` removes the override.
    pub fn set_texture(&mut self, texture: Option<Arc<Picture>>) -> Result<()> {
        self.texture = checked_map(texture)?;
        Ok(())
    }

    /// Overrides every material's normal map with this tangent-space normal map. `None` removes the override.
    pub fn set_normal_map(&mut self, normal_map: Option<Arc<Picture>>) -> Result<()> {
        self.normal_map = checked_map(normal_map)?;
        Ok(())
    }

    /// Sets the heights by which [tessellation](crate::tessellate) displaces the surface. The other techniques ignore
    /// them.
    pub fn set_height_map(&mut self, height_map: Option<Arc<HeightMap>>) {
        self.height_map = height_map;
    }

    /// Sets the light from all around that physically based shading reflects. It starts as the studio.
    pub fn set_environment(&mut self, environment: Environment) {
        self.environment = environment;
    }

    /// What the automatic values of settings need to know of the scene.
    pub(crate) fn surroundings(&self) -> Surroundings {
        Surroundings {
            longest_side: self.bounds.size().max_element().max(ABOVE_ZERO),
            triangles: self.triangle_count(),
            sharpest_crease: self
                .meshes
                .iter()
                .map(|mesh| mesh.creases.highest_finite())
                .fold(0.0, f32::max),
            has_height_map: Some(self.height_map.is_some()),
            ..Surroundings::UNKNOWN
        }
    }

    /// The bounding box of all instances, in world coordinates.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The number of triangles, with a mesh counted each time that it is placed.
    pub fn triangle_count(&self) -> u32 {
        self.instances.last().map_or(0, |last| {
            last.first_triangle + self.mesh_of(last).triangles.len() as u32
        })
    }

    /// Warnings about what was skipped or repaired during loading, without duplicates. Textures are decoded when they
    /// are first drawn, so one whose file looks whole and is not adds its warning only then.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.warnings.clone();
        for mesh in &self.meshes {
            warnings.merge(&mesh.warnings);
        }
        let has_own_maps = self.texture.is_some() || self.normal_map.is_some();
        if has_own_maps && self.meshes.iter().all(|mesh| mesh.uvs.is_empty()) {
            warnings.add(
                "the mesh has no texture coordinates, so --texture and --normal-map have no effect",
            );
        }
        warnings
            .lines()
            .chain(self.warnings_of_late_textures())
            .collect()
    }

    pub(crate) fn require_triangles(&self) -> Result<()> {
        require!(self.triangle_count() > 0, "the scene is empty");
        Ok(())
    }

    #[inline]
    pub(crate) fn mesh_of(&self, instance: &Instance) -> &Mesh {
        &self.meshes[instance.mesh]
    }

    /// The index of the instance that a triangle belongs to, given the triangle's scene-wide index.
    #[inline]
    pub(crate) fn instance_of(&self, triangle: u32) -> usize {
        self.instances
            .partition_point(|instance| instance.first_triangle <= triangle)
            - 1
    }

    /// The box tree of the instances, built on first use. Its boxes are those of [`Self::box_of`].
    pub(crate) fn tree(&self) -> &BoxTree {
        self.tree.get_or_make(|| {
            let box_of = |index: u32| self.box_of(&self.instances[index as usize]);
            BoxTree::new(0..self.instances.len() as u32, box_of)
        })
    }

    /// A box in world coordinates that holds an instance, however its vertices were rounded.
    pub(crate) fn box_of(&self, instance: &Instance) -> Bounds {
        let mesh = self.mesh_of(instance);
        let bounds = mesh.bounds.transformed(&instance.world_from_mesh);
        bounds.grown(mesh.slack_after(&instance.world_from_mesh))
    }

    /// An instance's transform to world coordinates, for positions that are relative to its mesh's origin.
    pub(crate) fn world_from_offset(&self, instance: &Instance) -> DAffine3 {
        instance.world_from_mesh * DAffine3::from_translation(self.mesh_of(instance).origin)
    }

    pub(crate) fn world_from_local(&self, instance: &Instance) -> DAffine3 {
        instance.world_from_mesh * self.mesh_of(instance).local_space().mesh_from_local()
    }

    /// Every triangle's scene-wide index and its corners in world coordinates. The corners of mirrored instances are
    /// reordered, so that front faces stay counter-clockwise.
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

    /// A triangle's corners in world coordinates, in the mesh's own order even if the instance is mirrored.
    pub(crate) fn world_corners(&self, triangle: u32) -> [DVec3; 3] {
        let instance = &self.instances[self.instance_of(triangle)];
        self.corners_in(instance, triangle - instance.first_triangle)
    }

    /// Like [`Self::world_corners`], for the triangle with this index in an instance's mesh.
    pub(crate) fn corners_in(&self, instance: &Instance, triangle: u32) -> [DVec3; 3] {
        self.mesh_of(instance)
            .exact_corners(triangle as usize)
            .map(|corner| instance.world_from_mesh.transform_point3(corner))
    }

    /// How far apart, in the world, rounding may have moved two faces that were meant to touch.
    pub(crate) fn slack(&self) -> f64 {
        let of_instance = |instance: &Instance| {
            self.mesh_of(instance)
                .slack_after(&instance.world_from_mesh)
        };
        self.instances.iter().map(of_instance).fold(0.0, f64::max)
    }

    /// Sums a per-mesh count over all instances. `of_mesh` gives the count for a mesh index.
    pub(crate) fn total(&self, of_mesh: impl Fn(usize) -> usize) -> usize {
        self.instances
            .iter()
            .map(|instance| of_mesh(instance.mesh))
            .sum()
    }

    /// Prepares each mesh for shading: with normals, and with tangents of the given kind if it has a normal map.
    pub(crate) fn shaded_meshes(&self, tangents: Tangents, repair: Repair) -> Vec<ShadedMesh> {
        let shade = |mesh: &Arc<Mesh>| {
            let normal_mapping = |triangle| {
                let paint = self.paint_of_mesh(mesh, mesh.material_of(triangle));
                paint.normal_map.map(|map| *map.mapping)
            };
            let mut shaded = ShadedMesh::new(mesh, repair);
            if mesh
                .parts()
                .any(|(part, _)| normal_mapping(part.start).is_some())
            {
                shaded.add_tangents(tangents, |triangle| {
                    normal_mapping(triangle).unwrap_or(Mapping::PLAIN)
                });
            }
            shaded
        };
        self.meshes.par_iter().map(shade).collect()
    }
}
