//! Opening a file as one mesh.

use std::path::Path;

use super::Mesh;
use super::read::{self, Reader};
use crate::{Error, Progress, Result};

impl Mesh {
    /// Reads an OBJ, PLY, STL, OFF or glTF file, whichever its content says that it is.
    /// `sample:knot.obj` and the other meshes of `media/` are built in. A glTF file's instances are copied
    /// into one mesh; [`Scene::load`](crate::Scene::load) lets them share theirs.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with_progress(path, &Progress::default())
    }

    /// As [`Self::load`], but it can be followed and cancelled.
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

    /// What [`Self::load`] skipped or repaired, each once. A scene that holds the mesh has these too.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.lines().collect()
    }
}
