//! The ways in which a command can fail, which decide the exit code.

use std::fmt::Display;

use crate::Error;

pub type CommandResult<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// An error that has yet to be printed. The exit code is 1.
    Error(Error),
    /// A failure whose messages have been printed already. The exit code is 1.
    Reported,
    /// Wrong usage, with the message to print. The exit code is 2.
    Usage(String),
    /// A comparison exceeded its `--threshold`. The exit code is 3.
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
