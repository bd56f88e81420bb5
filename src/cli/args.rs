//! The commands and their flags. Those of the techniques are made from their settings.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint, value_parser};

use super::{Failure, bench, check, compare, info, shaders};
use crate::base::choice;
use crate::gpu::shader::Tweak;
use crate::gpu::shader::folder::ShaderFolder;
use crate::tool::{Control, Field, Output, Session, Setting, Staging, Technique};
use crate::{Error, picture, techniques};

const EXAMPLES: &str = "Examples:
  rastrum                                      the window, on a built-in sample
  rastrum outline sample:nozzle.obj -o part.svg
  rastrum voxelize sample:knot.obj --fill solid -o knot.vox
  rastrum render sample:crowd.txt --algorithm all --json

Each command has more under --help.";

const SHARED: &str = "Camera and picture";
const RUNNING: &str = "Output and running";

pub fn command() -> Command {
    let completions = Command::new("completions")
        .about("Prints a script that completes rastrum's commands in a shell")
        .arg(
            Arg::new("shell")
                .value_name("SHELL")
                .required(true)
                .value_parser(value_parser!(clap_complete::Shell)),
        )
        .after_help("Example:\n  rastrum completions bash > rastrum.bash");
    Command::new("rastrum")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help(EXAMPLES)
        .args_conflicts_with_subcommands(true)
        .arg(file_arg())
        .args(staging_args())
        .args(context_args())
        .subcommands(techniques::ALL.map(technique_command))
        .subcommands([
            compare::command(),
            bench::command(),
            info::command(),
            check::command(),
            shaders::command(),
            completions,
        ])
}

/// A word that is no file but nearly a command would otherwise be reported as a missing file.
pub fn refuse_misspelt_command(word: &Path) -> Result<(), Failure> {
    let command = command();
    let typed = word.to_string_lossy();
    let nearest = choice::nearest(
        &typed,
        &command
            .get_subcommands()
            .map(Command::get_name)
            .collect::<Vec<_>>(),
    );
    if !word.exists() && strsim::damerau_levenshtein(&typed, nearest) <= 2 {
        return Err(Failure::Usage(format!(
            "'{typed}' is neither a command nor a file; did you mean '{nearest}'?"
        )));
    }
    Ok(())
}

pub fn path_arg(name: &'static str) -> Arg {
    Arg::new(name)
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .value_hint(ValueHint::FilePath)
}

pub fn file_arg() -> Arg {
    path_arg("file").help(
        "An OBJ, PLY, STL, OFF, glTF or scene file, or a built-in one such as sample:knot.obj",
    )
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

fn context_args() -> [Arg; 4] {
    [
        path_arg("reference")
            .long("reference")
            .value_name("IMAGE")
            .help("Shows IMAGE beside the result, or reports how they differ"),
        glsl_arg(),
        Arg::new("uniform")
            .long("uniform")
            .value_name("NAME=VALUE")
            .action(ArgAction::Append)
            .value_parser(str::parse::<Tweak>)
            .help("Sets a uniform, or picks a subroutine, that you added to the shaders"),
        threads_arg(),
    ]
    .map(|arg| arg.help_heading(RUNNING))
}

fn staging_args() -> Vec<Arg> {
    Staging::default()
        .settings()
        .iter()
        .map(|setting| setting_arg(setting).help_heading(SHARED))
        .collect()
}

fn technique_command(technique: &'static Technique) -> Command {
    let extensions = [&picture::EXTENSIONS[..2], technique.exports]
        .concat()
        .join(", ");
    let outputs = [
        path_arg("output").short('o').long("output").action(ArgAction::Append).help(format!("Writes FILE ({extensions}) and opens no window; {{name}}, {{algorithm}} and {{frame}} in it are filled in")),
        json_arg(),
        frames_arg().default_value("1").help("Draws N frames; outputs without {frame} show the last"),
        Arg::new("orbit").long("orbit").value_name("DEGREES").allow_hyphen_values(true).value_parser(<f64 as Field>::parse).help("Moves the camera this far about its target after each frame"),
    ];
    let arrays = technique
        .arrays
        .iter()
        .map(|(flag, help)| path_arg(flag).long(flag).value_name("FILE.npy").help(*help));
    let original = Arg::new("original")
        .long("original")
        .action(ArgAction::SetTrue)
        .help("Takes the original program's method, camera, light and colours as the defaults");
    Command::new(technique.name)
        .about(technique.summary.trim_end_matches('.'))
        .after_help(format!("Examples:\n{}", technique.examples))
        .args_override_self(true)
        .arg(if technique.takes_many_files {
            file_arg().action(ArgAction::Append)
        } else {
            file_arg()
        })
        .args(technique.has_original.then_some(original))
        .args(
            Session::new(technique, false)
                .tool
                .settings()
                .iter()
                .map(setting_arg),
        )
        .args(staging_args())
        .args(
            outputs
                .into_iter()
                .chain(arrays)
                .map(|arg| arg.help_heading(RUNNING)),
        )
        .args(context_args())
}

/// Lists the names for help and completion, and leaves judging them to the setting.
#[derive(Clone)]
struct Suggested(Vec<&'static str>);

impl TypedValueParser for Suggested {
    type Value = String;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        value: &std::ffi::OsStr,
    ) -> Result<String, clap::Error> {
        clap::builder::StringValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(PossibleValue::new)))
    }
}

