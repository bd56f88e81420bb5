//! The words for faults that a file of any format can have.

use std::path::Path;

use crate::Error;

pub const SHORT_FACE: &str = "skipped a face with fewer than three corners";

pub fn no_faces(path: &Path, points: usize) -> Error {
    match points {
        0 => Error::file(path, "the file holds no geometry"),
        _ => Error::file(
            path,
            format!(
                "the file holds {points} points but no faces; a point cloud has to be meshed first"
            ),
        ),
    }
}

pub fn missing_vertex(index: impl std::fmt::Display, count: usize) -> String {
    format!("face uses vertex {index}, but the file has {count}")
}
