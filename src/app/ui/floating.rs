//! The floating windows: the list of keys, the file browser, the shader list, the plot of frame times, and the
//! benchmark's bar chart.

use std::collections::VecDeque;
use std::path::Path;

use egui::{
    Align2, Context, FontId, Grid, Rect, RichText, ScrollArea, Sense, Stroke, Ui, Window, pos2,
    vec2,
};

use super::browser::FileBrowser;
use super::shaders::ShaderWindow;
use super::widgets::{opaque, swatch};
use crate::Color;
use crate::app::command::{Action, COMMANDS, CTRL_COMMANDS};
use crate::app::worker::request::DrawnView;
use crate::app::worker::tasks::Timings;
use crate::gpu::shader::UsedFile;
use crate::tools::split::Side;

const SIDE_COLORS: [Color; 2] = [Color::rgb(90, 190, 255), Color::rgb(255, 170, 80)];
const WIDTH: f32 = 240.0;
const PLOTTED_FRAMES: usize = 240;

const OTHER_CONTROLS: [(&str, &str); 7] = [
    ("1 to 4", "Choose a tab"),
    ("Left drag", "Orbit, or in first person look around"),
    ("Right drag", "Pan; so do the middle button and Shift"),
    ("Wheel", "Zoom to the pointer"),
    (
        "Ctrl drag",
        "Move the light; beside a reference, the camera",
    ),
    (
        "Click",
        "Name a pixel's triangle; in Render, list all over it",
    ),
    ("W A S D", "Move"),
];

/// For each frame, the time of sides A and B in milliseconds.
type FrameTimes = VecDeque<[Option<f64>; 2]>;

#[derive(Default)]
pub struct FloatingWindows {
    pub shows_keys: bool,
    pub browser: Option<FileBrowser>,
    pub shaders: ShaderWindow,
    /// The plotted frame times, or `None` while the plot is closed.
    frame_times: Option<FrameTimes>,
    /// The benchmark's results, or `None` while its bar chart is closed.
    pub timings: Option<Timings>,
}

impl FloatingWindows {
    pub fn shows_plot(&self) -> bool {
        self.frame_times.is_some()
    }

    pub fn toggle_plot(&mut self) {
        self.frame_times = if self.shows_plot() {
            None
        } else {
            Some(FrameTimes::new())
        };
    }

    /// Closes one floating window. Returns whether any was open.
    pub fn close_one(&mut self) -> bool {
        std::mem::take(&mut self.shows_keys)
            || self.browser.take().is_some()
            || std::mem::take(&mut self.shaders.is_open)
            || self.timings.take().is_some()
            || self.frame_times.take().is_some()
    }

    pub fn note_frame(&mut self, view: &DrawnView) {
        if let Some(times) = &mut self.frame_times {
            times.push_back(Side::BOTH.map(|side| view.side(side)?.report.frame_ms));
            if times.len() > PLOTTED_FRAMES {
                times.pop_front();
            }
        }
    }

    pub fn show_shaders(
        &mut self,
        context: &Context,
        folder: Option<&Path>,
        files: &[UsedFile],
        actions: &mut Vec<Action>,
    ) {
        if self.shaders.is_open {
            let contents = |ui: &mut Ui| {
                ui.set_width(1.3 * WIDTH);
                self.shaders.contents(ui, folder, files, actions);
            };
            self.shaders.is_open = at_the_right(context, "Shaders", 80.0, contents);
        }
    }

    pub fn show_browser(&mut self, context: &Context, actions: &mut Vec<Action>) {
        let Some(browser) = &mut self.browser else {
            return;
        };
        let mut is_open = true;
        let mut chosen = None;
        window("Open")
            .open(&mut is_open)
            .anchor(Align2::CENTER_CENTER, vec2(0.0, 0.0))
            .show(context, |ui| chosen = browser.contents(ui));
        if let Some(path) = chosen {
            actions.push(Action::Take(browser.wanted.clone(), path));
            is_open = false;
        }
        if !is_open {
            self.browser = None;
        }
    }

    pub fn show(&mut self, context: &Context) {
        window("Keys")
            .open(&mut self.shows_keys)
            .anchor(Align2::CENTER_CENTER, vec2(0.0, 0.0))
            .show(context, keys);

        if let Some(times) = &self.frame_times {
            let is_open = at_the_right(context, "Frame times", 80.0, |ui| plot(ui, times));
            if !is_open {
                self.frame_times = None;
            }
        }
        if let Some(timings) = &self.timings {
            let is_open = at_the_right(context, "Benchmark of this view", 276.0, |ui| {
                bars(ui, timings);
            });
            if !is_open {
                self.timings = None;
            }
        }
    }
}

