//! Limits on the work of the intersection search, past which it gives up.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::Progress;

/// A heap of large triangles has quadratically many intersections, so the search gives up after this many box-pair
/// tests, plus `TRIES_A_FACE` for each face.
const MOST_TRIES: usize = 200_000_000;
/// Several times the box-pair tests that a face of a tidy mesh needs.
const TRIES_A_FACE: usize = 300;
const MOST_SEGMENTS: usize = 4_000_000;

/// The work done so far, shared by all threads. The totals do not depend on the order of the work, so the thread count
/// never decides whether the search gives up.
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

    /// Counts `tries` more box-pair tests, and returns whether the search may go on.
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
