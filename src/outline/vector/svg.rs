//! Paths as an SVG document, with a group for each kind of line. It holds no text of the user's.

use std::fmt::{self, Write};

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
    let translucent = (opacity < 1.0).then(|| format!(r#" {attribute}-opacity="{opacity:.3}""#));
    format!(
        r#"{attribute}="{}"{}"#,
        Color::rgb(red, green, blue),
        translucent.unwrap_or_default()
    )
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
        WidthUnit::Model => (settings.line_width()
            * (view.pixels_per_unit() / (view.unit * distance)) as f32)
            .min(MOST_PIXELS),
    }
}

fn write_document(
    out: &mut String,
    strokes: &[Strokes],
    settings: &Settings,
    view: &View,
    background: Option<Color>,
) -> fmt::Result {
    let (width, height) = view.size.into();
    let stroke = stroke_width(settings, view);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
    )?;
    if let Some(color) = background.filter(|color| color.0[3] > 0) {
        writeln!(
            out,
            r#"<rect width="{width}" height="{height}" {}/>"#,
            paint("fill", color, 1.0)
        )?;
    }
    let color = settings.line_color(background.unwrap_or(Color::WHITE));
    for Strokes {
        name,
        is_hidden,
        paths,
    } in strokes
    {
        let (prefix, look) = match (is_hidden, settings.hidden_style) {
            (false, _) => ("", paint("stroke", color, 1.0)),
            (true, HiddenStyle::Faint) => ("hidden-", paint("stroke", color, FAINT)),
            (true, HiddenStyle::Dashed) => {
                // Round caps lengthen each dash by the line's width.
                let dash = (settings.dash_period() / 2.0 - stroke).max(0.1);
                (
                    "hidden-",
                    format!(
                        r#"{} stroke-dasharray="{dash} {}""#,
                        paint("stroke", color, 1.0),
                        dash + 2.0 * stroke
                    ),
                )
            }
        };
        writeln!(
            out,
            r#"<g id="{prefix}{name}" fill="none" {look} stroke-width="{stroke}" stroke-linecap="round" stroke-linejoin="round">"#
        )?;
        for path in paths {
            out.push_str(r#"<path d=""#);
            for (index, point) in path.iter().enumerate() {
                write!(
                    out,
                    "{}{:.2} {:.2}",
                    if index == 0 { "M" } else { " L" },
                    point.x,
                    point.y
                )?;
            }
            out.push_str("\"/>\n");
        }
        out.push_str("</g>\n");
    }
    writeln!(out, "</svg>")
}