fn window(title: &str) -> Window<'_> {
    Window::new(title)
        .default_width(WIDTH)
        .resizable(false)
        .collapsible(false)
        .fade_in(false)
        .fade_out(false)
}

/// Shows a window that starts at the right edge, `top` points from the top. Returns whether it is still open.
fn at_the_right(context: &Context, title: &str, top: f32, contents: impl FnOnce(&mut Ui)) -> bool {
    let mut is_open = true;
    window(title)
        .open(&mut is_open)
        .pivot(Align2::RIGHT_TOP)
        .default_pos(context.content_rect().right_top() + vec2(-8.0, top))
        .show(context, contents);
    is_open
}

fn keys(ui: &mut Ui) {
    let mut entries = Vec::from(OTHER_CONTROLS);
    entries.extend(
        COMMANDS
            .iter()
            .chain(CTRL_COMMANDS)
            .map(|&(_, _, key, help)| (key, help)),
    );
    let room = ui.ctx().content_rect().size() - vec2(60.0, 90.0);
    let columns = if room.x > 860.0 { 2 } else { 1 };
    let rows = entries.len().div_ceil(columns);
    let grid = Grid::new("keys").striped(true).spacing(vec2(14.0, 4.0));
    let scrolling = ScrollArea::vertical()
        .max_height(room.y)
        .min_scrolled_height(room.y);
    scrolling.show(ui, |ui| {
        grid.show(ui, |ui| {
            for row in 0..rows {
                for &(key, help) in entries.iter().skip(row).step_by(rows) {
                    ui.label(RichText::new(key).strong());
                    ui.label(help);
                }
                ui.end_row();
            }
        });
    });
}

fn plot(ui: &mut Ui, times: &FrameTimes) {
    let (rect, _) = ui.allocate_exact_size(vec2(WIDTH, 110.0), Sense::hover());
    let painter = ui.painter().with_clip_rect(rect);
    painter.rect_filled(rect, 2.0, ui.visuals().extreme_bg_color);
    let longest = times
        .iter()
        .flatten()
        .flatten()
        .copied()
        .fold(0.01, f64::max);
    let top_ms = 1.15 * longest;
    let caption = if times.is_empty() {
        "Move the camera, or press Space".into()
    } else {
        format!("{top_ms:.1} ms")
    };
    let corner = rect.left_top() + vec2(4.0, 2.0);
    let font = FontId::proportional(11.0);
    painter.text(
        corner,
        Align2::LEFT_TOP,
        caption,
        font,
        ui.visuals().weak_text_color(),
    );

    ui.horizontal(|ui| {
        for (side, color) in Side::BOTH.into_iter().zip(SIDE_COLORS) {
            let mut points = Vec::new();
            for (frame, sides) in times.iter().enumerate() {
                if let Some(ms) = sides[side as usize] {
                    let x = rect.left() + rect.width() * frame as f32 / times.len().max(60) as f32;
                    let y = rect.bottom() - rect.height() * (ms / top_ms) as f32;
                    points.push(pos2(x, y));
                }
            }
            painter.line(points, Stroke::new(1.5, opaque(color)));
            if let Some(ms) = times.back().and_then(|sides| sides[side as usize]) {
                swatch(ui, color, &format!("{} {ms:.2} ms", side.name()));
            }
        }
    });
}

fn bars(ui: &mut Ui, timings: &Timings) {
    let longest = timings
        .iter()
        .map(|&(_, ms)| ms)
        .fold(f64::MIN_POSITIVE, f64::max);
    Grid::new("bars").show(ui, |ui| {
        for &(method, ms) in timings {
            ui.label(method);
            let (room, _) = ui.allocate_exact_size(vec2(WIDTH / 2.0, 13.0), Sense::hover());
            let length = (room.width() * (ms / longest) as f32).max(1.0);
            let bar = Rect::from_min_size(room.min, vec2(length, room.height()));
            ui.painter().rect_filled(bar, 2.0, opaque(SIDE_COLORS[0]));
            ui.label(format!("{ms:.2} ms"));
            ui.end_row();
        }
    });
}
