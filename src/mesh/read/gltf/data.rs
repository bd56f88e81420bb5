//! The bytes behind a glTF document: the GLB container, buffers, views, accessors and images.

use std::path::Path;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, general_purpose};
use serde_json::Value;

use crate::base::files::{input, text};
use crate::base::limits;
use crate::mesh::read::reader::Reader;
use crate::{Error, Result};

/// Extensions that a file may require. Those that change only the look of a material are let pass
/// too.
const UNDERSTOOD: &[&str] = &[
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "KHR_lights_punctual",
];

pub struct GltfDocument<'a> {
    pub path: &'a Path,
    pub json: Value,
    buffers: Vec<Vec<u8>>,
}

pub fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn strings(list: &Value) -> impl Iterator<Item = &str> {
    items(list).iter().filter_map(Value::as_str)
}

/// A field that is absent or not a number counts as 0.
fn size(value: &Value) -> usize {
    value.as_u64().map_or(0, |size| size.min(1 << 40) as usize)
}

/// The JSON and the binary chunk of a GLB file; any other file is all JSON.
fn chunks<'a>(path: &Path, bytes: &'a [u8]) -> Result<(&'a [u8], &'a [u8])> {
    if !bytes.starts_with(b"glTF") {
        return Ok((bytes, &[]));
    }
    if let Some(version) = word_at(bytes, 4)
        && version != 2
    {
        let cause = format!("this is GLB version {version}; only version 2 is read");
        return Err(Error::file(path, cause));
    }
    let is_whole = word_at(bytes, 8).is_some_and(|length| length <= bytes.len());
    if is_whole && let Some(json) = chunk_at(bytes, 12) {
        let binary = chunk_at(bytes, 20 + json.len()).unwrap_or_default();
        return Ok((json, binary));
    }
    let cause = "the file is cut off: it is shorter than its header says";
    Err(Error::file(path, cause))
}

fn word_at(bytes: &[u8], at: usize) -> Option<usize> {
    let word = bytes.get(at..)?.first_chunk()?;
    Some(u32::from_le_bytes(*word) as usize)
}

/// A chunk's contents follow a word for its length and one for its type.
fn chunk_at(bytes: &[u8], at: usize) -> Option<&[u8]> {
    let length = word_at(bytes, at)?;
    bytes.get(at + 8..)?.get(..length)
}

fn parse_json(path: &Path, bytes: &[u8]) -> Result<Value> {
    let narrowed = text::narrow(bytes);
    let text = String::from_utf8_lossy(&narrowed);
    serde_json::from_str(text.trim_end_matches(['\0', '\x1A'])).map_err(|error| {
        Error::at_line(path, error.line(), format!("the JSON is damaged: {error}"))
    })
}

fn check_version(json: &Value) -> Result<(), String> {
    let Some(version) = json["asset"]["version"].as_str() else {
        return Err("this is JSON, but not glTF: it has no asset.version".into());
    };
    if !version.starts_with('2') {
        let version = version.escape_debug();
        return Err(format!("this is glTF {version}; only version 2 is read"));
    }
    Ok(())
}

fn check_required_extensions(json: &Value) -> Result<(), String> {
    for name in strings(&json["extensionsRequired"]) {
        let changes_only_the_look =
            name.starts_with("KHR_materials_") || name.contains("_texture_");
        if !UNDERSTOOD.contains(&name) && !changes_only_the_look {
            let name = name.escape_debug();
            return Err(format!(
                "it needs the extension {name}, which Rastrum cannot decode; export it without"
            ));
        }
    }
    Ok(())
}

impl<'a> GltfDocument<'a> {
    pub fn open(path: &'a Path, bytes: &[u8], reader: &mut Reader) -> Result<Self> {
        let (json, binary) = chunks(path, bytes)?;
        let json = parse_json(path, json)?;
        check_version(&json).map_err(|cause| Error::file(path, cause))?;
        check_required_extensions(&json).map_err(|cause| Error::file(path, cause))?;
        for name in strings(&json["extensionsUsed"]) {
            if !UNDERSTOOD.contains(&name) {
                let name = name.escape_debug();
                reader.warnings.add(format!("skipped the extension {name}"));
            }
        }

        let mut document = Self {
            path,
            json,
            buffers: Vec::new(),
        };
        let mut total = 0;
        for (index, buffer) in items(&document.json["buffers"]).iter().enumerate() {
            let bytes = match buffer["uri"].as_str() {
                Some(uri) => document.fetch(uri, reader)?,
                None if index == 0 => binary.to_vec(),
                None => Vec::new(),
            };
            total += bytes.len() as u64;
            limits::FILE_BYTES
                .check(total)
                .map_err(|cause| document.error(cause))?;
            document.buffers.push(bytes);
        }
        Ok(document)
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::file(self.path, cause)
    }

    /// The entry of a top-level list that `index` refers to.
    pub fn entry(&self, list: &str, index: &Value) -> Result<&Value> {
        let entries = items(&self.json[list]);
        let entry = index.as_u64().and_then(|index| entries.get(index as usize));
        entry.ok_or_else(|| {
            self.error(format!(
                "{list}[{index}] is used, but the file has {} of them",
                entries.len()
            ))
        })
    }

