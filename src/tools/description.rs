//! What there is to know of a technique before it runs.

use super::bench::{Bench, Table};
use super::run::output::OutputFlag;
use crate::Result;

pub struct Description {
    /// Of its command.
    pub name: &'static str,
    /// Of its tab.
    pub title: &'static str,
    /// One sentence on the method.
    pub summary: &'static str,
    pub examples: &'static [&'static str],
    /// The flags that name its files, with `-o` first.
    pub outputs: &'static [OutputFlag],
    pub takes_many_files: bool,
    pub bench: fn(&Bench) -> Result<Vec<Table>>,
}
