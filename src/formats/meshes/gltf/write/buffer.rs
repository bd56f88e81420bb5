//! A GLB file's binary chunk, with the buffer views and accessors that describe it.

use serde_json::{Value, json};

const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

#[derive(Default)]
pub struct BinaryChunk {
    pub bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl BinaryChunk {
    /// Appends bytes, and returns the index of their buffer view.
    pub fn add_view(&mut self, bytes: impl IntoIterator<Item = u8>) -> usize {
        let start = self.bytes.len();
        self.bytes.extend(bytes);
        let length = self.bytes.len() - start;
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        self.views
            .push(json!({ "buffer": 0, "byteOffset": start, "byteLength": length }));
        self.views.len() - 1
    }

    /// Appends a vector for each vertex, and returns the index of their accessor.
    pub fn add_attribute<const N: usize>(
        &mut self,
        vectors: impl Iterator<Item = [f32; N]>,
    ) -> usize {
        let vectors: Vec<[f32; N]> = vectors.collect();
        let mut low = [f32::INFINITY; N];
        let mut high = [f32::NEG_INFINITY; N];
        for vector in &vectors {
            for axis in 0..N {
                low[axis] = low[axis].min(vector[axis]);
                high[axis] = high[axis].max(vector[axis]);
            }
        }
        let view = self.add_view(
            vectors
                .as_flattened()
                .iter()
                .flat_map(|number| number.to_le_bytes()),
        );
        self.views[view]["target"] = ARRAY_BUFFER.into();
        self.accessors.push(json!({
            "bufferView": view,
            "componentType": FLOAT,
            "count": vectors.len(),
            "type": format!("VEC{N}"),
            "min": low[..],
            "max": high[..],
        }));
        self.accessors.len() - 1
    }

    pub fn add_indices(&mut self, indices: &[u32]) -> usize {
        let view = self.add_view(indices.iter().flat_map(|index| index.to_le_bytes()));
        self.views[view]["target"] = ELEMENT_ARRAY_BUFFER.into();
        self.accessors.push(json!({
            "bufferView": view,
            "componentType": UNSIGNED_INT,
            "count": indices.len(),
            "type": "SCALAR",
        }));
        self.accessors.len() - 1
    }

    pub fn enter_in(&self, document: &mut Value) {
        document["accessors"] = json!(self.accessors);
        document["bufferViews"] = json!(self.views);
        document["buffers"] = json!([{ "byteLength": self.bytes.len() }]);
    }
}
