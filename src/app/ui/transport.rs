//! The bar under the picture that plays an original's steps.

use egui::{DragValue, Panel, Slider, Ui};

use super::widgets::button;
use crate::app::command::{Action, Command};
use crate::app::state::workspace::{Stride, Workspace};
use crate::tools::annotations::Steps;

/// The room that is kept at the right of the slider for its number, the total and the speed, in points.
const WIDTH_AFTER_SLIDER: f32 = 190.0;

/// `wanted` is the step that was asked for, and `shown` that of the picture on show.
pub fn show(
    ui: &mut Ui,
    workspace: &mut Workspace,
    wanted: u32,
    shown: Option<Steps>,
    actions: &mut Vec<Action>,
) {
    let contents = |ui: &mut Ui| {
        button(ui, "<<", Command::Step(Stride::FarBack), actions);
        button(ui, "<", Command::Step(Stride::Back), actions);
        let label = if workspace.playback.is_playing {
            "Pause"
        } else {
            " Play "
        };
        button(ui, label, Command::Play, actions);
        button(ui, ">", Command::Step(Stride::Forward), actions);
        button(ui, ">>", Command::Step(Stride::FarForward), actions);
        let Some(Steps { total, .. }) = shown else {
            return;
        };

        let mut step = wanted.min(total);
        ui.spacing_mut().slider_width = (ui.available_width() - WIDTH_AFTER_SLIDER).max(40.0);
        let slider = ui.add(Slider::new(&mut step, 0..=total).smart_aim(false));
        if slider.accessible_name("Step").changed() {
            workspace.playback.is_playing = false;
            workspace.stop_at(step);
        }
        ui.label(format!("of {total}"));
        let speed = DragValue::new(&mut workspace.playback.speed)
            .range(0.01..=100.0)
            .speed(0.02)
            .suffix("×");
        ui.add(speed).on_hover_text("The speed of playing");
    };
    Panel::bottom("steps").show(ui, |ui| {
        ui.add_space(3.0);
        ui.horizontal(contents);
    });
}
