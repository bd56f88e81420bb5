//! Builds a technique's clap command and its help from its tables of settings and of outputs.

use clap::{Arg, ArgAction, Command, ValueHint};

use super::setting_arg::setting_arg;
use crate::CameraSpace;
use crate::cli::args::{
    choice_arg, file_arg, frames_arg, glsl_arg, json_arg, output_arg, path_arg, threads_arg,
};
use crate::cli::thresholds::{coverage_arg, threshold_arg, tolerance_arg};
use crate::gpu::shader::Tweak;
use crate::scene::{CALIBRATION, ViewOptions};
use crate::settings::text::TextForm;
use crate::settings::{Group, Preset, Setting, SharedUses, Usage, table};
use crate::tools::run::output::OutputFlag;
use crate::tools::{Options, Technique};

const OUTPUTS: &str = "Outputs";
const VIEW: &str = "Camera and picture";
const COMPARING: &str = "Comparing";
const SHADERS: &str = "Your own shaders";
const RUNNING: &str = "Running";
/// The headings whose flags `-h` lists. The other headings are only named.
const UNFOLDED: [&str; 3] = [Group::MAIN.0, OUTPUTS, VIEW];

/// The flags that set the camera's pose or projection. They conflict with `--cameras`.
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
    let mut args = own_args(technique);
    args.extend(shared_args());
    // `compare` calls it `--tolerance`, and so can the techniques that have no setting of that name.
    if args.iter().all(|arg| arg.get_id() != "tolerance") {
        let named = args
            .iter_mut()
            .find(|arg| arg.get_id() == "reference-tolerance");
        if let Some(arg) = named {
            *arg = arg.clone().alias("tolerance");
        }
    }
    args.sort_by_key(|arg| !is_unfolded(arg));
    Command::new(description.name)
        .about(description.summary.trim_end_matches('.'))
        .after_help(format!(
            "Examples:\n  {}",
            description.examples.join("\n  ")
        ))
        .args_override_self(true)
        .disable_help_flag(true)
        .arg(files)
        .args(help_args())
        .args(args)
}

/// The short help that `-h` prints. Each group of flags that few people need is folded to just its heading.
pub fn folded_help(technique: Technique) -> String {
    let command = command(technique);
    let mut folded: Vec<&str> = Vec::new();
    for arg in command.get_arguments().filter(|arg| !is_unfolded(arg)) {
        let heading = arg.get_help_heading().unwrap_or_default();
        if !folded.contains(&heading) {
            folded.push(heading);
        }
    }
    let examples = command
        .get_after_help()
        .map(ToString::to_string)
        .unwrap_or_default();
    let ending = format!(
        "More flags, which --help shows:\n  {}\n\n{examples}",
        folded.join("\n  ")
    );
    let hide_if_folded = |arg: Arg| {
        let is_hidden = !is_unfolded(&arg);
        arg.hide(is_hidden)
    };
    let mut command = command.mut_args(hide_if_folded).after_help(ending);
    command.set_bin_name(format!("rastrum {}", technique.name()));
    command.render_help().to_string()
}

fn is_unfolded(arg: &Arg) -> bool {
    arg.get_help_heading()
        .is_none_or(|heading| UNFOLDED.contains(&heading))
}

fn help_args() -> [Arg; 2] {
    [
        Arg::new("folded-help")
            .short('h')
            .action(ArgAction::SetTrue)
            .help("Prints the flags that most people need"),
        Arg::new("help")
            .long("help")
            .action(ArgAction::Help)
            .help("Prints all flags"),
    ]
}

/// The flags that differ from technique to technique: its settings and its outputs.
pub fn own_args(technique: Technique) -> Vec<Arg> {
    let mut is_original = false;
    let mut defaults = Options::new(technique, Preset::Default);
    let mut settings = vec![Preset::setting(&mut is_original)];
    settings.extend(defaults.settings(Usage::ANY));
    let mut args = grouped_args(settings, Group::MAIN.0);
    for flag in technique.description().outputs {
        args.push(output_flag_arg(flag).help_heading(OUTPUTS));
    }
    if technique.description().has_steps {
        args.push(film_arg());
    }
    if technique == Technique::Render {
        args.push(program_arg());
    }
    args
}

fn film_arg() -> Arg {
    frames_arg()
        .id("film")
        .long("film")
        .conflicts_with("frames")
        .help_heading(Group::INSPECTORS.0)
        .help("Draws N frames of an original, from step 0 to its last or to --step")
}

