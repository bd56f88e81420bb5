//! Opening a file as a scene, whatever its format.

use std::path::Path;

use super::file;
use super::world::Scene;
use crate::base::files::text::Text;
use crate::base::progress::Progress;
use crate::mesh::read::{self, Reader};
use crate::{Error, Result};

impl Scene {
    /// Reads an OBJ, PLY, STL, OFF, glTF or scene file. The format is detected from the content. `sample:knot.obj` and
    /// the other files of `media/` are built in.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with_progress(path, &Progress::default())
    }

    /// Like [`Self::load`], but reports to `progress`, which can also cancel the load.
    pub fn load_with_progress(path: impl AsRef<Path>, progress: &Progress) -> Result<Self> {
        let path = path.as_ref();
        let mut reader = Reader::new(progress);
        let bytes = reader.open(path)?;
        let format = read::identify(path, &bytes)?;
        let scene = match format {
            Some(format) => {
                let mut scene = Self::default();
                for placement in scene.adopt(reader.assembly(path, bytes, format)?) {
                    scene
                        .place(placement, None)
                        .map_err(|cause| Error::file(path, cause))?;
                }
                scene
            }
            None => file::read(&Text::new(path, bytes)?, &mut reader)?,
        };
        Ok(Self {
            format,
            sources: reader.sources,
            warnings: reader.warnings,
            ..scene
        })
    }
}
