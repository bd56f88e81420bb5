//! Converts the library's errors to Python exceptions.

use std::io::ErrorKind;

use pyo3::PyErr;
use pyo3::exceptions::{PyFileNotFoundError, PyRuntimeError, PyValueError};
use rastrum::Error;

pyo3::import_exception!(rastrum._errors, FolderError);
pyo3::import_exception!(rastrum._errors, ForbiddenError);
pyo3::import_exception!(rastrum._errors, OutOfMemoryError);
pyo3::import_exception!(rastrum._errors, RefusedError);

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::File { path, refusal, .. } => match refusal {
            Some(ErrorKind::PermissionDenied) => ForbiddenError::new_err(message),
            _ if !path.exists() => PyFileNotFoundError::new_err(message),
            Some(ErrorKind::IsADirectory) => FolderError::new_err(message),
            Some(_) => RefusedError::new_err(message),
            None => PyValueError::new_err(message),
        },
        Error::Invalid(_) => PyValueError::new_err(message),
        Error::Memory(_) => OutOfMemoryError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}
