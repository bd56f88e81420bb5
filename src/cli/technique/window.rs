//! Opening the window, and what happens instead on a machine without a display.

use std::collections::HashSet;
use std::path::Path;

use glam::UVec2;

use super::invocation::Invocation;
use crate::app::{self, Launch, Terminal, WindowFailure};
use crate::base::files::output;
use crate::base::product::Products;
use crate::cli::failure::{CommandResult, Failure};
use crate::cli::terminal;
use crate::scene::{Samples, ViewOptions};
use crate::settings::{ModelKind, Preset};
use crate::tools::run::lazy_gpu::LazyGpu;
use crate::tools::saved_view::SavedView;
use crate::tools::sheet;
use crate::tools::technique_options::WindowLook;
use crate::tools::{Configuration, Model, Runner, Technique};
use crate::{Error, Picture, Progress, Result};

/// What to do if no window can be opened.
#[derive(Clone, Copy, PartialEq)]
pub enum WithoutDisplay {
    Fail,
    /// Write a contact sheet with one picture for each technique.
    WriteSheet,
}

pub fn open(invocation: &Invocation, without_display: WithoutDisplay) -> CommandResult {
    if invocation.files.len() > 1 {
        return Err(Failure::usage(
            "the window shows one file; give an output such as -o \"out/{name}.binvox\" to convert several",
        ));
    }
    for warning in invocation.warnings() {
        terminal::warning(warning);
    }
    let shots = &invocation.shots;
    if let Some(name) = &shots.all[shots.chosen].name {
        terminal::print(format_args!(
            "showing the camera {name}; --reference picks the one of its photograph"
        ));
    }
    let cause = match app::run(launch_of(invocation)) {
        Ok(()) => return Ok(()),
        Err(WindowFailure::Error(error)) => return Err(error.into()),
        Err(WindowFailure::NoWindow(cause)) => cause,
    };

    // Load the model first: an unreadable file is a more useful error than the missing display.
    let model =
        terminal::with_progress(|progress| Model::load(&invocation.model_files(), progress))?;
    if without_display == WithoutDisplay::Fail {
        let message =
            format!("no window can be opened ({cause}); give -o FILE or --json to run without one");
        return Err(Error::Invalid(message).into());
    }
    terminal::warning(format_args!(
        "no window can be opened ({cause}), so the techniques are drawn to a file"
    ));
    write_sheet(invocation, &model)
}

/// The window's starting state. The window defaults to 4 samples and to its own shading and light, which look
/// better. With `--reference`, `--original` or a saved view the picture has to match another, so the command line's
/// defaults stay.
fn launch_of(invocation: &Invocation) -> Launch {
    let mut start = invocation.as_view();
    let SavedView {
        a: configuration,
        view,
        shader_folder,
        ..
    } = &mut start;
    if invocation.reference.is_none()
        && invocation.opened_view.is_none()
        && configuration.preset == Preset::Default
    {
        if !invocation.is_given("samples") {
            view.samples = Samples::Four;
        }
        if !invocation.is_given("shading") {
            let mut look = WindowLook::with_folder(shader_folder);
            if !configuration.shaders.program.is_empty() || !configuration.tweaks.is_empty() {
                look = WindowLook::Smooth;
            }
            let given = configuration.options;
            configuration.options.common_mut().use_window_look(look);
            configuration
                .options
                .copy_settings(given, |flag| invocation.is_given(flag));
        }
    }
    // A calibrated camera's size is that of its photographs, which may be tiny or far larger than the screen.
    let size_applies_to_window = invocation.is_given("size") && view.camera.calibration().is_none();
    let window_size = size_applies_to_window.then_some(view.size);
    Launch {
        start,
        view_file: invocation.opened_view.clone(),
        is_camera_given: invocation.has_camera(),
        window_size,
        terminal: Terminal {
            print: |line| terminal::print(line),
            print_error: |line| terminal::error(line),
        },
    }
}

fn write_sheet(invocation: &Invocation, loaded: &Model) -> CommandResult {
    let gpu = LazyGpu::headless(invocation.shader_folder.clone());
    let mut view = invocation.view().clone();
    view.resize(UVec2::new(640, 480));
    view.samples = Samples::Four;
    let mut panels = Vec::new();
    let mut causes = HashSet::new();
    for technique in Technique::ALL {
        let model = match technique.model_kind(&invocation.model_files()) {
            ModelKind::Loaded => loaded.clone(),
            ModelKind::Octants => Model::octants(),
        };
        match picture_of(technique, &model, &view, &gpu) {
            Ok(picture) => panels.push((format!("rastrum {}", technique.name()), picture)),
            Err(error) => {
                let is_new = causes.insert(error.to_string());
                if is_new {
                    terminal::warning(format_args!("{} is left out: {error}", technique.name()));
                }
            }
        }
    }
    if panels.is_empty() {
        return Err(Failure::Reported);
    }
    let path = output::unused_path(Path::new(""), "rastrum", "png");
    sheet::compose(&panels, 2, &[])?.save(&path)?;
    terminal::print(format_args!("wrote {}", path.display()));
    Ok(())
}

fn picture_of(
    technique: Technique,
    model: &Model,
    view: &ViewOptions,
    gpu: &LazyGpu,
) -> Result<Picture> {
    let configuration = Configuration::new(technique, Preset::Default);
    let progress = Progress::default();
    let job = configuration.job(view, &model.scene, Products::PICTURE, gpu, &progress);
    Runner::new(model).run(&configuration, &job)?.picture()
}
