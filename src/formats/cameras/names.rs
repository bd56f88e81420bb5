//! Turning the paths of photographs into camera names that are safe in the names of output files.

use std::collections::HashSet;

use super::NamedCamera;

/// Replaces each camera's name, the path of its photograph, with the file's stem. If two share a stem,
/// as in a rig, all names include their folders too. Names are compared without regard to letter case,
/// since some file systems ignore it.
pub fn make_safe_file_names(cameras: &mut [NamedCamera]) {
    let paths: Vec<Vec<String>> = cameras
        .iter()
        .map(|camera| path_components(&camera.name))
        .collect();
    let mut stems = HashSet::new();
    let are_distinct = paths
        .iter()
        .all(|components| stems.insert(components.last().map(|stem| stem.to_lowercase())));

    let mut taken = HashSet::new();
    for (index, (camera, mut components)) in cameras.iter_mut().zip(paths).enumerate() {
        camera.name = match components.len() {
            0 => index.to_string(),
            _ if are_distinct => components.pop().unwrap_or_default(),
            _ => components.join("_"),
        };
        while !taken.insert(camera.name.to_lowercase()) {
            camera.name += &format!("_{index}");
        }
    }
}

/// Splits a path into its folders and its stem. Components such as `..` are dropped and forbidden characters
/// replaced, so that no name can lead out of the output folder.
fn path_components(path: &str) -> Vec<String> {
    let is_extension = |tail: &str| {
        tail.len() <= 4
            && tail.starts_with(char::is_alphabetic)
            && tail.chars().all(char::is_alphanumeric)
    };
    let path = match path.rsplit_once('.') {
        Some((stem, tail)) if is_extension(tail) => stem,
        _ => path,
    };
    let is_forbidden = |letter: char| letter.is_control() || ":*?\"<>|".contains(letter);
    let components = path
        .split(['/', '\\'])
        .filter(|component| !component.trim_matches(['.', ' ']).is_empty());
    components
        .map(|component| component.replace(is_forbidden, "_"))
        .collect()
}
