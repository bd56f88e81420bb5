//! Buffers, and the vertex arrays that describe them.

use std::ptr;

use bytemuck::Pod;
use glow::HasContext;

use super::Gpu;
use crate::base::limits;
use crate::{Error, Result};

const ON_THE_GPU: u32 = glow::DYNAMIC_STORAGE_BIT;
const ON_THE_HOST: u32 = glow::CLIENT_STORAGE_BIT | glow::MAP_READ_BIT;
const MOST_STAGED_BYTES: usize = 1 << 24;

pub struct Buffer {
    gpu: Gpu,
    pub(super) name: glow::Buffer,
    bytes: usize,
}

impl Buffer {
    pub fn new<T: Pod>(gpu: &Gpu, label: &str, items: &[T]) -> Result<Self> {
        match bytemuck::cast_slice::<T, u8>(items) {
            [] => Self::zeroed(gpu, label, 0),
            bytes => Self::allocate(gpu, label, bytes.len(), Some(bytes), ON_THE_GPU),
        }
    }

    pub fn zeroed(gpu: &Gpu, label: &str, bytes: usize) -> Result<Self> {
        // OpenGL has no empty buffers.
        let buffer = Self::allocate(
            gpu,
            label,
            bytes.max(16).next_multiple_of(4),
            None,
            ON_THE_GPU,
        )?;
        buffer.clear();
        Ok(buffer)
    }

    fn allocate(
        gpu: &Gpu,
        label: &str,
        bytes: usize,
        contents: Option<&[u8]>,
        storage: u32,
    ) -> Result<Self> {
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
            (gpu.extra().named_buffer_storage)(name.0.get(), bytes as isize, contents, storage);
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
        // SAFETY: a null data pointer fills the buffer with zeros.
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
        self.write_at(0, items);
    }

    /// Overwrites the buffer from `offset` bytes on.
    pub(super) fn write_at<T: Pod>(&self, offset: usize, items: &[T]) {
        let gl = self.gpu.gl();
        unsafe {
            gl.named_buffer_sub_data_u8_slice(
                self.name,
                offset as i32,
                bytemuck::cast_slice(items),
            );
        };
    }

    /// Reads the start of the buffer into `items`, once shaders have finished writing it. The data goes through a
    /// staging buffer, since NVIDIA's driver would otherwise move the buffer itself into host memory, where shaders are
    /// slow to reach it.
    pub fn read<T: Pod>(&self, items: &mut [T]) -> Result<()> {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(items);
        let room = bytes.len().clamp(1, MOST_STAGED_BYTES);
        let staging = Self::allocate(&self.gpu, "staging", room, None, ON_THE_HOST)?;
        let extra = self.gpu.extra();
        self.gpu.barrier();
        for (index, part) in bytes.chunks_mut(room).enumerate() {
            let start = (index * room) as isize;
            let length = part.len() as isize;
            // SAFETY: the driver writes no more than the length of `part`.
            unsafe {
                (extra.copy_named_buffer_sub_data)(
                    self.name.0.get(),
                    staging.name.0.get(),
                    start,
                    0,
                    length,
                );
                (extra.get_named_buffer_sub_data)(
                    staging.name.0.get(),
                    0,
                    length,
                    part.as_mut_ptr().cast(),
                );
            }
        }
        Ok(())
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        unsafe { self.gpu.gl().delete_buffer(self.name) }
    }
}

/// The format of a vertex attribute. A vertex's attributes are tightly packed, and take locations 0, 1, 2 and so on.
#[derive(Clone, Copy)]
pub enum Attribute {
    Floats(i32),
    Integers(i32),
    /// Four normalised bytes, which a shader sees as floats from 0 to 1.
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

/// A vertex array object, with the vertex and index buffers that it reads.
pub struct Geometry {
    gpu: Gpu,
    pub(super) name: glow::VertexArray,
    pub vertices: Option<Buffer>,
    pub indices: Option<Buffer>,
}

impl Geometry {
    /// A vertex array without buffers, for shaders that compute their vertices from `gl_VertexID`.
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
        let mut placed = Vec::new();
        let mut offset = 0;
        for (location, &attribute) in (0..).zip(layout) {
            placed.push((location, attribute, offset));
            offset += attribute.bytes();
        }
        assert_eq!(
            offset as usize,
            size_of::<T>(),
            "the layout of {label} must cover its vertex"
        );
        Self::with_locations(gpu, label, vertices, &placed)
    }

    /// Sets up and enables one attribute, which starts `offset` bytes into each vertex.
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

    /// Uploads vertices whose attributes may take any locations. Each of `placed` is a location, the format of
    /// the attribute there, and its offset in bytes within a vertex.
    pub fn with_locations<T: Pod>(
        gpu: &Gpu,
        label: &str,
        vertices: &[T],
        placed: &[(u32, Attribute, u32)],
    ) -> Result<Self> {
        let mut geometry = Self::empty(gpu, label)?;
        let buffer = Buffer::new(gpu, label, vertices)?;
        for &(location, attribute, offset) in placed {
            geometry.describe(attribute, location, offset);
        }
        let stride = size_of::<T>() as i32;
        unsafe {
            gpu.gl()
                .vertex_array_vertex_buffer(geometry.name, 0, Some(buffer.name), 0, stride);
        };
        geometry.vertices = Some(buffer);
        Ok(geometry)
    }

    pub fn with_triangles(self, triangles: &[[u32; 3]]) -> Result<Self> {
        self.with_indices(triangles.as_flattened())
    }

    pub fn with_indices(mut self, indices: &[u32]) -> Result<Self> {
        let buffer = Buffer::new(&self.gpu, "triangles", indices)?;
        let gl = self.gpu.gl();
        unsafe { gl.vertex_array_element_buffer(self.name, Some(buffer.name)) };
        self.indices = Some(buffer);
        Ok(self)
    }

    /// Makes the attributes advance once per instance instead of once per vertex.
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
