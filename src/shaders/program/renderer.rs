//! The draws of a user's program. They go into framebuffers of their own, in OpenGL's ordinary conventions, and the
//! result is then copied into Rastrum's.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use glam::{UVec2, Vec4};

use super::attributes::{Layout, Semantic, UploadedMesh};
use super::maps::{MapKind, Maps, mean_color};
use super::values::{DrawValues, FrameValues, known_samplers, known_uniforms};
use crate::base::cache::get_or_make;
use crate::base::timing::timed;
use crate::gpu::shader::{GlslType, Interface, Origin, ProgramFiles, Scalar};
use crate::gpu::{
    Blend, Convention, Depth, DrawState, Framebuffer, Geometry, NamedTexture, Pass, Primitive,
    Program, TexelFormat,
};
use crate::mesh::material::Mapping;
use crate::raster::{Cull, Settings, Stats};
use crate::shaders::Passes;
use crate::{Camera, Color, Error, Gpu, Result, Scene, Target};

/// The most patches in one draw on a software driver. llvmpipe numbers a draw's tessellated vertices with 16 bits, and
/// a user's control shader may give each patch the 4225 of level 64.
const SOFTWARE_PATCHES: u32 = 15;
/// The most patches in one draw on a card, which keeps a job short at any level.
const HARDWARE_PATCHES: u32 = 1 << 13;

/// Draws a scene with your own shaders, as `render --program` does. Their attributes and uniforms are filled by their
/// conventional names.
pub struct ProgramRenderer {
    gpu: Gpu,
    scene: Scene,
    paths: Vec<PathBuf>,
    program: Program,
    ids_program: Option<Program>,
    copy_program: Program,
    no_vertices: Geometry,
    uploaded: Option<(Layout, Vec<UploadedMesh>)>,
    maps: RefCell<Maps>,
    /// The program's outputs and depths, at one sample per pixel.
    outputs: Option<Framebuffer>,
    /// Its first output and its depths at several samples per pixel, with their number.
    multisampled: Option<(Framebuffer, u32)>,
    ids: Option<Framebuffer>,
}

impl ProgramRenderer {
    /// Compiles the program that `paths` name. Each is a stage's file, a folder of such files, or their common name
    /// without an extension.
    pub fn new(gpu: &Gpu, scene: &Scene, paths: &[impl AsRef<Path>]) -> Result<Self> {
        scene.require_triangles()?;
        let paths: Vec<PathBuf> = paths.iter().map(|path| path.as_ref().into()).collect();
        Ok(Self {
            gpu: gpu.clone(),
            scene: scene.clone(),
            program: Program::from_origin(gpu, Origin::Program(paths.clone()))?,
            paths,
            ids_program: None,
            copy_program: Program::new(gpu, &["common/fullscreen.vert", "program/copy.frag"])?,
            no_vertices: Geometry::empty(gpu, "program")?,
            uploaded: None,
            maps: RefCell::default(),
            outputs: None,
            multisampled: None,
            ids: None,
        })
    }

    /// Replaces what `target` holds with the program's picture. Of the settings, only `cull` and `repair` count.
    pub fn draw(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        background: Color,
        target: &Target,
    ) -> Result<Stats> {
        let values = FrameValues::new(&self.scene, camera, target.size())?;
        let (uploaded, build_ms) = timed(|| self.prepare(settings, target.size()));
        uploaded?;
        let samples = target.samples;
        self.multisampled
            .take_if(|(framebuffer, own)| framebuffer.size() != target.size() || *own != samples);
        if samples > 1 && self.multisampled.is_none() {
            let formats = [TexelFormat::Vec4, TexelFormat::Depth];
            self.multisampled = Some((
                Framebuffer::new(&self.gpu, "program", target.size(), samples, &formats)?,
                samples,
            ));
        }

        let (drawn, visibility_ms) = self
            .gpu
            .timed_frame(|| self.draw_picture(settings, &values, background, target))?;
        drawn?;
        if target.has_buffers() {
            self.note_buffers(settings, &values, target)?;
        }
        Ok(Stats {
            build_ms,
            visibility_ms,
            ..Stats::default()
        })
    }

