//! Joins tessellated pieces, from the CPU or the GPU, into one mesh in world space with its materials.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Mat3A, Vec3A};
use rayon::prelude::*;

use super::displacement::displace;
use super::levels::Levels;
use super::model::{Model, PatchGroup};
use super::octants::Destination;
use super::settings::Settings;
use super::shape::{Recipe, Shape};
use crate::base::error::require;
use crate::base::{limits, memory};
use crate::mesh::adjacency::is_collapsed;
use crate::mesh::material::Mixing;
use crate::mesh::normals::normal_matrix;
use crate::mesh::{Saving, weld};
use crate::picture::srgb;
use crate::scene::View;
use crate::scene::flattened::ExportedMaterials;
use crate::{Error, Mesh, Result};

/// An exported triangle has three indices, and half a vertex with a position and a normal. Welding copies them once.
const LEAST_BYTES_A_TRIANGLE: u64 = 2 * (12 + 24 / 2);

/// Normals, texture coordinates and colours that differ by less than this differ only by rounding.
const ATTRIBUTE_ROUNDING: f32 = 1e-3;

pub struct Export<'a> {
    model: &'a Model,
    mesh: Mesh,
    materials: ExportedMaterials,
    /// The export's object for each of the scene's.
    objects: HashMap<u32, u32>,
    first_objects: Vec<u32>,
}

/// Returns an estimate of an export's triangle count, or an error if that is too many.
pub fn checked_size(
    model: &Model,
    shapes: &[Shape],
    settings: &Settings,
    levels: &Levels,
    view: &View,
) -> Result<u64> {
    let mut total = 0;
    for instance in model.instances(settings) {
        let shape = &shapes[instance.mesh];
        for group in model.groups(instance.mesh, shape, settings, Destination::Mesh) {
            let sizes = shape.sizes(group.patches, levels, instance.view_from_local(view));
            total += sizes.iter().map(|size| size.triangles).sum::<u64>();
        }
    }
    limits::EXPORT_TRIANGLES.check(total).map_err(|cause| {
        Error::invalid(format!("{cause}; lower --level or raise --edge-pixels"))
    })?;
    memory::require(total * LEAST_BYTES_A_TRIANGLE, "the tessellated mesh")?;
    Ok(total)
}

impl<'a> Export<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mesh = Mesh {
            origin: model.scene.bounds().origin(),
            ..Mesh::default()
        };
        Self {
            model,
            mesh,
            materials: ExportedMaterials::default(),
            objects: HashMap::new(),
            first_objects: model.scene.first_objects(),
        }
    }

    /// Gives a group's material and object to the triangles that start `offset` after the present last one.
    pub fn begin_group(&mut self, instance: usize, group: &PatchGroup, offset: u32) {
        // The octants' colours only tell the two apart.
        if self.model.is_octants {
            return;
        }
        let scene = &self.model.scene;
        let first = self.mesh.triangles.len() + offset as usize;
        let mut paint = group.paint;
        paint.color = scene.instances[instance].color.unwrap_or(paint.color);
        self.mesh
            .use_material(first, self.materials.index_of(paint));

        let Some(object) = group.look.object.filter(|_| scene.has_objects()) else {
            return;
        };
        let object_in_scene = match scene.object_count(&scene.instances[instance]) {
            1 => self.first_objects[instance],
            _ => self.first_objects[instance] + object,
        };
        match self.objects.get(&object_in_scene) {
            Some(&known) => self.mesh.objects.resume(first, known),
            None => {
                let name = scene.object_name(&scene.instances[instance], object as usize);
                self.objects
                    .insert(object_in_scene, self.mesh.objects.begin(first, name.into()));
            }
        }
    }

    /// Adds a piece of an instance. It is in local space, and has its colours as they are mixed.
    pub fn append(&mut self, mut piece: Mesh, instance: usize) {
        let scene = &self.model.scene;
        let source = scene.mesh_of(&scene.instances[instance]);
        let world_from_local = self.model.exported_from_local(instance);
        let origin = self.mesh.origin;
        piece
            .positions
            .par_iter_mut()
            .with_min_len(1 << 12)
            .for_each(|position| {
                *position =
                    (world_from_local.transform_point3(position.as_dvec3()) - origin).as_vec3();
            });
        let for_normals = Mat3A::from(normal_matrix(world_from_local.matrix3).as_mat3());
        piece
            .normals
            .par_iter_mut()
            .with_min_len(1 << 12)
            .for_each(|normal| {
                *normal = (for_normals * Vec3A::from(*normal))
                    .normalize_or(Vec3A::Z)
                    .into();
            });
        if source.uvs.is_empty() {
            piece.uvs.clear();
        }
        if source.colors.is_empty() {
            piece.colors.clear();
        }
        if source.mixing == Mixing::Linear {
            piece
                .colors
                .par_iter_mut()
                .for_each(|color| *color = srgb::from_linear(*color));
        }
        if world_from_local.matrix3.determinant() < 0.0 {
            piece.polygons.reverse_fans(&mut piece.triangles);
        }
        if !self.mesh.triangles.is_empty() {
            self.mesh.append(&piece);
            return;
        }
        // The first piece is often the whole mesh, and is not copied.
        let Mesh {
            material_runs,
            objects,
            ..
        } = std::mem::take(&mut self.mesh);
        self.mesh = Mesh {
            origin,
            material_runs,
            objects,
            ..piece
        };
    }

    /// The finished mesh, but for its displacement.
    pub fn finish(self, recipe: Recipe) -> Result<Mesh> {
        let Self {
            model,
            mut mesh,
            materials,
            ..
        } = self;
        mesh.materials = Arc::new(materials.all);
        if model
            .scene
            .meshes
            .iter()
            .all(|mesh| mesh.mixing == Mixing::Linear)
        {
            mesh.mixing = Mixing::Linear;
        }
        require!(
            mesh.has_finite_positions(),
            "the evaluation shader made a position that is not a finite number"
        );
        match recipe {
            Recipe::Triangles { .. } => weld_triangles(&mut mesh)?,
            Recipe::Bicubic { .. } => weld_bicubic(&mut mesh),
            Recipe::Refined { .. } => {}
        }
        if !matches!(recipe, Recipe::Triangles { .. }) {
            mesh.saving = Saving::AsModelled;
        }
        Ok(mesh.with_bounds_of_all_vertices())
    }
}

