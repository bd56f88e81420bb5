//! Buffers, and the vertex arrays that describe them.

use std::ptr;

use bytemuck::Pod;
use glow::HasContext;

use super::Gpu;
use crate::base::limits;
use crate::{Error, Result};

pub struct Buffer {
    gpu: Gpu,
    pub(super) name: glow::Buffer,
    bytes: usize,
}

impl Buffer {
    pub fn new<T: Pod>(gpu: &Gpu, label: &str, items: &[T]) -> Result<Self> {
        match bytemuck::cast_slice::<T, u8>(items) {
            [] => Self::zeroed(gpu, label, 0),
            bytes => Self::allocate(gpu, label, bytes.len(), Some(bytes)),
        }
    }

    pub fn zeroed(gpu: &Gpu, label: &str, bytes: usize) -> Result<Self> {
        // OpenGL has no empty buffers.
        let buffer = Self::allocate(gpu, label, bytes.max(16).next_multiple_of(4), None)?;
        buffer.clear();
        Ok(buffer)
    }

    fn allocate(gpu: &Gpu, label: &str, bytes: usize, contents: Option<&[u8]>) -> Result<Self> {
        // Offsets into a buffer are 32-bit numbers in glow and in many drivers.
        if i32::try_from(bytes).is_err() {
            return Err(Error::Gpu(format!(
                "the {label} would take {} on the GPU; the limit is 2 GiB",
                limits::byte_size(bytes as f64)
            )));
        }
        let name = unsafe { gpu.gl().create_named_buffer() }.map_err(Error::Gpu)?;
        gpu.label(glow::BUFFER, name.0, label);
        let contents = contents.map_or(ptr::null(), |contents| contents.as_ptr().cast());
        // SAFETY: `contents` is null or `bytes` long.
        unsafe {
            (gpu.extra().named_buffer_storage)(
                name.0.get(),
                bytes as isize,
                contents,
                glow::DYNAMIC_STORAGE_BIT,
            );
        };
        Ok(Self {
            gpu: gpu.clone(),
            name,
            bytes,
        })
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn clear(&self) {
        // SAFETY: null asks for zeros.
        unsafe {
            (self.gpu.extra().clear_named_buffer_data)(
                self.name.0.get(),
                glow::R32UI,
                glow::RED_INTEGER,
                glow::UNSIGNED_INT,
                ptr::null(),
            );
        }
    }

    /// Overwrites the start of the buffer.
    pub fn write<T: Pod>(&self, items: &[T]) {
        unsafe {
            self.gpu
                .gl()
                .named_buffer_sub_data_u8_slice(self.name, 0, bytemuck::cast_slice(items));
        }
    }

    /// Fills `items` from the start of the buffer, once shaders have finished writing it.
    pub fn read<T: Pod>(&self, items: &mut [T]) {
        self.gpu.barrier();
        // SAFETY: the driver writes no more than the length of `items`, and any bytes are a `T`.
        unsafe {
            (self.gpu.extra().get_named_buffer_sub_data)(
                self.name.0.get(),
                0,
                size_of_val(items) as isize,
                items.as_mut_ptr().cast(),
            );
        }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        unsafe { self.gpu.gl().delete_buffer(self.name) }
    }
}

/// A field of a vertex. Fields lie one after another, and take locations 0, 1, 2 and so on.
#[derive(Clone, Copy)]
pub enum Attribute {
    Floats(i32),
    Integers(i32),
    /// Four bytes that a shader sees as 0 to 1.
    Color,
}

/// What a draw reads its vertices from.
pub struct Geometry {
    gpu: Gpu,
    pub(super) name: glow::VertexArray,
    pub vertices: Option<Buffer>,
    pub indices: Option<Buffer>,
}

impl Geometry {
    /// For shaders that make their vertices from `gl_VertexID`.
    pub fn empty(gpu: &Gpu, label: &str) -> Result<Self> {
        let name = unsafe { gpu.gl().create_named_vertex_array() }.map_err(Error::Gpu)?;
        gpu.label(glow::VERTEX_ARRAY, name.0, label);
        Ok(Self {
            gpu: gpu.clone(),
            name,
            vertices: None,
            indices: None,
        })
    }

    pub fn new<T: Pod>(
        gpu: &Gpu,
        label: &str,
        vertices: &[T],
        layout: &[Attribute],
    ) -> Result<Self> {
        let mut geometry = Self::empty(gpu, label)?;
        let gl = gpu.gl();
        let array = geometry.name;
        let buffer = Buffer::new(gpu, label, vertices)?;
        let mut offset = 0;
        for (location, &attribute) in (0..).zip(layout) {
            unsafe {
                match attribute {
                    Attribute::Floats(count) => gl.vertex_array_attrib_format_f32(
                        array,
                        location,
                        count,
                        glow::FLOAT,
                        false,
                        offset,
                    ),
                    Attribute::Integers(count) => {
                        gl.vertex_array_attrib_format_i32(
                            array,
                            location,
                            count,
                            glow::INT,
                            offset,
                        );
                    }
                    Attribute::Color => gl.vertex_array_attrib_format_f32(
                        array,
                        location,
                        4,
                        glow::UNSIGNED_BYTE,
                        true,
                        offset,
                    ),
                }
                gl.vertex_array_attrib_binding_f32(array, location, 0);
                gl.enable_vertex_array_attrib(array, location);
            }
            offset += match attribute {
                Attribute::Floats(count) | Attribute::Integers(count) => 4 * count as u32,
                Attribute::Color => 4,
            };
        }
        assert_eq!(
            offset as usize,
            size_of::<T>(),
            "the layout of {label} must cover its vertex"
        );
        unsafe {
            gl.vertex_array_vertex_buffer(array, 0, Some(buffer.name), 0, size_of::<T>() as i32);
        };
        geometry.vertices = Some(buffer);
        Ok(geometry)
    }

    pub fn with_triangles(mut self, triangles: &[[u32; 3]]) -> Result<Self> {
        let buffer = Buffer::new(&self.gpu, "triangles", triangles)?;
        unsafe {
            self.gpu
                .gl()
                .vertex_array_element_buffer(self.name, Some(buffer.name));
        };
        self.indices = Some(buffer);
        Ok(self)
    }

    /// Makes each "vertex" the data of one instance.
    pub fn per_instance(self) -> Self {
        unsafe { (self.gpu.extra().vertex_array_binding_divisor)(self.name.0.get(), 0, 1) };
        self
    }
}

impl Drop for Geometry {
    fn drop(&mut self) {
        unsafe { self.gpu.gl().delete_vertex_array(self.name) }
    }
}
