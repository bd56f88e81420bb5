//! A drawing as a PDF file of one page, at its true size. Labels are text in Helvetica, which every reader has.

use encoding_rs::WINDOWS_1252;
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref, Str, TextStr};

use crate::Color;
use crate::outline::vector::drawing::{Drawing, Group};
use crate::outline::vector::label::{CAP_HEIGHT, Label};

/// A point is a 72nd of an inch, and a pixel a 96th.
const POINTS_A_PIXEL: f64 = 0.75;
/// The longest side of a page that readers take. A larger page is measured in a larger unit.
const MOST_UNITS: f64 = 14_400.0;
const FONT: Name = Name(b"F");

impl Drawing {
    /// The drawing as a PDF file. Printed at 100%, a drawing to scale measures right.
    pub fn pdf(&self, background: Option<Color>) -> Vec<u8> {
        let points = POINTS_A_PIXEL / self.sheet.pixel();
        let user_unit = (points * self.size().max_element() / MOST_UNITS)
            .ceil()
            .max(1.0);
        let scale = (points / user_unit) as f32;
        let size = self.size().as_vec2();

        let mut content = Content::new();
        content.transform([scale, 0.0, 0.0, -scale, 0.0, scale * size.y]);
        if let Some(color) = background.filter(|color| color.0[3] > 0) {
            let [red, green, blue] = over(color, 1.0, None);
            content
                .set_fill_rgb(red, green, blue)
                .rect(0.0, 0.0, size.x, size.y)
                .fill_nonzero();
        }
        content
            .set_line_cap(LineCapStyle::RoundCap)
            .set_line_join(LineJoinStyle::RoundJoin);
        for group in &self.groups {
            self.stroke(&mut content, group, background);
        }
        let [red, green, blue] = over(self.ink(background), 1.0, background);
        content.set_fill_rgb(red, green, blue);
        for label in &self.labels {
            show(&mut content, label);
        }

        let [catalog, pages, page_id, stream, font] = [1, 2, 3, 4, 5].map(Ref::new);
        let mut pdf = Pdf::new();
        pdf.catalog(catalog).pages(pages);
        pdf.pages(pages).kids([page_id]).count(1);
        let mut page = pdf.page(page_id);
        page.parent(pages).contents(stream).media_box(Rect::new(
            0.0,
            0.0,
            scale * size.x,
            scale * size.y,
        ));
        if user_unit > 1.0 {
            page.user_unit(user_unit as f32);
        }
        page.resources().fonts().pair(FONT, font);
        page.finish();
        pdf.type1_font(font)
            .base_font(Name(b"Helvetica"))
            .encoding_predefined(Name(b"WinAnsiEncoding"));
        pdf.stream(stream, &content.finish());
        pdf.finish()
    }

    /// The warning for labels with letters that a PDF's built-in font lacks.
    pub(crate) fn warning_of_pdf_letters(&self) -> Option<String> {
        let label = self
            .labels
            .iter()
            .find(|label| WINDOWS_1252.encode(&label.text).2)?;
        Some(format!(
            "a PDF prints ? for the letters of '{}' that are not Western European; SVG and DXF have them",
            label.text
        ))
    }

    fn stroke(&self, content: &mut Content, group: &Group, background: Option<Color>) {
        let pen = self.pen(group, background);
        let [red, green, blue] = over(pen.color, pen.opacity, background);
        content
            .set_stroke_rgb(red, green, blue)
            .set_line_width(pen.width);
        content.set_dash_pattern(pen.dashes.into_iter().flatten(), 0.0);
        for path in &group.paths {
            content.move_to(path.first().x as f32, path.first().y as f32);
            for point in &path.points[1..] {
                content.line_to(point.x as f32, point.y as f32);
            }
            if path.is_closed {
                content.close_path();
            }
            content.stroke();
        }
    }
}

/// The opaque colour that a translucent one has over the background, or over white paper.
fn over(color: Color, opacity: f32, background: Option<Color>) -> [f32; 3] {
    let paper = background
        .filter(|color| color.0[3] > 0)
        .unwrap_or(Color::WHITE)
        .to_vec4();
    let color = color.to_vec4();
    paper.lerp(color, opacity * color.w).truncate().into()
}

fn show(content: &mut Content, label: &Label) {
    let byte_of = |letter: char| match WINDOWS_1252.encode(&letter.to_string()) {
        (bytes, _, false) => bytes[0],
        _ => b'?',
    };
    let bytes: Vec<u8> = label.text.chars().map(byte_of).collect();
    let [x, y] = label.start.as_vec2().into();
    // The page's y runs down, so these turn the letters upright again.
    let matrix = if label.is_upright {
        [0.0, -1.0, -1.0, 0.0, x, y]
    } else {
        [1.0, 0.0, 0.0, -1.0, x, y]
    };
    content
        .begin_marked_content_with_properties(Name(b"Span"))
        .properties()
        .actual_text(TextStr(&label.text));
    content
        .begin_text()
        .set_font(FONT, (label.height / CAP_HEIGHT) as f32);
    content.set_text_matrix(matrix).show(Str(&bytes)).end_text();
    content.end_marked_content();
}
