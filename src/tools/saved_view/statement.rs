//! One line of a saved view: a key, and a value that runs to the end of the line.

use crate::base::choice::choice;

choice! {
    /// The keys that are not the flags of settings.
    pub enum Key {
        Technique = "technique",
        Model = "model",
        Original = "original",
        ShaderFolder = "glsl",
        Program = "program",
        Pass = "pass",
        ShownBuffer = "show-buffer",
        BuiltInShaders = "built-in-shaders",
        Uniform = "uniform",
        Picture = "picture",
        Reference = "reference",
        Tolerance = "reference-tolerance",
        Coverage = "coverage",
        PrefersDepth = "reference-as-depth",
        HasObjects = "reference-as-objects",
        Split = "split",
        Wipe = "wipe",
        SideB = "side-b",
        End = "end",
    }
}

/// The settings whose values are paths.
pub const PATH_FLAGS: [&str; 4] = ["texture", "normal-map", "displace", "environment"];

pub struct Statement<'a> {
    /// The line's number, counted from 1.
    pub line: usize,
    pub key: &'a str,
    pub value: String,
}

impl<'a> Statement<'a> {
    /// Reads a line, or returns `None` if it is blank or a comment.
    pub fn parse(line: usize, text: &'a [u8]) -> Result<Option<Self>, String> {
        let text = str::from_utf8(text)
            .map_err(|_| "this line is not UTF-8")?
            .trim();
        if text.is_empty() || text.starts_with('#') {
            return Ok(None);
        }
        let (key, value) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let mut value = value.trim_start().to_owned();
        if value.starts_with('"') {
            value = serde_json::from_str(&value)
                .map_err(|_| "a value that starts with a quote has to be a JSON string")?;
        }
        Ok(Some(Self { line, key, value }))
    }
}

/// The line for a key and its value. A value that would not come back as it is gets JSON's quotes.
pub fn line_of(key: &str, value: &str) -> String {
    let is_plain =
        value.trim() == value && !value.starts_with('"') && !value.contains(char::is_control);
    if is_plain && !value.is_empty() {
        return format!("{key} {value}\n");
    }
    format!("{key} {}\n", serde_json::Value::from(value))
}
