//! The panel on the left: the technique's settings, the buttons, and the camera and picture settings that all tabs
//! share.

use egui::{CollapsingHeader, DragValue, Grid, Label, Panel, ScrollArea, Ui};

use super::additions::UniformControls;
use super::widgets::LABEL_WIDTH;
use super::{controls, own_shaders};
use crate::app::command::{Action, Command};
use crate::app::state::clock::Clock;
use crate::app::state::comparison::Comparison;
use crate::app::state::workspace::Workspace;
use crate::app::worker::request::DrawnView;
use crate::base::choice::Choice;
use crate::compare::Kind;
use crate::gpu::shader::Addition;
use crate::scene::lighting::LIGHTS;
use crate::settings::{Group, Preset, Role, Setting, Usage, table};
use crate::tools::split::{Side, SplitMode};
use crate::tools::{Configuration, Options};

const WIDTH: f32 = 312.0;

pub fn show(
    ui: &mut Ui,
    workspace: &mut Workspace,
    contents: impl FnOnce(&mut Ui, &mut Workspace),
) {
    let technique = workspace.tabs.current;
    let panel = Panel::left("settings")
        .resizable(true)
        .default_size(WIDTH)
        .size_range(WIDTH..=2.5 * WIDTH);
    // Content that is too wide scrolls, instead of pushing the view aside.
    let scrolling = ScrollArea::both().id_salt(technique).auto_shrink(false);
    panel.show(ui, |ui| {
        let width = ui.available_width();
        scrolling.show(ui, |ui| {
            ui.set_max_width(width);
            ui.add_space(6.0);
            ui.label(technique.description().summary);
            ui.separator();
            if workspace.comparison.is_split {
                ui.horizontal_wrapped(|ui| layout_chooser(ui, &mut workspace.comparison));
                ui.horizontal_wrapped(|ui| side_chooser(ui, &mut workspace.comparison));
                ui.separator();
            }
            contents(ui, workspace);
        });
    });
}

fn layout_chooser(ui: &mut Ui, comparison: &mut Comparison) {
    for &mode in SplitMode::ALL {
        if comparison.offers(mode) {
            ui.selectable_value(&mut comparison.layout.mode, mode, mode.name())
                .on_hover_text(Command::NextLayout.tooltip());
        }
    }
    let (speed, help) = match comparison.kind() {
        Kind::Picture => (0.25, "How far, out of 255, a channel may differ unnoticed"),
        Kind::Voxels => (
            0.05,
            "How many cells apart two filled cells may be unnoticed",
        ),
        Kind::Normals => (
            0.05,
            "By how many degrees normals may differ unnoticed; 0 is the default",
        ),
        Kind::Indices => return,
        _ => (
            0.001,
            "How far, in the mesh's units, the two may differ unnoticed; 0 is the default",
        ),
    };
    let tolerance = DragValue::new(&mut comparison.tolerance)
        .range(0.0..=f32::MAX)
        .speed(speed);
    ui.add(
        tolerance
            .custom_formatter(|value, _| (value as f32).to_string())
            .prefix("± "),
    )
    .on_hover_text(help);
}

fn side_chooser(ui: &mut Ui, comparison: &mut Comparison) {
    if let Some(file) = &comparison.reference {
        let remove = ui
            .button("Remove")
            .on_hover_text("Give B settings of its own again");
        ui.add(Label::new(format!("B is {}", file.reference.input.name())).truncate());
        if remove.clicked() {
            comparison.remove_reference();
        }
        return;
    }
    for side in Side::BOTH {
        let label = format!("Settings of {}", side.name());
        ui.selectable_value(&mut comparison.chosen_side, side, label)
            .on_hover_text(Command::OtherSide.tooltip());
    }
}

/// Whether the panel shows a setting. Most are left out while they have no effect.
fn has_control(setting: &Setting) -> bool {
    match setting.role {
        Role::Method | Role::Export => true,
        Role::Plain => setting.unmet_need.is_none(),
        Role::SetByWindow => false,
    }
}

pub fn technique_settings(
    ui: &mut Ui,
    workspace: &mut Workspace,
    added: &[Addition],
    drawn: Option<&DrawnView>,
    actions: &mut Vec<Action>,
) {
    let side = workspace.comparison.edited_side();
    let has_folder = workspace.shader_folder.is_some();
    let report = drawn
        .and_then(|drawn| drawn.side(side))
        .map(|drawn| drawn.report.shaders.clone());
    let usage = workspace.usage();
    let mut clock = workspace.clock;
    let configuration = workspace.edited();
    let preset_before = configuration.preset;
    ui.push_id((configuration.technique(), side), |ui| {
        setting_groups(ui, configuration, usage, added, &mut clock, actions);
        own_shaders::show(
            ui,
            configuration,
            &report.unwrap_or_default(),
            has_folder,
            actions,
        );
    });
    if side == Side::A && configuration.preset != preset_before {
        workspace.forget_camera();
    }
    workspace.clock = clock;
}

