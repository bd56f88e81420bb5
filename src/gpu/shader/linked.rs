//! Compiling and linking a program object, and introspection of its uniforms and subroutines.

use std::collections::HashMap;
use std::ffi::{CStr, c_char};

use glow::HasContext;

use super::source::{self, Source};
use super::text::log;
use super::{Addition, AdditionKind, Stage, Uniform};
use crate::gpu::Gpu;
use crate::{Error, Result};

pub struct LinkedProgram {
    gpu: Gpu,
    pub(in crate::gpu) name: glow::Program,
    pub label: String,
    /// Whether the program reads its matrices from a table of instances.
    pub is_instancing: bool,
    pub(super) is_edited: bool,
    uniforms: HashMap<String, ActiveUniform>,
    pub subroutines: Vec<SubroutineUniform>,
    /// For each stage that has subroutine uniforms, the index into `subroutines` of the uniform at each location.
    pub subroutine_locations: Vec<(Stage, Vec<Option<usize>>)>,
    pub(super) additions: Vec<Addition>,
    pub(super) added_uniforms: Vec<(String, Uniform)>,
}

struct ActiveUniform {
    location: glow::UniformLocation,
    kind: u32,
    /// The texture unit, if the uniform is a sampler. Each sampler has a unit of its own.
    unit: Option<u32>,
}

pub struct SubroutineUniform {
    pub stage: Stage,
    pub name: String,
    pub functions: Vec<Function>,
}

pub struct Function {
    name: String,
    pub index: u32,
}

/// The uniform's name, or for an array the name of each element. The driver lists an array only once, by its first
/// element.
fn element_names(uniform: &glow::ActiveUniform) -> Vec<String> {
    match uniform.name.strip_suffix("[0]") {
        Some(array) => (0..uniform.size)
            .map(|index| format!("{array}[{index}]"))
            .collect(),
        None => vec![uniform.name.clone()],
    }
}

impl SubroutineUniform {
    pub fn index_of(&self, function: &str) -> Option<u32> {
        self.functions
            .iter()
            .find(|known| known.name == function)
            .map(|known| known.index)
    }
}

impl LinkedProgram {
    pub fn new(gpu: &Gpu, sources: &[Source], captured: &[&CStr]) -> Result<Self> {
        let gl = gpu.gl();
        let names: Vec<&str> = sources.iter().map(|source| source.name.as_str()).collect();
        let mut linked = Self {
            gpu: gpu.clone(),
            name: unsafe { gl.create_program() }.map_err(Error::Gpu)?,
            label: names.join(" + "),
            is_instancing: false,
            is_edited: false,
            uniforms: HashMap::new(),
            subroutines: Vec::new(),
            subroutine_locations: Vec::new(),
            additions: Vec::new(),
            added_uniforms: Vec::new(),
        };
        let program = linked.name;
        gpu.label(glow::PROGRAM, program.0, &linked.label);
        for source in sources {
            linked.attach(source)?;
        }
        // NVIDIA's driver on Windows keeps these pointers until the link, and glow would free them at once.
        let outputs: Vec<*const c_char> = captured.iter().map(|name| name.as_ptr()).collect();
        unsafe {
            if !outputs.is_empty() {
                (gpu.extra().transform_feedback_varyings)(
                    program.0.get(),
                    outputs.len() as i32,
                    outputs.as_ptr(),
                    glow::INTERLEAVED_ATTRIBS,
                );
            }
            gl.link_program(program);
            if !gl.get_program_link_status(program) {
                return Err(Error::Shader(log::explain(
                    &gl.get_program_info_log(program),
                    sources,
                )));
            }
        }
        linked.find_uniforms();
        for source in sources {
            linked.find_subroutines(source.stage);
        }
        linked.find_additions(&source::built_in(&names).unwrap_or_default());
        Ok(linked)
    }

