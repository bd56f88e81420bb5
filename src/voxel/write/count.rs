//! Counts in the headers of files.

use std::io;

/// Converts a count for a format that stores it as a signed 32-bit integer. `what` names the counted things in the
/// error.
pub fn as_i32(count: u64, what: &str) -> io::Result<i32> {
    i32::try_from(count).map_err(|_| {
        io::Error::other(format!(
            "{count} {what} is past the format's limit of {}",
            i32::MAX
        ))
    })
}