    /// The distance along the direction of view of what the program draws at each pixel, as
    /// [`Frame::depths`](crate::raster::Frame::depths) gives it.
    pub fn depths(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
    ) -> Result<Vec<f32>> {
        let values = FrameValues::new(&self.scene, camera, size)?;
        self.prepare(settings, size)?;
        self.draw_outputs(self.outputs(), settings, &values)?;
        let view = values.view;
        let distance = |&depth: &f32| match depth {
            1.0 => f32::INFINITY,
            _ => (view.distance_at(1.0 - f64::from(depth)) * view.unit) as f32,
        };
        let depths = self.outputs().read_depths()?;
        Ok(depths
            .rchunks(size.x as usize)
            .flatten()
            .map(distance)
            .collect())
    }

    /// The triangle that the program draws at each pixel, as [`Frame::ids`](crate::raster::Frame::ids) gives it. It
    /// fails if the program's primitives are not the model's triangles, as after a geometry shader.
    pub fn ids(&mut self, settings: &Settings, camera: &Camera, size: UVec2) -> Result<Vec<u32>> {
        if let Some(reason) = self.program.linked().interface.why_no_ids {
            return Err(Error::invalid(format!(
                "the program's pixels have no triangle indices, because {reason}"
            )));
        }
        let values = FrameValues::new(&self.scene, camera, size)?;
        self.prepare(settings, size)?;
        self.draw_outputs(self.outputs(), settings, &values)?;
        let ids: Vec<u32> = self
            .draw_ids(settings, &values)?
            .color()
            .read_texels(size)?;
        Ok(ids.rchunks(size.x as usize).flatten().copied().collect())
    }

    /// The name of each attribute that the last frame filled, and what with.
    pub fn filled_attributes(&self) -> Vec<(String, &'static str)> {
        let filled = self.uploaded.iter().flat_map(|(layout, _)| &layout.filled);
        filled
            .map(|(name, _, semantic)| (name.clone(), semantic.meaning()))
            .collect()
    }

    /// What the last frame could not give the program, in the command line's words.
    pub fn warnings(&self) -> Vec<String> {
        let Some((layout, _)) = &self.uploaded else {
            return Vec::new();
        };
        let mut warnings = Vec::new();
        for name in &layout.unfilled {
            warnings.push(format!("nothing fills the attribute {name}, which reads 0; the manual lists the names that are filled"));
        }
        let meshes = &self.scene.meshes;
        // The materials' maps are then plain colours, which is right for any coordinates.
        let reads_materials = !known_samplers(&self.program.linked()).is_empty();
        if layout.has(Semantic::Uv)
            && !reads_materials
            && meshes.iter().all(|mesh| mesh.uvs.is_empty())
        {
            warnings.push("the program reads texture coordinates, and the model has none".into());
        }
        let is_transformed =
            |mapping: &Mapping| mapping.picture_from_uv != Mapping::PLAIN.picture_from_uv;
        if layout.has(Semantic::Uv)
            && self
                .scene
                .paints()
                .flat_map(|paint| paint.maps())
                .any(|map| is_transformed(map.mapping))
        {
            warnings.push(
                "the program gets the texture coordinates without the materials' transforms".into(),
            );
        }
        if meshes.iter().any(|mesh| mesh.bounds.needs_doubles()) {
            warnings.push(
                "the model is far from the origin, so the program's single precision loses detail"
                    .into(),
            );
        }
        warnings.extend(interface_warnings(&self.program.linked().interface));
        warnings
    }

    /// The stages' files that lie in the program's folders, and are no part of it.
    pub fn unused_files(&self) -> Vec<PathBuf> {
        ProgramFiles::find(&self.paths)
            .map(|files| files.unused)
            .unwrap_or_default()
    }

