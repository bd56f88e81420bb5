//! Paths as an SVG document, with a group for each kind of line. It holds no text from the user, so nothing needs
//! escaping.

use std::fmt::{self, Write};

use crate::Color;
use crate::outline::settings::{FAINT, HiddenStyle};
use crate::outline::vector::drawing::Drawing;
use crate::outline::vector::path::Path;

impl Drawing {
    pub fn svg(&self, background: Option<Color>) -> String {
        let mut text = String::new();
        write_document(&mut text, self, background).expect("writing to a string cannot fail");
        text
    }
}

/// A colour attribute, with a separate opacity attribute if it needs one, because SVG 1.1 colours have no alpha.
fn paint(attribute: &str, Color([red, green, blue, alpha]): Color, opacity: f32) -> String {
    let opacity = opacity * f32::from(alpha) / 255.0;
    let mut text = format!(r#"{attribute}="{}""#, Color::rgb(red, green, blue));
    if opacity < 1.0 {
        text += &format!(r#" {attribute}-opacity="{opacity:.3}""#);
    }
    text
}

/// The stroke attributes of one group: colour, dashes and width.
fn stroke_attributes(drawing: &Drawing, is_hidden: bool, color: Color) -> String {
    let settings = &drawing.settings;
    let stroke = drawing.sheet.stroke_width(settings) as f32;
    let ink = match (is_hidden, settings.hidden_style) {
        (false, _) => paint("stroke", color, 1.0),
        (true, HiddenStyle::Faint) => paint("stroke", color, FAINT),
        (true, HiddenStyle::Dashed) => {
            // Round caps lengthen each dash by the line's width.
            let pixel = drawing.sheet.pixel() as f32;
            let dash = (settings.dash_period() * pixel / 2.0 - stroke).max(0.1 * pixel);
            let gap = dash + 2.0 * stroke;
            let ink = paint("stroke", color, 1.0);
            format!(r#"{ink} stroke-dasharray="{dash} {gap}""#)
        }
    };
    format!(r#"{ink} stroke-width="{stroke}""#)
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

fn write_document(out: &mut String, drawing: &Drawing, background: Option<Color>) -> fmt::Result {
    let settings = &drawing.settings;
    let (unit, decimals) = match drawing.sheet.mm_per_unit {
        Some(_) => ("mm", settings.decimals()),
        None => ("", 0),
    };
    let [width, height] = drawing
        .sheet
        .size
        .to_array()
        .map(|side| format!("{side:.decimals$}"));
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" "#)?;
    write!(out, r#"width="{width}{unit}" height="{height}{unit}" "#)?;
    writeln!(out, r#"viewBox="0 0 {width} {height}">"#)?;
    if let Some(color) = background
        && color.0[3] > 0
    {
        let fill = paint("fill", color, 1.0);
        writeln!(out, r#"<rect width="{width}" height="{height}" {fill}/>"#)?;
    }
    let color = settings.line_color(background.unwrap_or(Color::WHITE));
    for group in &drawing.groups {
        let look = stroke_attributes(drawing, group.is_hidden, color);
        write!(out, r#"<g id="{}" fill="none" {look} "#, group.name())?;
        writeln!(out, r#"stroke-linecap="round" stroke-linejoin="round">"#)?;
        for path in &group.paths {
            write_path(out, path, settings.decimals())?;
        }
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")
}
