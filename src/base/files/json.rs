//! Error messages for the readers of JSON files.

use std::fmt;

/// Rewords serde's message on where the JSON departs from the schema, replacing Rust's type names with plain words.
pub fn explained(cause: impl fmt::Display) -> String {
    // The message may quote a string from the file, which can have any length.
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
