//! Turning the paths of photographs into camera names that are safe in the names of output files.

use std::collections::HashSet;

use super::NamedCamera;

/// Replaces each camera's name, the path of its photograph, with the file's stem. If two share a stem,
/// as in a rig, all names include their folders too. Names are compared without regard to letter case,
/// since some file systems ignore it.
pub fn make_fit_for_files(cameras: &mut [NamedCamera]) {
    let paths: Vec<Vec<String>> = cameras
        .iter()
        .map(|camera| steps_of(&camera.name))
        .collect();
    let mut stems = HashSet::new();
    let are_distinct = paths
        .iter()
        .all(|steps| stems.insert(steps.last().map(|stem| stem.to_lowercase())));

    let mut taken = HashSet::new();
    for (index, (camera, mut steps)) in cameras.iter_mut().zip(paths).enumerate() {
        camera.name = match steps.len() {
            0 => index.to_string(),
            _ if are_distinct => steps.pop().unwrap_or_default(),
            _ => steps.join("_"),
        };
        while !taken.insert(camera.name.to_lowercase()) {
            camera.name += &format!("_{index}");
        }
    }
}

/// Splits a path into its folders and its stem. Components such as `..` are dropped and forbidden characters
/// replaced, so that no name can lead out of the output folder.
fn steps_of(path: &str) -> Vec<String> {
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
    let steps = path
        .split(['/', '\\'])
        .filter(|step| !step.trim_matches(['.', ' ']).is_empty());
    steps.map(|step| step.replace(is_forbidden, "_")).collect()
}
