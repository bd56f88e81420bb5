//! Setting a bound program's inputs, and issuing draws and compute dispatches with it.

use std::ops::Range;
use std::rc::Rc;

use glam::{IVec2, Vec3, Vec4};
use glow::HasContext;

use super::shader::{Filling, LinkedProgram, Stage, SubroutineUniform, Switch, Tweak, Uniform};
use super::{Buffer, DrawState, Geometry, Gpu, Query, Texture};
use crate::Result;
use crate::scene::lighting::LIGHT;

/// The approximate number of vertices between flushes. Large draws are split, and small ones batched, into jobs of this
/// size; see [`Gpu::flush`].
pub(super) const VERTICES_PER_JOB: u64 = 3 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Primitive {
    Points,
    Lines,
    LinesWithAdjacency,
    Triangles,
    TrianglesWithAdjacency,
    /// Tessellation patches of three vertices.
    Patches,
    /// Tessellation patches of four vertices.
    QuadPatches,
    /// Tessellation patches of sixteen vertices.
    BicubicPatches,
}

impl Primitive {
    pub fn vertices(self) -> u32 {
        match self {
            Self::Points => 1,
            Self::Lines => 2,
            Self::Triangles | Self::Patches => 3,
            Self::LinesWithAdjacency | Self::QuadPatches => 4,
            Self::TrianglesWithAdjacency => 6,
            Self::BicubicPatches => 16,
        }
    }

    fn mode(self) -> u32 {
        match self {
            Self::Points => glow::POINTS,
            Self::Lines => glow::LINES,
            Self::LinesWithAdjacency => glow::LINES_ADJACENCY,
            Self::Triangles => glow::TRIANGLES,
            Self::TrianglesWithAdjacency => glow::TRIANGLES_ADJACENCY,
            Self::Patches | Self::QuadPatches | Self::BicubicPatches => glow::PATCHES,
        }
    }

    pub fn is_patch(self) -> bool {
        self.mode() == glow::PATCHES
    }
}

#[derive(Clone, Copy)]
pub(super) enum Side {
    Front,
    Back,
}

/// A bound program and the state of its draws. Setting a uniform or texture that the program lacks does nothing, since
/// the user may have edited it out of the shader.
pub struct Pass<'a> {
    gpu: &'a Gpu,
    pub(super) linked: Rc<LinkedProgram>,
    /// The index of the selected function for each of the program's subroutine uniforms.
    functions: Vec<u32>,
    pub(super) state: DrawState,
    pub(super) only_side: Option<Side>,
    /// Whether the current material is double-sided, which exempts it from back-face culling.
    pub(super) is_double_sided: bool,
    /// The number of instances in each draw.
    pub(super) instance_count: u32,
    /// The current instance's own colour, which replaces its materials' colours.
    pub(super) instance_color: Option<Vec3>,
    /// The unit vector towards the key light, in view space.
    pub(super) light_direction: Vec3,
    vertices_since_flush: u64,
}

impl<'a> Pass<'a> {
    pub(super) fn new(gpu: &'a Gpu, linked: Rc<LinkedProgram>) -> Self {
        unsafe { gpu.gl().use_program(Some(linked.object.name)) };
        linked.has_been_bound.set(true);
        linked.inputs.apply_tweaks();
        let mut functions = Vec::new();
        for uniform in &linked.subroutines.uniforms {
            let first = uniform
                .functions
                .first()
                .map_or(0, |function| function.index);
            functions.push(tweaked_function(gpu, uniform).unwrap_or(first));
        }
        Self {
            gpu,
            linked,
            functions,
            state: DrawState::OPAQUE,
            only_side: None,
            is_double_sided: false,
            instance_count: 1,
            instance_color: None,
            light_direction: LIGHT.direction,
            vertices_since_flush: 0,
        }
    }

    /// Whether the program was built with this switch.
    pub fn has(&self, switch: Switch) -> bool {
        self.linked.has(switch)
    }

    pub fn uniform(&mut self, name: &str, value: impl Into<Uniform>) -> &mut Self {
        if let Err(glsl_type) = self.linked.inputs.set(name, value.into()) {
            let label = &self.linked.label;
            self.gpu.shaders().note_misuse(format!(
                "{label}: the uniform {name} has to be a {glsl_type}"
            ));
        }
        self
    }

    pub fn texture(&mut self, name: &str, texture: &Texture) -> &mut Self {
        self.linked.inputs.set_texture(name, texture, None);
        self
    }

    /// Offers a uniform of the user's own all of its components, column by column.
    pub fn fill(&mut self, name: &str, numbers: &[f64], filling: Filling) -> &mut Self {
        self.linked.inputs.fill(name, numbers, filling);
        self
    }

    /// Offers a sampler of the user's own a texture.
    pub fn fill_texture(&mut self, name: &str, texture: &Texture, filling: Filling) -> &mut Self {
        self.linked.inputs.set_texture(name, texture, Some(filling));
        self
    }