    /// Uploads the meshes as the program now wants them, and makes the framebuffer for its outputs.
    fn prepare(&mut self, settings: &Settings, size: UVec2) -> Result<()> {
        let interface = &self.program.linked().interface;
        let layout = Layout::new(interface, settings.repair);
        self.uploaded.take_if(|(uploaded, _)| *uploaded != layout);
        if self.uploaded.is_none() {
            let meshes = self
                .scene
                .meshes
                .iter()
                .map(|mesh| UploadedMesh::new(&self.gpu, mesh, &layout));
            let meshes = meshes.collect::<Result<_>>()?;
            self.uploaded = Some((layout, meshes));
        }
        let last_location = interface
            .outputs
            .iter()
            .filter_map(|output| output.location)
            .max();
        let count = last_location.unwrap_or(0) as usize + 1;
        self.outputs
            .take_if(|outputs| outputs.size() != size || outputs.output_count() != count);
        if self.outputs.is_none() {
            let mut formats = vec![TexelFormat::Vec4; count];
            formats.push(TexelFormat::Depth);
            self.outputs = Some(Framebuffer::new(&self.gpu, "program", size, 1, &formats)?);
        }
        Ok(())
    }

    fn outputs(&self) -> &Framebuffer {
        self.outputs.as_ref().expect("`prepare` has made it")
    }

    fn draw_picture(
        &self,
        settings: &Settings,
        values: &FrameValues,
        background: Color,
        target: &Target,
    ) -> Result<()> {
        if let Some((multisampled, _)) = &self.multisampled {
            self.draw_outputs(multisampled, settings, values)?;
        }
        // Buffers have their values at the pixels' centres, where no multisample lies.
        if self.multisampled.is_none() || target.has_buffers() {
            self.draw_outputs(self.outputs(), settings, values)?;
        }
        target.begin(background);
        let state = DrawState {
            depth: Depth::Overwritten,
            ..DrawState::OPAQUE
        };
        let mut pass = self.copy_program.bind(&target.resolved, state);
        if let Some((multisampled, _)) = &self.multisampled {
            pass.texture("sampled_colors", multisampled.color())
                .texture("sampled_depths", multisampled.depth());
        }
        pass.texture("colors", self.outputs().color())
            .texture("depths", self.outputs().depth())
            .uniform("samples", target.samples as i32)
            .uniform("picture_size", target.size().as_vec2())
            .uniform("background", background.premultiplied())
            .uniform("has_buffers", target.has_buffers())
            .draw(&self.no_vertices, Primitive::Triangles, 0..3);
        Ok(())
    }

    /// Tells the target of the program's outputs and triangle indices.
    fn note_buffers(
        &mut self,
        settings: &Settings,
        values: &FrameValues,
        target: &Target,
    ) -> Result<()> {
        let interface = &self.program.linked().interface;
        target.note_view(&values.view, interface.why_no_ids.unwrap_or_default());
        let mut frame = target.frame.borrow_mut();
        if interface.why_no_ids.is_none() {
            frame.ids = Some((
                self.draw_ids(settings, values)?.output(0).clone(),
                Convention::OpenGl,
            ));
        }
        for output in &interface.outputs {
            if let (Some(location), GlslType::Numbers(numbers)) =
                (output.location, output.glsl_type)
            {
                let is_taken = Passes::COMMON_BUFFERS.contains(&output.name.as_str());
                frame.others.push(NamedTexture {
                    name: if is_taken {
                        format!("out_{}", output.name)
                    } else {
                        output.name.clone()
                    },
                    texture: self.outputs().output(location as usize).clone(),
                    channels: numbers.rows,
                    rows: Convention::OpenGl,
                });
            }
        }
        self.gpu.finish()
    }

    fn draw_outputs(
        &self,
        framebuffer: &Framebuffer,
        settings: &Settings,
        values: &FrameValues,
    ) -> Result<()> {
        framebuffer.clear_all(Vec4::ZERO, Convention::OpenGl);
        let mut pass = self
            .program
            .bind(framebuffer, state_for(settings, DrawState::OPAQUE));
        self.draw_scene(&mut pass, values)
    }

    /// Draws the triangle indices for the depths that [`Self::outputs`] has.
    fn draw_ids(&mut self, settings: &Settings, values: &FrameValues) -> Result<&Framebuffer> {
        let size = values.view.size;
        let make = || Program::from_origin(&self.gpu, Origin::ProgramIds(self.paths.clone()));
        let program = get_or_make(&mut self.ids_program, make)?.clone();
        let ids = match self.ids.take() {
            Some(ids) if ids.size() == size => ids,
            _ => Framebuffer::new(&self.gpu, "program ids", size, 1, &[TexelFormat::Uint])?,
        };
        ids.clear_all(Vec4::ZERO, Convention::OpenGl);
        let mut pass = program.bind(
            &ids,
            state_for(settings, DrawState::blended(Blend::Replace)),
        );
        pass.texture("drawn_depths", self.outputs().depth());
        self.draw_scene(&mut pass, values)?;
        Ok(self.ids.insert(ids))
    }