/// The mesh moved by the scene's height map, if there is one, and with these warnings.
pub fn displaced(
    mut mesh: Mesh,
    model: &Model,
    settings: &Settings,
    warnings: Vec<String>,
) -> Result<Mesh> {
    if let Some(map) = &model.scene.height_map {
        mesh = displace(
            mesh,
            map,
            model.displace_scale(settings),
            settings.displace_middle,
        )?;
    }
    for warning in warnings {
        mesh.warnings.add(warning);
    }
    Ok(mesh)
}

/// Welds the mesh and removes its collapsed triangles. Fractional spacing makes segments too short for single
/// precision, and leaving out the triangles on them keeps the surface closed.
fn weld_triangles(mesh: &mut Mesh) -> Result<()> {
    mesh.merge_equal_vertices();
    let welded = mesh.welded_triangles();
    let parts: Vec<_> = mesh.parts().collect();
    let all = std::mem::take(&mut mesh.triangles);
    mesh.material_runs.clear();
    for (triangles, material) in parts {
        mesh.use_material(mesh.triangles.len(), material);
        let kept = triangles.filter(|&triangle| !is_collapsed(welded[triangle as usize]));
        mesh.triangles
            .extend(kept.map(|triangle| all[triangle as usize]));
    }
    require!(
        !mesh.triangles.is_empty(),
        "no triangle is left: all of the mesh's have two corners at one point"
    );
    mesh.drop_unused_vertices();
    Ok(())
}

/// Bicubic patches agree on positions exactly, but on the other attributes only up to rounding.
fn weld_bicubic(mesh: &mut Mesh) {
    let firsts = weld::first_equal_points(&mesh.positions);
    let mut by_position: Vec<u32> = (0..firsts.len() as u32).collect();
    by_position.par_sort_by_key(|&vertex| firsts[vertex as usize]);
    let mut numbers = firsts.clone();
    let mut distinct: Vec<usize> = Vec::new();
    for vertices in by_position.chunk_by(|&a, &b| firsts[a as usize] == firsts[b as usize]) {
        distinct.clear();
        for &vertex in vertices {
            let own = vertex as usize;
            // Texture coordinates are held closer, since a thousandth of a large texture is several pixels.
            let is_alike = |&&other: &&usize| {
                mesh.normals[own].abs_diff_eq(mesh.normals[other], ATTRIBUTE_ROUNDING)
                    && (mesh.uvs.is_empty()
                        || mesh.uvs[own].abs_diff_eq(mesh.uvs[other], ATTRIBUTE_ROUNDING / 100.0))
                    && (mesh.extras.is_empty()
                        || mesh.extras[own]
                            .to_vec3()
                            .abs_diff_eq(mesh.extras[other].to_vec3(), ATTRIBUTE_ROUNDING / 100.0))
                    && (mesh.colors.is_empty()
                        || mesh.colors[own].abs_diff_eq(mesh.colors[other], ATTRIBUTE_ROUNDING))
            };
            let alike = distinct.iter().find(is_alike).copied();
            numbers[own] = alike.unwrap_or(own) as u32;
            distinct.extend(alike.is_none().then_some(own));
        }
    }
    for vertex in mesh.triangles.as_flattened_mut() {
        *vertex = numbers[*vertex as usize];
    }
    mesh.drop_unused_vertices();
}
