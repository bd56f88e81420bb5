//! `rastrum shaders`.

use std::path::PathBuf;

use clap::{ArgMatches, Command, ValueHint};

use super::args::path_arg;
use super::{Outcome, terminal};
use crate::base::files::output;
use crate::gpu::shader::source::BUILT_IN;

pub fn command() -> Command {
    Command::new("shaders")
        .about("Writes the built-in GLSL to a folder, for editing; files that are there already are kept")
        .after_help("Example:\n  rastrum shaders my-glsl && rastrum --glsl my-glsl")
        .arg(path_arg("folder").value_name("DIR").value_hint(ValueHint::DirPath).required(true).help("The folder, which is made if it is missing"))
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let folder: &PathBuf = matches.get_one("folder").expect("it is required");
    let mut written = 0;
    for (name, text) in BUILT_IN {
        let path = folder.join(name);
        if path.symlink_metadata().is_err() {
            output::write(&path, |out| out.write_all(text.as_bytes()))?;
            written += 1;
        } else if !std::fs::read(&path).is_ok_and(|own| own == text.as_bytes()) {
            terminal::print(format_args!(
                "kept {}, which differs from the built-in one",
                path.display()
            ));
        }
    }
    terminal::print(format_args!(
        "wrote {written} of {} files to {1}; use them with --glsl {1}",
        BUILT_IN.len(),
        folder.display()
    ));
    Ok(())
}
