//! Exports the triangles that the tessellator really made. They are captured by transform feedback, in batches of
//! bounded size.

use std::collections::HashMap;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, UVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::frame::PatchGroup;
use super::tessellator::{STAGES, Tessellator};
use crate::base::cache::get_or_make;
use crate::base::error::require;
use crate::base::progress::Progress;
use crate::base::{limits, memory};
use crate::gpu::{Buffer, DrawState, Framebuffer, Geometry, GpuInstance, Pass, Program};
use crate::mesh::adjacency::is_collapsed;
use crate::mesh::material::Mixing;
use crate::mesh::normals::normal_matrix;
use crate::mesh::topology::Analysis;
use crate::mesh::weld;
use crate::picture::srgb;
use crate::scene::View;
use crate::scene::paint::Paint;
use crate::tessellate::levels::{Batch, Levels, VERTICES_A_BATCH, batches, triangles_at};
use crate::tessellate::octants::Destination;
use crate::tessellate::original;
use crate::tessellate::settings::Settings;
use crate::{Camera, Error, Material, Mesh, Result};

/// The capacity of the capture buffer, in triangles. A tessellated patch has fewer than twice as many triangles as
/// vertices.
const BATCH_TRIANGLES: u64 = 2 * VERTICES_A_BATCH;

/// An exported triangle has three indices, and half a vertex with a position and a normal. Welding copies them once.
const LEAST_BYTES_A_TRIANGLE: u64 = 2 * (12 + 24 / 2);

/// The outputs of `tessellate/evaluate.glsl` that are recorded, in this order.
const OUTPUTS: [&std::ffi::CStr; 5] = [
    c"point_position",
    c"point_normal",
    c"point_uv",
    c"point_color",
    c"gl_Position",
];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct CapturedVertex {
    position: Vec3,
    normal: Vec3,
    uv: Vec2,
    color: Vec3,
    clip: [f32; 4],
}

/// How far `gl_Position` may lie from `point_position` through rounding alone, as a fraction of the distance from the eye
/// and the mesh's size.
const PROJECTION_ROUNDING: f64 = 1e-5;

impl Tessellator {
    /// The whole tessellated scene as one welded mesh with its materials, whether or not it is in view. The camera and
    /// the picture's size matter only to levels that depend on them.
    pub fn capture(&mut self, settings: &Settings, camera: &Camera, size: UVec2) -> Result<Mesh> {
        self.capture_with_progress(settings, camera, size, &Progress::default())
    }

    /// The instances to export, in the scene's order.
    fn exported_instances(&self) -> Vec<GpuInstance> {
        if self.is_octants {
            self.instances.all.clone()
        } else {
            GpuInstance::all_of(&self.scene)
        }
    }

    /// For each patch of a group, the largest number of segments on any of its edges.
    fn segments_by_patch(
        &self,
        instance: &GpuInstance,
        group: &PatchGroup,
        levels: &Levels,
        view: &View,
    ) -> Vec<u32> {
        let view_from_local = instance.view_from_local(view);
        let (patches, _) = &self.meshes[instance.mesh];
        let corners = &patches.corners[group.patches.start as usize..group.patches.end as usize];
        corners
            .par_iter()
            .map(|patch| levels.segments_of_patch(patch, view_from_local))
            .collect()
    }

    /// Returns an estimate of the export's triangle count, or an error if that is past the limit.
    pub(crate) fn check_export_size(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
    ) -> Result<u64> {
        self.prepare(settings)?;
        let view = self.view(settings, camera, size)?;
        let levels = self.levels(settings, &view)?;
        let mut total = 0;
        for instance in self.exported_instances() {
            for group in self.groups(instance.mesh, settings, Destination::Mesh) {
                let segments = self.segments_by_patch(&instance, &group, &levels, &view);
                total += segments.into_iter().map(triangles_at).sum::<u64>();
            }
        }
        limits::EXPORT_TRIANGLES.check(total).map_err(|cause| {
            Error::invalid(format!("{cause}; lower --level or raise --edge-pixels"))
        })?;
        Ok(total)
    }

