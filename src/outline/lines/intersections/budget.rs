//! When the search for intersections is given up.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::Progress;

/// A heap of large triangles has quadratically many intersections. The search is given up after this many pairs
/// of boxes, and as many more for each face as a tidy mesh needs several times over.
const MOST_TRIES: usize = 200_000_000;
const TRIES_A_FACE: usize = 300;
const MOST_SEGMENTS: usize = 4_000_000;

/// The totals do not depend on the order of the work, so whether it is given up does not depend on the threads.
pub struct Budget<'a> {
    tries: AtomicUsize,
    most_tries: usize,
    segments: AtomicUsize,
    progress: &'a Progress,
}

impl<'a> Budget<'a> {
    pub fn new(faces: usize, progress: &'a Progress) -> Self {
        Self {
            tries: AtomicUsize::new(0),
            most_tries: MOST_TRIES + TRIES_A_FACE * faces,
            segments: AtomicUsize::new(0),
            progress,
        }
    }

    /// Returns whether the search goes on.
    pub fn spend(&self, tries: usize) -> bool {
        self.tries.fetch_add(tries, Relaxed);
        self.is_left()
    }

    pub fn count_segments(&self, found: usize) {
        self.segments.fetch_add(found, Relaxed);
    }

    pub fn is_left(&self) -> bool {
        self.tries.load(Relaxed) <= self.most_tries
            && self.segments.load(Relaxed) <= MOST_SEGMENTS
            && self.progress.check().is_ok()
    }
}
