//! Opening a file as a mesh or as a scene, whatever its format.

use std::path::Path;

use super::format::Reads;
use super::meshes::{Opened, scene_file};
use super::reader::Reader;
use super::table;
use crate::base::files::text::Text;
use crate::{Error, Mesh, Progress, Result, Scene, Up};

impl Mesh {
    /// Reads an OBJ, PLY, STL, OFF, glTF, COLLADA or 3MF file, which may be gzipped. The format is detected from the
    /// content. `sample:knot.obj` and the other meshes of `media/` are built in. A file's instances are copied into
    /// one mesh; with [`Scene::load`](crate::Scene::load) they share their meshes instead.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with_progress(path, &Progress::default())
    }

    /// Like [`Self::load`], but reports to `progress`, which can also cancel the load.
    pub fn load_with_progress(path: impl AsRef<Path>, progress: &Progress) -> Result<Self> {
        let path = path.as_ref();
        let mut reader = Reader::new(progress);
        let Opened::Meshes(_, assembly) = reader.meshes(path)? else {
            let formats = table::names_reading(Reads::is_mesh);
            let cause = format!("this is not an {formats} file; Scene::load reads scene files");
            return Err(Error::file(path, cause));
        };
        let mut mesh = assembly
            .into_one_mesh()
            .map_err(|cause| Error::file(path, cause))?;
        mesh.warnings = reader.warnings;
        Ok(mesh)
    }
}

impl Scene {
    /// Reads a scene file, or any file that [`Mesh::load`] reads. The format is detected from the content.
    /// `sample:knot.obj` and the other files of `media/` are built in.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with_progress(path, &Progress::default())
    }

    /// Like [`Self::load`], but reports to `progress`, which can also cancel the load.
    pub fn load_with_progress(path: impl AsRef<Path>, progress: &Progress) -> Result<Self> {
        let path = path.as_ref();
        let mut reader = Reader::new(progress);
        let scene = match reader.meshes(path)? {
            Opened::Meshes(format, assembly) => {
                let mut scene = Self {
                    format: Some(format.name),
                    is_z_up: reader.up == Up::Z,
                    ..Self::default()
                };
                for placement in scene.adopt(assembly) {
                    scene
                        .place(placement, None)
                        .map_err(|cause| Error::file(path, cause))?;
                }
                scene
            }
            Opened::Text(bytes) => scene_file::read(&Text::new(path, bytes)?, &mut reader)?,
        };
        Ok(Self {
            sources: reader.sources,
            warnings: reader.warnings,
            ..scene
        })
    }
}
