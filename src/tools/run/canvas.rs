//! A render target that is reused for as long as the jobs have the same size, sample count and buffers.

use super::job::Job;
use crate::base::cache::get_or_make;
use crate::{Result, Target};

#[derive(Default)]
pub struct Canvas {
    target: Option<Target>,
    samples: u32,
}

impl Canvas {
    pub fn fitted(&mut self, job: &Job) -> Result<&Target> {
        self.target.take_if(|target| {
            target.size() != job.size
                || self.samples != job.samples
                || target.has_buffers() != job.has_buffers
        });
        self.samples = job.samples;
        let new = if job.has_buffers {
            Target::with_buffers
        } else {
            Target::new
        };
        let make = || new(job.gpu.get()?, job.size, job.samples);
        Ok(get_or_make(&mut self.target, make)?)
    }
}
