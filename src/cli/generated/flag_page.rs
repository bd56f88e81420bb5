//! Generates `docs/flags.md`, the manual's tables of flags.

use clap::{Arg, Command};

use super::python;
use crate::cli::commands::{bench, check, compare, info};
use crate::cli::technique::flags;
use crate::named::Purpose;
use crate::settings::{Preset, Usage, table};
use crate::tools::{Options, Technique};

const INTRODUCTION: &str = "<!-- tests/regenerate writes this page from the declarations of the settings. -->
# Flags

This page lists every flag. [The command line](command-line.md) says how they work together. `rastrum COMMAND -h` prints
the main ones, and `--help` all. The last column names the [Python](python.md#keywords) methods that take the flag as a keyword.
";

pub fn page() -> String {
    let mut page = String::from(INTRODUCTION);
    for technique in Technique::ALL {
        page += &format!("\n## {}\n", technique.name());
        page += &tables(
            &flags::own_args(technique),
            Some(technique),
            purposes_of(technique),
        );
    }
    page += "\n## All four techniques\n";
    page += &tables(
        &flags::shared_args(),
        None,
        &[Purpose::Render, Purpose::Outline, Purpose::Tessellate],
    );
    for command in [
        compare::command(),
        bench::command(),
        info::command(),
        check::command(),
    ] {
        page += &other_command(&command);
    }
    page
}

fn purposes_of(technique: Technique) -> &'static [Purpose] {
    match technique {
        Technique::Outline => &[Purpose::Outline],
        Technique::Tessellate => &[Purpose::Tessellate],
        Technique::Voxelize => &[
            Purpose::Voxelize,
            Purpose::Distance,
            Purpose::Remesh,
            Purpose::Fractions,
            Purpose::Query,
        ],
        Technique::Render => &[Purpose::Render],
    }
}

/// A Markdown table of `args` for each heading of `--help`.
fn tables(args: &[Arg], technique: Option<Technique>, purposes: &[Purpose]) -> String {
    let mut headings: Vec<&str> = Vec::new();
    for heading in args.iter().filter_map(Arg::get_help_heading) {
        if !headings.contains(&heading) {
            headings.push(heading);
        }
    }
    let mut text = String::new();
    for heading in headings {
        text += &format!("\n| {heading} | Meaning | Python |\n|---|---|---|\n");
        for arg in args
            .iter()
            .filter(|arg| arg.get_help_heading() == Some(heading))
        {
            let flag = arg.get_id().as_str();
            let mut meaning = meaning_of(arg);
            if let Some(value) = technique.and_then(|technique| original_default(technique, flag)) {
                meaning += &format!(" With `--original`: {value}.");
            }
            let methods = python::methods_taking(flag, purposes).join(", ");
            text += &format!("| {} | {meaning} | {methods} |\n", usage_of(arg));
        }
    }
    text
}

fn other_command(command: &Command) -> String {
    let mut text = format!(
        "\n## {}\n\n| Flag | Meaning |\n|---|---|\n",
        command.get_name()
    );
    for arg in command.get_arguments().filter(|arg| !arg.is_positional()) {
        text += &format!("| {} | {} |\n", usage_of(arg), meaning_of(arg));
    }
    text
}

/// The flag with its values, as in `--up y|z`.
fn usage_of(arg: &Arg) -> String {
    let mut usage = format!("--{}", arg.get_long().unwrap());
    if arg.get_action().takes_values()
        && arg.get_num_args().is_none_or(|count| count.takes_values())
    {
        let values = arg.get_possible_values();
        let names: Vec<&str> = values.iter().map(|value| value.get_name()).collect();
        let value_name = &arg.get_value_names().unwrap()[0];
        usage += " ";
        usage += &if names.is_empty() {
            value_name.to_string()
        } else {
            names.join("\\|")
        };
    }
    match arg.get_short() {
        Some(letter) => format!("`-{letter}`, `{usage}`"),
        None => format!("`{usage}`"),
    }
}

/// The flag's help, with the notes in brackets at its end made into sentences.
fn meaning_of(arg: &Arg) -> String {
    let mut help = arg.get_help().unwrap().to_string();
    let mut notes = Vec::new();
    for default in arg.get_default_values() {
        notes.push(format!("Default: {}.", default.display()));
    }
    while let Some(open) = help.strip_suffix(']').and_then(|rest| rest.rfind(" [")) {
        let note = &help[open + 2..help.len() - 1];
        notes.insert(0, format!("{}{}.", note[..1].to_uppercase(), &note[1..]));
        help.truncate(open);
    }
    notes.insert(0, format!("{help}."));
    notes.join(" ")
}

/// A setting's default with `--original`, if that differs from its usual default.
fn original_default(technique: Technique, flag: &str) -> Option<String> {
    let mut original = Options::new(technique, Preset::Original);
    let mut usual = Options::new(technique, Preset::Default);
    let mut changed = table::changed(original.settings(Usage::ANY), usual.settings(Usage::ANY));
    let setting = changed.iter_mut().find(|setting| setting.flag == flag)?;
    setting.field().text()
}
