//! Expanding a shader's `#include`s, with a table of the file and line that each line came from. Drivers disagree on
//! the file numbers of `#line`, so that directive is not used.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::stage::Stage;
use super::switch::Switch;
use super::tokens::tokens;
use crate::base::files::input;
use crate::base::files::text::{self, Text};
use crate::base::limits;
use crate::{Error, Result};

/// The path and text of every file under `glsl/`, embedded at build time.
pub const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/glsl.rs"));

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ShaderFile {
    /// The file's name as error messages show it.
    shown_name: Rc<str>,
    pub text: String,
    /// The path of a file of the user's own program or pass. Its includes are first looked for beside it.
    pub own_path: Option<PathBuf>,
}

/// Finds a file by its path under `glsl/`.
pub type Loader<'a> = dyn FnMut(&str) -> Result<Option<ShaderFile>> + 'a;

impl ShaderFile {
    /// Looks `name` up in a list of names and texts, such as [`BUILT_IN`].
    pub fn find_in(files: &[(&str, &str)], name: &str) -> Option<Self> {
        let (_, text) = files.iter().find(|(known, _)| *known == name)?;
        Some(Self {
            shown_name: format!("glsl/{name}").into(),
            text: (*text).into(),
            own_path: None,
        })
    }

    pub fn read(path: &Path) -> Result<Self> {
        let bytes = Text::new(path, input::read(path)?)?.bytes;
        // Some compilers refuse non-ASCII characters, even in comments.
        let as_ascii = |byte: u8| match byte {
            1..=127 => char::from(byte),
            _ => ' ',
        };
        Ok(Self {
            shown_name: path.display().to_string().into(),
            text: bytes.into_iter().map(as_ascii).collect(),
            own_path: None,
        })
    }

    pub fn read_own(path: &Path) -> Result<Self> {
        Ok(Self {
            own_path: Some(path.into()),
            ..Self::read(path)?
        })
    }

    /// The file that an `#include` of `name` in this file means, if it lies beside the user's own shaders.
    fn own_include(&self, name: &str) -> Option<PathBuf> {
        let path = self.own_path.as_ref()?.with_file_name(name);
        // One file has to have one name, or it would be expanded once for each way of writing its path.
        path.canonicalize().ok().filter(|path| path.is_file())
    }
}

pub fn built_in(files: &[&str]) -> Result<Vec<Source>> {
    let mut load = |name: &str| Ok(ShaderFile::find_in(BUILT_IN, name));
    files
        .iter()
        .map(|name| Source::new(name, &mut load))
        .collect()
}

#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    pub name: String,
    pub stage: Stage,
    pub text: String,
    /// The stage's own file and all that it includes, each with its path under `glsl/`, or its whole path if it is
    /// the user's own.
    pub files: Vec<(String, ShaderFile)>,
    /// The file and line of each line of `text`.
    origins: Vec<(Rc<str>, usize)>,
}

impl Source {
    /// Loads the stage `name` and expands its includes. An include is named by its path under `glsl/`, and is expanded
    /// only the first time that it appears.
    pub fn new(name: &str, load: &mut Loader) -> Result<Self> {
        let (Some(stage), Some(file)) = (Stage::of_file(name), load(name)?) else {
            return Err(Error::Shader(format!("there is no shader {name}")));
        };
        Self::of_file(name, stage, &file, load)
    }

    /// Like [`Self::new`], for a file of the user's own program or pass.
    pub fn of_own_file(path: &Path, stage: Stage, load: &mut Loader) -> Result<Self> {
        Self::of_file(
            &path.display().to_string(),
            stage,
            &ShaderFile::read_own(path)?,
            load,
        )
    }

    fn of_file(name: &str, stage: Stage, file: &ShaderFile, load: &mut Loader) -> Result<Self> {
        let mut source = Self {
            name: name.into(),
            stage,
            text: String::new(),
            files: vec![(name.into(), file.clone())],
            origins: Vec::new(),
        };
        source.append(file, load, 0)?;
        Ok(source)
    }

    /// Whether the stage is the user's own, and not a built-in one or an edited copy of that.
    pub fn is_own(&self) -> bool {
        self.files[0].1.own_path.is_some()
    }

