//! The two forms of a glTF file: plain JSON, and GLB, which adds a chunk of binary data.

use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::schema::Root;
use crate::base::files::json;
use crate::base::files::text;
use crate::base::limits;
use crate::{Error, Result};

/// Parses a file's JSON, and returns it with the binary chunk, which is empty if there is none.
pub fn open<'a>(path: &Path, bytes: &'a [u8]) -> Result<(Root, &'a [u8])> {
    let (json, binary) = chunks(path, bytes)?;
    let mut json = parse_json(path, json)?;
    check_version(&json).map_err(|cause| Error::file(path, cause))?;
    tidy(&mut json);
    let root = serde_path_to_error::deserialize(json)
        .map_err(|cause| Error::file(path, json::explained(cause)))?;
    Ok((root, binary))
}

/// Removes `null` fields and turns whole floats into integers. Exporters write `null` for what is absent, and the
/// specification lets them write 4 as `4.0`.
fn tidy(json: &mut Value) {
    match json {
        Value::Object(fields) => {
            fields.retain(|_, field| !field.is_null());
            for field in fields.values_mut() {
                tidy(field);
            }
        }
        Value::Array(items) => {
            for item in items {
                tidy(item);
            }
        }
        Value::Number(number) => {
            if let Some(real) = number.as_f64()
                && real == real as u64 as f64
            {
                *number = (real as u64).into();
            }
        }
        Value::Null | Value::Bool(_) | Value::String(_) => {}
    }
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

/// The contents of the GLB chunk at the byte offset `at`. They follow 32 bits of length and 32 bits of type.
fn chunk_at(bytes: &[u8], at: usize) -> Option<&[u8]> {
    let length = word_at(bytes, at)?;
    bytes.get(at + 8..)?.get(..length)
}

fn parse_json(path: &Path, bytes: &[u8]) -> Result<Value> {
    let narrowed = text::narrow(bytes);
    let text = String::from_utf8_lossy(&narrowed);
    let text = text.trim_end_matches(['\0', '\x1A']);
    check_node_count(text).map_err(|cause| Error::file(path, cause))?;
    serde_json::from_str(text).map_err(|error| {
        Error::at_line(path, error.line(), format!("the JSON is damaged: {error}"))
    })
}

/// Counts the nodes without building them. One of three bytes in the file takes hundreds in memory.
fn check_node_count(json: &str) -> Result<(), String> {
    #[derive(Deserialize)]
    struct Census {
        nodes: Vec<IgnoredAny>,
    }
    if json.len() as u64 <= limits::NODES.most {
        return Ok(());
    }
    // Any other fault is left to the full parse, which can explain it.
    let census = Census::deserialize(&mut serde_json::Deserializer::from_str(json));
    census.map_or(Ok(()), |census| {
        limits::NODES.check(census.nodes.len() as u64)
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
