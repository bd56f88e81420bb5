//! Times, which are in milliseconds everywhere.

use std::time::Instant;

/// The result of `work` and the milliseconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = work();
    (result, start.elapsed().as_secs_f64() * 1e3)
}

/// The median of the frames after the first, which pays for cold caches and the driver's compiler;
/// or the only frame.
pub fn typical_frame_ms(frames: &[f64]) -> f64 {
    let mut times = frames[usize::from(frames.len() > 1)..].to_vec();
    times.sort_by(f64::total_cmp);
    match times.len() {
        0 => 0.0,
        count => f64::midpoint(times[(count - 1) / 2], times[count / 2]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_frame_counts_only_if_it_is_alone() {
        assert_eq!(typical_frame_ms(&[90.0]), 90.0);
        assert_eq!(typical_frame_ms(&[90.0, 3.0, 1.0, 2.0]), 2.0);
        assert_eq!(typical_frame_ms(&[90.0, 3.0, 1.0]), 2.0);
    }
}
