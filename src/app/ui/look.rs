//! What a lecturer changes for a projector: full screen, the panel, the axes and the size of the text.

use egui::{Context, ViewportCommand};

use crate::tools::technique_options::Step;

const TEXT_SCALES: [f32; 8] = [0.8, 1.0, 1.25, 1.5, 1.75, 2.0, 2.5, 3.0];

pub struct Look {
    pub shows_panel: bool,
    pub shows_axes: bool,
    pub is_full_screen: bool,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            shows_panel: true,
            shows_axes: true,
            is_full_screen: false,
        }
    }
}

impl Look {
    pub fn toggle_full_screen(&mut self, context: &Context) {
        self.is_full_screen = !self.is_full_screen;
        context.send_viewport_cmd(ViewportCommand::Fullscreen(self.is_full_screen));
    }
}

/// Scales all text and controls by one step, or back to their usual size. The picture keeps the screen's pixels.
pub fn scale_text(context: &Context, step: Option<Step>) {
    let now = context.zoom_factor();
    let mut scales = TEXT_SCALES.into_iter();
    let scale = match step {
        Some(Step::More) => scales.find(|&scale| scale > now),
        Some(Step::Less) => scales.rfind(|&scale| scale < now),
        None => Some(1.0),
    };
    context.set_zoom_factor(scale.unwrap_or(now));
}
