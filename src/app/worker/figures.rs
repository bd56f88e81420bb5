//! Saving one side of the view with its legend and tables, at a size of its own: as a figure, or as a film of its steps.

use std::path::Path;

use glam::UVec2;

use crate::tools::annotations::{SECONDS_ON_LAST_STEP, step_of_frame};
use crate::tools::{Configuration, Job, Options, Runner};
use crate::{Error, Film, Result};

const MOST_FRAMES: u32 = 120;
/// A film lasts this long, unless its steps are so few that each would take over a second.
const FILM_SECONDS: f64 = 20.0;

/// The settings and the job that show at `size` what these show in the window.
fn resized<'a>(
    configuration: &Configuration,
    job: &Job<'a>,
    size: UVec2,
) -> (Configuration, Job<'a>) {
    let mut configuration = configuration.clone();
    if let Options::Render(options) = &mut configuration.options {
        options.keep_pixels(job.size, size);
    }
    (configuration, Job { size, ..*job })
}

pub fn save_figure(
    runner: &mut Runner,
    configuration: &Configuration,
    job: &Job,
    size: UVec2,
    path: &Path,
) -> Result<()> {
    let (configuration, job) = resized(configuration, job, size);
    let outcome = runner.run(&configuration, &job)?;
    outcome.report.beside(outcome.picture()?)?.save(path)
}

pub fn save_film(
    runner: &mut Runner,
    configuration: &Configuration,
    job: &Job,
    size: UVec2,
    path: &Path,
) -> Result<()> {
    let mut configuration = configuration.clone();
    configuration.options.common_mut().mark_steps();
    let job = Job { size, ..*job };
    let steps = runner
        .count_steps(&configuration, &job)?
        .ok_or(Error::invalid("this method has no steps"))?;
    let frames = steps.saturating_add(1).min(MOST_FRAMES);
    let seconds = (FILM_SECONDS / f64::from(frames)).min(1.0);

    let mut film = Film::new(path)?;
    for frame in 0..frames {
        job.progress.check()?;
        configuration
            .options
            .common_mut()
            .stop_at(step_of_frame(frame, frames, steps));
        let outcome = runner.run(&configuration, &job)?;
        let picture = outcome.report.beside(outcome.picture()?)?;
        film.add(
            &picture,
            if frame + 1 == frames {
                SECONDS_ON_LAST_STEP
            } else {
                seconds
            },
        )?;
    }
    film.save()
}
