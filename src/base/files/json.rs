//! What the readers of JSON share.

use std::fmt;

/// Where the JSON departs from the schema, without Rust's names for types.
pub fn explained(cause: impl fmt::Display) -> String {
    // It may quote a string of the file's, of any length.
    let mut text: String = cause.to_string().chars().take(200).collect();
    for (rust, plain) in [
        ("usize", "a whole number"),
        ("u32", "a whole number"),
        ("f32", "a number"),
        ("f64", "a number"),
        ("struct", "an object, a"),
    ] {
        text = text.replace(&format!("expected {rust}"), &format!("expected {plain}"));
    }
    text.replace(char::is_control, "?")
}
