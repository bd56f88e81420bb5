//! Running third-party decoders on untrusted files, with their panics turned into errors.

use std::cell::Cell;
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};

thread_local! {
    static IS_DECODING: Cell<bool> = const { Cell::new(false) };
}

/// Runs `decoder` and returns its result or its error message. A panic inside it is caught and becomes an error too.
pub fn decode<T, E: Display>(decoder: impl FnOnce() -> Result<T, E>) -> Result<T, String> {
    let was_decoding = IS_DECODING.replace(true);
    // Unwinding is safe, since any half-updated state is dropped with the decoder.
    let outcome = panic::catch_unwind(AssertUnwindSafe(decoder));
    IS_DECODING.set(was_decoding);
    match outcome {
        Ok(result) => result.map_err(|cause| cause.to_string()),
        Err(_) => Err("its decoder broke down".into()),
    }
}

/// Whether a panic on this thread is about to be caught by [`decode`].
#[cfg(feature = "app")]
pub fn is_decoding() -> bool {
    IS_DECODING.get()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decoders_panic_is_an_error() {
        let broken = || -> Result<(), String> { panic!("index out of bounds") };
        assert_eq!(decode(broken), Err("its decoder broke down".into()));
        assert_eq!(decode(|| "7".parse::<u8>()), Ok(7));
    }
}
