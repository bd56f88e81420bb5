//! The static description of a technique: its names, help text, output flags and benchmark.

use super::bench::{Bench, Table};
use super::run::output::OutputFlag;
use crate::Result;

pub struct Description {
    /// The name of the technique's command.
    pub name: &'static str,
    /// The title of the technique's tab in the window.
    pub title: &'static str,
    /// One sentence on what the technique does.
    pub summary: &'static str,
    pub examples: &'static [&'static str],
    /// The flags that name the technique's output files, with `-o` first.
    pub outputs: &'static [OutputFlag],
    pub takes_many_files: bool,
    /// Whether the technique has an original that can be watched step by step.
    pub has_steps: bool,
    pub bench: fn(&Bench) -> Result<Vec<Table>>,
}
