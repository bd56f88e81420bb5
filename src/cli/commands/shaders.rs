//! `rastrum shaders`.

use std::path::PathBuf;

use clap::{ArgMatches, Command, ValueHint};

use crate::Result;
use crate::base::files::{input, output};
use crate::cli::args::path_arg;
use crate::cli::failure::CommandResult;
use crate::cli::terminal;
use crate::gpu::shader::folder::{Fingerprint, RECORD_NAME, ShaderFolder, Standing};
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
        .after_help("Example:\n  rastrum shaders my-glsl && rastrum --glsl my-glsl")
        .arg(folder)
}

pub fn run(matches: &ArgMatches) -> CommandResult {
    let path: &PathBuf = matches.get_one("folder").expect("it is required");
    let folder = ShaderFolder::new(path.clone());
    let mut missing = Vec::new();
    for &(name, text) in BUILT_IN {
        if folder.path_of(name).symlink_metadata().is_err() {
            missing.push((name, text));
        } else {
            tell_why_it_is_kept(&folder, name);
        }
    }

    // The record comes first, so that an interruption leaves no copy that it does not know.
    if !missing.is_empty() {
        add_to_record(&folder, &missing)?;
    }
    for (name, text) in &missing {
        output::write(&folder.path_of(name), |out| out.write_all(text.as_bytes()))?;
    }

    for warning in folder.warnings() {
        terminal::warning(warning);
    }
    terminal::print(format_args!(
        "wrote {} of {} files to {2}; use them with --glsl {2}",
        missing.len(),
        BUILT_IN.len(),
        path.display()
    ));
    Ok(())
}

fn tell_why_it_is_kept(folder: &ShaderFolder, name: &str) {
    let path = folder.path_of(name);
    let standing = match ShaderFile::read(&path) {
        Ok(own) => folder.standing(name, &own),
        Err(_) => Standing::Edited,
    };
    let reason = match standing {
        Standing::Current => return,
        Standing::Edited => "which differs from the built-in one",
        Standing::Outdated => {
            "an earlier release's copy that was never edited, so the built-in one is used; \
             to edit today's, delete it and run this again"
        }
    };
    terminal::print(format_args!("kept {}, {reason}", path.display()));
}

fn add_to_record(folder: &ShaderFolder, files: &[(&str, &str)]) -> Result<()> {
    const HEADING: &str = "# What `rastrum shaders` wrote here (format 2). \
        It tells the files that you edit from those that you do not.";
    let path = folder.path_of(RECORD_NAME);
    let earlier = if path.exists() {
        input::read(&path)?
    } else {
        HEADING.into()
    };
    output::write(&path, |out| {
        out.write_all(&earlier)?;
        if !earlier.ends_with(b"\n") {
            writeln!(out)?;
        }
        for (name, text) in files {
            writeln!(out, "{} {name}", Fingerprint::of(text))?;
        }
        Ok(())
    })
}
