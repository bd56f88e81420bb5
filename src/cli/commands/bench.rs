//! `rastrum bench`: prints a timing table for each technique.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command};
use glam::UVec2;

use super::table::{self, EXTENSIONS, TableFormat};
use crate::base::choice::Choice;
use crate::base::files::{input, output};
use crate::cli::args::{
    self, all, file_arg, frames_arg, glsl_arg, json_arg, one, output_arg, threads_arg,
};
use crate::cli::failure::{CommandResult, Failure};
use crate::cli::outputs::Inputs;
use crate::cli::terminal;
use crate::settings::text::TextForm;
use crate::tools::Technique;
use crate::tools::bench::{Bench, NamedModel, Table};
use crate::tools::run::lazy_gpu::LazyGpu;
use crate::{Result, Scene};

const EXAMPLES: &str = "Examples:
  rastrum bench sample:knot.obj --only render
  rastrum bench sample:knot.obj --only voxelize -o timings.md";

pub fn command() -> Command {
    let files = file_arg()
        .action(ArgAction::Append)
        .help("Meshes or scenes; by default, generated ones of 200 to 2 million triangles");
    let only = Arg::new("only")
        .long("only")
        .value_name("TECHNIQUE")
        .action(ArgAction::Append)
        .value_parser(Technique::ALL.map(Technique::name))
        .help("Times just this technique");
    let format = Arg::new("format")
        .long("format")
        .value_name("NAME")
        .value_parser(TableFormat::names())
        .conflicts_with("json")
        .help("How the tables are printed [default: text]");
    let output = output_arg().help("Writes the tables to FILE too (txt, md, json)");
    let frames = frames_arg()
        .default_value("6")
        .help("Frames for each figure; the first does not count");
    let size = Arg::new("size")
        .long("size")
        .value_name("WxH")
        .value_parser(UVec2::from_text)
        .default_value("1280x720")
        .help("The picture's width and height in pixels");
    Command::new("bench")
        .about("Prints a timing table for each technique")
        .after_help(EXAMPLES)
        .args([files, only, format, output, frames, size])
        .args([json_arg(), glsl_arg(), threads_arg()])
}

pub fn run(matches: &ArgMatches) -> CommandResult {
    let paths: Vec<PathBuf> = all(matches, "output");
    for path in &paths {
        if !EXTENSIONS.contains(&input::extension(path).as_str()) {
            return Err(Failure::usage(output::wrong_extension(path, &EXTENSIONS)));
        }
    }
    let models = load(&all::<PathBuf>(matches, "file"))?;
    let mut inputs = Inputs::default();
    inputs.add(models.iter().flat_map(|named| named.model.scene.sources()));
    for path in &paths {
        inputs.check_writable(path)?;
    }

    let techniques = chosen_techniques(matches);
    for flag in ["size", "frames"] {
        if techniques == [Technique::Voxelize] && args::is_given(matches, flag) {
            terminal::no_effect(flag, "a technique other than voxelize");
        }
    }
    let gpu = LazyGpu::headless(args::shader_folder(matches)?);
    let size: UVec2 = one(matches, "size").expect("it has a default");
    let frames = one(matches, "frames").expect("it has a default");
    let driver = match gpu.get() {
        Ok(gpu) => gpu.renderer(),
        Err(error) => {
            terminal::warning(format_args!("the GPU is left out: {error}"));
            "no OpenGL".into()
        }
    };
    let threads = rayon::current_num_threads();
    terminal::note(format_args!(
        "{threads} threads, {}, {driver}",
        size.to_text()
    ));

    let mut tables = Vec::new();
    for technique in techniques {
        let measured = terminal::with_progress(|progress| {
            let bench = Bench {
                models: &models,
                gpu: &gpu,
                progress,
                size,
                frames,
            };
            (technique.description().bench)(&bench)
        })?;
        for table in measured {
            terminal::print(table::to_text(&table, printed_format(matches)));
            tables.push(table);
        }
    }
    for path in &paths {
        write(path, &tables)?;
    }
    Ok(())
}

fn load(files: &[PathBuf]) -> Result<Vec<NamedModel>> {
    if files.is_empty() {
        return NamedModel::generated();
    }
    let mut models = Vec::new();
    for path in files {
        let scene = terminal::with_progress(|progress| Scene::load_with_progress(path, progress))?;
        models.push(NamedModel::new(input::file_name(path), scene));
    }
    Ok(models)
}

/// The techniques that `--only` selects, or all of them. The order is reversed so that the renderers' table, which the
/// original report also has, comes first.
fn chosen_techniques(matches: &ArgMatches) -> Vec<Technique> {
    let only: Vec<String> = all(matches, "only");
    let is_chosen =
        |technique: &Technique| only.is_empty() || only.iter().any(|name| name == technique.name());
    Technique::ALL.into_iter().rev().filter(is_chosen).collect()
}

fn printed_format(matches: &ArgMatches) -> TableFormat {
    if matches.get_flag("json") {
        return TableFormat::Json;
    }
    let name: String = one(matches, "format").unwrap_or_default();
    TableFormat::from_name(&name).unwrap_or(TableFormat::Text)
}

fn write(path: &Path, tables: &[Table]) -> Result<()> {
    let extension = input::extension(path);
    let index = EXTENSIONS.iter().position(|known| *known == extension);
    let format = TableFormat::ALL[index.unwrap_or(0)];
    output::write(path, |out| {
        for table in tables {
            writeln!(out, "{}", table::to_text(table, format))?;
        }
        Ok(())
    })
}
