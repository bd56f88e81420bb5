//! Large allocations. Rust aborts when an ordinary allocation fails, so a job asks here for its large buffers before it
//! starts, and a lack of memory is an error that says how much was needed.

use std::cell::Cell;

use bytemuck::Zeroable;

use super::limits::byte_size;
use crate::{Error, Result};

/// Smaller needs are not checked ahead of time.
const LEAST_TO_CHECK: u64 = 16 << 20;

thread_local! {
    static EXPECTS_FAILURE: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread is in an allocation whose failure becomes an [`Error::Memory`].
#[cfg(feature = "app")]
pub fn expects_failure() -> bool {
    EXPECTS_FAILURE.get()
}

fn attempt<T>(bytes: u64, purpose: &str, allocate: impl FnOnce() -> Option<T>) -> Result<T> {
    let mut allocated = None;
    if bytes < LEAST_TO_CHECK || bytes <= container_limit() {
        EXPECTS_FAILURE.set(true);
        allocated = allocate();
        EXPECTS_FAILURE.set(false);
    }
    allocated.ok_or_else(|| {
        let size = byte_size(bytes as f64);
        Error::Memory(format!("there is not enough memory for {purpose} ({size})"))
    })
}

/// Allocates `count` zeroed elements. `purpose` names them in the error.
pub fn try_zeroed<T: Zeroable>(count: usize, purpose: &str) -> Result<Vec<T>> {
    let bytes = (count as u64).saturating_mul(size_of::<T>() as u64);
    attempt(bytes, purpose, || bytemuck::try_zeroed_vec(count).ok())
}

/// An empty vector with room for `count` elements. `purpose` names them in the error.
pub fn try_with_capacity<T>(count: usize, purpose: &str) -> Result<Vec<T>> {
    let bytes = (count as u64).saturating_mul(size_of::<T>() as u64);
    attempt(bytes, purpose, || {
        let mut elements = Vec::new();
        elements.try_reserve_exact(count).ok()?;
        Some(elements)
    })
}

/// Fails unless this many more bytes could be allocated now. It is for memory that is taken bit by bit, and touches none.
pub fn require(bytes: u64, purpose: &str) -> Result<()> {
    if bytes >= LEAST_TO_CHECK {
        let reserved = try_with_capacity::<u8>(bytes.try_into().unwrap_or(usize::MAX), purpose)?;
        // The compiler may leave out an allocation that nothing uses.
        std::hint::black_box(reserved.as_ptr());
    }
    Ok(())
}

/// The limit of the container that the process runs in, as Linux's control groups show it there. Past it, allocating
/// succeeds, and the process is killed when it uses the memory.
fn container_limit() -> u64 {
    let files = [
        "/sys/fs/cgroup/memory.max",
        "/sys/fs/cgroup/memory/memory.limit_in_bytes",
    ];
    let limit_in = |file| std::fs::read_to_string(file).ok()?.trim().parse().ok();
    files.into_iter().find_map(limit_in).unwrap_or(u64::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_need_that_no_machine_meets_is_an_error_with_its_size() {
        let expected = Error::Memory("there is not enough memory for the moon (4.0 EiB)".into());
        assert_eq!(require(1 << 62, "the moon"), Err(expected.clone()));
        assert_eq!(try_zeroed::<u32>(1 << 60, "the moon"), Err(expected));
        assert_eq!(require(64 << 20, "a picture"), Ok(()));
    }
}