    pub fn storage(&mut self, binding: u32, buffer: &Buffer) -> &mut Self {
        let gl = self.gpu.gl();
        unsafe { gl.bind_buffer_base(glow::SHADER_STORAGE_BUFFER, binding, Some(buffer.name)) };
        self
    }

    /// Selects a function, unless the user has chosen another.
    pub fn subroutine(&mut self, stage: Stage, name: &str, function: &str) -> &mut Self {
        self.fixed_subroutine(stage, name, function);
        for (uniform, chosen) in self
            .linked
            .subroutines
            .uniforms
            .iter()
            .zip(&mut self.functions)
        {
            if uniform.stage == stage && uniform.name == name {
                *chosen = tweaked_function(self.gpu, uniform).unwrap_or(*chosen);
            }
        }
        self
    }

    /// Selects the function of the fragment shader's `shade` for a shading. A shader that was edited before there
    /// were `pbr` and `unlit` draws those as `smooth`.
    pub fn shade_as(&mut self, shading: &str) -> &mut Self {
        let function = format!("shade_{shading}");
        let mut uniforms = self.linked.subroutines.uniforms.iter();
        let is_known = uniforms.any(|uniform| uniform.index_of(&function).is_some());
        let falls_back = !is_known && self.linked.lacks_support();
        self.subroutine(
            Stage::Fragment,
            "shade",
            if falls_back {
                "shade_smooth"
            } else {
                &function
            },
        )
    }

    /// Selects a function whatever the user has chosen, for a draw whose colours are data.
    pub fn fixed_subroutine(&mut self, stage: Stage, name: &str, function: &str) -> &mut Self {
        for (uniform, chosen) in self
            .linked
            .subroutines
            .uniforms
            .iter()
            .zip(&mut self.functions)
        {
            if uniform.stage != stage || uniform.name != name {
                continue;
            }
            if let Some(index) = uniform.index_of(function) {
                *chosen = index;
            } else {
                let label = &self.linked.label;
                let misuse = format!("{label}: there is no subroutine {function} for {name}");
                self.gpu.shaders().note_misuse(misuse);
            }
        }
        self
    }

    pub fn mirrored(&mut self, is_mirrored: bool) -> &mut Self {
        let front = if is_mirrored { glow::CW } else { glow::CCW };
        unsafe { self.gpu.gl().front_face(front) };
        self
    }

    /// Sets face culling for the following draws. A two-sided face has one triangle for each side, so with
    /// `is_two_sided` back faces are culled whatever the draw state says.
    pub fn two_sided(&mut self, is_two_sided: bool) -> &mut Self {
        let hides_backs = is_two_sided || (self.state.cull_back_faces && !self.is_double_sided);
        let culled = match (self.only_side, hides_backs) {
            (Some(Side::Front), _) if self.state.cull_front_faces => Some(glow::FRONT_AND_BACK),
            _ if self.state.cull_front_faces => Some(glow::FRONT),
            (None, false) => None,
            (None, true) | (Some(Side::Front), _) => Some(glow::BACK),
            (Some(Side::Back), false) => Some(glow::FRONT),
            (Some(Side::Back), true) => Some(glow::FRONT_AND_BACK),
        };
        let gl = self.gpu.gl();
        match culled {
            Some(sides) => unsafe {
                gl.enable(glow::CULL_FACE);
                gl.cull_face(sides);
            },
            None => unsafe { gl.disable(glow::CULL_FACE) },
        }
        self
    }

    /// Exempts the following draws from the draw state's culling of back faces, or ends that.
    pub fn double_sided(&mut self, is_double_sided: bool) -> &mut Self {
        self.is_double_sided = is_double_sided;
        self.two_sided(false)
    }

    /// Sets the tessellation level of a program that has no control shader.
    pub fn default_level(&mut self, level: f32) -> &mut Self {
        let levels = [level; 4];
        for name in [
            glow::PATCH_DEFAULT_OUTER_LEVEL,
            glow::PATCH_DEFAULT_INNER_LEVEL,
        ] {
            // SAFETY: the driver reads four outer levels, and two inner ones.
            unsafe { (self.gpu.extra().patch_parameters)(name, levels.as_ptr()) };
        }
        self
    }

    /// Sets the value of the attribute at `location` for all vertices. It counts if no array is bound there.
    pub fn constant_attribute(&mut self, location: u32, value: Vec4) -> &mut Self {
        unsafe {
            self.gpu
                .gl()
                .vertex_attrib_4_f32_slice(location, value.as_ref());
        };
        self
    }

    pub(super) fn set_state(&mut self, state: DrawState) {
        state.apply(self.gpu);
        self.state = state;
    }

    pub fn scissor(&mut self, low: IVec2, high: IVec2) -> &mut Self {
        let size = (high - low).max(IVec2::ZERO);
        unsafe {
            self.gpu.gl().enable(glow::SCISSOR_TEST);
            self.gpu.gl().scissor(low.x, low.y, size.x, size.y);
        }
        self
    }

