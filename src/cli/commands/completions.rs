//! `rastrum completions`: prints a shell completion script.

use clap::{Arg, ArgMatches, Command, value_parser};
use clap_complete::Shell;

use crate::cli::failure::CommandResult;
use crate::cli::terminal;

pub fn command() -> Command {
    let shell = Arg::new("shell")
        .value_name("SHELL")
        .required(true)
        .value_parser(value_parser!(Shell));
    Command::new("completions")
        .about("Prints a script that completes rastrum's commands in a shell")
        .after_help("Example:\n  rastrum completions bash > rastrum.bash")
        .arg(shell)
}

pub fn run(matches: &ArgMatches, mut program: Command) -> CommandResult {
    let shell: &Shell = matches.get_one("shell").expect("it is required");
    let mut script = Vec::new();
    clap_complete::generate(*shell, &mut program, "rastrum", &mut script);
    terminal::print(String::from_utf8_lossy(&script));
    Ok(())
}
