//! Lays out the parts of the window from the outside in: the bars, the panel, the pictures and their overlays, and then
//! the floating windows.

use std::sync::Arc;

use egui::{CentralPanel, Color32, Context, Rect, Ui};

use super::directory::ControlDirectory;
use super::floating::FloatingWindows;
use super::fonts::SystemFonts;
use super::look::Look;
use super::shown::ShownView;
use super::{annotations, axes, bars, buttons, overlays, panel, transport, viewport};
use crate::app::command::Action;
use crate::app::state::notices::Notices;
use crate::app::state::workspace::Workspace;
use crate::app::worker::queue::WorkQueue;
use crate::app::worker::request::DrawnView;

pub struct Interface {
    /// The last view that was finished.
    pub shown: Option<ShownView>,
    pub floating: FloatingWindows,
    pub look: Look,
    pub exporting: buttons::Exporting,
    /// The area that the pictures had in the last pass.
    area: Option<Rect>,
}

impl Interface {
    pub fn new(context: &Context) -> Self {
        context.set_theme(egui::Theme::Dark);
        context.all_styles_mut(style);
        context.add_font_provider(Arc::new(SystemFonts::default()));
        // The window has its own use for the + and - keys, so egui must not zoom with them.
        context.options_mut(|options| options.zoom_with_keyboard = false);
        ControlDirectory::install_if_asked_for(context);
        Self {
            shown: None,
            floating: FloatingWindows::default(),
            look: Look::default(),
            exporting: buttons::Exporting::default(),
            area: None,
        }
    }

    pub fn set_view(&mut self, view: DrawnView, context: &Context) {
        self.floating.note_frame(&view);
        self.shown = Some(ShownView::new(view, self.shown.take(), context));
    }

    /// Resizes the view at once to the size that the next pass would give it.
    pub fn fit_view(&self, context: &Context, workspace: &mut Workspace) {
        if let Some(area) = self.area {
            viewport::lay_out(area, context, workspace);
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        workspace: &mut Workspace,
        queue: &WorkQueue,
        notices: &Notices,
    ) -> Vec<Action> {
        let mut actions = Vec::new();
        let shown = self.shown.as_ref();
        bars::top(ui, workspace, &self.floating, &self.look, &mut actions);
        bars::status(ui, workspace, queue, shown);
        let settings = |ui: &mut Ui, workspace: &mut Workspace| {
            panel::technique_settings(
                ui,
                workspace,
                &queue.shaders.additions,
                shown.map(|shown| &shown.drawn),
                &mut actions,
            );
            ui.separator();
            buttons::show(
                ui,
                workspace,
                &self.floating,
                &mut self.exporting,
                &mut actions,
            );
            ui.separator();
            panel::view_settings(ui, workspace, &mut actions);
        };
        if self.look.shows_panel {
            panel::show(ui, workspace, settings);
        }
        let side = workspace.comparison.edited_side();
        let watched_step = workspace.watched_step();
        if let Some(step) = watched_step {
            let steps = shown.and_then(|shown| shown.drawn.side(side)?.report.annotations.steps);
            annotations::panel(ui, shown, side);
            transport::show(ui, workspace, step, steps, &mut actions);
        }
        CentralPanel::no_frame().show(ui, |ui| {
            let (layout, pointer) = viewport::show(ui, workspace, shown, &mut actions);
            self.area = Some(layout.area);
            if let Some(shown) = shown {
                overlays::labels(ui, layout, workspace, &shown.drawn);
                if watched_step.is_none() {
                    overlays::tables(ui, layout, &shown.drawn, side);
                }
            }
            if let Some(camera) = workspace.camera().filter(|_| self.look.shows_axes) {
                axes::show(ui, layout.area, &camera);
            }
            overlays::messages(
                ui,
                layout,
                workspace,
                shown,
                &queue.shaders.warnings,
                notices,
                &mut actions,
            );
            overlays::errors(ui, layout, queue);
            overlays::progress(ui, layout, workspace, queue, &mut actions);
            if let (Some(shown), Some(pointer)) = (shown, pointer) {
                if workspace.comparison.shows_magnifier {
                    overlays::magnifier(ui, layout, shown, pointer);
                } else {
                    overlays::values(ui, layout, &shown.drawn, pointer);
                }
            }
        });
        let shader_folder = workspace.shader_folder.as_deref();
        self.floating
            .show_shaders(ui.ctx(), shader_folder, &queue.shaders.files, &mut actions);
        self.floating.show_browser(ui.ctx(), &mut actions);
        self.floating.show(ui.ctx());
        actions
    }
}

fn style(style: &mut egui::Style) {
    style.spacing.slider_width = 70.0;
    style.spacing.item_spacing = egui::vec2(6.0, 5.0);
    style.interaction.selectable_labels = false;
    style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(200);
    style.visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(215);
    style.visuals.panel_fill = Color32::from_rgb(36, 38, 43);
    style.visuals.window_fill = style.visuals.panel_fill;
}
