//! The paths in a saved view, which are relative to its own folder and have `/` between their parts on every system.

use std::path::{Component, Path, PathBuf};

use crate::base::files::input::SAMPLE_PREFIX;

fn is_sample(text: &str) -> bool {
    text.starts_with(SAMPLE_PREFIX)
}

/// The text that names `path` from `folder`. It is an absolute path only if the two are on different drives.
pub fn written(path: &Path, folder: &Path) -> Result<String, String> {
    let not_unicode = || {
        format!(
            "{} is not Unicode, so it cannot be saved in a view",
            path.display()
        )
    };
    let text = path.to_str().ok_or_else(not_unicode)?;
    if is_sample(text) && !path.exists() {
        return Ok(text.into());
    }
    // A link keeps its own name, since a model's materials are looked for beside that.
    let path = match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => resolved(parent).join(name),
        _ => resolved(path),
    };
    let folder = resolved(folder);
    let shared = path
        .components()
        .zip(folder.components())
        .take_while(|(a, b)| a == b)
        .count();
    if shared == 0 {
        return path.to_str().map(Into::into).ok_or_else(not_unicode);
    }
    let up = folder
        .components()
        .skip(shared)
        .map(|_| Component::ParentDir);
    let parts = up
        .chain(path.components().skip(shared))
        .map(|part| part.as_os_str().to_str());
    let relative = parts
        .collect::<Option<Vec<&str>>>()
        .ok_or_else(not_unicode)?
        .join("/");
    if relative.is_empty() || is_sample(&relative) {
        return Ok(format!("./{relative}"));
    }
    Ok(relative)
}

/// The path that `text` names from `folder`.
pub fn found(text: &str, folder: &Path) -> PathBuf {
    if is_sample(text) {
        text.into()
    } else {
        folder.join(text)
    }
}

/// The absolute path without links, as far as it exists.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.into());
    if let Ok(real) = path.canonicalize() {
        return real;
    }
    match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => resolved(parent).join(name),
        _ => path,
    }
}
