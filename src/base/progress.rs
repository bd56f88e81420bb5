//! Progress reporting and cancellation for slow operations.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use crate::{Error, Result};

/// Reports the progress of a slow operation, and can cancel it. Pass a reference to a `with_progress` function, and
/// poll or cancel it from another thread.
///
/// ```
/// use rastrum::{Error, Progress, Scene};
///
/// let progress = Progress::default();
/// progress.cancel();
/// let scene = Scene::load_with_progress("sample:knot.obj", &progress);
/// assert_eq!(scene.err(), Some(Error::Cancelled));
/// ```
#[derive(Debug, Default)]
pub struct Progress {
    stage: Mutex<&'static str>,
    done: AtomicUsize,
    steps: AtomicUsize,
    cancelled: AtomicBool,
}

impl Progress {
    /// Runs work that can fail only by being cancelled, where nobody can cancel it.
    pub(crate) fn unwatched<T>(work: impl FnOnce(&Self) -> Result<T>) -> T {
        work(&Self::default()).expect("nothing else has this Progress")
    }

    pub(crate) fn begin(&self, stage: &'static str, steps: usize) {
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner) = stage;
        self.done.store(0, Relaxed);
        self.steps.store(steps, Relaxed);
    }

    /// Counts one finished step, and fails if the operation has been cancelled.
    pub(crate) fn step(&self) -> Result<()> {
        self.advance(1)
    }

    pub(crate) fn advance(&self, steps: usize) -> Result<()> {
        self.done.fetch_add(steps, Relaxed);
        self.check()
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }

    /// Makes the operation end soon with [`Error::Cancelled`]. Any later operation that is given this `Progress` is
    /// cancelled too.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// The name of the current stage and the fraction of it that is done, from 0 to 1; `None` between stages.
    pub fn current(&self) -> Option<(&'static str, f32)> {
        let done = self.done.load(Relaxed);
        let steps = self.steps.load(Relaxed);
        let stage = *self.stage.lock().unwrap_or_else(PoisonError::into_inner);
        (done < steps).then(|| (stage, done as f32 / steps as f32))
    }
}
