//! Writing the built-in shaders into a folder.

use super::{Fingerprint, RECORD_NAME, ShaderFolder};
use crate::Result;
use crate::base::files::{input, output};

impl ShaderFolder {
    /// Whether the folder has an entry of this name, even a broken symbolic link.
    pub fn has(&self, name: &str) -> bool {
        self.path_of(name).symlink_metadata().is_ok()
    }

    /// Writes each built-in shader that the folder lacks, and returns the number written.
    pub fn fill(&self) -> Result<usize> {
        let mut missing = self.built_in.to_vec();
        missing.retain(|(name, _)| !self.has(name));
        // The record is written first, so that an interruption leaves no unrecorded copy.
        if !missing.is_empty() {
            add_to_record(self, &missing)?;
        }
        for (name, text) in &missing {
            output::write(&self.path_of(name), |out| out.write_all(text.as_bytes()))?;
        }
        Ok(missing.len())
    }
}

fn add_to_record(folder: &ShaderFolder, files: &[(&str, &str)]) -> Result<()> {
    const HEADING: &str = "# What `rastrum shaders` wrote here (format 2). \
        It tells the files that you edit from those that you do not.";
    let path = folder.path_of(RECORD_NAME);
    let earlier = if path.exists() {
        input::read(&path)?
    } else {
        HEADING.into()
    };
    output::write(&path, |out| {
        out.write_all(&earlier)?;
        if !earlier.ends_with(b"\n") {
            writeln!(out)?;
        }
        for (name, text) in files {
            writeln!(out, "{} {name}", Fingerprint::of(text))?;
        }
        Ok(())
    })
}
