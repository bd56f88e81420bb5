//! A technique's flags.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, Command, ValueHint};

use crate::cli::args::{
    file_arg, frames_arg, glsl_arg, json_arg, output_arg, path_arg, threads_arg,
};
use crate::gpu::shader::Tweak;
use crate::settings::text::TextForm;
use crate::settings::{Preset, Setting, SharedUses, Usage, Value};
use crate::tools::description::Description;
use crate::tools::run::output::OutputFlag;
use crate::tools::{Options, Technique, ViewOptions};

const VIEW_HEADING: &str = "Camera and picture";
const RUNNING_HEADING: &str = "Output and running";

/// Those that place a camera or choose its lens, and that `--cameras` takes the place of.
pub const CAMERA_FLAGS: [&str; 8] = [
    "view",
    "eye",
    "target",
    "fov",
    "ortho",
    "roll",
    "intrinsics",
    "extrinsics",
];

pub fn command(technique: Technique) -> Command {
    let description = technique.description();
    let mut files = file_arg();
    if description.takes_many_files {
        files = files.action(ArgAction::Append);
    }
    let original = Arg::new("original")
        .long("original")
        .action(ArgAction::SetTrue)
        .help("Takes the original program's method, camera, light and colours as the defaults");
    let mut defaults = Options::new(technique, Preset::Default);
    Command::new(description.name)
        .about(description.summary.trim_end_matches('.'))
        .after_help(format!(
            "Examples:\n  {}",
            description.examples.join("\n  ")
        ))
        .args_override_self(true)
        .arg(files)
        .arg(original)
        .args(defaults.settings(Usage::ANY).into_iter().map(setting_arg))
        .args(view_args())
        .args(output_args(description))
        .args(running_args())
}

pub fn view_args() -> Vec<Arg> {
    let mut defaults = ViewOptions::default();
    let args = defaults
        .settings(SharedUses::ALL)
        .into_iter()
        .map(setting_arg);
    let cameras = path_arg("cameras")
        .long("cameras")
        .value_hint(ValueHint::AnyPath)
        .conflicts_with_all(CAMERA_FLAGS)
        .help("Draws a frame for each camera of a COLMAP model or a NeRF transforms.json");
    args.chain([cameras])
        .map(|arg| arg.help_heading(VIEW_HEADING))
        .collect()
}

/// Those that the window takes too.
pub fn running_args() -> [Arg; 4] {
    let reference = path_arg("reference")
        .long("reference")
        .value_name("IMAGE")
        .help("Shows IMAGE beside the result, or reports how they differ");
    let uniform = Arg::new("uniform")
        .long("uniform")
        .value_name("NAME=VALUE")
        .action(ArgAction::Append)
        .value_parser(str::parse::<Tweak>)
        .help("Sets a uniform, or picks a subroutine, that you added to the shaders");
    [reference, glsl_arg(), uniform, threads_arg()].map(|arg| arg.help_heading(RUNNING_HEADING))
}

fn output_args(description: &Description) -> impl Iterator<Item = Arg> {
    let frames = frames_arg()
        .default_value("1")
        .help("Draws N frames; outputs without {frame} show the last");
    let orbit = Arg::new("orbit")
        .long("orbit")
        .value_name("DEGREES")
        .allow_hyphen_values(true)
        .value_parser(f64::from_text)
        .help("Moves the camera this far about its target after each frame");
    let mut args: Vec<Arg> = description.outputs.iter().map(output_flag_arg).collect();
    args.extend([json_arg(), frames, orbit]);
    args.into_iter()
        .map(|arg| arg.help_heading(RUNNING_HEADING))
}

fn output_flag_arg(flag: &OutputFlag) -> Arg {
    let arg = if flag.is_main() {
        output_arg()
    } else {
        path_arg(flag.name)
            .long(flag.name)
            .action(ArgAction::Append)
    };
    arg.help(format!(
        "{} [formats: {}]",
        flag.help,
        flag.extensions().join(", ")
    ))
}

fn setting_arg(mut setting: Setting) -> Arg {
    let mut help = setting.help.to_owned();
    if !matches!(setting.value, Value::Flag(_))
        && let Some(default) = setting.field().text()
    {
        help += &format!(" [default: {default}]");
    }
    let arg = Arg::new(setting.flag)
        .long(setting.flag)
        .help(help)
        .conflicts_with_all(setting.excludes);
    match setting.value {
        Value::Flag(_) => arg
            .num_args(0)
            .default_missing_value("on")
            .action(ArgAction::Set),
        Value::Switch(_) => arg
            .value_name("on|off")
            .value_parser(SuggestedNames(vec!["on", "off"]))
            .hide_possible_values(true),
        Value::Choice(choices) => arg
            .value_name("NAME")
            .value_parser(SuggestedNames(choices.field.names())),
        Value::Number(_) => arg.value_name("N").allow_hyphen_values(true),
        Value::Color(_) => arg.value_name("COLOR"),
        Value::Text(_, form) => arg.value_name(form).allow_hyphen_values(true),
    }
}

/// Lists the names for help and completion, and leaves judging them to the setting.
#[derive(Clone)]
struct SuggestedNames(Vec<&'static str>);

impl TypedValueParser for SuggestedNames {
    type Value = String;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        value: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(PossibleValue::new)))
    }
}