    fn draw_scene(&self, pass: &mut Pass, values: &FrameValues) -> Result<()> {
        let (layout, meshes) = self.uploaded.as_ref().expect("`prepare` has uploaded them");
        let linked = self.program.linked();
        let uniforms = known_uniforms(&linked);
        let samplers = known_samplers(&linked);
        let reads_texture = samplers.iter().any(|(_, kind, _)| *kind == MapKind::Color);
        let mut maps = self.maps.borrow_mut();
        pass.default_level(values.level as f32);
        for instance in &self.scene.instances {
            let uploaded = &meshes[instance.mesh];
            let model = values.model_matrix(instance.world_from_mesh);
            pass.uniform("first_triangle_of_mesh", instance.first_triangle)
                .mirrored(instance.is_mirrored());
            for location in layout.locations_of(Semantic::ModelMatrix) {
                for column in 0..4 {
                    pass.constant_attribute(
                        location + column,
                        model.col(column as usize).as_vec4(),
                    );
                }
            }
            for ((_, material), indices) in
                self.scene.mesh_of(instance).parts().zip(&uploaded.parts)
            {
                let paint = self.scene.paint(instance, material);
                let color = if reads_texture {
                    paint.color
                } else {
                    mean_color(&paint)
                };
                values.fill(
                    pass,
                    &uniforms,
                    &DrawValues {
                        model,
                        color: color.as_dvec3(),
                    },
                );
                for &(name, kind, filling) in &samplers {
                    pass.fill_texture(name, maps.get(&self.gpu, kind, &paint)?, filling);
                }
                for location in layout.locations_of(Semantic::Color) {
                    pass.constant_attribute(location, color.extend(1.0));
                }
                pass.double_sided(paint.material.is_double_sided);
                self.draw_range(pass, &uploaded.geometry, layout.primitive, indices.clone());
            }
        }
        Ok(())
    }

    fn draw_range(
        &self,
        pass: &mut Pass,
        geometry: &Geometry,
        primitive: Primitive,
        indices: std::ops::Range<u32>,
    ) {
        if !primitive.is_patch() {
            return pass.draw(geometry, primitive, indices);
        }
        let is_software = self.gpu.is_software();
        let step = primitive.vertices()
            * if is_software {
                SOFTWARE_PATCHES
            } else {
                HARDWARE_PATCHES
            };
        for first in indices.clone().step_by(step as usize) {
            pass.draw(geometry, primitive, first..indices.end.min(first + step));
            if !is_software {
                self.gpu.flush();
            }
        }
    }
}

fn state_for(settings: &Settings, state: DrawState) -> DrawState {
    DrawState {
        cull_back_faces: settings.cull == Cull::Back,
        cull_front_faces: settings.cull == Cull::Front,
        ..state.in_convention(Convention::OpenGl)
    }
}

fn interface_warnings(interface: &Interface) -> Vec<String> {
    let mut warnings = Vec::new();
    if let (Primitive::QuadPatches, Some(points @ 5..)) =
        (interface.primitive, interface.control_points)
    {
        warnings.push(format!(
            "the control shader has {points} control points, and a mesh's patches have only 4"
        ));
    }
    let mut colors = interface
        .outputs
        .iter()
        .filter(|output| output.name != "gl_FragDepth")
        .peekable();
    if colors.peek().is_none() {
        warnings.push(
            "the fragment shader writes no colour; --show-buffer depth shows what it draws".into(),
        );
    }
    for output in colors.filter(|output| output.location.is_some()) {
        if matches!(output.glsl_type, GlslType::Numbers(numbers) if numbers.scalar != Scalar::Float)
        {
            warnings.push(format!(
                "the output {} cannot be shown, because it is not of floats",
                output.name
            ));
        }
    }
    warnings
}
