//! Primitives that Draco has compressed (`KHR_draco_mesh_compression`), through `draco-core`.

use draco_core::{DecodeLimits, DecoderBuffer, MeshDecoder};

use super::document::Document;
use super::schema::{Accessor, Draco};
use crate::Result;
use crate::base::foreign;

/// The limit on triangles per byte of compressed data. The format sets no bound, since a regular grid compresses to
/// next to nothing. Real models have under ten triangles per byte.
const MOST_TRIANGLES_PER_BYTE: usize = 1024;

/// The limit on decoded bytes per vertex. It is enough for every attribute that glTF names, with
/// several sets of each.
const MOST_BYTES_PER_VERTEX: u64 = 256;

pub struct DracoMesh<'a> {
    compression: &'a Draco,
    decoded: draco_core::Mesh,
}

impl<'a> DracoMesh<'a> {
    /// Decodes a primitive's Draco data. Fails if the data holds more than the `triangles` that the
    /// primitive declares.
    pub fn decode(document: &Document, compression: &'a Draco, triangles: usize) -> Result<Self> {
        let view = compression.buffer_view;
        let damaged =
            |cause| document.error(format!("the Draco data of {view} is damaged: {cause}"));
        let compressed = document.view(view)?;
        let triangles = triangles.min(MOST_TRIANGLES_PER_BYTE * compressed.len()) as u64;
        let limits = DecodeLimits::default()
            .with_max_faces(triangles)
            .with_max_points(3 * triangles)
            .with_max_decoded_bytes(3 * triangles * MOST_BYTES_PER_VERTEX);
        let mut buffer = DecoderBuffer::new(compressed).with_limits(limits);
        let mut decoded = draco_core::Mesh::new();
        foreign::decode(|| MeshDecoder::new().decode(&mut buffer, &mut decoded))
            .map_err(damaged)?;

        let vertices = decoded.num_points();
        if vertices as u64 > 3 * triangles {
            return Err(damaged(format!(
                "it has {vertices} vertices for {triangles} triangles"
            )));
        }
        for (name, &number) in &compression.attributes {
            if decoded.attribute_by_unique_id(number).is_none() {
                return Err(damaged(format!("it has no {}", name.escape_debug())));
            }
        }
        Ok(Self {
            compression,
            decoded,
        })
    }

    pub fn triangles(&self) -> Vec<[u32; 3]> {
        let faces = self.decoded.faces().iter();
        faces.map(|face| face.map(|vertex| vertex.0)).collect()
    }

    /// Reads the first `N` components of the attribute `name` at each vertex. Returns `None` if that attribute is not
    /// among the compressed ones.
    pub fn read<const N: usize>(&self, name: &str, accessor: &Accessor) -> Option<Vec<[f64; N]>> {
        let number = *self.compression.attributes.get(name)?;
        let attribute = self.decoded.attribute_by_unique_id(number)?;
        let numbers = attribute.read_f32s(self.decoded.num_points(), N);
        let elements = numbers.as_chunks::<N>().0.iter();
        let convert = |element: &[f32; N]| element.map(|number| accessor.dequantize(number.into()));
        Some(elements.map(convert).collect())
    }
}
