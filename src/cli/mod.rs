//! The command line: flags in; files, a report and an exit code out.

mod args;
mod commands;
mod failure;
#[cfg(test)]
mod generated;
mod outputs;
mod process;
mod program;
mod technique;
mod terminal;
mod thresholds;

pub use self::process::Allocator;
pub use self::program::main;
