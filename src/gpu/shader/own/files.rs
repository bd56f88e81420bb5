//! Finding a user's program: which file is which stage.

use std::fs;
use std::path::{Path, PathBuf};

use crate::base::files::input;
use crate::gpu::Stage;
use crate::gpu::shader::text::stage::{is_shader_file, stem_of};
use crate::{Error, Result};

/// The folder of `media/` that has the starters.
pub const STARTER_FOLDER: &str = "sample:shaders";

#[derive(Debug, Default, PartialEq)]
pub struct ProgramFiles {
    /// One file for each stage that the program has, in the order of the pipeline.
    pub stages: Vec<(Stage, PathBuf)>,
    /// The other stages' files in the folders that were given.
    pub unused: Vec<PathBuf>,
}

impl ProgramFiles {
    /// Each of `paths` is a stage's file, a folder of such files, or their common name without an extension.
    pub fn find(paths: &[PathBuf]) -> Result<Self> {
        let mut found = Self::default();
        for path in paths {
            if path.is_dir() {
                found.add_folder(path)?;
            } else if let Some(stage) = Stage::of_file(path) {
                found.add(stage, path)?;
            } else {
                found.add_namesakes(path)?;
            }
        }
        found.stages.sort();
        found.check_stages(paths)?;
        Ok(found)
    }

    fn add(&mut self, stage: Stage, path: &Path) -> Result<()> {
        if stage == Stage::Compute {
            return Err(Error::file(path, "a compute shader cannot draw a model"));
        }
        match self.file_of(stage) {
            Some(first) if first == path => {}
            Some(first) => {
                let cause = format!(
                    "a program has one {} shader, and {} is one too; name the files that belong together, \
                     each with its own --program",
                    stage.name(),
                    first.display()
                );
                return Err(Error::file(path, cause));
            }
            None => self.stages.push((stage, path.into())),
        }
        Ok(())
    }

    /// Adds a folder's stages. Of several files for one stage, the one that is named like the vertex shader is taken.
    fn add_folder(&mut self, folder: &Path) -> Result<()> {
        let files = stages_in(folder);
        let of_stage = |wanted: Stage| files.iter().filter(move |(stage, _)| *stage == wanted);
        let vertex_stem = match Vec::from_iter(of_stage(Stage::Vertex))[..] {
            [(_, only)] => Some(stem_of(only)),
            _ => None,
        };
        let is_namesake = |path: &Path| Some(stem_of(path)) == vertex_stem;
        for (stage, path) in &files {
            let has_namesake = of_stage(*stage).any(|(_, other)| is_namesake(other));
            if *stage == Stage::Compute || (has_namesake && !is_namesake(path)) {
                self.unused.push(path.clone());
            } else {
                self.add(*stage, path)?;
            }
        }
        Ok(())
    }

    /// Adds the files whose name is `stem` and a stage's extension.
    fn add_namesakes(&mut self, stem: &Path) -> Result<()> {
        let mut files = stages_in(folder_of(stem));
        files.retain(|(_, path)| Some(stem_of(path)) == stem.file_name());
        if files.is_empty() && stem.exists() {
            let cause = format!(
                "its name does not tell its stage; the endings are {}",
                list_of_endings()
            );
            return Err(Error::file(stem, cause));
        }
        if files.is_empty() {
            return Err(Error::file(
                stem,
                "there is no such folder, and no shader has this name",
            ));
        }
        for (stage, path) in files {
            self.add(stage, &path)?;
        }
        Ok(())
    }

    fn file_of(&self, wanted: Stage) -> Option<&Path> {
        let (_, path) = self.stages.iter().find(|(stage, _)| *stage == wanted)?;
        Some(path)
    }

    fn check_stages(&self, paths: &[PathBuf]) -> Result<()> {
        let mut needed = vec![Stage::Vertex, Stage::Fragment];
        if self.file_of(Stage::TessControl).is_some() {
            needed.push(Stage::TessEvaluation);
        }
        let Some(missing) = needed
            .into_iter()
            .find(|&stage| self.file_of(stage).is_none())
        else {
            return Ok(());
        };
        let names: Vec<String> = paths
            .iter()
            .map(|path| path.display().to_string())
            .collect();
        let [long, short] = missing.extensions();
        Err(Error::Shader(format!(
            "{}: the program has no {} shader; it needs a file that ends in .{long} or .{short}",
            names.join(" + "),
            missing.name()
        )))
    }
}

