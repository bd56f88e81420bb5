//! The environments that `render` has loaded. Blurring a panorama takes far longer than a frame.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use pyo3::prelude::*;
use rastrum::Environment;

use crate::work;

/// Each takes 5 MB.
const MOST_KEPT: usize = 32;

/// A file's whole path, when it was changed, and its length. A name such as `studio` has only the first.
type Version = (PathBuf, Option<(SystemTime, u64)>);

/// Loads an environment, unless this version of its file is among the latest. The lock is taken only with the GIL held,
/// and so never during a fork.
pub fn load(py: Python, name: &Path) -> PyResult<Arc<Environment>> {
    static KEPT: Mutex<VecDeque<(Version, Arc<Environment>)>> = Mutex::new(VecDeque::new());
    let kept = || KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let stamp = name
        .metadata()
        .ok()
        .and_then(|file| Some((file.modified().ok()?, file.len())));
    let version = (name.canonicalize().unwrap_or_else(|_| name.into()), stamp);
    if let Some((_, environment)) = kept().iter().find(|(own, _)| *own == version) {
        return Ok(environment.clone());
    }
    let name = name.to_owned();
    let environment = Arc::new(work::run(py, move |_| Environment::load(name))?);
    let mut kept = kept();
    kept.push_front((version, environment.clone()));
    kept.truncate(MOST_KEPT);
    Ok(environment)
}
