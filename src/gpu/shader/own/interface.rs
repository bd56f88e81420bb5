//! What a user's linked program takes in and gives out, apart from its uniforms.

use glow::HasContext;

use crate::gpu::shader::resources::{Resource, resources};
use crate::gpu::shader::source::Source;
use crate::gpu::shader::text::tokens::unmatched_input;
use crate::gpu::shader::uniforms::glsl_type::GlslType;
use crate::gpu::{Gpu, Primitive, Stage};
use crate::{Error, Result};

/// A vertex attribute or a fragment output.
pub struct Variable {
    pub name: String,
    /// The location, or `None` for one of GLSL's own variables.
    pub location: Option<u32>,
    pub glsl_type: GlslType,
}

pub struct Interface {
    pub attributes: Vec<Variable>,
    pub outputs: Vec<Variable>,
    /// What has to be drawn for the stages after the vertex shader.
    pub primitive: Primitive,
    /// The number of vertices that the control shader gives each patch.
    pub control_points: Option<u32>,
    /// Why a fragment's `gl_PrimitiveID` cannot be had as its triangle's index, or `None` if it can.
    pub why_no_ids: Option<&'static str>,
}

impl Interface {
    pub fn find(gpu: &Gpu, program: glow::Program, sources: &[Source]) -> Self {
        let has = |stage: Stage| sources.iter().any(|source| source.stage == stage);
        let parameter = |name| unsafe { gpu.gl().get_program_parameter_i32(program, name) } as u32;
        let mut primitive = Primitive::Triangles;
        if has(Stage::TessEvaluation) {
            primitive = match parameter(glow::TESS_GEN_MODE) {
                glow::TRIANGLES => Primitive::Patches,
                _ => Primitive::QuadPatches,
            };
        } else if has(Stage::Geometry) {
            primitive = match parameter(glow::GEOMETRY_INPUT_TYPE) {
                glow::POINTS => Primitive::Points,
                glow::LINES => Primitive::Lines,
                glow::LINES_ADJACENCY => Primitive::LinesWithAdjacency,
                glow::TRIANGLES_ADJACENCY => Primitive::TrianglesWithAdjacency,
                _ => Primitive::Triangles,
            };
        }

        let why_no_ids = if has(Stage::Geometry) {
            Some("a geometry shader makes primitives of its own")
        } else if primitive == Primitive::QuadPatches {
            Some("its patches are not the model's triangles")
        } else if sources.iter().any(Source::is_embedded) {
            Some("it is written for OpenGL ES")
        } else {
            None
        };
        let variables = |interface| {
            resources(gpu, program, interface)
                .flat_map(|resource| variables_of(&resource))
                .collect()
        };
        Self {
            attributes: variables(glow::PROGRAM_INPUT),
            outputs: variables(glow::PROGRAM_OUTPUT),
            primitive,
            control_points: has(Stage::TessControl)
                .then(|| parameter(glow::TESS_CONTROL_OUTPUT_VERTICES)),
            why_no_ids,
        }
    }
}

/// The variable, or each element of an array.
fn variables_of(resource: &Resource) -> Vec<Variable> {
    let first = u32::try_from(resource.number(glow::LOCATION)).ok();
    let glsl_type = GlslType::of(resource.number(glow::TYPE) as u32);
    let mut variables = Vec::new();
    for (index, name) in (0..).zip(resource.element_names()) {
        variables.push(Variable {
            name,
            location: first.map(|first| first + index),
            glsl_type,
        });
    }
    variables
}

/// Fails if a user's program has a buffer that only its own host could fill. Reading or writing an unbound one may end
/// the process.
pub fn refuse_buffers(gpu: &Gpu, program: glow::Program, label: &str) -> Result<()> {
    if let Some(block) = resources(gpu, program, glow::SHADER_STORAGE_BLOCK).next() {
        let name = block.name();
        return Err(Error::Shader(format!(
            "{label}: nothing can fill the storage buffer {name}"
        )));
    }
    if resources(gpu, program, glow::ATOMIC_COUNTER_BUFFER)
        .next()
        .is_some()
    {
        return Err(Error::Shader(format!(
            "{label}: nothing can hold its atomic counters"
        )));
    }
    Ok(())
}

/// Fails if one of a user's stages reads an input that the stage before does not have. GLSL forbids that, but Mesa links
/// such a program, and draws garbage.
pub fn refuse_unmatched_inputs(sources: &[Source], label: &str) -> Result<()> {
    for [earlier, later] in sources.array_windows() {
        if earlier.is_own()
            && let Some(name) = unmatched_input(&earlier.text, &later.text)
        {
            let [reader, writer] = [later, earlier].map(|source| source.stage.name());
            return Err(Error::Shader(format!(
                "{label} cannot be built: the {reader} shader reads {name}, which the {writer} shader does not write"
            )));
        }
    }
    Ok(())
}
