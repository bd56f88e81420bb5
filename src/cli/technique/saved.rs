//! Saved views on the command line: starting from one, letting flags overrule it, and `--save-view`.

use std::path::{Path, PathBuf};

use super::flags::CAMERA_FLAGS;
use crate::cli::failure::{CommandResult, Failure};
use crate::scene::ViewOptions;
use crate::settings::{Preset, Setting, SharedUses, Usage, table};
use crate::tools::saved_view::{SavedView, is_view_file};
use crate::tools::{Configuration, Options, Technique};

/// The saved view among a command's files, if there is one, with its path.
pub fn opened(
    files: &[PathBuf],
    technique: Technique,
) -> CommandResult<Option<(PathBuf, SavedView)>> {
    let Some(path) = files.iter().find(|path| is_view_file(path)) else {
        return Ok(None);
    };
    if files.len() > 1 {
        return Err(refusal(
            path,
            "a saved view names its own model, so it has to be the only file",
        ));
    }
    let saved = SavedView::load(path)?;
    let own = saved.a.technique();
    if own != technique {
        let name = own.name();
        return Err(refusal(
            path,
            &format!("this is a view of {name}; open it with `rastrum {name}`"),
        ));
    }
    Ok(Some((path.clone(), saved)))
}

fn refusal(path: &Path, cause: &str) -> Failure {
    Failure::Usage(format!("{}: {cause}", path.display()))
}

/// Takes the original's defaults for the settings that are still at the usual ones.
pub fn switch_to_original(side: &mut Configuration) {
    let technique = side.technique();
    let chosen = side
        .options
        .flags_that_differ(Options::new(technique, side.preset));
    side.preset = Preset::Original;
    side.options
        .copy_settings(Options::new(technique, Preset::Original), |flag| {
            !chosen.contains(flag)
        });
}

/// Resets the saved settings that would keep a given flag from having its effect, as `eye` would `--view`.
pub fn make_way_for_flags(saved: &mut SavedView, is_given: impl Fn(&str) -> bool) {
    let mut rivals = rivals_of_given(saved.a.options.settings(Usage::ANY), &is_given);
    rivals.extend(rivals_of_given(
        saved.view.table(SharedUses::ALL),
        &is_given,
    ));
    if is_given("view") {
        rivals.extend(["eye", "target"]);
    }
    if is_given("cameras") {
        rivals.extend(CAMERA_FLAGS);
    }
    let is_rival = |flag: &str| rivals.contains(&flag);
    let defaults = Options::new(saved.a.technique(), saved.a.preset);
    saved.a.options.copy_settings(defaults, is_rival);
    let mut defaults = ViewOptions::default();
    table::copy(
        saved.view.table(SharedUses::ALL),
        defaults.table(SharedUses::ALL),
        is_rival,
    );
}

fn rivals_of_given(settings: Vec<Setting>, is_given: impl Fn(&str) -> bool) -> Vec<&'static str> {
    let mut rivals = Vec::new();
    for setting in settings {
        for &other in setting.excludes.iter().chain(setting.overrules) {
            if is_given(setting.flag) {
                rivals.push(other);
            }
            if is_given(other) {
                rivals.push(setting.flag);
            }
        }
    }
    rivals
}

/// Gives side B what the flags have changed on A, except where B differed from A as it was saved.
pub fn let_b_follow(b: &mut Configuration, saved_a: &Configuration, a: &Configuration) {
    let own = b.options.flags_that_differ(saved_a.options);
    b.options
        .copy_settings(a.options, |flag| !own.contains(flag));
    if b.shaders == saved_a.shaders {
        b.shaders.clone_from(&a.shaders);
    }
    if b.tweaks == saved_a.tweaks {
        b.tweaks.clone_from(&a.tweaks);
    }
}