    /// Embedded data or a local file; never anything from a network.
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
        match find(&percent_decoded(uri)).or_else(|| find(uri.as_bytes())) {
            Some(path) => reader.open(&path),
            None => Err(self.error(format!("cannot find {name}"))),
        }
    }

    pub fn view(&self, index: &Value) -> Result<&[u8]> {
        let view = self.entry("bufferViews", index)?;
        let buffer = self.buffers.get(size(&view["buffer"]));
        let start = size(&view["byteOffset"]);
        let length = size(&view["byteLength"]);
        let bytes = buffer.and_then(|buffer| buffer.get(start..)?.get(..length));
        bytes.ok_or_else(|| {
            self.error(format!(
                "bufferViews[{index}] reaches past the end of its buffer"
            ))
        })
    }

    pub fn count(&self, accessor: &Value) -> Result<usize> {
        Ok(size(&self.entry("accessors", accessor)?["count"]))
    }

    /// The first `N` components of each element of an accessor.
    pub fn read<const N: usize>(&self, index: &Value) -> Result<Vec<[f64; N]>> {
        let accessor = self.entry("accessors", index)?;
        let fault = |cause: &str| self.error(format!("accessors[{index}] {cause}"));
        let width = match accessor["type"].as_str() {
            Some("SCALAR") => 1,
            Some("VEC2") => 2,
            Some("VEC3") => 3,
            Some("VEC4") => 4,
            _ => 0,
        };
        if width < N {
            return Err(fault("has the wrong type"));
        }
        let layout = ElementLayout {
            component: size(&accessor["componentType"]),
            width,
            normalized: accessor["normalized"] == true,
        };
        let count = size(&accessor["count"]);
        let sparse = &accessor["sparse"];
        let too_long =
            || fault("has an unknown component type, or more elements than its buffer holds");

        let mut elements = match accessor.get("bufferView") {
            Some(_) => self
                .elements(accessor, layout, count)?
                .ok_or_else(too_long)?,
            // All zeros, and so backed by no bytes; only what sparse values could fill is believed.
            None if count <= self.buffers.iter().map(Vec::len).sum() => vec![[0.0; N]; count],
            None => return Err(too_long()),
        };
        if sparse.is_object() {
            let index_layout = ElementLayout {
                component: size(&sparse["indices"]["componentType"]),
                width: 1,
                normalized: false,
            };
            let places = self
                .elements(&sparse["indices"], index_layout, size(&sparse["count"]))?
                .ok_or_else(too_long)?;
            let values = self
                .elements(&sparse["values"], layout, places.len())?
                .ok_or_else(too_long)?;
            for ([place], value) in places.into_iter().zip(values) {
                let Some(element) = elements.get_mut(place as usize) else {
                    return Err(fault("replaces an element that it does not have"));
                };
                *element = value;
            }
        }
        Ok(elements)
    }

    /// `source` has a `bufferView` and perhaps a `byteOffset`. `None` if the elements are not there.
    fn elements<const N: usize>(
        &self,
        source: &Value,
        layout: ElementLayout,
        count: usize,
    ) -> Result<Option<Vec<[f64; N]>>> {
        let view = self.view(&source["bufferView"])?;
        let bytes = view.get(size(&source["byteOffset"])..).unwrap_or_default();
        let Some(component) = ComponentType::numbered(layout.component) else {
            return Ok(None);
        };
        let element_bytes = component.bytes * layout.width;
        let view_json = self.entry("bufferViews", &source["bufferView"])?;
        let stride = size(&view_json["byteStride"]).max(element_bytes);
        let elements = bytes.windows(element_bytes).step_by(stride).take(count);
        if elements.len() < count {
            return Ok(None);
        }
        let scale = if layout.normalized {
            component.full
        } else {
            1.0
        };
        let decode = |element: &[u8]| {
            std::array::from_fn(|k| (component.decode)(&element[k * component.bytes..]) / scale)
        };
        Ok(Some(elements.map(decode).collect()))
    }
}

/// Reads one component from the start of some bytes.
type Decode = fn(&[u8]) -> f64;

struct ComponentType {
    bytes: usize,
    /// The value that stands for 1 where components are normalized.
    full: f64,
    decode: Decode,
}

impl ComponentType {
    /// By OpenGL's number for it.
    fn numbered(number: usize) -> Option<Self> {
        let (bytes, full, decode): (usize, f64, Decode) = match number {
            5120 => (1, 127.0, |b| (b[0] as i8).into()),
            5121 => (1, 255.0, |b| b[0].into()),
            5122 => (2, 32_767.0, |b| i16::from_le_bytes([b[0], b[1]]).into()),
            5123 => (2, 65_535.0, |b| u16::from_le_bytes([b[0], b[1]]).into()),
            5125 => (4, 1.0, |b| {
                u32::from_le_bytes([b[0], b[1], b[2], b[3]]).into()
            }),
            5126 => (4, 1.0, |b| {
                f32::from_le_bytes([b[0], b[1], b[2], b[3]]).into()
            }),
            _ => return None,
        };
        Some(Self {
            bytes,
            full,
            decode,
        })
    }
}

#[derive(Clone, Copy)]
struct ElementLayout {
    /// OpenGL's number for the type.
    component: usize,
    width: usize,
    normalized: bool,
}

fn percent_decoded(uri: &str) -> Vec<u8> {
    let mut pieces = uri.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        if let Some((digits, rest)) = piece.split_at_checked(2)
            && let Ok(byte) = u8::from_str_radix(digits, 16)
        {
            bytes.push(byte);
            bytes.extend(rest.bytes());
        } else {
            bytes.push(b'%');
            bytes.extend(piece.bytes());
        }
    }
    bytes
}
