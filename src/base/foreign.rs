//! Running other people's decoders on other people's files.

use std::cell::Cell;
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};

thread_local! {
    static IS_DECODING: Cell<bool> = const { Cell::new(false) };
}

/// What the decoder made, or the cause of its failure. A panic of its own is such a failure.
pub fn decode<T, E: Display>(decoder: impl FnOnce() -> Result<T, E>) -> Result<T, String> {
    let was_decoding = IS_DECODING.replace(true);
    // Whatever the decoder left half done is dropped with it.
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
