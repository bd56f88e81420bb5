//! Compiling and linking a program object.

use std::cell::Cell;
use std::collections::HashSet;
use std::ffi::{CStr, c_char};

use glow::HasContext;

use super::own::interface::{Interface, refuse_buffers, refuse_unmatched_inputs};
use super::source::{self, Source};
use super::text::log;
use super::text::tokens::global_names;
use super::uniforms::inputs::Inputs;
use super::uniforms::subroutines::Subroutines;
use super::{Addition, AdditionKind, Stage, Switch};
use crate::gpu::Gpu;
use crate::{Error, Result};

pub struct LinkedProgram {
    pub(in crate::gpu) object: ProgramObject,
    pub label: String,
    /// The switches that the program was built with.
    pub(super) switches: Vec<Switch>,
    /// A warning for each edited file that lacks something which the picture needs.
    pub(super) lacks: Vec<String>,
    /// The stages whose code differs from the built-in ones'.
    pub(super) edited_stages: Vec<Stage>,
    /// Whether the fragment shader is the user's own.
    pub(super) is_own: bool,
    /// Whether the host has had a chance to fill in uniforms.
    pub has_been_bound: Cell<bool>,
    pub interface: Interface,
    pub inputs: Inputs,
    pub subroutines: Subroutines,
    /// For each subroutine uniform, the functions that the user has added.
    pub(super) added_functions: Vec<Addition>,
}

pub struct ProgramObject {
    gpu: Gpu,
    pub name: glow::Program,
}

impl LinkedProgram {
    /// Whether an edited file lacks something that the picture needs.
    pub fn lacks_support(&self) -> bool {
        !self.lacks.is_empty()
    }

    pub fn has(&self, switch: Switch) -> bool {
        self.switches.contains(&switch)
    }

    pub fn new(gpu: &Gpu, sources: &[Source], captured: &[&CStr]) -> Result<Self> {
        let names: Vec<&str> = sources.iter().map(|source| source.name.as_str()).collect();
        let object = ProgramObject::link(gpu, sources, captured)?;
        // A label may be as short as 255 bytes, and users' paths are longer.
        gpu.label(
            glow::PROGRAM,
            object.name.0,
            &format!("{:.60}", names[names.len() - 1]),
        );

        let label = names.join(" + ");
        refuse_unmatched_inputs(sources, &label)?;
        let mut built_in = Vec::new();
        for source in sources {
            if source.is_own() {
                refuse_buffers(gpu, object.name, &label)?;
            } else {
                built_in.extend(source::built_in(&[&source.name]).unwrap_or_default());
            }
        }
        let built_in_names: HashSet<&str> = built_in
            .iter()
            .flat_map(|source| global_names(&source.text))
            .collect();
        let subroutines = Subroutines::find(gpu, object.name, sources);
        let mut added_functions = Vec::new();
        for uniform in &subroutines.uniforms {
            let mut added: Vec<String> = uniform
                .functions
                .iter()
                .map(|function| function.name.clone())
                .collect();
            added.retain(|name| !built_in_names.contains(name.as_str()));
            if !added.is_empty() {
                added_functions.push(Addition {
                    name: uniform.name.clone(),
                    kind: AdditionKind::Functions(added),
                    filling: None,
                });
            }
        }
        Ok(Self {
            label,
            interface: Interface::find(gpu, object.name, sources),
            switches: Vec::new(),
            lacks: Vec::new(),
            edited_stages: Vec::new(),
            is_own: sources.last().is_some_and(Source::is_own),
            has_been_bound: Cell::new(false),
            inputs: Inputs::find(gpu, object.name, &built_in_names)?,
            subroutines,
            added_functions,
            object,
        })
    }
}

impl ProgramObject {
    fn link(gpu: &Gpu, sources: &[Source], captured: &[&CStr]) -> Result<Self> {
        let gl = gpu.gl();
        let name = unsafe { gl.create_program() }.map_err(Error::Gpu)?;
        let object = Self {
            gpu: gpu.clone(),
            name,
        };
        for source in sources {
            object.attach(source)?;
        }
        // NVIDIA's driver on Windows keeps these pointers until the link, and glow would free them at once.
        let outputs: Vec<*const c_char> = captured.iter().map(|name| name.as_ptr()).collect();
        unsafe {
            if !outputs.is_empty() {
                (gpu.extra().transform_feedback_varyings)(
                    name.0.get(),
                    outputs.len() as i32,
                    outputs.as_ptr(),
                    glow::INTERLEAVED_ATTRIBS,
                );
            }
            gl.link_program(name);
            if !gl.get_program_link_status(name) {
                return Err(Error::Shader(log::explain(
                    &gl.get_program_info_log(name),
                    sources,
                )));
            }
        }
        Ok(object)
    }

    fn attach(&self, source: &Source) -> Result<()> {
        let gl = self.gpu.gl();
        unsafe {
            let shader = gl
                .create_shader(source.stage.gl_name())
                .map_err(Error::Gpu)?;
            gl.shader_source(shader, &source.text);
            gl.compile_shader(shader);
            let failure =
                (!gl.get_shader_compile_status(shader)).then(|| gl.get_shader_info_log(shader));
            gl.attach_shader(self.name, shader);
            // OpenGL defers deleting an attached shader, so it lives as long as the program does.
            gl.delete_shader(shader);
            failure.map_or(Ok(()), |text| {
                Err(Error::Shader(log::explain(
                    &text,
                    std::slice::from_ref(source),
                )))
            })
        }
    }
}

impl Drop for ProgramObject {
    fn drop(&mut self) {
        unsafe { self.gpu.gl().delete_program(self.name) }
    }
}
