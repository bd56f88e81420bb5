//! Counting work, so that tests can hold an algorithm to its growth rate without a clock. Outside tests it costs
//! nothing.

#[cfg(test)]
thread_local! {
    static STEPS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

/// Counts steps of an inner loop, such as the nodes that a search visits.
#[inline(always)]
pub fn count(steps: usize) {
    #[cfg(test)]
    STEPS.set(STEPS.get() + steps);
    #[cfg(not(test))]
    let _ = steps;
}

/// The steps that `job` counts. It runs on a thread of its own, so that other tests add none.
#[cfg(test)]
pub fn of(job: impl FnOnce() + Send) -> usize {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap();
    pool.install(|| {
        job();
        STEPS.get()
    })
}
