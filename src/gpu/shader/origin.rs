//! Where a program's files come from, and reading them from there.

use std::path::{Path, PathBuf};

use super::own::files::{ProgramFiles, folder_of, shader_files_in};
use super::own::pass_source;
use super::source::{self, Source};
use super::{ShaderLibrary, Stage};
use crate::Result;

/// The fragment shader that takes the place of the user's own, to find the triangle at each pixel.
const IDS_FILE: &str = "program/ids.frag";

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Origin {
    /// Files under `glsl/`, one for each stage. The shader folder's edited copies take their place.
    Library(&'static [&'static str]),
    /// Files under `glsl/`, as they are built in.
    BuiltIn(&'static [&'static str]),
    /// The paths that name a user's program.
    Program(Vec<PathBuf>),
    /// The same, with a fragment shader that writes triangle indices.
    ProgramIds(Vec<PathBuf>),
    /// A user's fragment shader that runs over a whole picture.
    Pass(PathBuf),
}

impl ShaderLibrary {
    pub(super) fn read(&self, origin: &Origin) -> Result<Vec<Source>> {
        let mut load = |name: &str| self.load(name);
        let sources = match origin {
            Origin::BuiltIn(names) => source::built_in(names)?,
            Origin::Library(names) => names
                .iter()
                .map(|name| Source::new(name, &mut load))
                .collect::<Result<_>>()?,
            Origin::Program(paths) => self.read_program(paths)?,
            Origin::ProgramIds(paths) => {
                let mut sources = self.read_program(paths)?;
                sources.retain(|source| source.stage != Stage::Fragment);
                sources.push(Source::new(IDS_FILE, &mut load)?);
                sources
            }
            Origin::Pass(path) => {
                self.watch_around(path);
                vec![
                    Source::new(pass_source::VERTEX_FILE, &mut load)?,
                    pass_source::read(path, &mut load)?,
                ]
            }
        };
        for (_, file) in sources.iter().flat_map(|source| &source.files) {
            if let Some(path) = &file.own_path {
                self.watch(path);
            }
        }
        Ok(sources)
    }

    /// The paths of all files that a user's program and passes are made of, as far as they can be read.
    #[cfg(feature = "app")]
    pub fn own_files(&self, program: &[PathBuf], passes: &[PathBuf]) -> Vec<PathBuf> {
        let mut origins: Vec<Origin> = passes.iter().cloned().map(Origin::Pass).collect();
        origins.push(Origin::Program(program.to_vec()));
        let mut paths = [program, passes].concat();
        for source in origins
            .iter()
            .flat_map(|origin| self.read(origin).unwrap_or_default())
        {
            paths.extend(
                source
                    .files
                    .into_iter()
                    .filter_map(|(_, file)| file.own_path),
            );
        }
        paths
    }

    fn read_program(&self, paths: &[PathBuf]) -> Result<Vec<Source>> {
        for path in paths {
            self.watch_around(path);
        }
        let mut sources = Vec::new();
        for (stage, path) in ProgramFiles::find(paths)?.stages {
            sources.push(Source::of_own_file(&path, stage, &mut |name| {
                self.load(name)
            })?);
        }
        Ok(sources)
    }

    /// Watches all that may mend a program which cannot be read: its folder for new files, and the shaders in that.
    fn watch_around(&self, path: &Path) {
        if !self.is_live() {
            return;
        }
        let folder = folder_of(path);
        self.watch(path);
        self.watch(&Path::new(".").join(folder));
        for file in shader_files_in(folder) {
            self.watch(&file);
        }
    }
}
