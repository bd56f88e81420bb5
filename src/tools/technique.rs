//! The four techniques.

use super::description::Description;
use std::sync::Arc;

use super::run::model::{Model, ModelFiles};
use super::{outline, render, tessellate, voxel};
use crate::settings::ModelKind;
use crate::{Progress, Result};

/// A technique, which has one tab in the window and one command.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Technique {
    Outline,
    Tessellate,
    Voxelize,
    Render,
}

impl Technique {
    /// All techniques, in the order of their tabs.
    pub const ALL: [Self; 4] = [
        Self::Outline,
        Self::Tessellate,
        Self::Voxelize,
        Self::Render,
    ];

    pub fn description(self) -> &'static Description {
        match self {
            Self::Outline => &outline::DESCRIPTION,
            Self::Tessellate => &tessellate::DESCRIPTION,
            Self::Voxelize => &voxel::DESCRIPTION,
            Self::Render => &render::DESCRIPTION,
        }
    }

    pub fn name(self) -> &'static str {
        self.description().name
    }

    /// The kind of model that `load` gives. Without a file, Tessellate shows the subdivision report's two octants, and
    /// the other techniques show the sample mesh.
    pub fn model_kind(self, files: &ModelFiles) -> ModelKind {
        if self == Self::Tessellate && files.file.is_none() {
            ModelKind::Octants
        } else {
            ModelKind::Loaded
        }
    }

    pub fn load(self, files: &ModelFiles, progress: &Progress) -> Result<Model> {
        match self.model_kind(files) {
            ModelKind::Octants => {
                let mut octants = Model::octants();
                files.light(Arc::make_mut(&mut octants.scene))?;
                Ok(octants)
            }
            ModelKind::Loaded => Model::load(files, progress),
        }
    }
}