fn setting_arg(setting: &Setting) -> Arg {
    let default = setting
        .get()
        .filter(|_| setting.control != Control::Flag)
        .map(|value| format!(" [default: {value}]"));
    let arg = Arg::new(setting.flag)
        .long(setting.flag)
        .help(format!("{}{}", setting.help, default.unwrap_or_default()))
        .conflicts_with_all(setting.excludes);
    match &setting.control {
        Control::Flag => arg
            .num_args(0)
            .default_missing_value("on")
            .action(ArgAction::Set),
        Control::Switch => arg
            .value_name("on|off")
            .value_parser(Suggested(vec!["on", "off"]))
            .hide_possible_values(true),
        Control::Choice(names) => arg
            .value_name("NAME")
            .value_parser(Suggested(names.clone())),
        Control::Number { .. } => arg.value_name("N").allow_hyphen_values(true),
        Control::Color => arg.value_name("COLOR"),
        Control::Text(form) => arg.value_name(form).allow_hyphen_values(true),
    }
}

/// What a technique's command asks for.
pub struct Request {
    pub session: Session,
    pub staging: Staging,
    pub files: Vec<PathBuf>,
    pub outputs: Vec<Output>,
    pub json: bool,
    pub frames: u32,
    pub orbit: f64,
    pub reference: Option<PathBuf>,
    pub shader_folder: Option<PathBuf>,
    pub tweaks: Vec<Tweak>,
}

/// Commands differ in the flags that they have, so one that is missing counts as not given.
pub fn all<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, name: &str) -> Vec<T> {
    matches
        .try_get_many(name)
        .ok()
        .flatten()
        .into_iter()
        .flatten()
        .cloned()
        .collect()
}

pub fn one<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, name: &str) -> Option<T> {
    all(matches, name).pop()
}

pub fn shader_folder(matches: &ArgMatches) -> Result<Option<PathBuf>, Failure> {
    match one::<PathBuf>(matches, "glsl") {
        Some(folder) if !folder.is_dir() => Err(Error::file(
            &folder,
            "there is no such folder; `rastrum shaders DIR` makes one",
        )
        .into()),
        Some(folder) => {
            for warning in ShaderFolder::new(folder.clone()).warnings() {
                super::terminal::warning(warning);
            }
            Ok(Some(folder))
        }
        // Cargo sets this for the program that it runs, and then the checkout's own GLSL is live.
        None => {
            let checkout = std::env::var_os("CARGO_MANIFEST_DIR")
                .filter(|folder| Path::new(folder) == env!("CARGO_MANIFEST_DIR"));
            Ok(checkout.map(|folder| Path::new(&folder).join("glsl")))
        }
    }
}

impl Request {
    pub fn new(technique: &'static Technique, matches: &ArgMatches) -> Result<Self, Failure> {
        let mut session = Session::new(technique, one(matches, "original").unwrap_or(false));
        let mut staging = Staging::default();
        for mut setting in session
            .tool
            .settings()
            .into_iter()
            .chain(staging.settings())
        {
            if let Some(text) = one::<String>(matches, setting.flag) {
                setting.set(Some(&text)).map_err(|cause| {
                    Failure::Usage(format!("--{} {text}: {cause}", setting.flag))
                })?;
            }
        }
        if let (Some(eye), Some(target)) = (staging.eye, staging.target) {
            crate::Camera::new(eye, target)
                .check()
                .map_err(|error| Failure::Usage(error.to_string()))?;
        }
        let arrays = technique.arrays.iter().filter_map(|(flag, _)| {
            Some(Output {
                array: Some(flag),
                path: one(matches, flag)?,
            })
        });
        Ok(Self {
            session,
            staging,
            files: all(matches, "file"),
            outputs: all(matches, "output")
                .into_iter()
                .map(|path| Output { array: None, path })
                .chain(arrays)
                .collect(),
            json: one(matches, "json").unwrap_or(false),
            frames: one(matches, "frames").unwrap_or(1),
            orbit: one(matches, "orbit").unwrap_or(0.0),
            reference: one(matches, "reference"),
            shader_folder: shader_folder(matches)?,
            tweaks: all(matches, "uniform"),
        })
    }

    pub fn is_headless(&self) -> bool {
        self.json || !self.outputs.is_empty()
    }
}
