//! Turns settings back into command-line arguments, for "copy as command".

use std::path::Path;

use super::configuration::{Configuration, Options};
use crate::scene::ViewOptions;
use crate::settings::text::TextForm;
use crate::settings::{Preset, Setting, SharedUses, Usage, table};
use crate::{Camera, Projection};

/// The words of a command that reproduces these settings. It names no output file.
pub fn command_words(
    file: Option<&Path>,
    configuration: &Configuration,
    view: &ViewOptions,
    shader_folder: Option<&Path>,
) -> Vec<String> {
    let technique = configuration.technique();
    let mut words = vec!["rastrum".to_owned(), technique.name().to_owned()];
    words.extend(file.map(path_word));
    if configuration.preset == Preset::Original {
        words.push("--original".into());
    }

    let mut options = configuration.options;
    let mut defaults = Options::new(technique, configuration.preset);
    let [mut settings, mut defaults] =
        [&mut options, &mut defaults].map(|options| options.settings(Usage::ANY));
    for table in [&mut settings, &mut defaults] {
        table.retain(|setting| !configuration.shaders.overrules(setting));
    }
    words.extend(changed_flags(settings, defaults));
    let mut view = view.clone();
    let mut defaults = ViewOptions::default();
    words.extend(changed_flags(
        view.table(SharedUses::ALL),
        defaults.table(SharedUses::ALL),
    ));

    let shaders = &configuration.shaders;
    if let Some(folder) = shader_folder.filter(|_| !shaders.ignores_folder) {
        words.extend(["--glsl".into(), path_word(folder)]);
    }
    for (flag, paths) in [("--program", &shaders.program), ("--pass", &shaders.passes)] {
        for path in paths {
            words.extend([flag.into(), path_word(path)]);
        }
    }
    if let Some(name) = &shaders.shown_buffer {
        words.extend(["--show-buffer".into(), name.clone()]);
    }
    // The built-in shaders have no uniforms to set.
    if shaders.ignores_folder && !shaders.has_files() {
        return words;
    }
    for tweak in &configuration.tweaks {
        words.extend(["--uniform".into(), tweak.to_string()]);
    }
    words
}

/// The flags that reproduce a camera, including those at their default values.
pub fn camera_words(camera: &Camera) -> String {
    let mut projection = match camera.projection {
        Projection::Perspective(fov) => format!("--fov {fov}"),
        Projection::Parallel(half_height) => format!("--ortho {half_height}"),
        Projection::Calibrated(intrinsics, size) => {
            format!(
                "--intrinsics {} --size {}",
                intrinsics.to_text(),
                size.to_text()
            )
        }
    };
    if let Projection::Calibrated(intrinsics, _) = camera.projection
        && let Some(lens) = intrinsics.lens()
    {
        projection += &format!(" --lens {}", lens.to_text());
    }
    if camera.roll != 0.0 {
        projection += &format!(" --roll {}", camera.roll);
    }
    format!(
        "--eye {} --target {} {projection} --turn {} --up {}",
        camera.eye.to_text(),
        camera.target.to_text(),
        camera.turn,
        camera.up.to_text()
    )
}

/// A path as an argument. One that starts with `-` gets `./` in front, so that it is not taken for a flag.
fn path_word(path: &Path) -> String {
    let word = path.display().to_string();
    if word.starts_with('-') {
        format!("./{word}")
    } else {
        word
    }
}

/// The arguments for the settings that differ from their defaults. Even a setting that has no effect in this run is
/// included, unless another changed setting excludes or overrules it.
fn changed_flags(settings: Vec<Setting>, defaults: Vec<Setting>) -> Vec<String> {
    let mut changed = table::changed(settings, defaults);
    let mut overruled: Vec<&str> = Vec::new();
    for setting in &changed {
        overruled.extend(setting.excludes);
        overruled.extend(setting.overrules);
    }
    changed.retain(|setting| !overruled.contains(&setting.flag));
    changed.iter_mut().flat_map(Setting::words).collect()
}
