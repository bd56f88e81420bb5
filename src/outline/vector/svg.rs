//! Paths as an SVG document, with a group for each kind of line. It holds no text of the user's.

use std::fmt::{self, Write};

use glam::UVec2;

use super::path::Path;
use super::strokes::Strokes;
use crate::Color;
use crate::outline::settings::{FAINT, HiddenStyle, MOST_PIXELS, Settings, WidthUnit};
use crate::scene::View;

pub fn document(
    strokes: &[Strokes],
    settings: &Settings,
    view: &View,
    background: Option<Color>,
) -> String {
    let mut text = String::new();
    write_document(&mut text, strokes, settings, view, background)
        .expect("writing to a string cannot fail");
    text
}

/// SVG 1.1 has no alpha in its colours.
fn paint(attribute: &str, Color([red, green, blue, alpha]): Color, opacity: f32) -> String {
    let opacity = opacity * f32::from(alpha) / 255.0;
    let mut text = format!(r#"{attribute}="{}""#, Color::rgb(red, green, blue));
    if opacity < 1.0 {
        text += &format!(r#" {attribute}-opacity="{opacity:.3}""#);
    }
    text
}

/// A stroke has one width, so model units are measured at the middle of the scene.
fn stroke_width(settings: &Settings, view: &View) -> f32 {
    let distance = if view.is_perspective {
        f64::midpoint(view.near, view.far)
    } else {
        1.0
    };
    match settings.unit() {
        WidthUnit::Pixels => settings.line_width(),
        WidthUnit::Model => {
            let pixels_per_model_unit = view.pixels_per_unit() / (view.unit * distance);
            (settings.line_width() * pixels_per_model_unit as f32).min(MOST_PIXELS)
        }
    }
}

/// The attributes that say how one group's lines are inked.
fn look(is_hidden: bool, settings: &Settings, color: Color, stroke: f32) -> String {
    match (is_hidden, settings.hidden_style) {
        (false, _) => paint("stroke", color, 1.0),
        (true, HiddenStyle::Faint) => paint("stroke", color, FAINT),
        (true, HiddenStyle::Dashed) => {
            // Round caps lengthen each dash by the line's width.
            let dash = (settings.dash_period() / 2.0 - stroke).max(0.1);
            let gap = dash + 2.0 * stroke;
            let ink = paint("stroke", color, 1.0);
            format!(r#"{ink} stroke-dasharray="{dash} {gap}""#)
        }
    }
}

fn write_path(out: &mut String, path: &Path, decimals: usize) -> fmt::Result {
    write!(out, r#"<path d=""#)?;
    for (index, point) in path.points.iter().enumerate() {
        let command = if index == 0 { "M" } else { " L" };
        write!(
            out,
            "{command}{:.decimals$} {:.decimals$}",
            point.x, point.y
        )?;
    }
    if path.is_closed {
        write!(out, " Z")?;
    }
    writeln!(out, r#""/>"#)
}

fn write_document(
    out: &mut String,
    strokes: &[Strokes],
    settings: &Settings,
    view: &View,
    background: Option<Color>,
) -> fmt::Result {
    let UVec2 {
        x: width,
        y: height,
    } = view.size;
    let size = format!(r#"width="{width}" height="{height}""#);
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" "#)?;
    writeln!(out, r#"{size} viewBox="0 0 {width} {height}">"#)?;
    if let Some(color) = background
        && color.0[3] > 0
    {
        writeln!(out, "<rect {size} {}/>", paint("fill", color, 1.0))?;
    }
    let color = settings.line_color(background.unwrap_or(Color::WHITE));
    let stroke = stroke_width(settings, view);
    for group in strokes {
        let prefix = if group.is_hidden { "hidden-" } else { "" };
        let look = look(group.is_hidden, settings, color, stroke);
        write!(out, r#"<g id="{prefix}{}" fill="none" "#, group.name)?;
        write!(out, r#"{look} stroke-width="{stroke}" "#)?;
        writeln!(out, r#"stroke-linecap="round" stroke-linejoin="round">"#)?;
        for path in &group.paths {
            write_path(out, path, settings.decimals())?;
        }
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")
}