/// Shows the main settings, and under them a collapsible section for each other group that has a control.
fn setting_groups(
    ui: &mut Ui,
    configuration: &mut Configuration,
    usage: Usage,
    added: &[Addition],
    clock: &mut Clock,
    actions: &mut Vec<Action>,
) {
    let Configuration {
        preset,
        options,
        tweaks,
        shaders,
    } = configuration;
    let before = *options;
    let changed = options.flags_that_differ(Options::new(options.technique(), *preset));
    let mut is_original = *preset == Preset::Original;
    let mut settings = vec![Preset::setting(&mut is_original)];
    settings.extend(options.settings(usage));
    settings.retain(|setting| !shaders.overrules(setting));
    let mut unlisted: Vec<&Addition> = added.iter().collect();
    unlisted.retain(|addition| {
        settings.iter().all(|setting| {
            setting
                .subroutine
                .is_none_or(|subroutine| subroutine.uniform != addition.name)
        })
    });
    settings.retain(has_control);

    for (group, members) in table::grouped(settings) {
        // A group starts expanded if any of its settings differs from the preset's default. The window's own
        // light always does, so that group is left closed.
        let is_open =
            group != LIGHTS && members.iter().any(|setting| changed.contains(setting.flag));
        let grid = Grid::new(group.0).num_columns(2).min_col_width(LABEL_WIDTH);
        let rows = |ui: &mut Ui| {
            for mut setting in members {
                if let Err(cause) = controls::row(ui, &mut setting, added, tweaks) {
                    actions.push(Action::ShowError(cause));
                }
            }
        };
        if group == Group::MAIN {
            grid.show(ui, rows);
            UniformControls {
                tweaks,
                clock,
                actions,
            }
            .show(ui, &unlisted);
        } else {
            let header = CollapsingHeader::new(group.0).default_open(is_open);
            header.show_unindented(ui, |ui| grid.show(ui, rows));
        }
    }

    if let (Options::Outline(now), Options::Outline(before)) = (&mut *options, before) {
        now.drop_outdated_width(&before);
    }
    if let (Options::Render(now), Options::Render(before)) = (&mut *options, before) {
        now.drop_outdated_inspector(&before);
    }
    if Preset::original_if(is_original) != *preset {
        *preset = Preset::original_if(is_original);
        *options = Options::new(options.technique(), *preset);
    }
}

pub fn view_settings(ui: &mut Ui, workspace: &mut Workspace, actions: &mut Vec<Action>) {
    let Some((camera, background)) = workspace.camera().zip(workspace.background()) else {
        return;
    };
    let shown_file = workspace.document.files().file.clone();
    let mut file = shown_file.clone();
    let mut view = workspace.view().clone();
    let file_setting = Setting::text("file", &mut file, "FILE")
        .help("The mesh or scene that is shown; type a path and press Enter.");
    let shown_reference = workspace
        .comparison
        .reference
        .as_ref()
        .map(|file| file.reference.path.clone());
    let mut reference = shown_reference.clone();
    let reference_setting = Setting::text("reference", &mut reference, "FILE")
        .help("Another program's result to compare with, which may be a mesh; type a path and press Enter.");
    // The camera that is in effect, written out, for the user to type over.
    let mut typed = view.clone();
    typed.set_camera(camera);
    let untyped = typed.camera;

    let mut settings = vec![file_setting, reference_setting];
    settings.extend(typed.camera_to_type());
    settings.extend(
        view.settings_in_effect(camera, background)
            .into_iter()
            .filter(has_control),
    );
    let grid = Grid::new("view").num_columns(2).min_col_width(76.0);
    CollapsingHeader::new("Camera and picture").show(ui, |ui| {
        grid.show(ui, |ui| {
            for mut setting in settings {
                if let Err(cause) = controls::row(ui, &mut setting, &[], &mut Vec::new()) {
                    actions.push(Action::ShowError(cause));
                }
            }
        });
    });

    if typed.camera != untyped {
        match typed.check() {
            Ok(()) => view.camera = typed.camera,
            Err(error) => actions.push(Action::ShowError(error.to_string())),
        }
    }
    match reference {
        _ if reference == shown_reference => {}
        Some(path) => actions.push(Action::OpenReference(path)),
        None => workspace.comparison.remove_reference(),
    }

    let before = workspace.view().clone();
    if file != shown_file {
        actions.push(Action::Open(file));
    } else if view.model_files(None) != before.model_files(None) {
        workspace.document.load(view.model_files(file));
    }
    // Keep the old texture paths here. `poll_document` sets the new ones once they have loaded.
    view.name_maps_of(before.model_files(None));
    if view.camera.up_axis != before.camera.up_axis {
        view.camera.eye = None;
        view.camera.target = None;
        view.camera.extrinsics = None;
        view.camera.roll = 0.0;
    }
    *workspace.view_mut() = view;
}