    /// Draws a range of the geometry's vertices, or of its indices if it has an index buffer.
    pub fn draw(&mut self, geometry: &Geometry, primitive: Primitive, vertices: Range<u32>) {
        self.prepare(Some(geometry));
        let gl = self.gpu.gl();
        let mode = primitive.mode();
        if primitive.is_patch() {
            unsafe { gl.patch_parameter_i32(glow::PATCH_VERTICES, primitive.vertices() as i32) };
        }
        let instances = self.instance_count as i32;
        for first in vertices.clone().step_by(VERTICES_PER_JOB as usize) {
            let count = (vertices.end - first).min(VERTICES_PER_JOB as u32) as i32;
            self.uniform("first_primitive", first / primitive.vertices());
            if geometry.indices.is_some() {
                let offset = 4 * first as i32;
                unsafe {
                    gl.draw_elements_instanced(mode, count, glow::UNSIGNED_INT, offset, instances);
                };
            } else {
                unsafe { gl.draw_arrays_instanced(mode, first as i32, count, instances) };
            }
            self.count_vertices(count as u64);
        }
    }

    /// Adds `vertices` per instance to the current job, and flushes it once it is long enough. A caller whose shaders
    /// generate more vertices than it submits, as tessellation does, must count those too.
    pub fn count_vertices(&mut self, vertices: u64) {
        self.vertices_since_flush += vertices * u64::from(self.instance_count);
        if self.vertices_since_flush >= VERTICES_PER_JOB {
            self.gpu.flush();
            self.vertices_since_flush = 0;
        }
    }

    /// Draws the geometry's first `vertices` vertices as triangles, `instances` times.
    pub fn draw_instances(&mut self, geometry: &Geometry, vertices: u32, instances: u32) {
        self.prepare(Some(geometry));
        let batch = VERTICES_PER_JOB as u32 / vertices;
        for first in (0..instances).step_by(batch as usize) {
            let count = (instances - first).min(batch) as i32;
            unsafe {
                self.gpu.gl().draw_arrays_instanced_base_instance(
                    glow::TRIANGLES,
                    0,
                    vertices as i32,
                    count,
                    first,
                );
            }
            self.gpu.flush();
        }
    }

    /// Draws triangles as the `DrawArraysIndirectCommand` at the start of `command` specifies.
    pub fn draw_indirect(&mut self, geometry: &Geometry, command: &Buffer) {
        self.prepare(Some(geometry));
        let gl = self.gpu.gl();
        unsafe {
            gl.bind_buffer(glow::DRAW_INDIRECT_BUFFER, Some(command.name));
            gl.draw_arrays_indirect_offset(glow::TRIANGLES, 0);
        }
        self.gpu.flush();
    }

    /// Runs a compute shader. It waits for earlier draws that read what it overwrites, and what it
    /// wrote is visible to whatever follows.
    pub fn dispatch(&mut self, groups: u32) {
        self.prepare(None);
        self.gpu.barrier();
        unsafe { self.gpu.gl().dispatch_compute(groups, 1, 1) };
        self.gpu.barrier();
    }

    /// Tessellates `patches` and records the triangles in the buffer `into` by transform feedback, instead of
    /// rasterizing them. Returns the number of triangles written.
    pub fn capture(
        &mut self,
        geometry: &Geometry,
        primitive: Primitive,
        patches: Range<u32>,
        into: &Buffer,
    ) -> Result<u64> {
        let gl = self.gpu.gl();
        let counter = Query::start(self.gpu, glow::TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN)?;
        unsafe {
            gl.enable(glow::RASTERIZER_DISCARD);
            gl.bind_buffer_base(glow::TRANSFORM_FEEDBACK_BUFFER, 0, Some(into.name));
            gl.begin_transform_feedback(glow::TRIANGLES);
        }
        let corners = primitive.vertices();
        self.draw(
            geometry,
            primitive,
            corners * patches.start..corners * patches.end,
        );
        unsafe {
            gl.end_transform_feedback();
            gl.bind_buffer_base(glow::TRANSFORM_FEEDBACK_BUFFER, 0, None);
        }
        Ok(counter.result())
    }

    /// Selects the subroutines and the vertex array, just before a draw.
    fn prepare(&mut self, geometry: Option<&Geometry>) {
        self.linked.subroutines.select(self.gpu, &self.functions);
        if let Some(geometry) = geometry {
            unsafe { self.gpu.gl().bind_vertex_array(Some(geometry.name)) };
        }
    }
}

/// The index of the function that the user has chosen for a subroutine uniform.
fn tweaked_function(gpu: &Gpu, uniform: &SubroutineUniform) -> Option<u32> {
    uniform.index_of(Tweak::value_in(&gpu.shaders().tweaks(), &uniform.name)?)
}