    /// Like [`Self::capture`], but reports its progress and can be cancelled.
    pub fn capture_with_progress(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
        progress: &Progress,
    ) -> Result<Mesh> {
        self.scene
            .analyse_with_progress(settings.repair, Analysis::Enclosure, progress)?;
        let total = self.check_export_size(settings, camera, size)?;
        memory::require(total * LEAST_BYTES_A_TRIANGLE, "the tessellated mesh")?;
        let stages = &STAGES[settings.spacing as usize][..3];
        let program = get_or_make(&mut self.capturing[settings.spacing as usize], || {
            Program::capturing(&self.gpu, stages, &OUTPUTS)
        })?
        .clone();
        // An edited shader may read all that it gets in a picture.
        let textures = program
            .is_edited()
            .then(|| self.textures_for(settings))
            .transpose()?;
        let view = self.view(settings, camera, size)?;
        let levels = self.levels(settings, &view)?;
        let nowhere = Framebuffer::new(&self.gpu, "capture", UVec2::ONE, 1, &[])?;
        let buffer = Buffer::zeroed(
            &self.gpu,
            "captured triangles",
            BATCH_TRIANGLES as usize * size_of::<[CapturedVertex; 3]>(),
        )?;

        let mut mesh = Mesh {
            origin: self.scene.bounds().origin(),
            ..Mesh::default()
        };
        let mut materials = ExportedMaterials::default();
        progress.begin("capturing", total.div_ceil(BATCH_TRIANGLES) as usize);
        let mut pass = program.bind(&nowhere, DrawState::OPAQUE);
        levels.set_uniforms(pass.view(&view).uniform("culls_patches", false));
        for instance in self.exported_instances() {
            let (_, geometry) = &self.meshes[instance.mesh];
            pass.placed(&view, &instance).judged_one(&view, &instance);
            for mut group in self.groups(instance.mesh, settings, Destination::Mesh) {
                group.choose_surface(&mut pass);
                group.paint.color = instance.color.unwrap_or(group.paint.color);
                if let Some(textures) = &textures {
                    pass.paint(group.paint, textures);
                }
                // The octants' colours only tell the two apart.
                if !self.is_octants {
                    mesh.use_material(mesh.triangles.len(), materials.index_of(group.paint));
                }
                let segments = self.segments_by_patch(&instance, &group, &levels, &view);
                let single_patches = group.patches.clone().map(|patch| patch..patch + 1);
                for batch in batches(single_patches.zip(segments)) {
                    progress.step()?;
                    let mut triangles = self.capture_batch(&mut pass, geometry, batch, &buffer)?;
                    if program.is_edited() {
                        move_to_drawn_positions(triangles.as_flattened_mut(), &view, &instance);
                    }
                    mesh.append(&self.batch_mesh(&triangles, &instance, group.paint));
                }
            }
        }
        mesh.materials = Arc::new(materials.all);
        if self
            .scene
            .meshes
            .iter()
            .all(|mesh| mesh.mixing == Mixing::Linear)
        {
            mesh.mixing = Mixing::Linear;
        }
        for warning in self
            .warnings()
            .into_iter()
            .chain(self.warning_of_edits(settings))
        {
            mesh.warnings.add(warning);
        }
        finish(mesh)
    }

    /// The warning for edited shaders that shape the picture, and take no part in an export.
    fn warning_of_edits(&self, settings: &Settings) -> Option<String> {
        let has_edited = |stages| self.gpu.shaders().has_edited(stages);
        let own_stages = &STAGES[settings.spacing as usize];
        if self.is_octants
            && original::can_draw(settings)
            && (has_edited(&original::STAGES[..4]) || has_edited(&own_stages[..3]))
        {
            return Some(
                "the picture is drawn with tessellate/original/ and the export is made with tessellate/evaluate.glsl, \
                 so an edit shows in only one of them; leave out --original".into(),
            );
        }
        has_edited(&own_stages[3..4]).then(|| {
            "an export is captured before the geometry shader, so it lacks your edits to tessellate/wire.geom".into()
        })
    }

