//! Taking the shaders that the user drops on the window or chooses.

use std::path::{Path, PathBuf};

use super::Workspace;
use crate::gpu::Stage;
use crate::gpu::shader::folder::RECORD_NAME;
use crate::gpu::shader::{
    ProgramFiles, is_shader_file, looks_like_a_pass, shader_files_in, stem_of,
};
use crate::settings::Usage;
use crate::tools::Technique;

/// Whether a path is a shader, or a folder that has any.
pub fn is_shader_path(path: &Path) -> bool {
    if path.is_dir() {
        is_shader_folder(path) || !shader_files_in(path).is_empty()
    } else {
        is_shader_file(path)
    }
}

/// Whether `rastrum shaders` has filled this folder with the built-in shaders.
fn is_shader_folder(path: &Path) -> bool {
    path.join(RECORD_NAME).exists()
}

impl Workspace {
    /// Takes paths that came together: each as the shader folder, as a pass, or as part of the program.
    pub fn open_shaders(&mut self, mut paths: Vec<PathBuf>) {
        // An include comes along with its stages, and is found through them.
        if paths.iter().any(|path| Stage::of_file(path).is_some()) {
            paths.retain(|path| {
                path.is_dir() || Stage::of_file(path).is_some() || looks_like_a_pass(path)
            });
        }
        if let Some(folder) = paths.extract_if(.., |path| is_shader_folder(path)).last() {
            self.shader_folder = Some(folder);
        }
        let passes: Vec<PathBuf> = paths
            .extract_if(.., |path| looks_like_a_pass(path))
            .collect();
        if !paths.is_empty() {
            self.add_to_program(paths);
        }
        for pass in passes {
            if !self.edited().shaders.passes.contains(&pass) {
                self.edited().shaders.passes.push(pass);
            }
        }
    }

    /// Changes `pbr` to `smooth`, as a window that starts with a folder of shaders has it. That is the shading which
    /// people edit first.
    pub fn leave_physical_shading(&mut self) {
        for mut setting in self.edited().options.settings(Usage::ANY) {
            if setting.flag == "shading" && setting.field().text().is_some_and(|name| name == "pbr")
            {
                setting
                    .parse("smooth")
                    .expect("each technique with pbr has smooth too");
            }
        }
    }

    /// Shows the Render tab, and makes these paths its program or a part of that.
    pub fn add_to_program(&mut self, paths: Vec<PathBuf>) {
        self.tabs.current = Technique::Render;
        let program = &mut self.edited().shaders.program;
        *program = program_with(program, paths);
    }
}

/// The program that `new` makes of `old`. Paths that are a whole program replace it, as does a single stage whose
/// namesakes make one. Other stages take the place of the old program's same stages.
fn program_with(old: &[PathBuf], new: Vec<PathBuf>) -> Vec<PathBuf> {
    let is_a_stage = |path: &PathBuf| !path.is_dir() && Stage::of_file(path).is_some();
    if ProgramFiles::find(&new).is_ok() || !new.iter().all(is_a_stage) {
        return new;
    }
    if let [only] = &new[..] {
        let namesakes = vec![only.with_file_name(stem_of(only))];
        if !namesakes[0].exists() && ProgramFiles::find(&namesakes).is_ok() {
            return namesakes;
        }
    }
    let mut files = match ProgramFiles::find(old) {
        Ok(found) => found.stages.into_iter().map(|(_, path)| path).collect(),
        Err(_) => old.to_vec(),
    };
    files.retain(|file| {
        new.iter()
            .all(|path| Stage::of_file(path) != Stage::of_file(file))
    });
    [files, new].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stages_that_come_one_by_one_add_up_and_a_whole_program_replaces_them() {
        let folder = tempfile::tempdir().unwrap();
        let paths = |names: &str| {
            Vec::from_iter(
                names
                    .split_whitespace()
                    .map(|name| folder.path().join(name)),
            )
        };
        for path in paths("a.vert b.frag c.frag d.geom lit.vs lit.fs") {
            std::fs::write(path, "").unwrap();
        }
        for (old, new, expected) in [
            ("", "a.vert", "a.vert"),
            ("a.vert", "b.frag", "a.vert b.frag"),
            ("a.vert b.frag", "c.frag", "a.vert c.frag"),
            ("a.vert d.geom b.frag", "a.vert c.frag", "a.vert c.frag"),
            ("a.vert b.frag", "lit.fs", "lit"),
            ("lit", "d.geom", "lit.vs lit.fs d.geom"),
        ] {
            assert_eq!(
                program_with(&paths(old), paths(new)),
                paths(expected),
                "{old} + {new}"
            );
        }
    }
}