fn list_of_endings() -> String {
    let drawing = Stage::ALL
        .into_iter()
        .filter(|&stage| stage != Stage::Compute);
    let endings: Vec<&str> = drawing.flat_map(Stage::extensions).collect();
    format!(".{}, and any of these before .glsl", endings.join(" ."))
}

/// The folder that `path` is, or else the one that it is in.
pub fn folder_of(path: &Path) -> &Path {
    if path.is_dir() {
        path
    } else {
        path.parent().unwrap_or(path)
    }
}

/// The stages and includes in a folder, in the order of their names. Hidden files are editors' drafts.
pub fn shader_files_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    if folder == Path::new(STARTER_FOLDER) {
        paths.extend(input::sample_files().filter(|path| path.starts_with(folder)));
    }
    for entry in fs::read_dir(Path::new(".").join(folder))
        .into_iter()
        .flatten()
        .flatten()
    {
        paths.push(folder.join(entry.file_name()));
    }
    paths.retain(|path| {
        is_shader_file(path) && !path.is_dir() && !input::file_name(path).starts_with(['.', '#'])
    });
    paths.sort();
    paths
}

fn stages_in(folder: &Path) -> Vec<(Stage, PathBuf)> {
    let with_stage = |path: PathBuf| Some((Stage::of_file(&path)?, path));
    shader_files_in(folder)
        .into_iter()
        .filter_map(with_stage)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The names of the program's files and of the unused ones, or the error, in a folder that has `names`.
    fn found_among(names: &str, given: &[&str]) -> Result<[String; 2], String> {
        let folder = tempfile::tempdir().unwrap();
        for name in names.split(' ') {
            fs::write(folder.path().join(name), "").unwrap();
        }
        let paths: Vec<PathBuf> = given.iter().map(|name| folder.path().join(name)).collect();
        let found = ProgramFiles::find(&paths).map_err(|error| error.to_string())?;
        let stages = found.stages.into_iter().map(|(_, path)| path).collect();
        let listed = |paths: Vec<PathBuf>| {
            Vec::from_iter(paths.iter().map(|path| input::file_name(path))).join(" ")
        };
        Ok([stages, found.unused].map(listed))
    }

    #[test]
    fn every_usual_ending_tells_its_stage() {
        for names in [
            "a.vert a.tesc a.tese a.geom a.frag",
            "e.vs d.tcs c.tes b.gs a.FS",
            "1.a.vert.glsl 1.a.tcs.glsl 1.a.tese.glsl 1.a.gs.glsl 1.a.frag.glsl",
        ] {
            assert_eq!(
                found_among(&format!("{names} notes.txt common.glsl .a.frag"), &[""]),
                Ok([names.into(), String::new()])
            );
        }
    }

    #[test]
    fn a_folder_with_two_fragment_shaders_gives_the_vertex_shaders_namesake() {
        let found = found_among("lit.vert lit.frag sobel.frag fur.geom", &[""]);
        assert_eq!(
            found,
            Ok(["lit.vert fur.geom lit.frag".into(), "sobel.frag".into()])
        );
        let error = found_among("lit.vert a.frag b.frag", &[""]).unwrap_err();
        assert!(
            error.contains("b.frag: a program has one fragment shader"),
            "{error}"
        );
    }

    #[test]
    fn a_name_without_its_extension_gives_all_its_stages() {
        let found = found_among("2.1.a.vs 2.1.a.fs 2.2.b.vs 2.2.b.fs", &["2.1.a"]);
        assert_eq!(found, Ok(["2.1.a.vs 2.1.a.fs".into(), String::new()]));
    }

    #[test]
    fn what_is_missing_is_named() {
        for (names, given, cause) in [
            ("a.frag", "", "has no vertex shader"),
            ("a.vert", "", "has no fragment shader"),
            (
                "a.vert a.tesc a.frag",
                "",
                "has no tessellation evaluation shader",
            ),
            ("a.glsl", "a.glsl", "does not tell its stage"),
            ("a.vert", "b", "no such folder"),
            ("a.comp", "a.comp", "cannot draw"),
        ] {
            let error = found_among(names, &[given]).unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }
}
