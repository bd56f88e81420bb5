//! Exports the triangles that the tessellator really made. They are captured by transform feedback, in batches of
//! bounded size.

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2, Vec3, Vec4};

use super::stages::{CAPTURED, capture_stages};
use super::tessellator::{ProgramUse, Tessellator};
use super::uploads::ShapeBuffers;
use crate::base::error::require;
use crate::base::progress::Progress;
use crate::gpu::{Buffer, DrawState, Framebuffer, GpuInstance, Pass, Program};
use crate::mesh::weld;
use crate::scene::View;
use crate::tessellate::export::{self, Export};
use crate::tessellate::levels::{Batch, VERTICES_A_BATCH, batches};
use crate::tessellate::model::Use;
use crate::tessellate::octants::Destination;
use crate::tessellate::point::{NO_EXTRAS, Point, mesh_of_cells, mesh_of_triangles};
use crate::tessellate::settings::{MOST_LEVEL, Settings};
use crate::{Camera, Mesh, Result};

/// The capacity of the capture buffer, in triangles. A tessellated patch has fewer than twice as many triangles as
/// vertices.
const BATCH_TRIANGLES: u64 = 2 * VERTICES_A_BATCH;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct CapturedVertex {
    position: Vec3,
    normal: Vec3,
    uv: Vec2,
    color: Vec3,
    clip: [f32; 4],
}

impl CapturedVertex {
    fn point(self) -> Point {
        Point {
            position: self.position,
            normal: self.normal,
            uv: self.uv,
            color: self.color,
            extras: NO_EXTRAS,
        }
    }
}

/// A vertex of a bicubic patch, with its u and v and the patch's number.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PlacedVertex {
    vertex: CapturedVertex,
    place: Vec3,
}

/// How far `gl_Position` may lie from `point_position` through rounding alone, as a fraction of the distance from the
/// eye and the mesh's size.
const PROJECTION_ROUNDING: f64 = 1e-5;

impl Tessellator {
    /// The whole tessellated scene as one welded mesh with its materials, whether or not it is in view. The camera and
    /// the picture's size matter only to levels that depend on them. [`refine`](crate::tessellate::refine) makes the
    /// same without OpenGL, and so without the user's shaders.
    pub fn capture(&mut self, settings: &Settings, camera: &Camera, size: UVec2) -> Result<Mesh> {
        self.capture_with_progress(settings, camera, size, &Progress::default())
    }

    /// Like [`Self::capture`], but reports its progress and can be cancelled.
    pub fn capture_with_progress(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
        progress: &Progress,
    ) -> Result<Mesh> {
        let mesh = self.capture_undisplaced(settings, camera, size, progress)?;
        let mut warnings = self.model.warnings(settings, Use::Capture);
        warnings.extend(
            self.model
                .warning_of_edits(settings, |stages| self.gpu.shaders().has_edited(stages)),
        );
        export::displaced(mesh, &self.model, settings, warnings)
    }

