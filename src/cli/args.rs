//! The arguments that several commands share, and helpers that read their parsed values.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, ValueHint, value_parser};

use super::terminal::{self, ReportStyle};
use crate::base::choice::Choice;
use crate::formats::{Reads, table};
use crate::gpu::shader::ShaderLibrary;
use crate::gpu::shader::folder::ShaderFolder;
use crate::tools::checkouts_shader_folder;
use crate::{Error, Result};

pub fn path_arg(name: &'static str) -> Arg {
    Arg::new(name)
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .value_hint(ValueHint::FilePath)
}

pub fn choice_arg<T: Choice + Send + Sync>(name: &'static str) -> Arg {
    Arg::new(name)
        .long(name)
        .value_name("NAME")
        .ignore_case(true)
        .value_parser(PossibleValuesParser::new(T::names()).try_map(|name| T::parse(&name)))
}

pub fn file_arg() -> Arg {
    let formats = table::names_reading(Reads::is_model);
    path_arg("file").help(format!(
        "An {formats} file, or a built-in one such as sample:knot.obj"
    ))
}

pub fn json_arg() -> Arg {
    Arg::new("json")
        .long("json")
        .action(ArgAction::SetTrue)
        .help("Prints one JSON object a result, and nothing else")
}

pub fn threads_arg() -> Arg {
    Arg::new("threads")
        .long("threads")
        .value_name("N")
        .allow_negative_numbers(true)
        .value_parser(value_parser!(u16).range(1..=1024))
        .help("How many threads to use; by default one for each core")
}

pub fn frames_arg() -> Arg {
    Arg::new("frames")
        .long("frames")
        .value_name("N")
        .allow_negative_numbers(true)
        .value_parser(value_parser!(u32).range(1..=1_000_000))
}

pub fn glsl_arg() -> Arg {
    path_arg("glsl")
        .long("glsl")
        .value_name("DIR")
        .value_hint(ValueHint::DirPath)
        .help("Takes shaders from DIR, and in the window reloads them when they are saved")
}

pub fn output_arg() -> Arg {
    path_arg("output")
        .short('o')
        .long("output")
        .action(ArgAction::Append)
}

/// All values of the argument `name`. Commands differ in their flags, so a flag that this command lacks counts as not
/// given.
pub fn all<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, name: &str) -> Vec<T> {
    match matches.try_get_many(name) {
        Ok(Some(values)) => values.cloned().collect(),
        _ => Vec::new(),
    }
}

/// The last value of the argument `name`, if it has any.
pub fn one<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, name: &str) -> Option<T> {
    all(matches, name).pop()
}

/// Whether the user typed the flag `name`; a default value does not count. The command must have that flag.
pub fn is_given(matches: &ArgMatches, name: &str) -> bool {
    matches.value_source(name) == Some(ValueSource::CommandLine)
}

pub fn report_style(matches: &ArgMatches) -> ReportStyle {
    match one(matches, "json") {
        Some(true) => ReportStyle::Json,
        _ => ReportStyle::Text,
    }
}

/// The folder to take shaders from: that of `--glsl`, or else the checkout's `glsl/` when run by Cargo. For `--glsl` it
/// also prints a warning for each of the user's files that is unused or may be incompatible.
pub fn shader_folder(matches: &ArgMatches) -> Result<Option<PathBuf>> {
    shader_folder_or(matches, None)
}

/// Like [`shader_folder`], with the folder of a `saved` view in place of a missing `--glsl`.
pub fn shader_folder_or(matches: &ArgMatches, saved: Option<PathBuf>) -> Result<Option<PathBuf>> {
    let Some(folder) = one::<PathBuf>(matches, "glsl").or(saved) else {
        return Ok(checkouts_shader_folder());
    };
    if !folder.is_dir() {
        return Err(Error::file(
            &folder,
            "there is no such folder; `rastrum shaders DIR` makes one",
        ));
    }
    let own_files =
        ShaderLibrary::default().own_files(&all(matches, "program"), &all(matches, "pass"));
    for warning in ShaderFolder::new(folder.clone()).warnings_except(&own_files) {
        terminal::warning(warning);
    }
    Ok(Some(folder))
}
