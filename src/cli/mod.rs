//! The command line: flags in; files, a report and an exit code out.

mod args;
mod bench;
mod check;
mod compare;
mod headless;
mod info;
mod outputs;
mod shaders;
mod sheet;
mod terminal;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ArgMatches;

use self::args::Request;
use crate::base::files::output;
use crate::{Error, app, techniques};

/// Why the program ends with a code other than 0.
#[derive(Debug)]
enum Failure {
    Error(Error),
    /// The messages have been printed already.
    Reported,
    Usage(String),
    OverThreshold,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

type Outcome = Result<(), Failure>;

/// Runs the program on the arguments of this process.
pub fn main() -> ExitCode {
    const INTERRUPTED: i32 = 130;
    // Without a handler the outputs are still safe; only a temporary file might stay.
    let _ = ctrlc::set_handler(|| {
        let _no_new_drafts = output::abandon_drafts();
        std::process::exit(INTERRUPTED);
    });
    terminal::keep_library_panics_quiet();
    match run(&args::command().get_matches()) {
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

fn run(matches: &ArgMatches) -> Outcome {
    let (name, matches) = matches.subcommand().unwrap_or(("", matches));
    if let Ok(Some(&threads)) = matches.try_get_one::<u16>("threads") {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global()
            .map_err(|cause| Error::invalid(format!("cannot start {threads} threads: {cause}")))?;
    }
    match name {
        "compare" => compare::run(matches),
        "bench" => bench::run(matches),
        "info" => info::run(matches),
        "check" => check::run(matches),
        "shaders" => shaders::run(matches),
        "completions" => {
            let mut script = Vec::new();
            let shell: &clap_complete::Shell = matches.get_one("shell").expect("it is required");
            clap_complete::generate(*shell, &mut args::command(), "rastrum", &mut script);
            terminal::print(String::from_utf8_lossy(&script));
            Ok(())
        }
        _ => {
            let technique = techniques::ALL
                .into_iter()
                .find(|technique| technique.name == name);
            let request = Request::new(technique.unwrap_or(techniques::ALL[0]), matches)?;
            if let (None, [word]) = (technique, request.files.as_slice()) {
                args::refuse_misspelt_command(word)?;
            }
            if request.is_headless() {
                headless::run(request)
            } else {
                open_window(request, technique.is_none())
            }
        }
    }
}

/// `or_sheet` says what to do if there is no display.
fn open_window(mut request: Request, or_sheet: bool) -> Outcome {
    if request.files.len() > 1 {
        return Err(Failure::Usage("the window shows one file; give an output such as -o 'out/{name}.binvox' to convert several".into()));
    }
    let launch = app::Launch {
        technique: request.session.technique,
        flags: request.session.flags(),
        staging: request.staging.clone(),
        file: request.files.first().cloned(),
        reference: request.reference.clone(),
        shader_folder: request.shader_folder.clone(),
        tweaks: request.tweaks.clone(),
        print: |line| terminal::print(line),
    };
    match app::run(launch) {
        Ok(()) => Ok(()),
        Err(app::Failure::Error(error)) => Err(error.into()),
        Err(app::Failure::NoWindow(cause)) if or_sheet => headless::write_sheet(&request, &cause),
        Err(app::Failure::NoWindow(cause)) => {
            terminal::with_progress(|progress| {
                request.session.load(
                    request.files.first().map(PathBuf::as_path),
                    &request.staging,
                    progress,
                )
            })?;
            Err(Error::invalid(format!(
                "no window can be opened ({cause}); give -o FILE or --json to run without one"
            ))
            .into())
        }
    }
}
