//! Opening a file as one mesh.

use std::path::Path;

use super::Mesh;
use super::read::{self, Reader};
use crate::{Error, Progress, Result};

impl Mesh {
    /// Reads an OBJ, PLY, STL, OFF or glTF file. The format is detected from the content. `sample:knot.obj` and the
    /// other meshes of `media/` are built in. A glTF file's instances are copied into one mesh; with
    /// [`Scene::load`](crate::Scene::load) they share their meshes instead.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with_progress(path, &Progress::default())
    }

    /// Like [`Self::load`], but reports to `progress`, which can also cancel the load.
    pub fn load_with_progress(path: impl AsRef<Path>, progress: &Progress) -> Result<Self> {
        let path = path.as_ref();
        let mut reader = Reader::new(progress);
        let bytes = reader.open(path)?;
        let Some(format) = read::identify(path, &bytes)? else {
            let cause =
                "this is not an OBJ, PLY, STL, OFF or glTF file; Scene::load reads scene files";
            return Err(Error::file(path, cause));
        };
        let assembly = reader.assembly(path, bytes, format)?;
        let mut mesh = assembly
            .into_one_mesh()
            .map_err(|cause| Error::file(path, cause))?;
        mesh.warnings = reader.warnings;
        Ok(mesh)
    }

    /// Warnings about what [`Self::load`] skipped or repaired, without duplicates. A scene that holds the mesh reports
    /// them too.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.lines().collect()
    }
}
