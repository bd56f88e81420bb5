//! The uniforms that a linked program really uses, and where their values are stored.

use std::collections::HashMap;
use std::rc::Rc;

use glow::HasContext;

use super::glsl_type::{GlslType, NumberType, Scalar};
use crate::Result;
use crate::gpu::shader::resources::resources;
use crate::gpu::{Buffer, Gpu};

/// One uniform. Each element of an array and each member of a struct counts as one.
pub struct ActiveUniform {
    /// The type as OpenGL numbers it.
    pub gl_type: u32,
    pub place: Place,
}

pub enum Place {
    Location(glow::UniformLocation),
    /// A sampler's texture unit. Each sampler has a unit of its own.
    Unit(u32),
    InBlock(BlockMember),
    /// An atomic counter has neither a location nor a block.
    Nowhere,
}

pub struct BlockMember {
    block: Rc<Buffer>,
    /// The member's distance from the start of the block, in bytes.
    offset: usize,
    /// The bytes from one column to the next, and from one row to the next.
    strides: [usize; 2],
}

/// Makes a buffer for each uniform block of the program. A block's binding point is its index.
pub fn make_blocks(gpu: &Gpu, program: glow::Program) -> Result<Vec<Rc<Buffer>>> {
    let mut buffers = Vec::new();
    for block in resources(gpu, program, glow::UNIFORM_BLOCK) {
        unsafe {
            gpu.gl()
                .uniform_block_binding(program, block.index, block.index);
        };
        let bytes = block.number(glow::BUFFER_DATA_SIZE) as usize;
        buffers.push(Rc::new(Buffer::zeroed(gpu, "uniform block", bytes)?));
    }
    Ok(buffers)
}

/// Finds the program's uniforms, and gives each sampler its texture unit.
pub fn find_uniforms(
    gpu: &Gpu,
    program: glow::Program,
    blocks: &[Rc<Buffer>],
) -> HashMap<String, ActiveUniform> {
    let gl = gpu.gl();
    let mut uniforms = HashMap::new();
    let mut last_unit = 0;
    for resource in resources(gpu, program, glow::UNIFORM) {
        let gl_type = resource.number(glow::TYPE) as u32;
        let bytes = |property| resource.number(property).max(0) as usize;
        let block = usize::try_from(resource.number(glow::BLOCK_INDEX)).ok();
        for (element, name) in resource.element_names().into_iter().enumerate() {
            let place = match (block, unsafe { gl.get_uniform_location(program, &name) }) {
                (Some(block), _) => {
                    let mut strides = [bytes(glow::MATRIX_STRIDE), size_of::<f32>()];
                    if resource.number(glow::IS_ROW_MAJOR) != 0 {
                        strides.reverse();
                    }
                    Place::InBlock(BlockMember {
                        block: blocks[block].clone(),
                        offset: bytes(glow::OFFSET) + element * bytes(glow::ARRAY_STRIDE),
                        strides,
                    })
                }
                (None, Some(location)) if GlslType::of(gl_type).is_sampler() => {
                    last_unit += 1;
                    unsafe { gl.program_uniform_1_i32(program, Some(&location), last_unit as i32) };
                    Place::Unit(last_unit)
                }
                (None, Some(location)) => Place::Location(location),
                (None, None) => Place::Nowhere,
            };
            uniforms.insert(name, ActiveUniform { gl_type, place });
        }
    }
    uniforms
}

impl Place {
    /// The components of the uniform here, column by column. A block's members count as zero.
    pub fn read(&self, gpu: &Gpu, program: glow::Program, number_type: NumberType) -> Vec<f64> {
        let count = number_type.components();
        let Self::Location(location) = self else {
            return vec![0.0; count];
        };
        let gl = gpu.gl();
        // SAFETY, of the three queries: no type has more than 16 components.
        let numbers = match number_type.scalar {
            Scalar::Bool | Scalar::Int => {
                let mut integers = [0; 16];
                unsafe { gl.get_uniform_i32(program, location, &mut integers) };
                integers.map(f64::from)
            }
            Scalar::Uint => {
                let mut integers = [0; 16];
                unsafe { gl.get_uniform_u32(program, location, &mut integers) };
                integers.map(f64::from)
            }
            Scalar::Float => {
                let mut floats = [0.0; 16];
                unsafe { gl.get_uniform_f32(program, location, &mut floats) };
                floats.map(f64::from)
            }
        };
        numbers[..count].to_vec()
    }

