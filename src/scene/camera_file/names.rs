//! From the paths of photographs to names that can stand in the name of an output.

use std::collections::HashSet;

use super::NamedCamera;

/// A name is the photograph's stem. If two share that, as in a rig, all get their folders too. Some file systems
/// ignore letter case, so that makes no difference here.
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

/// The folders and the stem. None can lead out of an output's folder.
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
