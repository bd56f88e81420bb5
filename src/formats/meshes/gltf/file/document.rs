//! An open glTF file: its objects, and the bytes behind them.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::fmt::Display;
use std::path::Path;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, general_purpose};

use super::schema::{Buffer, BufferView, Id, Listed, Root};
use super::{container, meshopt};
use crate::base::files::{input, text};
use crate::base::limits;
use crate::base::warnings::Warnings;
use crate::formats::reader::Reader;
use crate::{Error, Result};

const UNDERSTOOD: &[&str] = &[
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_transform",
];

pub struct Document<'a> {
    path: &'a Path,
    pub root: Root,
    buffers: Vec<Cow<'a, [u8]>>,
    /// A cache of decompressed buffer views, by view index. Each is filled when it is first needed.
    decoded_views: Vec<OnceCell<Vec<u8>>>,
    /// The total size of the buffers and the decompressed views, in bytes.
    bytes_held: Cell<u64>,
}

/// Fails if the geometry requires an extension that we cannot decode, and warns of other unknown extensions. Material
/// and texture extensions are checked where they are used.
fn check_extensions(root: &Root, warnings: &mut Warnings) -> Result<(), String> {
    let is_unknown = |name: &&String| {
        let is_of_a_material =
            name.starts_with("KHR_materials_") && *name != "KHR_materials_variants";
        !UNDERSTOOD.contains(&name.as_str()) && !is_of_a_material && !name.contains("_texture_")
    };
    for name in root.extensions_required.iter().filter(is_unknown) {
        let changes_only_the_look = ["_lights_", "_materials_", "_technique"]
            .iter()
            .any(|part| name.contains(part));
        if !changes_only_the_look {
            let name = name.escape_debug();
            return Err(format!(
                "it needs the extension {name}, which Rastrum cannot decode; export it without"
            ));
        }
    }
    for name in root.extensions_used.iter().filter(is_unknown) {
        warnings.add(format!("skipped the extension {}", name.escape_debug()));
    }
    Ok(())
}

impl<'a> Document<'a> {
    pub fn open(path: &'a Path, bytes: &'a [u8], reader: &mut Reader) -> Result<Self> {
        let (root, binary) = container::open(path, bytes)?;
        check_extensions(&root, &mut reader.warnings).map_err(|cause| Error::file(path, cause))?;
        let mut document = Self {
            path,
            buffers: Vec::new(),
            decoded_views: vec![OnceCell::new(); root.buffer_views.len()],
            bytes_held: Cell::new(0),
            root,
        };
        for (index, buffer) in document.root.buffers.iter().enumerate() {
            let meshopt = buffer.extensions.meshopt.as_ref();
            let is_needless = meshopt.is_some_and(|meshopt| meshopt.fallback);
            let bytes = match &buffer.uri {
                Some(uri) if !is_needless => Cow::Owned(document.fetch(uri, reader)?),
                None if index == 0 => Cow::Borrowed(binary),
                _ => Cow::default(),
            };
            document.count_held_bytes(bytes.len())?;
            document.buffers.push(bytes);
        }
        Ok(document)
    }

    pub fn error(&self, cause: impl Display) -> Error {
        Error::file(self.path, cause)
    }

    /// Adds `bytes` to `bytes_held`, and fails if the total is past the limit on a file's size.
    fn count_held_bytes(&self, bytes: usize) -> Result<()> {
        let total = self.bytes_held().saturating_add(bytes as u64);
        self.bytes_held.set(total);
        limits::FILE_BYTES
            .check(total)
            .map_err(|cause| self.error(cause))
    }

    pub fn bytes_held(&self) -> u64 {
        self.bytes_held.get()
    }

    pub fn get<T: Listed>(&self, id: Id<T>) -> Result<&T> {
        let all = T::all(&self.root);
        all.get(id.index).ok_or_else(|| {
            self.error(format!(
                "{id} is used, but the file has {} of them",
                all.len()
            ))
        })
    }

    /// Loads the bytes of a `data:` URI or a local file. Nothing is ever fetched from a network.
    pub fn fetch(&self, uri: &str, reader: &mut Reader) -> Result<Vec<u8>> {
        if let Some(data) = uri.strip_prefix("data:") {
            let config =
                general_purpose::PAD.with_decode_padding_mode(DecodePaddingMode::Indifferent);
            let encoded = data.split_once(',').unwrap_or_default().1;
            let decoded = GeneralPurpose::new(&base64::alphabet::STANDARD, config).decode(encoded);
            return decoded
                .map_err(|cause| self.error(format!("embedded data is damaged: {cause}")));
        }
        let name = text::quoted(uri.as_bytes());
        if uri.contains("://") && !uri.starts_with("file:") {
            return Err(self.error(format!(
                "it refers to {name}, and Rastrum fetches nothing from a network"
            )));
        }
        let find = |written: &[u8]| input::find(self.path, written, &[]);
        match find(&input::percent_decoded(uri)).or_else(|| find(uri.as_bytes())) {
            Some(path) => reader.open(&path),
            None => Err(self.error(format!("cannot find {name}"))),
        }
    }

    /// The bytes of a buffer view, decompressed if need be.
    pub fn view(&self, id: Id<BufferView>) -> Result<&[u8]> {
        let view = self.get(id)?;
        let byte_range = |buffer: Id<Buffer>, start: usize, length: usize| {
            self.get(buffer)?;
            let rest = self.buffers[buffer.index].get(start..);
            let bytes = rest.and_then(|rest| rest.get(..length));
            bytes.ok_or_else(|| self.error(format!("{id} reaches past the end of its buffer")))
        };
        let Some(compression) = &view.extensions.meshopt else {
            return byte_range(view.buffer, view.byte_offset, view.byte_length);
        };
        let slot = &self.decoded_views[id.index];
        if let Some(decoded) = slot.get() {
            return Ok(decoded);
        }
        let compressed = byte_range(
            compression.buffer,
            compression.byte_offset,
            compression.byte_length,
        )?;
        let damaged = |cause| self.error(format!("the meshopt data of {id} is damaged: {cause}"));
        self.count_held_bytes(meshopt::decoded_size(compression).map_err(damaged)?)?;
        let decoded = meshopt::decode(compression, compressed).map_err(damaged)?;
        Ok(slot.get_or_init(|| decoded))
    }
}
