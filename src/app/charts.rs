//! The floating windows: the keys, the plot of frame times, and a benchmark's bars.

use std::collections::VecDeque;

use egui::{Align2, Color32, FontId, Grid, Rect, RichText, Sense, Stroke, Ui, Window, pos2, vec2};

use super::commands::COMMANDS;
use super::overlays::swatch;
use super::workbench::Workbench;
use crate::Color;

const SIDE_COLORS: [Color; 2] = [Color::rgb(90, 190, 255), Color::rgb(255, 170, 80)];
const WIDTH: f32 = 240.0;

const OTHER_CONTROLS: [(&str, &str); 6] = [
    ("1 to 4", "Choose a tab"),
    ("Left drag", "Orbit, or in first person look around"),
    ("Right drag", "Pan; so do the middle button and Shift"),
    ("Wheel", "Zoom to the pointer"),
    ("Click", "Name the triangle, mesh and depth at a pixel"),
    ("W A S D", "Move"),
];

fn paint_color(Color([red, green, blue, _]): Color) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

impl Workbench {
    pub fn show_floating_windows(&mut self) {
        let context = self.context.clone();
        let screen = context.content_rect();
        let window = |title| {
            Window::new(title)
                .default_width(WIDTH)
                .resizable(false)
                .collapsible(false)
                .fade_in(false)
                .fade_out(false)
        };
        window("Keys")
            .open(&mut self.shows_help)
            .anchor(Align2::CENTER_CENTER, vec2(0.0, 0.0))
            .show(&context, keys);

        let mut is_open = true;
        if let Some(times) = &self.frame_times {
            window("Frame times")
                .open(&mut is_open)
                .pivot(Align2::RIGHT_TOP)
                .default_pos(screen.right_top() + vec2(-8.0, 80.0))
                .show(&context, |ui| plot(ui, times));
        }
        self.frame_times
            .take_if(|_| !std::mem::replace(&mut is_open, true));
        if let Some(bars) = &self.chart {
            window("Benchmark of this view")
                .open(&mut is_open)
                .pivot(Align2::RIGHT_TOP)
                .default_pos(screen.right_top() + vec2(-8.0, 276.0))
                .show(&context, |ui| bar_chart(ui, bars));
        }
        self.chart.take_if(|_| !is_open);
    }
}

fn keys(ui: &mut Ui) {
    let rows: Vec<(&str, &str)> = OTHER_CONTROLS
        .into_iter()
        .chain(COMMANDS.iter().map(|&(_, _, key, help)| (key, help)))
        .collect();
    let (left, right) = rows.split_at(rows.len().div_ceil(2));
    Grid::new("keys")
        .striped(true)
        .spacing(vec2(14.0, 4.0))
        .show(ui, |ui| {
            for (index, row) in left.iter().enumerate() {
                for (key, help) in [Some(row), right.get(index)].into_iter().flatten() {
                    ui.label(RichText::new(*key).strong());
                    ui.label(*help);
                }
                ui.end_row();
            }
        });
}

fn plot(ui: &mut Ui, times: &VecDeque<[Option<f64>; 2]>) {
    let (rect, _) = ui.allocate_exact_size(vec2(WIDTH, 110.0), Sense::hover());
    ui.painter()
        .rect_filled(rect, 2.0, ui.visuals().extreme_bg_color);
    let top = 1.15
        * times
            .iter()
            .flatten()
            .flatten()
            .copied()
            .fold(0.01, f64::max);
    let corner = if times.is_empty() {
        "Move the camera, or press Space".into()
    } else {
        format!("{top:.1} ms")
    };
    ui.painter().text(
        rect.left_top() + vec2(4.0, 2.0),
        Align2::LEFT_TOP,
        corner,
        FontId::proportional(11.0),
        ui.visuals().weak_text_color(),
    );
    ui.horizontal(|ui| {
        for (side, color) in SIDE_COLORS.into_iter().enumerate() {
            let place = |(index, ms): (usize, f64)| {
                pos2(
                    rect.left() + rect.width() * index as f32 / times.len().max(60) as f32,
                    rect.bottom() - rect.height() * (ms / top) as f32,
                )
            };
            let points = times
                .iter()
                .enumerate()
                .filter_map(|(index, pair)| Some((index, pair[side]?)))
                .map(place)
                .collect();
            ui.painter()
                .with_clip_rect(rect)
                .line(points, Stroke::new(1.5, paint_color(color)));
            if let Some(ms) = times.back().and_then(|pair| pair[side]) {
                swatch(ui, color, &format!("{} {ms:.2} ms", ["A", "B"][side]));
            }
        }
    });
}

fn bar_chart(ui: &mut Ui, bars: &[(&str, f64)]) {
    let longest = bars
        .iter()
        .map(|(_, ms)| *ms)
        .fold(f64::MIN_POSITIVE, f64::max);
    Grid::new("bars").show(ui, |ui| {
        for (name, ms) in bars {
            ui.label(*name);
            let (room, _) = ui.allocate_exact_size(vec2(WIDTH / 2.0, 13.0), Sense::hover());
            ui.painter().rect_filled(
                Rect::from_min_size(
                    room.min,
                    vec2(
                        (room.width() * (ms / longest) as f32).max(1.0),
                        room.height(),
                    ),
                ),
                2.0,
                paint_color(SIDE_COLORS[0]),
            );
            ui.label(format!("{ms:.2} ms"));
            ui.end_row();
        }
    });
}
