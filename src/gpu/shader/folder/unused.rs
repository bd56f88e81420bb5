//! Finding the shaders that a user has put into the folder in vain.

use std::fs;
use std::path::PathBuf;

use super::ShaderFolder;
use crate::gpu::Stage;
use crate::gpu::shader::own::files::shader_files_in;

/// The shader folder may be a whole project or a home folder, so the search through it is bounded.
const MOST_SUBFOLDERS: usize = 200;
const MOST_WARNINGS: usize = 20;

impl ShaderFolder {
    /// The folder itself and those within it, the shallowest first. Each name but the first, which is empty, ends in a
    /// slash. Hidden folders and symbolic links are left out.
    pub fn subfolders(&self) -> Vec<String> {
        let mut names = vec![String::new()];
        let mut next = 0;
        while next < names.len() && names.len() < MOST_SUBFOLDERS {
            let mut inner = Vec::new();
            for entry in fs::read_dir(self.path_of(&names[next]))
                .into_iter()
                .flatten()
                .flatten()
            {
                let name = entry.file_name().to_string_lossy().into_owned();
                if !name.starts_with('.') && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    inner.push(format!("{}{name}/", names[next]));
                }
            }
            inner.sort();
            names.extend(inner);
            next += 1;
        }
        names.truncate(MOST_SUBFOLDERS);
        names
    }

    /// A warning for each shader file that is neither accounted for nor one of `own_files`.
    pub(super) fn warnings_of_added_files(
        &self,
        is_accounted_for: impl Fn(&str) -> bool,
        own_files: &[PathBuf],
    ) -> Vec<String> {
        let own_files: Vec<PathBuf> = own_files
            .iter()
            .filter_map(|path| path.canonicalize().ok())
            .collect();
        let mut warnings = Vec::new();
        for subfolder in self.subfolders() {
            for path in shader_files_in(&self.path_of(&subfolder)) {
                let name = format!(
                    "{subfolder}{}",
                    path.file_name().unwrap_or_default().display()
                );
                if is_accounted_for(&name)
                    || path
                        .canonicalize()
                        .is_ok_and(|path| own_files.contains(&path))
                {
                    continue;
                }
                let remedy = match Stage::of_file(&path) {
                    None => "no shader includes it",
                    Some(Stage::Fragment) => {
                        "no built-in shader has its name; run it with --pass, or with render --program"
                    }
                    Some(_) => {
                        "no built-in shader has its name; draw with it through render --program"
                    }
                };
                warnings.push(format!("{} is not used: {remedy}", path.display()));
            }
        }
        if warnings.len() > MOST_WARNINGS {
            let more = warnings.split_off(MOST_WARNINGS).len();
            warnings.push(format!(
                "{more} more shaders in {} are not used",
                self.path.display()
            ));
        }
        warnings
    }
}
