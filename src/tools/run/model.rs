//! The model that a technique works on, and the files that it is loaded from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::settings::ModelKind;
use crate::{Environment, HeightMap, Picture, Progress, Result, Scene, tessellate};

/// The sample mesh that is shown when no file is given.
const DEFAULT_FILE: &str = "sample:knot.obj";

/// A shared scene. Equality is by identity, so a model equals only its own clones.
#[derive(Clone)]
pub struct Model {
    pub scene: Arc<Scene>,
    pub kind: ModelKind,
}

/// The files that a model is read from.
#[derive(Clone, PartialEq)]
pub struct ModelFiles {
    /// The mesh or scene file, or `None` for the sample mesh.
    pub file: Option<PathBuf>,
    /// A picture that replaces the materials' own textures.
    pub texture: Option<PathBuf>,
    /// A picture that replaces the materials' own normal maps.
    pub normal_map: Option<PathBuf>,
    /// The heights by which tessellation displaces the surface.
    pub height_map: Option<PathBuf>,
    /// The name or the file of the light from all around.
    pub environment: Option<PathBuf>,
}

impl Model {
    pub fn load(files: &ModelFiles, progress: &Progress) -> Result<Self> {
        let path = files.file.as_deref().unwrap_or(Path::new(DEFAULT_FILE));
        let mut scene = Scene::load_with_progress(path, progress)?;
        if let Some(path) = &files.texture {
            scene.set_texture(Some(Arc::new(Picture::load(path)?)))?;
        }
        if let Some(path) = &files.normal_map {
            scene.set_normal_map(Some(Arc::new(Picture::load(path)?)))?;
        }
        if let Some(path) = &files.height_map {
            scene.set_height_map(Some(Arc::new(HeightMap::load(path)?)));
        }
        files.light(&mut scene)?;
        Ok(scene.into())
    }

    pub fn octants() -> Self {
        Self {
            scene: Arc::new(tessellate::octant_triangles()),
            kind: ModelKind::Octants,
        }
    }
}

impl From<Scene> for Model {
    fn from(scene: Scene) -> Self {
        Self {
            scene: Arc::new(scene),
            kind: ModelKind::Loaded,
        }
    }
}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.scene, &other.scene)
    }
}

impl ModelFiles {
    pub const SAMPLE: Self = Self {
        file: None,
        texture: None,
        normal_map: None,
        height_map: None,
        environment: None,
    };

    /// Gives a scene the environment that is named, if one is.
    pub fn light(&self, scene: &mut Scene) -> Result<()> {
        if let Some(name) = &self.environment {
            scene.set_environment(Environment::load(name)?);
        }
        Ok(())
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        [
            &self.file,
            &self.texture,
            &self.normal_map,
            &self.height_map,
            &self.environment,
        ]
        .into_iter()
        .flatten()
    }
}
