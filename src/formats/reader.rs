//! The state that the readers of all formats share.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::base::files::{input, text};
use crate::base::progress::Progress;
use crate::base::warnings::Warnings;
use crate::{Error, Picture, Result, Up};

/// The warnings, source paths and textures that are collected while a file, and the files that it names, are read.
pub struct Reader<'a> {
    pub warnings: Warnings,
    /// Every file that was opened.
    pub sources: Vec<PathBuf>,
    pub progress: &'a Progress,
    /// The axis that the file says is up.
    pub up: Up,
    /// A cache of textures. `None` marks a file that could not be read or decoded.
    textures: HashMap<PathBuf, Option<Arc<Picture>>>,
}

impl<'a> Reader<'a> {
    pub fn new(progress: &'a Progress) -> Self {
        Self {
            warnings: Warnings::default(),
            sources: Vec::new(),
            progress,
            up: Up::Y,
            textures: HashMap::new(),
        }
    }

    /// Reads a whole file, and records its path in `sources`.
    pub fn open(&mut self, path: &Path) -> Result<Vec<u8>> {
        self.progress.check()?;
        self.sources.push(path.into());
        input::read(path)
    }

    /// Loads the texture whose path is `written` in the file `referrer`. A missing or damaged texture gives a warning
    /// and `None`, so that the mesh still loads.
    pub fn texture(&mut self, referrer: &Path, written: &[u8]) -> Option<Arc<Picture>> {
        let Some(path) = input::find(referrer, written, &[]) else {
            self.warnings
                .add(format!("cannot find the texture {}", text::quoted(written)));
            return None;
        };
        if !self.textures.contains_key(&path) {
            let picture = self
                .open(&path)
                .and_then(|bytes| Picture::decode_when_needed(&path, bytes));
            let picture = self.usable_texture(picture);
            self.textures.insert(path.clone(), picture);
        }
        self.textures[&path].clone()
    }

    pub fn usable_texture(&mut self, picture: Result<Picture>) -> Option<Arc<Picture>> {
        match picture {
            Ok(picture) => Some(Arc::new(picture)),
            Err(error) => {
                self.skip_texture(&error);
                None
            }
        }
    }

    pub fn skip_texture(&mut self, error: &Error) {
        self.warnings.add(format!("skipped a texture: {error}"));
    }
}
