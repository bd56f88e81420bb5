//! The crate's only error type. Its messages name the place, the cause and, where there is one, the remedy.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

/// The result of anything that can fail in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something could not be done. `Display` gives a message that is fit to show to a user.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read, understood or written.
    #[error("{}{}: {cause}", path.display(), line.map(|line| format!(":{line}")).unwrap_or_default())]
    #[non_exhaustive]
    File {
        /// The path of the file.
        path: PathBuf,
        /// The number of the faulty line, counted from 1, if the fault is on a particular line.
        line: Option<usize>,
        /// What is wrong with the file. `Display` puts the path and the line before it.
        cause: String,
        /// The kind of I/O error, if the operating system refused the operation. `None` for other faults, such as those
        /// in the file's contents.
        refusal: Option<io::ErrorKind>,
    },
    /// A setting or an argument is invalid, or exceeds a limit.
    #[error("{0}")]
    Invalid(String),
    /// There is no OpenGL 4.5, or the driver reported a fault.
    #[error("{0}")]
    Gpu(String),
    /// GLSL did not compile or link.
    #[error("{0}")]
    Shader(String),
    /// There is not enough memory for the job. The message says how much was needed.
    #[error("{0}")]
    Memory(String),
    /// The user stopped the work.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    pub(crate) fn file(path: &Path, cause: impl Display) -> Self {
        Self::File {
            path: path.into(),
            line: None,
            refusal: None,
            cause: cause.to_string(),
        }
    }

    pub(crate) fn at_line(path: &Path, line: usize, cause: impl Display) -> Self {
        Self::File {
            path: path.into(),
            line: Some(line),
            refusal: None,
            cause: cause.to_string(),
        }
    }

    /// A file error with the cause "cannot `action`: ...", followed by the system's message without its error number.
    pub(crate) fn io(path: &Path, action: &str, error: &io::Error) -> Self {
        let text = error.to_string();
        let cause = text.split(" (os error").next().unwrap_or_default();
        Self::refused(path, error.kind(), format!("cannot {action}: {cause}"))
    }

    /// A file error that records the kind of I/O error, with a cause in the caller's words.
    pub(crate) fn refused(path: &Path, refusal: io::ErrorKind, cause: impl Display) -> Self {
        Self::File {
            path: path.into(),
            line: None,
            cause: cause.to_string(),
            refusal: Some(refusal),
        }
    }

    pub(crate) fn invalid(message: impl Display) -> Self {
        Self::Invalid(message.to_string())
    }
}

/// Returns [`Error::Invalid`] with the formatted message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error::Invalid(format!($($message)+)));
        }
    };
}
pub(crate) use require;