    /// Sets the uniform here, whose program must be in use. `numbers` are all of its components, column by column.
    pub fn write(&self, gpu: &Gpu, number_type: NumberType, numbers: &[f64]) {
        let bits_of = |&number: &f64| match number_type.scalar {
            Scalar::Bool => u32::from(number != 0.0),
            Scalar::Int => (number as i32).cast_unsigned(),
            Scalar::Uint => number as u32,
            Scalar::Float => (number as f32).to_bits(),
        };
        let words: Vec<u32> = numbers.iter().map(bits_of).collect();
        match self {
            Self::Location(location) => upload(gpu.gl(), Some(location), number_type, &words),
            Self::InBlock(BlockMember {
                block,
                offset,
                strides,
            }) => {
                for (index, &word) in words.iter().enumerate() {
                    let column = index / number_type.rows;
                    let row = index % number_type.rows;
                    block.write_at(offset + column * strides[0] + row * strides[1], &[word]);
                }
            }
            Self::Unit(_) | Self::Nowhere => {}
        }
    }
}

fn upload(
    gl: &glow::Context,
    at: Option<&glow::UniformLocation>,
    number_type: NumberType,
    words: &[u32],
) {
    let floats: &[f32] = bytemuck::cast_slice(words);
    let integers: &[i32] = bytemuck::cast_slice(words);
    unsafe {
        match (number_type.scalar, number_type.columns, number_type.rows) {
            (Scalar::Bool | Scalar::Int, _, 1) => gl.uniform_1_i32_slice(at, integers),
            (Scalar::Bool | Scalar::Int, _, 2) => gl.uniform_2_i32_slice(at, integers),
            (Scalar::Bool | Scalar::Int, _, 3) => gl.uniform_3_i32_slice(at, integers),
            (Scalar::Bool | Scalar::Int, _, _) => gl.uniform_4_i32_slice(at, integers),
            (Scalar::Uint, _, 1) => gl.uniform_1_u32_slice(at, words),
            (Scalar::Uint, _, 2) => gl.uniform_2_u32_slice(at, words),
            (Scalar::Uint, _, 3) => gl.uniform_3_u32_slice(at, words),
            (Scalar::Uint, _, _) => gl.uniform_4_u32_slice(at, words),
            (Scalar::Float, 1, 1) => gl.uniform_1_f32_slice(at, floats),
            (Scalar::Float, 1, 2) => gl.uniform_2_f32_slice(at, floats),
            (Scalar::Float, 1, 3) => gl.uniform_3_f32_slice(at, floats),
            (Scalar::Float, 1, _) => gl.uniform_4_f32_slice(at, floats),
            (Scalar::Float, 2, 2) => gl.uniform_matrix_2_f32_slice(at, false, floats),
            (Scalar::Float, 2, 3) => gl.uniform_matrix_2x3_f32_slice(at, false, floats),
            (Scalar::Float, 2, _) => gl.uniform_matrix_2x4_f32_slice(at, false, floats),
            (Scalar::Float, 3, 2) => gl.uniform_matrix_3x2_f32_slice(at, false, floats),
            (Scalar::Float, 3, 3) => gl.uniform_matrix_3_f32_slice(at, false, floats),
            (Scalar::Float, 3, _) => gl.uniform_matrix_3x4_f32_slice(at, false, floats),
            (Scalar::Float, _, 2) => gl.uniform_matrix_4x2_f32_slice(at, false, floats),
            (Scalar::Float, _, 3) => gl.uniform_matrix_4x3_f32_slice(at, false, floats),
            (Scalar::Float, _, _) => gl.uniform_matrix_4_f32_slice(at, false, floats),
        }
    }
}
