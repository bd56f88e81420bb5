//! How each group of a drawing is drawn: its colour, its width and its dashes. All formats, and the window, go by this.

use glam::DVec2;

use super::drawing::{Content, Drawing, Group};
use super::path::Path;
use crate::base::limits::DASHES;
use crate::outline::lines::edges::LineKind;
use crate::outline::settings::{FAINT, HiddenStyle};
use crate::{Color, Error, Result};

/// The colours of `--kind-colors`, each with the number that it has in DXF: first those of the kinds of line, then
/// those of a profile, of all annotations, and of all hidden lines.
const KIND_COLORS: [(Color, u32); LineKind::ALL.len() + 3] = [
    (Color::rgb(255, 127, 0), 30),
    (Color::rgb(255, 0, 255), 6),
    (Color::BLACK, 7),
    (Color::rgb(0, 0, 255), 5),
    (Color::rgb(0, 165, 0), 92),
    (Color::rgb(127, 0, 255), 190),
    (Color::rgb(127, 63, 0), 34),
    (Color::rgb(0, 165, 165), 132),
    (Color::rgb(0, 127, 255), 150),
    (Color::rgb(255, 0, 0), 1),
    (Color::rgb(165, 0, 0), 12),
    (Color::rgb(0, 76, 0), 96),
    (Color::rgb(128, 128, 128), 8),
];

pub struct Pen {
    pub color: Color,
    pub opacity: f32,
    /// The line's width, in sheet units.
    pub width: f32,
    /// The lengths of a dash and of a gap, without the round caps.
    pub dashes: Option<[f32; 2]>,
}

impl Group {
    pub(super) fn kind_color(&self) -> (Color, u32) {
        let kinds = LineKind::ALL.len();
        KIND_COLORS[match self.content {
            _ if self.is_hidden => kinds + 2,
            Content::Lines(kind) => kind as usize,
            Content::Profile => kinds,
            _ => kinds + 1,
        }]
    }
}

impl Drawing {
    /// The colour of the labels, and of all lines unless each kind has its own.
    pub(crate) fn ink(&self, background: Option<Color>) -> Color {
        self.settings.line_color(background.unwrap_or(Color::WHITE))
    }

    pub(crate) fn pen(&self, group: &Group, background: Option<Color>) -> Pen {
        let settings = &self.settings;
        let is_thin = match group.content {
            Content::Lines(LineKind::Tangent | LineKind::Hatching)
            | Content::CentreMarks
            | Content::Dimensions => true,
            _ => group.is_hidden && settings.sheet.is_some(),
        };
        let width = self.sheet.stroke_width(settings) as f32 / if is_thin { 2.0 } else { 1.0 };
        let style = group.is_hidden.then_some(settings.hidden_style);
        let (own_color, _) = group.kind_color();
        Pen {
            color: if settings.kind_colors && own_color != Color::BLACK {
                own_color
            } else {
                self.ink(background)
            },
            opacity: if style == Some(HiddenStyle::Faint) {
                FAINT
            } else {
                1.0
            },
            width,
            dashes: (style == Some(HiddenStyle::Dashed)).then(|| self.dashes_for(width)),
        }
    }

    fn dashes_for(&self, width: f32) -> [f32; 2] {
        // Round caps lengthen each dash by the line's width.
        let pixel = self.sheet.pixel() as f32;
        let dash = (self.settings.dash_period() * pixel / 2.0 - width).max(0.1 * pixel);
        [dash, dash + 2.0 * width]
    }

    /// Cuts the hidden lines into their dashes, if the settings ask for that.
    pub(in crate::outline) fn make_dashes_strokes(&mut self) -> Result<()> {
        if self.settings.hidden_style != HiddenStyle::Strokes {
            return Ok(());
        }
        for index in 0..self.groups.len() {
            let group = &self.groups[index];
            if group.is_hidden {
                let [dash, gap] = self.dashes_for(self.pen(group, None).width).map(f64::from);
                let length: f64 = group.paths.iter().map(Path::length).sum();
                DASHES
                    .check((length / (dash + gap)) as u64)
                    .map_err(|cause| Error::Invalid(format!("{cause}; lower --mm-per-unit")))?;
                self.groups[index].paths = group
                    .paths
                    .iter()
                    .flat_map(|path| path.dashes(dash, gap))
                    .collect();
            }
        }
        Ok(())
    }
}

impl Path {
    /// The path's dashes, from its start on. A dash goes around corners.
    pub(crate) fn dashes(&self, dash: f64, gap: f64) -> Vec<Path> {
        let mut dashes = Vec::new();
        let mut points: Vec<DVec2> = vec![self.first()];
        // What is left of the present dash, or of the present gap if there are no points.
        let mut left = dash;
        for [mut from, to] in self.segments() {
            while from.distance(to) > left {
                from = from.move_towards(to, left);
                points.push(from);
                left = if points.len() > 1 { gap } else { dash };
                if points.len() > 1 {
                    dashes.push(Path::exact(std::mem::take(&mut points), false));
                }
            }
            left -= from.distance(to);
            if !points.is_empty() {
                points.push(to);
            }
        }
        if points.len() > 1 {
            dashes.push(Path::exact(points, false));
        }
        dashes
    }
}
