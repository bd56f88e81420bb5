//! Draws several frames from a camera that orbits its target, and collects their times.

use super::figure::Figure;
use super::job::Job;
use super::outcome::Report;
use crate::{Error, Result};

#[derive(Clone, Copy)]
pub struct Orbit {
    pub frames: u32,
    /// The angle by which the camera orbits its target after each frame.
    pub degrees: f64,
}

pub struct OrbitReport<F = Vec<Figure>> {
    pub last: Report<F>,
    /// The time of each frame that was drawn, in milliseconds.
    frame_times: Vec<f64>,
}

impl Orbit {
    /// Calls `draw` with each frame's job and number.
    pub fn run<F>(
        self,
        start: &Job,
        mut draw: impl FnMut(&Job, u32) -> Result<Report<F>>,
    ) -> Result<OrbitReport<F>> {
        start.camera.check()?;
        let mut job = *start;
        let mut frame_times = Vec::new();
        let mut last = None;
        for frame in 0..self.frames {
            job.progress.check()?;
            if frame > 0 {
                job.camera = start.camera.orbited(self.degrees * f64::from(frame));
            }
            let report = draw(&job, frame)?;
            frame_times.extend(report.frame_ms);
            last = Some(report);
        }
        let last = last.ok_or(Error::invalid("no frame was asked for"))?;
        Ok(OrbitReport { last, frame_times })
    }
}

impl<F> OrbitReport<F> {
    /// The typical time of a frame, as `typical_ms` defines it, or NaN if nothing was drawn.
    pub fn frame_ms(&self) -> f64 {
        typical_ms(&self.frame_times)
    }

    /// The times of the first frame and of a typical frame. The list is empty if nothing was drawn.
    pub fn time_figures(&self) -> Vec<Figure> {
        match self.frame_times.first() {
            Some(&first) => vec![
                Figure::time("first_frame", first),
                Figure::time("frame", self.frame_ms()),
            ],
            None => Vec::new(),
        }
    }
}

/// The median time of the frames after the first, which pays for cold caches and the driver's shader compiler. A single
/// frame gives its own time, and no frames give NaN.
fn typical_ms(frames: &[f64]) -> f64 {
    let mut times = match frames {
        [] => return f64::NAN,
        [only] => return *only,
        [_, later @ ..] => later.to_vec(),
    };
    times.sort_by(f64::total_cmp);
    f64::midpoint(times[(times.len() - 1) / 2], times[times.len() / 2])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_frame_counts_only_if_it_is_alone() {
        assert_eq!(typical_ms(&[90.0]), 90.0);
        assert_eq!(typical_ms(&[90.0, 3.0, 1.0, 2.0]), 2.0);
        assert_eq!(typical_ms(&[90.0, 3.0, 1.0]), 2.0);
    }
}
