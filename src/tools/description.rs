//! What there is to know of a technique before it runs.

use super::bench::{Bench, Table};
use super::run::output::Array;
use crate::Result;

pub struct Description {
    /// Of its command.
    pub name: &'static str,
    /// Of its tab.
    pub title: &'static str,
    /// One sentence on the method.
    pub summary: &'static str,
    pub examples: &'static [&'static str],
    /// The extensions that `-o` takes besides those of pictures.
    pub exports: &'static [&'static str],
    pub arrays: &'static [Array],
    /// The extensions that `--distance` takes, if it has that flag.
    pub distances: &'static [&'static str],
    pub takes_many_files: bool,
    pub bench: fn(&Bench) -> Result<Vec<Table>>,
}
