//! `rastrum shaders`: writes the built-in GLSL to a folder, for editing.

use std::path::PathBuf;

use clap::{ArgMatches, Command, ValueHint};

use super::starter::{self, Starter};
use crate::cli::args::{choice_arg, one, path_arg};
use crate::cli::failure::CommandResult;
use crate::cli::terminal;
use crate::gpu::shader::folder::{FileStatus, ShaderFolder};
use crate::gpu::shader::source::{BUILT_IN, ShaderFile};

pub fn command() -> Command {
    let folder = path_arg("folder")
        .value_name("DIR")
        .value_hint(ValueHint::DirPath)
        .required(true)
        .help("The folder, which is made if it is missing");
    Command::new("shaders")
        .about(
            "Writes the built-in GLSL to a folder, for editing; \
             files that are there already are kept",
        )
        .after_help(
            "Examples:\n  rastrum shaders my-glsl && rastrum --glsl my-glsl\n  \
             rastrum shaders mine --starter lit && rastrum render --program mine",
        )
        .arg(folder)
        .arg(
            choice_arg::<Starter>("starter")
                .help("Writes a short, commented program or pass to begin from instead"),
        )
}

pub fn run(matches: &ArgMatches) -> CommandResult {
    let path: &PathBuf = matches.get_one("folder").expect("it is required");
    if let Some(chosen) = one(matches, "starter") {
        return starter::write(chosen, path);
    }
    let folder = ShaderFolder::new(path.clone());
    for &(name, _) in BUILT_IN {
        if folder.has(name) {
            tell_why_it_is_kept(&folder, name);
        }
    }
    let written = folder.fill()?;

    for warning in folder.warnings() {
        terminal::warning(warning);
    }
    terminal::print(format_args!(
        "wrote {} of {} files to {2}; use them with --glsl {2}",
        written,
        BUILT_IN.len(),
        path.display()
    ));
    Ok(())
}

fn tell_why_it_is_kept(folder: &ShaderFolder, name: &str) {
    let path = folder.path_of(name);
    let status = match ShaderFile::read(&path) {
        Ok(own) => folder.status_of(name, &own),
        Err(_) => FileStatus::Edited,
    };
    let reason = match status {
        FileStatus::Current => return,
        FileStatus::Edited => "which differs from the built-in one",
        FileStatus::Outdated => {
            "an earlier release's copy that was never edited, so the built-in one is used; \
             to edit today's, delete it and run this again"
        }
    };
    terminal::print(format_args!("kept {}, {reason}", path.display()));
}