pub fn program_arg() -> Arg {
    path_arg("program")
        .long("program")
        .value_name("PATH")
        .value_hint(ValueHint::AnyPath)
        .action(ArgAction::Append)
        .help_heading(SHADERS)
        .help("Draws with your own shaders: a folder of them, their name without its ending, or one file each time")
}

/// The flags that all techniques have.
pub fn shared_args() -> Vec<Arg> {
    let frames = frames_arg()
        .default_value("1")
        .help("Draws N frames; a .gif or .apng holds them all, and other outputs without {frame} the last");
    let orbit = Arg::new("orbit")
        .long("orbit")
        .value_name("DEGREES")
        .allow_hyphen_values(true)
        .value_parser(f64::from_text)
        .help("Moves the camera this far about its target after each frame");
    let fps = Arg::new("fps")
        .long("fps")
        .value_name("N")
        .allow_hyphen_values(true)
        .value_parser(frame_rate)
        .default_value("30")
        .help("Frames a second, in a .gif or .apng and for the shaders' time");
    let legend = Arg::new("legend")
        .long("legend")
        .action(ArgAction::SetTrue)
        .help("Adds an inspector's legend, colour bar and tables at the right of each picture");
    let mut args = vec![
        json_arg().help_heading(OUTPUTS),
        legend.help_heading(Group::INSPECTORS.0),
    ];
    args.push(
        path_arg("save-view")
            .long("save-view")
            .help_heading(OUTPUTS)
            .help("Saves the model, camera and settings as FILE.rastrum, which is opened like a model"),
    );
    args.extend(window_args());
    args.push(threshold_arg().help_heading(COMPARING));
    args.extend([frames, orbit, fps].map(|arg| arg.help_heading(RUNNING)));
    args
}

fn frame_rate(text: &str) -> Result<f64, String> {
    let rate = f64::from_text(text)?;
    if !(1e-6..=1e6).contains(&rate) {
        return Err("it has to be from 0.000001 to 1000000".into());
    }
    Ok(rate)
}

/// The shared flags that `rastrum` also takes without a subcommand, when it opens the window.
pub fn window_args() -> Vec<Arg> {
    let cameras = path_arg("cameras")
        .long("cameras")
        .value_hint(ValueHint::AnyPath)
        .conflicts_with_all(CAMERA_FLAGS)
        .help_heading(CALIBRATION.0)
        .help("Draws a frame for each camera of a COLMAP model or a NeRF transforms.json");
    let camera_space = choice_arg::<CameraSpace>("camera-space")
        .help_heading(CALIBRATION.0)
        .help("The world of --cameras; original undoes Nerfstudio's applied_transform [default: file]");
    let reference = path_arg("reference")
        .long("reference")
        .help("Shows another program's result beside ours, or reports how they differ");
    let uniform = Arg::new("uniform")
        .long("uniform")
        .value_name("NAME=VALUE")
        .action(ArgAction::Append)
        .value_parser(str::parse::<Tweak>)
        .help("Gives a uniform of your own its numbers, its picture file or its subroutine");
    let mut args = grouped_args(ViewOptions::default().table(SharedUses::ALL), VIEW);
    args.extend([cameras, camera_space]);
    let comparing = [
        reference,
        tolerance_arg("reference-tolerance"),
        coverage_arg(),
    ];
    args.extend(comparing.map(|arg| arg.help_heading(COMPARING)));
    let pass = path_arg("pass")
        .long("pass")
        .action(ArgAction::Append)
        .help("Runs a fragment shader over the finished picture; it may be repeated");
    let show_buffer = Arg::new("show-buffer")
        .long("show-buffer")
        .value_name("NAME")
        .help("Shows color, depth, distance, normal, id, pass1 or another buffer in place of the picture");
    args.extend([glsl_arg(), pass, uniform, show_buffer].map(|arg| arg.help_heading(SHADERS)));
    args.push(threads_arg().help_heading(RUNNING));
    args
}

/// A flag for each setting, under its group's help heading. The main group goes under `main_heading`.
fn grouped_args(settings: Vec<Setting>, main_heading: &'static str) -> Vec<Arg> {
    let mut args = Vec::new();
    for (group, members) in table::grouped(settings) {
        let heading = if group == Group::MAIN {
            main_heading
        } else {
            group.0
        };
        for setting in members {
            args.push(setting_arg(setting).help_heading(heading));
        }
    }
    args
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