    fn attach(&self, source: &Source) -> Result<()> {
        let gl = self.gpu.gl();
        unsafe {
            let shader = gl.create_shader(source.stage as u32).map_err(Error::Gpu)?;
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

    fn find_uniforms(&mut self) {
        const SAMPLERS: [u32; 3] = [
            glow::SAMPLER_2D,
            glow::SAMPLER_BUFFER,
            glow::UNSIGNED_INT_SAMPLER_BUFFER,
        ];
        let gl = self.gpu.gl();
        let mut units = 1..;
        for index in 0..unsafe { gl.get_active_uniforms(self.name) } {
            let Some(active) = (unsafe { gl.get_active_uniform(self.name, index) }) else {
                continue;
            };
            for name in element_names(&active) {
                let Some(location) = (unsafe { gl.get_uniform_location(self.name, &name) }) else {
                    continue;
                };
                let unit = SAMPLERS
                    .contains(&active.utype)
                    .then(|| units.next())
                    .flatten();
                if let Some(unit) = unit {
                    unsafe { gl.program_uniform_1_i32(self.name, Some(&location), unit as i32) };
                }
                let kind = active.utype;
                self.uniforms.insert(
                    name,
                    ActiveUniform {
                        location,
                        kind,
                        unit,
                    },
                );
            }
        }
    }

    fn find_subroutines(&mut self, stage: Stage) {
        type NameGetter = unsafe extern "system" fn(u32, u32, u32, i32, *mut i32, *mut c_char);
        let extra = self.gpu.extra();
        let program = self.name.0.get();
        let shader = stage as u32;
        // SAFETY, of the three closures: each passes a buffer that is large enough for its query's result.
        let count = |what| {
            let mut count = 0;
            unsafe { (extra.get_program_stage)(program, shader, what, &raw mut count) };
            count.max(0) as u32
        };
        let name_of = |get: NameGetter, index| {
            let mut name = [0u8; 256];
            unsafe {
                get(
                    program,
                    shader,
                    index,
                    name.len() as i32,
                    std::ptr::null_mut(),
                    name.as_mut_ptr().cast(),
                );
            };
            CStr::from_bytes_until_nul(&name)
                .unwrap_or_default()
                .to_owned()
        };
        let ask = |index, what, length: i32| {
            let mut answer = vec![0; length.max(1) as usize];
            unsafe {
                (extra.get_active_subroutine_uniform)(
                    program,
                    shader,
                    index,
                    what,
                    answer.as_mut_ptr(),
                );
            };
            answer
        };

        let mut locations = vec![None; count(glow::ACTIVE_SUBROUTINE_UNIFORM_LOCATIONS) as usize];
        for index in 0..count(glow::ACTIVE_SUBROUTINE_UNIFORMS) {
            let name = name_of(extra.get_active_subroutine_uniform_name, index);
            // SAFETY: `name` ends in a zero.
            let first =
                unsafe { (extra.get_subroutine_uniform_location)(program, shader, name.as_ptr()) };
            let array_length = ask(index, glow::UNIFORM_SIZE, 1)[0];
            for location in locations
                .iter_mut()
                .skip(first as usize)
                .take(array_length as usize)
            {
                *location = Some(self.subroutines.len());
            }
            let choices = ask(index, glow::NUM_COMPATIBLE_SUBROUTINES, 1)[0];
            let function = |index: i32| Function {
                name: name_of(extra.get_active_subroutine_name, index as u32)
                    .to_string_lossy()
                    .into(),
                index: index as u32,
            };
            let functions = ask(index, glow::COMPATIBLE_SUBROUTINES, choices)
                .into_iter()
                .take(choices as usize)
                .map(function)
                .collect();
            self.subroutines.push(SubroutineUniform {
                stage,
                name: name.to_string_lossy().into(),
                functions,
            });
        }
        if !locations.is_empty() {
            self.subroutine_locations.push((stage, locations));
        }
    }

    fn find_additions(&mut self, built_in: &[Source]) {
        let is_added = |name: &str| {
            let without_index = name.split_once('[').map_or(name, |(array, _)| array);
            !built_in.iter().any(|source| source.mentions(without_index))
        };
        for (name, uniform) in self.uniforms.iter().filter(|(name, _)| is_added(name)) {
            let Some(length) = (1..=4)
                .find(|&length| Uniform::from_numbers(uniform.kind, &[0.0; 4][..length]).is_some())
            else {
                continue;
            };
            let mut numbers = vec![0.0; length];
            // SAFETY: `numbers` has as many components as the uniform.
            unsafe {
                self.gpu
                    .gl()
                    .get_uniform_f32(self.name, &uniform.location, &mut numbers);
            };
            self.added_uniforms.extend(
                Uniform::from_numbers(uniform.kind, &numbers)
                    .map(|initial| (name.clone(), initial)),
            );
            let kind = match uniform.kind {
                glow::BOOL => AdditionKind::Switch(numbers[0] != 0.0),
                glow::INT | glow::UNSIGNED_INT => AdditionKind::Integer(numbers[0]),
                _ => AdditionKind::Floats(numbers),
            };
            self.additions.push(Addition {
                name: name.clone(),
                kind,
            });
        }
        for uniform in &self.subroutines {
            let added: Vec<String> = uniform
                .functions
                .iter()
                .map(|function| function.name.clone())
                .filter(|name| is_added(name))
                .collect();
            if !added.is_empty() {
                self.additions.push(Addition {
                    name: uniform.name.clone(),
                    kind: AdditionKind::Functions(added),
                });
            }
        }
    }

    /// Sets a uniform of this program, which must be bound. An unknown name is ignored, and a wrong type is noted as
    /// misuse.
    pub fn set_uniform(&self, gpu: &Gpu, name: &str, value: Uniform) {
        let (kind, glsl_type) = value.kind();
        match self.uniforms.get(name) {
            Some(uniform) if uniform.kind == kind => value.upload(gpu.gl(), &uniform.location),
            Some(_) => gpu.shaders().note_misuse(format!(
                "{}: the uniform {name} has to be a {glsl_type}",
                self.label
            )),
            None => {}
        }
    }

    pub fn texture_unit(&self, name: &str) -> Option<u32> {
        self.uniforms.get(name)?.unit
    }

    pub(super) fn uniform_kind(&self, name: &str) -> Option<u32> {
        Some(self.uniforms.get(name)?.kind)
    }
}

impl Drop for LinkedProgram {
    fn drop(&mut self) {
        unsafe { self.gpu.gl().delete_program(self.name) }
    }
}
