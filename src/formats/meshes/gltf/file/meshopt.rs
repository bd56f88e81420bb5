//! Buffer views that meshoptimizer has compressed (`EXT_meshopt_compression`), through `optimesh`.

use bytemuck::Pod;
use optimesh::{indexcodec, vertexcodec, vertexfilter};

use super::schema::{Meshopt, MeshoptFilter, MeshoptMode};
use crate::base::foreign;
use crate::base::memory;

/// The decompressed size in bytes. Fails if the compressed data is too short to hold that much, so the
/// size is safe to allocate.
pub fn decoded_size(compression: &Meshopt) -> Result<usize, String> {
    let Meshopt {
        count,
        byte_stride: stride,
        byte_length,
        ..
    } = *compression;
    let is_index_stride = matches!(stride, 2 | 4);
    // An index or a triangle takes at least a byte, and a block of 256 vertices at least a byte for
    // every four bytes of stride.
    let (is_well_formed, most_count) = match compression.mode {
        MeshoptMode::Attributes => (
            (4..=256).contains(&stride) && stride.is_multiple_of(4),
            byte_length.saturating_mul(1024) / stride.max(1),
        ),
        MeshoptMode::Triangles => (
            is_index_stride && count.is_multiple_of(3),
            byte_length.saturating_mul(3),
        ),
        MeshoptMode::Indices => (is_index_stride, byte_length),
    };
    if !is_well_formed {
        return Err(format!(
            "its mode does not allow {count} elements of {stride} bytes"
        ));
    }
    if count > most_count {
        return Err(format!("{byte_length} bytes cannot hold {count} elements"));
    }
    Ok(count.saturating_mul(stride))
}

pub fn decode(compression: &Meshopt, compressed: &[u8]) -> Result<Vec<u8>, String> {
    let size = decoded_size(compression)?;
    let mut bytes = memory::try_zeroed(size, "its contents").map_err(|cause| cause.to_string())?;
    foreign::decode(|| -> Result<(), &str> {
        if compression.mode == MeshoptMode::Attributes {
            vertexcodec::decode_vertex_buffer(
                &mut bytes,
                compression.count,
                compression.byte_stride,
                compressed,
            )
            .map_err(|_| "the vertices cannot be decoded")?;
            unfilter(compression, &mut bytes)
        } else {
            decode_indices(compression, compressed, &mut bytes)
                .map_err(|_| "the indices cannot be decoded")
        }
    })?;
    Ok(bytes)
}

fn decode_indices(
    compression: &Meshopt,
    compressed: &[u8],
    bytes: &mut [u8],
) -> Result<(), indexcodec::DecodeError> {
    let mut indices = vec![0u32; compression.count];
    if compression.mode == MeshoptMode::Triangles {
        indexcodec::decode_index_buffer(&mut indices, compressed)?;
    } else {
        indexcodec::decode_index_sequence(&mut indices, compressed)?;
    }
    for (element, index) in bytes.chunks_exact_mut(compression.byte_stride).zip(indices) {
        element.copy_from_slice(&index.to_le_bytes()[..compression.byte_stride]);
    }
    Ok(())
}

/// Reverses a meshopt filter, which stores normals, rotations, floats or colours in a form that compresses better.
fn unfilter(compression: &Meshopt, bytes: &mut [u8]) -> Result<(), &'static str> {
    match (compression.filter, compression.byte_stride) {
        (MeshoptFilter::None, _) => {}
        (MeshoptFilter::Octahedral, 4) => apply(vertexfilter::decode_filter_oct8, bytes),
        (MeshoptFilter::Octahedral, 8) => apply(vertexfilter::decode_filter_oct16, bytes),
        (MeshoptFilter::Quaternion, 8) => apply(vertexfilter::decode_filter_quat, bytes),
        (MeshoptFilter::Exponential, _) => apply(vertexfilter::decode_filter_exp, bytes),
        (MeshoptFilter::Color, 4) => apply(vertexfilter::decode_filter_color8, bytes),
        (MeshoptFilter::Color, 8) => apply(vertexfilter::decode_filter_color16, bytes),
        _ => return Err("its filter does not fit its stride"),
    }
    Ok(())
}

/// Runs `filter` on a copy of `bytes` and writes the result back, since the bytes need not be aligned for `T`.
fn apply<T: Pod>(filter: fn(&mut [T]), bytes: &mut [u8]) {
    let mut numbers: Vec<T> = bytemuck::pod_collect_to_vec(bytes);
    filter(&mut numbers);
    bytes.copy_from_slice(bytemuck::cast_slice(&numbers));
}
