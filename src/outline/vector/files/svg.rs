//! Paths as an SVG document, with a group for each kind of line.

use std::fmt::{self, Write};

use glam::DVec2;

use crate::Color;
use crate::outline::vector::drawing::Drawing;
use crate::outline::vector::label::{CAP_HEIGHT, Label};
use crate::outline::vector::path::Path;
use crate::outline::vector::pens::Pen;

impl Drawing {
    /// The drawing as an SVG document. Without a `background` it holds nothing but lines and labels.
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
fn stroke_attributes(pen: &Pen) -> String {
    let mut text = paint("stroke", pen.color, pen.opacity);
    if let Some([dash, gap]) = pen.dashes {
        text += &format!(r#" stroke-dasharray="{dash} {gap}""#);
    }
    format!(r#"{text} stroke-width="{}""#, pen.width)
}

fn write_label(out: &mut String, label: &Label) -> fmt::Result {
    let DVec2 { x, y } = label.start;
    write!(
        out,
        r#"<text x="{x:.2}" y="{y:.2}" font-size="{:.2}""#,
        label.height / CAP_HEIGHT
    )?;
    if label.is_upright {
        write!(out, r#" transform="rotate(-90 {x:.2} {y:.2})""#)?;
    }
    let text = label
        .text
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    writeln!(out, ">{text}</text>")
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
    for group in &drawing.groups {
        let look = stroke_attributes(&drawing.pen(group, background));
        write!(out, r#"<g id="{}" fill="none" {look} "#, group.name())?;
        writeln!(out, r#"stroke-linecap="round" stroke-linejoin="round">"#)?;
        for path in &group.paths {
            write_path(out, path, settings.decimals())?;
        }
        writeln!(out, "</g>")?;
    }
    if !drawing.labels.is_empty() {
        let fill = paint("fill", drawing.ink(background), 1.0);
        writeln!(
            out,
            r#"<g id="labels" {fill} font-family="Helvetica, Arial, sans-serif">"#
        )?;
        for label in &drawing.labels {
            write_label(out, label)?;
        }
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")
}