    pub(super) fn capturing_program(
        &mut self,
        settings: &Settings,
        stages: &'static [&'static str],
    ) -> Result<Program> {
        let outputs = if settings.rules().is_some() {
            &CAPTURED[..]
        } else {
            &CAPTURED[..5]
        };
        self.program(ProgramUse::Capture(stages), |gpu| {
            Program::capturing(gpu, stages, outputs)
        })
    }

    pub(super) fn capture_undisplaced(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
        progress: &Progress,
    ) -> Result<Mesh> {
        let Some(stages) = capture_stages(settings) else {
            return Ok(self
                .model
                .undisplaced(settings, camera, size, progress)?
                .mesh);
        };
        self.model.check(settings)?;
        let has_quads = settings.rules().is_some();
        require!(
            !has_quads
                || settings.has_given_levels()
                || settings.rounds <= Some(MOST_LEVEL.ilog2()),
            "the GPU's highest level is that of {} rounds; more need --device cpu",
            MOST_LEVEL.ilog2()
        );
        let recipe = self.model.recipe(settings, Use::Capture);
        let uploads = self.patches(settings, recipe, progress)?;
        let view = self.model.view(settings, camera, size)?;
        let levels = self.model.levels(settings, &view)?;
        let total = export::checked_size(&self.model, &uploads.shapes, settings, &levels, &view)?;
        let program = self.capturing_program(settings, stages)?;
        // An edited shader may read all that it gets in a picture.
        let textures = program
            .is_edited()
            .then(|| self.textures_for(settings))
            .transpose()?;
        let nowhere = Framebuffer::new(&self.gpu, "capture", UVec2::ONE, 1, &[])?;
        let bytes = BATCH_TRIANGLES as usize * size_of::<[PlacedVertex; 3]>();
        let buffer = Buffer::zeroed(&self.gpu, "captured triangles", bytes)?;

        let mut export = Export::new(&self.model);
        progress.begin("capturing", total as usize);
        let mut pass = program.bind(&nowhere, DrawState::OPAQUE);
        levels.set_uniforms(
            pass.view(&view)
                .uniform("culls_patches", false)
                .uniform("colors_by_kind", false),
        );
        for (index, instance) in self.model.instances(settings).iter().enumerate() {
            let shape = &uploads.shapes[instance.mesh];
            let buffers = &uploads.buffers[instance.mesh];
            pass.placed(&view, instance).judged_one(&view, instance);
            buffers.bind_tables(&mut pass);
            let points_of = |mut vertices: Vec<CapturedVertex>| -> Vec<Point> {
                if program.is_edited() {
                    move_to_drawn_positions(&mut vertices, &view, instance);
                }
                vertices.into_iter().map(CapturedVertex::point).collect()
            };
            for mut group in self
                .model
                .groups(instance.mesh, shape, settings, Destination::Mesh)
            {
                group.paint = group.paint.without_extras();
                group.choose_surface(&mut pass);
                if let Some(textures) = &textures {
                    pass.paint(group.paint, textures);
                }
                export.begin_group(index, &group, 0);
                let sizes = shape.sizes(
                    group.patches.clone(),
                    &levels,
                    instance.view_from_local(&view),
                );
                for batch in batches(
                    group
                        .patches
                        .zip(sizes)
                        .map(|(patch, size)| (patch..patch + 1, size.vertices)),
                ) {
                    let piece = if has_quads {
                        let captured: Vec<PlacedVertex> =
                            self.capture_batch(&mut pass, buffers, batch, &buffer)?;
                        let (vertices, places): (Vec<_>, Vec<_>) =
                            captured.iter().map(|own| (own.vertex, own.place)).unzip();
                        mesh_of_cells(
                            &points_of(vertices),
                            &places,
                            &weld::separate_triangles(places.len() / 3),
                        )
                    } else {
                        let points =
                            points_of(self.capture_batch(&mut pass, buffers, batch, &buffer)?);
                        let mut piece =
                            mesh_of_triangles(&points, weld::separate_triangles(points.len() / 3));
                        piece.merge_equal_vertices();
                        piece
                    };
                    progress.advance(piece.triangles.len())?;
                    export.append(piece, index);
                }
            }
        }
        export.finish(recipe)
    }

    /// The corners of a batch's triangles.
    fn capture_batch<V: Pod>(
        &self,
        pass: &mut Pass,
        buffers: &ShapeBuffers,
        batch: Batch,
        buffer: &Buffer,
    ) -> Result<Vec<V>> {
        let written = pass.capture(&buffers.geometry, buffers.primitive, batch.patches, buffer)?;
        require!(
            written < BATCH_TRIANGLES,
            "the control shader sets higher levels than the settings allow, \
             so its triangles cannot all be captured"
        );
        let mut vertices = vec![V::zeroed(); 3 * written as usize];
        buffer.read(&mut vertices)?;
        self.gpu.finish()?;
        Ok(vertices)
    }
}

/// Moves each point to where it was drawn. An edited shader may displace `gl_Position`, and leave `point_position` as
/// it was.
fn move_to_drawn_positions(vertices: &mut [CapturedVertex], view: &View, instance: &GpuInstance) {
    let view_from_local = instance.view_from_local(view);
    let local_from_clip = (view.clip_from_view * view_from_local).inverse();
    let eye_distance = view_from_local.inverse().w_axis.truncate().length();
    let tolerance = PROJECTION_ROUNDING * (1.0 + eye_distance);
    for CapturedVertex { position, clip, .. } in vertices {
        let drawn = local_from_clip * Vec4::from(*clip).as_dvec4();
        let drawn = drawn.truncate() / drawn.w;
        if drawn.distance(position.as_dvec3()) > tolerance {
            *position = drawn.as_vec3();
        }
    }
}