    fn capture_batch(
        &self,
        pass: &mut Pass,
        geometry: &Geometry,
        batch: Batch,
        buffer: &Buffer,
    ) -> Result<Vec<[CapturedVertex; 3]>> {
        let written = pass.capture(geometry, batch.patches, buffer)?;
        require!(
            written < BATCH_TRIANGLES,
            "the control shader sets higher levels than the settings allow, \
             so its triangles cannot all be captured"
        );
        let mut triangles = vec![[CapturedVertex::zeroed(); 3]; written as usize];
        buffer.read(&mut triangles)?;
        self.gpu.finish()?;
        Ok(triangles)
    }

    fn batch_mesh(
        &self,
        triangles: &[[CapturedVertex; 3]],
        instance: &GpuInstance,
        paint: Paint,
    ) -> Mesh {
        // The report lowers the octants only for its picture, so an export leaves them at the origin.
        let world_from_local = if self.is_octants {
            DAffine3::IDENTITY
        } else {
            instance.world_from_local
        };
        let points = triangles.as_flattened();
        let for_normals = normal_matrix(world_from_local.matrix3).as_mat3();
        let meshes = &self.scene.meshes;
        let has_uvs = meshes.iter().any(|mesh| !mesh.uvs.is_empty());
        let has_colors = meshes.iter().any(|mesh| !mesh.colors.is_empty());
        let mut mesh = Mesh {
            origin: self.scene.bounds().origin(),
            triangles: weld::separate_triangles(triangles.len()),
            ..Mesh::default()
        };
        for point in points {
            let position = world_from_local.transform_point3(point.position.as_dvec3());
            mesh.positions.push((position - mesh.origin).as_vec3());
            mesh.normals
                .push((for_normals * point.normal).normalize_or(Vec3::Z));
            if has_uvs {
                mesh.uvs.push(point.uv);
            }
            if has_colors {
                mesh.colors.push(match paint.mixing {
                    Mixing::Srgb => point.color,
                    Mixing::Linear => srgb::from_linear(point.color),
                });
            }
        }
        if world_from_local.matrix3.determinant() < 0.0 {
            for triangle in &mut mesh.triangles {
                triangle.swap(1, 2);
            }
        }
        mesh.merge_equal_vertices();
        mesh
    }
}

/// Moves each point to where it was drawn. An edited shader may displace `gl_Position`, and leave `point_position` as it
/// was.
fn move_to_drawn_positions(points: &mut [CapturedVertex], view: &View, instance: &GpuInstance) {
    let view_from_local = instance.view_from_local(view);
    let local_from_clip = (view.clip_from_view * view_from_local).inverse();
    let eye_distance = view_from_local.inverse().w_axis.truncate().length();
    let tolerance = PROJECTION_ROUNDING * (1.0 + eye_distance);
    for point in points {
        let drawn = local_from_clip * Vec4::from(point.clip).as_dvec4();
        let drawn = drawn.truncate() / drawn.w;
        if drawn.distance(point.position.as_dvec3()) > tolerance {
            point.position = drawn.as_vec3();
        }
    }
}

/// The export's materials: one for each distinct combination of material, colour and maps in the scene.
#[derive(Default)]
struct ExportedMaterials {
    all: Vec<Material>,
    /// Indices into `all`. The key is the source material, the bits of the colour, and the number of texture maps,
    /// which differs between meshes with and without texture coordinates.
    indices: HashMap<(*const Material, [u32; 3], usize), u32>,
}

impl ExportedMaterials {
    fn index_of(&mut self, paint: Paint) -> Option<u32> {
        if paint.is_bare() {
            return None;
        }
        let key = (
            &raw const *paint.material,
            weld::key_of(paint.color.to_array()),
            paint.maps().count(),
        );
        let index = self.indices.entry(key).or_insert_with(|| {
            self.all.push(paint.to_material());
            self.all.len() as u32 - 1
        });
        Some(*index)
    }
}

/// Welds the captured mesh and removes its collapsed triangles. Fractional spacing makes segments too short for single
/// precision, and leaving out the triangles on them keeps the surface closed.
fn finish(mut mesh: Mesh) -> Result<Mesh> {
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
    require!(
        mesh.has_finite_positions(),
        "the evaluation shader made a position that is not a finite number"
    );
    mesh.drop_unused_vertices();
    Ok(mesh.with_bounds())
}
