//! Lazy initialisation: values that are computed when they are first needed.

use std::convert::Infallible;
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::Result;

/// Returns the value in `slot`, after filling it with `make` if it is empty.
pub fn get_or_make<T>(slot: &mut Option<T>, make: impl FnOnce() -> Result<T>) -> Result<&mut T> {
    Ok(match slot {
        Some(value) => value,
        None => slot.insert(make()?),
    })
}

/// A lazily computed value that is shared between threads, and whose computation may itself use rayon.
///
/// A plain `OnceLock` could deadlock here: if all of rayon's threads wait for the value, none is left to compute it. So
/// rayon's threads never wait. Two that ask at once may both compute it, and the first result is kept.
#[derive(Debug)]
pub struct SharedCache<T> {
    value: OnceLock<T>,
    /// Held during the computation by threads outside rayon's pool. They can wait safely, and so do not repeat each
    /// other's work.
    compute_lock: Mutex<()>,
}

impl<T> SharedCache<T> {
    pub fn get(&self) -> Option<&T> {
        self.value.get()
    }

    pub fn get_or_make(&self, make: impl FnOnce() -> T) -> &T {
        let Ok(value) = self.get_or_try(|| Ok::<T, Infallible>(make()));
        value
    }

    /// Like [`Self::get_or_make`], but if `make` fails the cache stays empty.
    pub fn get_or_try<E>(&self, make: impl FnOnce() -> Result<T, E>) -> Result<&T, E> {
        let may_wait = self.get().is_none() && rayon::current_thread_index().is_none();
        let _guard = may_wait.then(|| {
            self.compute_lock
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        });
        if let Some(value) = self.get() {
            return Ok(value);
        }
        let value = make()?;
        Ok(self.value.get_or_init(|| value))
    }

    pub fn take(&mut self) -> Option<T> {
        self.value.take()
    }
}

impl<T> Default for SharedCache<T> {
    fn default() -> Self {
        Self {
            value: OnceLock::new(),
            compute_lock: Mutex::new(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use rayon::prelude::*;

    use super::*;

    fn parallel_sum() -> u64 {
        (0..100_000u64).into_par_iter().sum()
    }

    #[test]
    fn rayon_threads_get_the_same_shared_value_without_deadlock() {
        let cache = SharedCache::default();
        let values: Vec<&u64> = (0..64)
            .into_par_iter()
            .map(|_| cache.get_or_make(parallel_sum))
            .collect();
        assert_eq!(*values[0], 4_999_950_000);
        assert!(values.iter().all(|&value| std::ptr::eq(value, values[0])));
    }

    #[test]
    fn threads_outside_rayon_compute_a_shared_value_only_once() {
        let cache = SharedCache::default();
        let times_made = AtomicUsize::new(0);
        let make = || {
            times_made.fetch_add(1, Relaxed);
            parallel_sum()
        };
        std::thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| cache.get_or_make(make));
            }
        });
        assert_eq!(times_made.into_inner(), 1);
    }
}
