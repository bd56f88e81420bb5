//! Counts in the headers of files.

use std::io;

/// A count for a format that has 32 bits, with a sign, for it.
pub fn as_i32(count: u64, what: &str) -> io::Result<i32> {
    i32::try_from(count).map_err(|_| {
        io::Error::other(format!(
            "{count} {what} is past the format's limit of {}",
            i32::MAX
        ))
    })
}
