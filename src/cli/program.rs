//! The entry point: it defines the subcommands, dispatches to the chosen one, and turns its result into an exit code.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{ArgMatches, Command};

use super::args::{self, file_arg, one};
use super::commands::{bench, check, compare, completions, info, shaders};
use super::failure::{CommandResult, Failure};
use super::technique::invocation::Invocation;
use super::technique::window::{self, WithoutDisplay};
use super::technique::{flags, headless};
use super::{process, terminal};
use crate::Error;
use crate::base::choice;
use crate::tools::Technique;
use crate::tools::comparing::{Reference, ReferenceOptions};
use crate::tools::saved_view::{SavedView, is_view_file};

const EXAMPLES: &str = "Examples:
  rastrum                                    # the window, on a built-in sample
  rastrum outline sample:nozzle.obj -o part.svg
  rastrum voxelize sample:knot.obj --fill solid -o knot.vox
  rastrum render sample:crowd.txt --algorithm all --json

Each command has its main flags under -h, and all of them under --help.";

/// Runs the program on the arguments of this process.
pub fn main() -> ExitCode {
    process::end_tidily_on_signals();
    terminal::keep_library_panics_quiet();
    // Windows leaves the expanding of wildcards to each program.
    let result = match command().try_get_matches_from(wild::args_os()) {
        Ok(matches) => run(&matches),
        Err(error) if error.use_stderr() => error.exit(),
        Err(help) => {
            terminal::note_outcome_of_printing(help.print());
            Ok(())
        }
    };
    let code = exit_code(result);
    match terminal::fault_of_printing() {
        Some(fault) => exit_code(Err(fault.into())),
        None => code,
    }
}

/// Prints a failure's message, if it has one.
fn exit_code(result: CommandResult) -> ExitCode {
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Reported) => ExitCode::FAILURE,
        Err(Failure::Error(error)) => {
            terminal::error(error);
            ExitCode::FAILURE
        }
        Err(Failure::Usage(message)) => {
            terminal::error(message);
            ExitCode::from(2)
        }
        Err(Failure::OverThreshold) => ExitCode::from(3),
    }
}

fn command() -> Command {
    Command::new("rastrum")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help(EXAMPLES)
        .args_conflicts_with_subcommands(true)
        .arg(file_arg())
        .args(flags::window_args())
        .arg(flags::program_arg())
        .subcommands(Technique::ALL.map(flags::command))
        .subcommands([
            compare::command(),
            bench::command(),
            info::command(),
            check::command(),
            shaders::command(),
            completions::command(),
        ])
}

fn run(matches: &ArgMatches) -> CommandResult {
    let (name, matches) = matches.subcommand().unwrap_or(("", matches));
    if let Some(threads) = args::one::<u16>(matches, "threads") {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global()
            .map_err(|cause| Error::invalid(format!("cannot start {threads} threads: {cause}")))?;
    }
    if let Some(technique) = Technique::ALL
        .into_iter()
        .find(|technique| technique.name() == name)
    {
        if matches.get_flag("folded-help") {
            terminal::print(flags::folded_help(technique).trim_end());
            return Ok(());
        }
        let invocation = Invocation::new(technique, matches)?;
        if invocation.is_headless() || invocation.view_to_save.is_some() {
            return headless::run(&invocation);
        }
        return window::open(&invocation, WithoutDisplay::Fail);
    }
    match name {
        "compare" => compare::run(matches),
        "bench" => bench::run(matches),
        "info" => info::run(matches),
        "check" => check::run(matches),
        "shaders" => shaders::run(matches),
        "completions" => completions::run(matches, command()),
        _ => {
            let invocation = Invocation::new(first_technique(matches)?, matches)?;
            if let Some(word) = invocation.files.first() {
                refuse_misspelt_command(word)?;
            }
            window::open(&invocation, WithoutDisplay::WriteSheet)
        }
    }
}

/// The tab that the window opens with: a saved view's, Render for a program, the one that makes the reference's kind of
/// result, or else Outline.
fn first_technique(matches: &ArgMatches) -> CommandResult<Technique> {
    if let Some(path) = one::<PathBuf>(matches, "file").filter(|path| is_view_file(path)) {
        return Ok(SavedView::load(&path)?.a.technique());
    }
    if args::is_given(matches, "program") {
        return Ok(Technique::Render);
    }
    let Some(path) = one::<PathBuf>(matches, "reference") else {
        return Ok(Technique::Outline);
    };
    let reference = Reference::load(&path, Technique::Outline, ReferenceOptions::default())?;
    Ok(reference.maker().unwrap_or(Technique::Outline))
}

/// Fails with a suggestion if `word` is not a file and is within two edits of a command's name. Such a typo would
/// otherwise be reported as a missing file.
fn refuse_misspelt_command(word: &Path) -> CommandResult {
    let command = command();
    let names: Vec<&str> = command.get_subcommands().map(Command::get_name).collect();
    let typed = word.to_string_lossy();
    let nearest = choice::nearest(&typed, &names);
    if !word.exists() && strsim::damerau_levenshtein(&typed, nearest) <= 2 {
        return Err(Failure::Usage(format!(
            "'{typed}' is neither a command nor a file; did you mean '{nearest}'?"
        )));
    }
    Ok(())
}
