//! The library's errors as Python's exceptions.

use pyo3::PyErr;
use pyo3::exceptions::{PyFileNotFoundError, PyRuntimeError, PyValueError};
use rastrum::Error;

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::File { path, .. } if !path.exists() => PyFileNotFoundError::new_err(message),
        Error::File { .. } | Error::Invalid(_) => PyValueError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}