    fn append(&mut self, file: &ShaderFile, load: &mut Loader, depth: u64) -> Result<()> {
        let mut in_comment = false;
        for (number, line) in (1..).zip(file.text.lines()) {
            let directive = line
                .trim_start()
                .strip_prefix('#')
                .and_then(|rest| rest.trim_start().strip_prefix("include"));
            let Some(argument) = directive.filter(|_| !in_comment) else {
                in_comment = ends_in_comment(line, in_comment);
                self.text += line;
                self.text.push('\n');
                self.origins.push((file.shown_name.clone(), number));
                continue;
            };
            let fault = |cause: String| {
                Error::Shader(format!(
                    "{}:{number}: {cause}\n    {}",
                    file.shown_name,
                    line.trim()
                ))
            };
            let name = argument
                .split(['"', '<', '>'])
                .nth(1)
                .ok_or_else(|| fault("#include needs a path in quotes".into()))?;
            let own_path = file.own_include(name);
            let key = own_path
                .as_ref()
                .map_or(name.into(), |path| path.display().to_string());
            if !self.files.iter().any(|(known, _)| *known == key) {
                limits::INCLUDE_DEPTH.check(depth + 1).map_err(fault)?;
                let missing = || {
                    let start = match file.own_path {
                        Some(_) => "the folder of this file",
                        None => "the top of the shader folder",
                    };
                    fault(format!(
                        "cannot find {}; paths start at {start}",
                        text::quoted(name.as_bytes())
                    ))
                };
                let inner = match own_path {
                    Some(path) => ShaderFile::read_own(&path)?,
                    None => load(name)?.ok_or_else(missing)?,
                };
                self.files.push((key, inner.clone()));
                self.append(&inner, load, depth + 1)?;
            }
        }
        Ok(())
    }

    /// A copy of this source that defines the macros of `switches`, and the stage's own, such as `VERTEX_STAGE`. They
    /// go after `#version`, which has to come first.
    pub fn with_switches(&self, switches: &[Switch]) -> Self {
        let mut lines: Vec<String> = self.text.lines().map(str::to_owned).collect();
        let mut origins = self.origins.clone();
        let version = lines
            .iter()
            .position(|line| line.trim_start().starts_with("#version"));
        if let Some(version) = version {
            let switches = switches.iter().map(|switch| switch.name());
            for name in switches.chain([self.stage.macro_name()]) {
                lines.insert(version + 1, format!("#define {name}"));
                origins.insert(version + 1, origins[version].clone());
            }
        }
        Self {
            text: lines.join("\n") + "\n",
            origins,
            ..self.clone()
        }
    }

    /// Inserts the line of `file` that has the index `from` before this source's line with the index `at`.
    pub fn insert_line(&mut self, at: usize, file: &ShaderFile, from: usize) {
        let mut lines: Vec<&str> = self.text.lines().collect();
        lines.insert(at, file.text.lines().nth(from).unwrap_or_default());
        self.text = lines.join("\n") + "\n";
        self.origins.insert(at, (file.shown_name.clone(), from + 1));
    }

    /// Puts `version` on the first line, in place of the `#version` directive that the line with the index `own` has.
    pub fn set_version(&mut self, version: &str, own: Option<usize>) {
        let mut lines: Vec<&str> = self.text.lines().collect();
        if let Some(own) = own {
            lines[own] = "";
        }
        lines.insert(0, version);
        self.text = lines.join("\n") + "\n";
        self.origins
            .insert(0, (self.files[0].1.shown_name.clone(), 1));
    }

    /// Each preprocessor directive outside comments: the index of its line, and its tokens after the `#`.
    pub fn directives(&self) -> Vec<(usize, Vec<&str>)> {
        let mut directives = Vec::new();
        let mut in_comment = false;
        for (index, line) in self.text.lines().enumerate() {
            if let Some(directive) = line.trim_start().strip_prefix('#')
                && !in_comment
            {
                directives.push((index, tokens(directive)));
            }
            in_comment = ends_in_comment(line, in_comment);
        }
        directives
    }

    /// Whether the source is in the GLSL of OpenGL ES, which cannot be linked with the desktop's.
    pub fn is_embedded(&self) -> bool {
        let is_embedded = |(_, words): &(_, Vec<&str>)| {
            matches!(words[..], ["version", "100"] | ["version", _, "es"])
        };
        self.directives().iter().any(is_embedded)
    }

    /// Maps a line of the expanded text, counted from 1 as compilers do, to its file, its number there and its text.
    pub fn locate(&self, line: usize) -> Option<(&str, usize, &str)> {
        let index = line.min(self.origins.len()).checked_sub(1)?;
        let (file, number) = &self.origins[index];
        Some((file, *number, self.text.lines().nth(index)?))
    }
}

fn ends_in_comment(mut line: &str, mut in_comment: bool) -> bool {
    loop {
        let code = if in_comment {
            line
        } else {
            line.split("//").next().unwrap_or_default()
        };
        let Some(at) = code.find(if in_comment { "*/" } else { "/*" }) else {
            return in_comment;
        };
        line = &line[at + 2..];
        in_comment = !in_comment;
    }
}
