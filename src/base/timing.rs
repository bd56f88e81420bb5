//! Measuring elapsed time. Times are in milliseconds throughout the crate.

use std::time::Instant;

/// The result of `work` and the milliseconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = work();
    (result, start.elapsed().as_secs_f64() * 1e3)
}
