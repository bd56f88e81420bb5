//! The model that the techniques work on: the one that was loaded, or what the user's vertex hook makes of it.

use super::job::Job;
use super::model::Model;
use crate::Result;
use crate::base::cache::get_or_make;
use crate::settings::ModelKind;
use crate::shaders::Displacer;

pub struct HookedModel {
    pub loaded: Model,
    displacer: Option<Displacer>,
    /// The moved model, and the revision of the hook that made it.
    moved: Option<(Model, u64)>,
}

impl HookedModel {
    pub fn new(loaded: &Model) -> Self {
        Self {
            loaded: loaded.clone(),
            displacer: None,
            moved: None,
        }
    }

    /// The model for this job. It stays the same one for as long as the hook and its uniforms do.
    pub fn current(&mut self, job: &Job, warnings: &mut Vec<String>) -> Result<&Model> {
        let mut is_hooked = job.gpu.has_edited(Displacer::STAGES);
        if is_hooked && self.loaded.kind == ModelKind::Octants {
            warnings.push(
                "hook/displace.glsl moves a model's vertices, and not the octants; open a file"
                    .into(),
            );
            is_hooked = false;
        }
        if !is_hooked {
            *self = Self::new(&self.loaded);
            return Ok(&self.loaded);
        }
        let displacer = get_or_make(&mut self.displacer, || {
            Displacer::new(job.gpu.get()?, &self.loaded.scene)
        })?;
        let revision = displacer.program.revision();
        self.moved.take_if(|(_, own)| *own != revision);
        let (model, _) = get_or_make(&mut self.moved, || {
            Ok((displacer.displace()?.into(), revision))
        })?;
        Ok(model)
    }
}
