//! A linked program's subroutine uniforms, and the functions that each can call.

use crate::gpu::Gpu;
use crate::gpu::shader::Stage;
use crate::gpu::shader::resources::resources;
use crate::gpu::shader::source::Source;
use crate::gpu::shader::text::tokens::tokens;

#[derive(Default)]
pub struct Subroutines {
    pub uniforms: Vec<SubroutineUniform>,
    /// For each stage that has subroutine uniforms, the index into `uniforms` of the uniform at each location.
    locations: Vec<(Stage, Vec<Option<usize>>)>,
}

pub struct SubroutineUniform {
    pub stage: Stage,
    pub name: String,
    /// The functions in the order of the source text, which is the same on every driver.
    pub functions: Vec<Function>,
}

pub struct Function {
    pub name: String,
    pub index: u32,
}

impl SubroutineUniform {
    pub fn index_of(&self, function: &str) -> Option<u32> {
        let known = self.functions.iter().find(|known| known.name == function)?;
        Some(known.index)
    }
}

impl Subroutines {
    pub fn find(gpu: &Gpu, program: glow::Program, sources: &[Source]) -> Self {
        let mut subroutines = Self::default();
        for source in sources {
            subroutines.add_stage(gpu, program, source);
        }
        subroutines
    }

    fn add_stage(&mut self, gpu: &Gpu, program: glow::Program, source: &Source) {
        let stage = source.stage;
        let [function_interface, uniform_interface] = interfaces_of(stage);
        let mut location_count = 0;
        // SAFETY: the answer is one number.
        unsafe {
            (gpu.extra().get_program_stage)(
                program.0.get(),
                stage.gl_name(),
                glow::ACTIVE_SUBROUTINE_UNIFORM_LOCATIONS,
                &raw mut location_count,
            );
        }
        if location_count <= 0 {
            return;
        }
        let names: Vec<String> = resources(gpu, program, function_interface)
            .map(|function| function.name())
            .collect();
        let words = tokens(&source.text);
        let mut locations = vec![None; location_count as usize];
        for uniform in resources(gpu, program, uniform_interface) {
            let first = uniform.number(glow::LOCATION) as usize;
            let array_length = uniform.number(glow::ARRAY_SIZE) as usize;
            for location in locations.iter_mut().skip(first).take(array_length) {
                *location = Some(self.uniforms.len());
            }
            let count = uniform.number(glow::NUM_COMPATIBLE_SUBROUTINES) as usize;
            let mut functions = Vec::new();
            for listed in uniform.numbers(glow::COMPATIBLE_SUBROUTINES, count) {
                if let Some(name) = names.get(listed as usize) {
                    functions.push(Function {
                        name: name.clone(),
                        index: listed as u32,
                    });
                }
            }
            functions.sort_by_key(|function| words.iter().position(|word| *word == function.name));
            let name = uniform.name().trim_end_matches("[0]").into();
            self.uniforms.push(SubroutineUniform {
                stage,
                name,
                functions,
            });
        }
        self.locations.push((stage, locations));
    }

    /// Selects a function for each uniform, by its index. Binding any program resets the selection, and a stage's must
    /// all be made in one call.
    pub fn select(&self, gpu: &Gpu, functions: &[u32]) {
        for (stage, locations) in &self.locations {
            let function_at =
                |uniform: &Option<usize>| uniform.map_or(0, |uniform| functions[uniform]);
            let indices: Vec<u32> = locations.iter().map(function_at).collect();
            // SAFETY: the count is the length of `indices`.
            unsafe {
                (gpu.extra().uniform_subroutines)(
                    stage.gl_name(),
                    indices.len() as i32,
                    indices.as_ptr(),
                );
            };
        }
    }
}

/// The interfaces that list a stage's subroutines and its subroutine uniforms.
fn interfaces_of(stage: Stage) -> [u32; 2] {
    match stage {
        Stage::Vertex => [glow::VERTEX_SUBROUTINE, glow::VERTEX_SUBROUTINE_UNIFORM],
        Stage::TessControl => [
            glow::TESS_CONTROL_SUBROUTINE,
            glow::TESS_CONTROL_SUBROUTINE_UNIFORM,
        ],
        Stage::TessEvaluation => [
            glow::TESS_EVALUATION_SUBROUTINE,
            glow::TESS_EVALUATION_SUBROUTINE_UNIFORM,
        ],
        Stage::Geometry => [glow::GEOMETRY_SUBROUTINE, glow::GEOMETRY_SUBROUTINE_UNIFORM],
        Stage::Fragment => [glow::FRAGMENT_SUBROUTINE, glow::FRAGMENT_SUBROUTINE_UNIFORM],
        Stage::Compute => [glow::COMPUTE_SUBROUTINE, glow::COMPUTE_SUBROUTINE_UNIFORM],
    }
}
