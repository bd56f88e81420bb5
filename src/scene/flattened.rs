//! A whole scene as one mesh, for files.

use std::collections::HashMap;
use std::sync::Arc;

use super::paint::Paint;
use super::world::Scene;
use crate::base::{limits, memory};
use crate::mesh::material::Mixing;
use crate::mesh::weld;
use crate::{Error, Material, Mesh, Repair, Result};

/// A triangle has three indices and half a vertex, whose position is held twice more while it is transformed.
const LEAST_BYTES_A_TRIANGLE: u64 = 12 + (12 + 24 + 12) / 2;

impl Scene {
    /// One mesh that looks the same: every instance is copied into the world, and stays an object of its own.
    pub(crate) fn flattened(&self) -> Result<Mesh> {
        self.require_triangles()?;
        let triangle_count = u64::from(self.triangle_count());
        let vertex_count = self.total(|mesh| self.meshes[mesh].most_vertices()) as u64;
        limits::MESH_TRIANGLES
            .check(triangle_count)
            .map_err(Error::Invalid)?;
        limits::MESH_VERTICES
            .check(vertex_count)
            .map_err(Error::Invalid)?;
        memory::require(
            triangle_count * LEAST_BYTES_A_TRIANGLE,
            "the scene as one mesh",
        )?;

        // The whole has one rule for missing normals, so where the parts differ in theirs, each gets normals first.
        let mut meshes = self.meshes.clone();
        if meshes
            .iter()
            .any(|mesh| mesh.missing_normals != self.meshes[0].missing_normals)
        {
            for mesh in &mut meshes {
                *mesh = Arc::new(mesh.with_shading_normals(Repair::On));
            }
        }
        let instances = self.instances.iter();
        let mut whole = Mesh::joined(
            instances.map(|instance| (&*meshes[instance.mesh], instance.world_from_mesh)),
        );
        let is_linear = meshes.iter().all(|mesh| mesh.mixing == Mixing::Linear);
        whole.mixing = if is_linear {
            Mixing::Linear
        } else {
            Mixing::Srgb
        };

        whole.material_runs.clear();
        let mut materials = ExportedMaterials::default();
        let mut last_group = None;
        for instance in &self.instances {
            let mesh = self.mesh_of(instance);
            let first = instance.first_triangle as usize;
            for (triangles, material) in mesh.parts() {
                let paint = self.paint(instance, material);
                // A part without vertex colours has been given white ones if another has any.
                let exported = if whole.colors.is_empty() || paint.has_vertex_colors {
                    materials.index_of(paint)
                } else {
                    Some(materials.index_of_even_bare(paint))
                };
                whole.use_material(first + triangles.start as usize, exported);
            }
            if instance.group.is_some() {
                if last_group != instance.group {
                    whole
                        .objects
                        .begin(first, self.object_name(instance, 0).into());
                }
                last_group = instance.group;
            } else if !mesh.objects.names().is_empty() {
                whole.objects.append(&mesh.objects, first);
            } else if self.has_objects() {
                whole
                    .objects
                    .begin(first, self.object_name(instance, 0).into());
            }
        }
        whole.materials = Arc::new(materials.all);
        Ok(whole.with_bounds())
    }
}

/// An export's materials: one for each distinct combination of material, colour and maps in the scene.
#[derive(Default)]
pub struct ExportedMaterials {
    pub all: Vec<Material>,
    /// Indices into `all`. The key is the source material, the bits of the colour, and the number of texture maps,
    /// which differs between meshes with and without texture coordinates.
    indices: HashMap<(*const Material, [u32; 3], usize), u32>,
}

impl ExportedMaterials {
    pub fn index_of(&mut self, paint: Paint) -> Option<u32> {
        (!paint.is_bare()).then(|| self.index_of_even_bare(paint))
    }

    fn index_of_even_bare(&mut self, paint: Paint) -> u32 {
        let key = (
            &raw const *paint.material,
            weld::key_of(paint.color.to_array()),
            paint.maps().chain(paint.finish_maps()).count(),
        );
        let index = self.indices.entry(key).or_insert_with(|| {
            self.all.push(paint.to_material());
            self.all.len() as u32 - 1
        });
        *index
    }
}
