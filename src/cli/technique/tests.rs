use super::flags;
use super::invocation::Invocation;
use crate::scene::ViewOptions;
use crate::settings::{AUTOMATIC, Preset, Setting, SharedUses, Usage, Value};
use crate::tools::{Options, Technique, command_words};

/// Parses a technique's command line. `words[0]` is the program's name.
fn parsed(words: &[String]) -> Invocation {
    let is_named = |technique: &Technique| technique.name() == words[1];
    let technique = Technique::ALL.into_iter().find(is_named).unwrap();
    let matches = flags::command(technique)
        .try_get_matches_from(&words[1..])
        .unwrap();
    Invocation::new(technique, &matches).unwrap()
}

fn words_of(line: &str) -> Vec<String> {
    line.split_whitespace().map(Into::into).collect()
}

/// The command line that "copy as command" gives for `invocation`.
fn copied(invocation: &Invocation) -> Vec<String> {
    command_words(None, &invocation.configuration, invocation.view(), None)
}

/// Test values for `setting`: every name of a choice, and for other kinds values that careless formatting would round.
fn values_to_try(setting: &mut Setting) -> Vec<String> {
    let mut values = match &setting.value {
        Value::Flag(_) => return vec![String::new()],
        Value::Switch(_) => words_of("on off"),
        Value::Choice(choices) => words_of(&choices.field.names().join(" ")),
        Value::Number(number) => {
            let (low, high) = number.usual.clone().into_inner();
            let between = low + (high - low) / 3.0;
            let between = if number.field.is_integer() {
                between.round()
            } else {
                between
            };
            [low, between, high].map(|value| value.to_string()).into()
        }
        Value::Color(_) => words_of("transparent #01020304 magenta"),
        Value::Text(_, form) => {
            return words_of(match *form {
                "WxH" => "123x45",
                "COLUMN,ROW" => "12,0",
                "X,Y,Z" => "-0.1234567890123,1e-9,5000000.000001",
                "FX,FY,CX,CY" => "500.1234567890123,400,-0.5,1e3 500,400,1,2,-0.1234567890123",
                "MODEL,VALUES" => {
                    "FISHEYE RADIAL,-0.1234567890123,1e-9 OPENCV,500,400,1,2,0.1,0,0,-0.01"
                }
                "MATRIX" => "0.6,-0.8,0,1.1234567890123,0.8,0.6,0,2,0,0,1,5000000.000001",
                "NEAR,FAR" => "0.1234567890123,7",
                "X,Y,Z,X,Y,Z" => "-1,-2,-3.000000001,4,5,6",
                "PLANE" => "y z=-0.1234567890123 -1,2.000000001,0,5000000.000001",
                "studio|none|FILE" => "studio none -a.hdr",
                "FILE" => "-a.png auto",
                other => panic!("no value to try for {other}"),
            });
        }
    };
    if setting.field().is_optional() {
        values.push(AUTOMATIC.into());
    }
    values
}

#[test]
fn every_value_of_every_setting_survives_being_copied_as_a_command() {
    let mut commands = Vec::new();
    for technique in Technique::ALL {
        let mut options = Options::new(technique, Preset::Default);
        let mut view = ViewOptions::default();
        let mut settings = options.settings(Usage::ANY);
        settings.extend(view.table(SharedUses::ALL));
        for mut setting in settings {
            let mut flags = Vec::new();
            for value in values_to_try(&mut setting) {
                flags.push(format!("--{} {value}", setting.flag));
                flags.push(format!("--original --{} {value}", setting.flag));
            }
            let plain = parsed(&words_of(&format!("rastrum {}", technique.name())));
            let mut has_changed_something = false;
            for flags in flags {
                let command = format!("rastrum {} {flags}", technique.name());
                let first = parsed(&words_of(&command));
                let second = parsed(&copied(&first));
                assert_eq!(first.configuration, second.configuration, "{command}");
                assert_eq!(first.view(), second.view(), "{command}");
                let is_plain =
                    first.configuration == plain.configuration && first.view() == plain.view();
                has_changed_something |= !is_plain && first.configuration.preset == Preset::Default;
                commands.push(command);
            }
            assert!(has_changed_something, "--{}", setting.flag);
        }
    }
    assert!(commands.len() > 450, "{}", commands.len());
}

#[test]
fn a_copied_command_leaves_out_a_setting_that_another_overrules() {
    let mut invocation = parsed(&words_of("rastrum voxelize --grid 7 --fov 20"));
    let Options::Voxelize(options) = &mut invocation.configuration.options else {
        panic!("the command is voxelize");
    };
    options.settings.voxel_size = Some(0.5);
    invocation.shots.all[0].view.camera.ortho = Some(2.0);
    assert_eq!(
        copied(&invocation).join(" "),
        "rastrum voxelize --voxel-size 0.5 --ortho 2"
    );
}
