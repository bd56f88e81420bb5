//! Accessors: typed arrays in a file's buffers. A sparse accessor replaces some of their elements.

use super::document::Document;
use super::schema::{Accessor, BufferView, ComponentType, ElementType, Id, Sparse};
use crate::Result;

impl ComponentType {
    fn bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 | Self::Unknown => 4,
        }
    }

    /// The value that stands for 1 where components are normalized.
    pub fn full(self) -> f64 {
        match self {
            Self::I8 => i8::MAX.into(),
            Self::U8 => u8::MAX.into(),
            Self::I16 => i16::MAX.into(),
            Self::U16 => u16::MAX.into(),
            Self::U32 | Self::F32 | Self::Unknown => 1.0,
        }
    }

    /// Reads one component from the start of `bytes`.
    #[inline]
    fn read(self, bytes: &[u8]) -> f64 {
        let two = || [bytes[0], bytes[1]];
        let four = || [bytes[0], bytes[1], bytes[2], bytes[3]];
        match self {
            Self::I8 => (bytes[0] as i8).into(),
            Self::U8 => bytes[0].into(),
            Self::I16 => i16::from_le_bytes(two()).into(),
            Self::U16 => u16::from_le_bytes(two()).into(),
            Self::U32 | Self::Unknown => u32::from_le_bytes(four()).into(),
            Self::F32 => f32::from_le_bytes(four()).into(),
        }
    }
}

impl ElementType {
    fn components(self) -> usize {
        match self {
            Self::Scalar => 1,
            Self::Vec2 => 2,
            Self::Vec3 => 3,
            Self::Vec4 => 4,
            Self::Mat4 => 16,
            Self::Other => 0,
        }
    }
}

impl Accessor {
    /// Dequantizes a stored component: a normalized integer is mapped to the range from 0 (or -1, if signed) to 1,
    /// and any other value is returned as it is.
    #[inline]
    pub fn dequantize(&self, stored: f64) -> f64 {
        let full = self.component_type.full();
        if self.normalized && full > 1.0 {
            (stored / full).max(-1.0)
        } else {
            stored
        }
    }
}

/// The location and type of an array in a buffer view. `offset` is in bytes, and `count` in elements.
struct Storage {
    view: Id<BufferView>,
    offset: usize,
    count: usize,
    component: ComponentType,
    element: ElementType,
}

impl Document<'_> {
    /// Reads the first `N` components of each element of an accessor.
    pub fn read<const N: usize>(&self, id: Id<Accessor>) -> Result<Vec<[f64; N]>> {
        self.read_with_known_count(id, 0)
    }

    /// Like `read`, for an accessor that goes with an array of `known_count` elements that is already read. An
    /// accessor without a buffer view may always be that long.
    pub fn read_with_known_count<const N: usize>(
        &self,
        id: Id<Accessor>,
        known_count: usize,
    ) -> Result<Vec<[f64; N]>> {
        let accessor = self.get(id)?;
        if accessor.element_type.components() < N {
            return Err(self.error(format!("{id} has the wrong type")));
        }
        let count = accessor.count;
        let mut elements = match accessor.buffer_view {
            Some(view) => {
                let storage = Storage {
                    view,
                    offset: accessor.byte_offset,
                    count,
                    component: accessor.component_type,
                    element: accessor.element_type,
                };
                self.stored(id, &storage)?
            }
            // An accessor without a buffer view is all zeros, so no bytes back up its count. The count is trusted
            // only if it is the known one, or if sparse values in the file could fill that many elements.
            None if count == known_count || count as u64 <= self.bytes_held() => {
                vec![[0.0; N]; count]
            }
            None => return Err(self.error(format!("{id} has more elements than the file holds"))),
        };
        if let Some(sparse) = &accessor.sparse {
            self.apply_sparse(id, sparse, &mut elements)?;
        }
        if accessor.normalized {
            for component in elements.as_flattened_mut() {
                *component = accessor.dequantize(*component);
            }
        }
        Ok(elements)
    }

    fn apply_sparse<const N: usize>(
        &self,
        id: Id<Accessor>,
        sparse: &Sparse,
        elements: &mut [[f64; N]],
    ) -> Result<()> {
        let accessor = self.get(id)?;
        let places = Storage {
            view: sparse.indices.buffer_view,
            offset: sparse.indices.byte_offset,
            count: sparse.count,
            component: sparse.indices.component_type,
            element: ElementType::Scalar,
        };
        let values = Storage {
            view: sparse.values.buffer_view,
            offset: sparse.values.byte_offset,
            count: sparse.count,
            component: accessor.component_type,
            element: accessor.element_type,
        };
        for ([place], value) in self
            .stored(id, &places)?
            .into_iter()
            .zip(self.stored(id, &values)?)
        {
            let Some(element) = elements.get_mut(place as usize) else {
                return Err(self.error(format!("{id} replaces an element that it does not have")));
            };
            *element = value;
        }
        Ok(())
    }

    fn stored<const N: usize>(&self, id: Id<Accessor>, storage: &Storage) -> Result<Vec<[f64; N]>> {
        let component = storage.component;
        if component == ComponentType::Unknown {
            return Err(self.error(format!("{id} has an unknown component type")));
        }
        let bytes = self
            .view(storage.view)?
            .get(storage.offset..)
            .unwrap_or_default();
        let element_bytes = component.bytes() * storage.element.components();
        let stride = self.get(storage.view)?.byte_stride.max(element_bytes);
        let elements = bytes
            .windows(element_bytes)
            .step_by(stride)
            .take(storage.count);
        if elements.len() < storage.count {
            return Err(self.error(format!("{id} has more elements than its buffer holds")));
        }
        let read = |element: &[u8]| {
            std::array::from_fn(|k| component.read(&element[k * component.bytes()..]))
        };
        Ok(elements.map(read).collect())
    }
}
