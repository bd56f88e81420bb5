//! What happens to a technique's finished picture: the user's passes, and showing a buffer in its place.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use super::figure::Figure;
use super::job::Job;
use super::outcome::{Image, Outcome};
use crate::Result;
use crate::base::cache::get_or_make;
use crate::shaders::Passes;
use crate::tools::OwnShaders;

#[derive(Default)]
pub struct PassRunner(Option<(Vec<PathBuf>, Passes)>);

impl PassRunner {
    pub fn run(&mut self, shaders: &OwnShaders, job: &Job, outcome: &mut Outcome) -> Result<()> {
        self.0
            .take_if(|(files, _)| *files != shaders.passes || !shaders.needs_buffers());
        if !job.has_buffers {
            return Ok(());
        }
        let (_, passes) = get_or_make(&mut self.0, || {
            Ok((
                shaders.passes.clone(),
                Passes::new(job.gpu.get()?, &shaders.passes)?,
            ))
        })?;
        let report = &mut outcome.report;
        let Some(Image::Texture(target)) = outcome.image else {
            report
                .warnings
                .push("an inspector's picture has no buffers, so no pass runs over it".into());
            return Ok(());
        };
        report
            .figures
            .push(Figure::time("passes", passes.apply(target)?));
        report.warnings.extend(passes.warnings());
        report.shaders.buffer_names = passes.buffer_names();

        if let Some(name) = &shaders.shown_buffer {
            let buffer = passes.buffer(name)?;
            report
                .figures
                .push(Figure::fact("nan_pixels", buffer.nan_pixels()));
            report.legend = buffer.legend();
            outcome.image = Some(Image::Pixels(Cow::Owned(buffer.picture())));
            report.shaders.buffer = Some(Arc::new(buffer));
        }
        Ok(())
    }
}
