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
            let size = limits::byte_size(bytes as f64);
            let cause = format!("the {label} would take {size} on the GPU; the limit is 2 GiB");
            return Err(Error::Gpu(cause));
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
        }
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
        let gl = self.gpu.gl();
        unsafe { gl.named_buffer_sub_data_u8_slice(self.name, 0, bytemuck::cast_slice(items)) };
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

impl Attribute {
    fn bytes(self) -> u32 {
        match self {
            Self::Floats(count) | Self::Integers(count) => 4 * count as u32,
            Self::Color => 4,
        }
    }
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
        let buffer = Buffer::new(gpu, label, vertices)?;
        let mut offset = 0;
        for (location, &attribute) in (0..).zip(layout) {
            geometry.describe(attribute, location, offset);
            offset += attribute.bytes();
        }
        let stride = size_of::<T>();
        assert_eq!(
            offset as usize, stride,
            "the layout of {label} must cover its vertex"
        );
        let gl = gpu.gl();
        let array = geometry.name;
        unsafe { gl.vertex_array_vertex_buffer(array, 0, Some(buffer.name), 0, stride as i32) };
        geometry.vertices = Some(buffer);
        Ok(geometry)
    }

    /// Tells OpenGL of one field, which starts `offset` bytes into each vertex.
    fn describe(&self, attribute: Attribute, location: u32, offset: u32) {
        let gl = self.gpu.gl();
        let array = self.name;
        let as_floats = |count, kind, is_normalized| unsafe {
            gl.vertex_array_attrib_format_f32(array, location, count, kind, is_normalized, offset);
        };
        match attribute {
            Attribute::Floats(count) => as_floats(count, glow::FLOAT, false),
            Attribute::Color => as_floats(4, glow::UNSIGNED_BYTE, true),
            Attribute::Integers(count) => unsafe {
                gl.vertex_array_attrib_format_i32(array, location, count, glow::INT, offset);
            },
        }
        unsafe {
            gl.vertex_array_attrib_binding_f32(array, location, 0);
            gl.enable_vertex_array_attrib(array, location);
        }
    }

    pub fn with_triangles(mut self, triangles: &[[u32; 3]]) -> Result<Self> {
        let buffer = Buffer::new(&self.gpu, "triangles", triangles)?;
        let gl = self.gpu.gl();
        unsafe { gl.vertex_array_element_buffer(self.name, Some(buffer.name)) };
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
