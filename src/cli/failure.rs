//! Why the program ends with a code other than 0.

use std::fmt::Display;

use crate::Error;

pub type CommandResult<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    Error(Error),
    /// The messages have been printed already.
    Reported,
    Usage(String),
    OverThreshold,
}

impl Failure {
    pub fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}
