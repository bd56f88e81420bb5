//! `rastrum bench`.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command};
use glam::UVec2;
use serde_json::{Map, Value};

use super::args::{
    self, all, file_arg, frames_arg, glsl_arg, json_arg, one, path_arg, threads_arg,
};
use super::outputs::{self, Inputs};
use super::{Outcome, terminal};
use crate::base::choice::{Choice, choice};
use crate::base::files::{input, output};
use crate::gpu::LazyGpu;
use crate::tool::bench::{Bench, Subject, Table};
use crate::tool::{Field, figure_text};
use crate::{Error, Result, Scene, techniques};

choice! {
    enum Format {
        Text = "text",
        Markdown = "markdown",
        Json = "json",
    }
}

const EXTENSIONS: [&str; 3] = ["txt", "md", "json"];

pub fn command() -> Command {
    Command::new("bench")
        .about("Prints a timing table for each technique")
        .after_help("Examples:\n  rastrum bench sample:knot.obj --only render\n  rastrum bench sample:knot.obj --only voxelize -o timings.md")
        .args([
            file_arg().action(ArgAction::Append).help("Meshes or scenes; by default, generated ones of 200 to 2 million triangles"),
            Arg::new("only").long("only").value_name("TECHNIQUE").action(ArgAction::Append).value_parser(techniques::ALL.map(|technique| technique.name)).help("Times just this technique"),
            Arg::new("format").long("format").value_name("NAME").value_parser(Format::names()).conflicts_with("json").help("How the tables are printed [default: text]"),
            path_arg("output").short('o').long("output").action(ArgAction::Append).help("Writes the tables to FILE too (txt, md, json)"),
            frames_arg().default_value("6").help("Frames for each figure; the first does not count"),
            Arg::new("size").long("size").value_name("WxH").value_parser(<UVec2 as Field>::parse).default_value("1280x720").help("The picture's width and height in pixels"),
            json_arg(),
            glsl_arg(),
            threads_arg(),
        ])
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let files: Vec<PathBuf> = all(matches, "file");
    let paths: Vec<PathBuf> = all(matches, "output");
    let only: Vec<String> = all(matches, "only");
    let format = if matches.get_flag("json") {
        Some(Format::Json)
    } else {
        one::<String>(matches, "format").and_then(|name| Format::from_name(&name))
    };
    for path in &paths {
        outputs::check_extension(path, &EXTENSIONS)?;
    }
    let subject = |path: &PathBuf| {
        Ok(Subject {
            name: input::file_name(path),
            scene: terminal::with_progress(|progress| Scene::load_with_progress(path, progress))?,
        })
    };
    let subjects = if files.is_empty() {
        Subject::generated()?
    } else {
        files.iter().map(subject).collect::<Result<_>>()?
    };
    let mut inputs = Inputs::default();
    inputs.add(subjects.iter().flat_map(|subject| &subject.scene.sources));
    for path in &paths {
        inputs.check_writable(path)?;
    }

    let gpu = LazyGpu::headless(args::shader_folder(matches)?);
    let size = one(matches, "size").expect("it has a default");
    let frames = one(matches, "frames").expect("it has a default");
    let driver = gpu
        .get()
        .map(crate::Gpu::renderer)
        .inspect_err(|error| terminal::warning(format_args!("the GPU is left out: {error}")));
    terminal::note(format_args!(
        "{} threads, {}, {}",
        rayon::current_num_threads(),
        Field::text(&size),
        driver.as_deref().unwrap_or("no OpenGL")
    ));

    let mut tables = Vec::new();
    // The renderers' table, the report's own, comes first.
    for technique in techniques::ALL
        .into_iter()
        .rev()
        .filter(|technique| only.is_empty() || only.iter().any(|name| name == technique.name))
    {
        let measured = terminal::with_progress(|progress| {
            (technique.bench)(&Bench {
                subjects: &subjects,
                gpu: &gpu,
                progress,
                size,
                frames,
            })
        });
        for table in match measured {
            Err(Error::Gpu(_)) if driver.is_err() => Vec::new(),
            measured => measured?,
        } {
            terminal::print(written(&table, format.unwrap_or(Format::Text)));
            tables.push(table);
        }
    }
    for path in paths {
        let format = Format::ALL[EXTENSIONS
            .iter()
            .position(|known| *known == input::extension(&path))
            .unwrap_or(0)];
        output::write(&path, |out| {
            tables
                .iter()
                .try_for_each(|table| writeln!(out, "{}", written(table, format)))
        })?;
    }
    Ok(())
}

fn written(table: &Table, format: Format) -> String {
    let rows: Vec<&Map<String, Value>> = table.rows.iter().filter_map(Value::as_object).collect();
    let Some(first) = rows.first() else {
        return String::new();
    };
    if format == Format::Json {
        let labelled = |row: &&Map<String, Value>| {
            Value::Object(
                [("table".into(), table.name.into())]
                    .into_iter()
                    .chain((*row).clone())
                    .collect(),
            )
            .to_string()
        };
        return rows.iter().map(labelled).collect::<Vec<_>>().join("\n");
    }

    let is_markdown = format == Format::Markdown;
    // File names are the user's text, and must not become markup.
    let escaped = |text: String| {
        text.chars()
            .flat_map(|c| {
                (is_markdown && "\\|`*_<[".contains(c))
                    .then_some('\\')
                    .into_iter()
                    .chain([c])
            })
            .collect()
    };
    let header: Vec<String> = first
        .keys()
        .map(|name| name.replace("_percent", " %").replace('_', " "))
        .collect();
    let mut lines = vec![header];
    lines.extend(
        rows.iter()
            .map(|row| row.values().map(figure_text).map(escaped).collect()),
    );
    let is_number: Vec<bool> = first.values().map(|value| !value.is_string()).collect();
    let widths: Vec<usize> = (0..is_number.len())
        .map(|column| {
            lines
                .iter()
                .map(|line| line[column].chars().count())
                .fold(3, usize::max)
        })
        .collect();
    if is_markdown {
        lines.insert(
            1,
            widths
                .iter()
                .zip(&is_number)
                .map(|(width, is_number)| {
                    "-".repeat(width - 1) + if *is_number { ":" } else { "-" }
                })
                .collect(),
        );
    }
    let line = |cells: &Vec<String>| {
        let padded =
            cells
                .iter()
                .zip(&widths)
                .zip(&is_number)
                .map(|((cell, &width), is_number)| {
                    if *is_number {
                        format!("{cell:>width$}")
                    } else {
                        format!("{cell:width$}")
                    }
                });
        let padded: Vec<String> = padded.collect();
        if is_markdown {
            format!("| {} |\n", padded.join(" | "))
        } else {
            padded.join("  ").trim_end().to_owned() + "\n"
        }
    };
    format!(
        "{}\n\n{}",
        escaped(table.title.clone()),
        lines.iter().map(line).collect::<String>()
    )
}
