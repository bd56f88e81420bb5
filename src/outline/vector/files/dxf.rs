//! Paths as a DXF file of release 12, which lasers and CAD programs alike read. It has a layer for each kind of line,
//! and one for the labels. Each item of such a file is two lines of text: a *group code* that says what it is, and a
//! value.

use std::fmt::Display;

use glam::DVec2;

use super::arcs::{Circle, Curve, curve_of};
use crate::outline::settings::HiddenStyle;
use crate::outline::vector::drawing::{Drawing, Group};
use crate::outline::vector::label::Label;
use crate::outline::vector::path::Path;

const KIND: u32 = 0;
const TEXT: u32 = 1;
const NAME: u32 = 2;
const DESCRIPTION: u32 = 3;
const LINE_TYPE: u32 = 6;
const LAYER: u32 = 8;
const VARIABLE: u32 = 9;
/// The group code of an x coordinate. The codes of y and z are 10 and 20 higher.
const X: u32 = 10;
const PATTERN_LENGTH: u32 = 40;
const RADIUS: u32 = 40;
const TEXT_HEIGHT: u32 = 40;
/// The tangent of a quarter of the angle that the arc from a vertex to the next one spans.
const BULGE: u32 = 42;
const DASH: u32 = 49;
const START_ANGLE: u32 = 50;
const END_ANGLE: u32 = 51;
const ROTATION: u32 = 50;
const COLOR: u32 = 62;
const VERTICES_FOLLOW: u32 = 66;
/// The group code of an integer: flags, a count or an enumeration.
const INTEGER: u32 = 70;
const ALIGNMENT: u32 = 72;
const DASH_COUNT: u32 = 73;

const IS_CLOSED: u32 = 1;
const DASHES_RUN_ON: u32 = 128;
const NO_UNIT: u32 = 0;
const MILLIMETRES: u32 = 4;
const METRIC: u32 = 1;
const BLACK_OR_WHITE: u32 = 7;
const GREY: u32 = 8;
const LABELS: &str = "labels";

struct Writer<'a> {
    drawing: &'a Drawing,
    text: String,
}

impl Drawing {
    /// The drawing as the text of a DXF file, with a layer for each group.
    pub fn dxf(&self) -> String {
        let mut writer = Writer {
            drawing: self,
            text: String::new(),
        };
        writer.section("HEADER", Writer::header);
        writer.section("TABLES", |writer| {
            writer.line_types();
            writer.layers();
        });
        writer.section("ENTITIES", |writer| {
            for group in &self.groups {
                for path in &group.paths {
                    writer.path(path, group);
                }
            }
            for label in &self.labels {
                writer.label(label);
            }
        });
        writer.put(KIND, "EOF");
        writer.text
    }
}

impl Writer<'_> {
    fn put(&mut self, code: u32, value: impl Display) -> &mut Self {
        self.text += &format!("{code:3}\n{value}\n");
        self
    }

    fn point(&mut self, point: DVec2) -> &mut Self {
        let decimals = self.drawing.settings.decimals();
        self.put(X, format_args!("{:.decimals$}", point.x))
            .put(X + 10, format_args!("{:.decimals$}", point.y))
            .put(X + 20, 0)
    }

    fn section(&mut self, name: &str, fill: impl FnOnce(&mut Self)) {
        self.put(KIND, "SECTION").put(NAME, name);
        fill(self);
        self.put(KIND, "ENDSEC");
    }

    fn header(&mut self) {
        let sheet = self.drawing.sheet;
        let unit = if sheet.mm_per_unit.is_some() {
            MILLIMETRES
        } else {
            NO_UNIT
        };
        self.put(VARIABLE, "$ACADVER").put(TEXT, "AC1009");
        self.put(VARIABLE, "$INSUNITS").put(INTEGER, unit);
        if unit == MILLIMETRES {
            // Some programs look only at this variable, and read inches without it.
            self.put(VARIABLE, "$MEASUREMENT").put(INTEGER, METRIC);
        }
        self.put(VARIABLE, "$EXTMIN").point(DVec2::ZERO);
        self.put(VARIABLE, "$EXTMAX").point(sheet.size);
    }

    fn line_types(&mut self) {
        let dash =
            f64::from(self.drawing.settings.dash_period()) * self.drawing.sheet.pixel() / 2.0;
        self.put(KIND, "TABLE").put(NAME, "LTYPE").put(INTEGER, 2);
        // A gap is a dash of negative length.
        for (name, pattern) in [("CONTINUOUS", &[][..]), ("DASHED", &[dash, -dash])] {
            self.put(KIND, "LTYPE").put(NAME, name).put(INTEGER, 0);
            self.put(DESCRIPTION, name.to_lowercase())
                .put(ALIGNMENT, b'A');
            self.put(DASH_COUNT, pattern.len())
                .put(PATTERN_LENGTH, dash * pattern.len() as f64);
            for length in pattern {
                self.put(DASH, length);
            }
        }
        self.put(KIND, "ENDTAB");
    }

    fn layers(&mut self) {
        let settings = &self.drawing.settings;
        let mut layers = Vec::new();
        for group in &self.drawing.groups {
            let plain = if group.is_hidden {
                GREY
            } else {
                BLACK_OR_WHITE
            };
            let color = if settings.kind_colors {
                group.kind_color().1
            } else {
                plain
            };
            let is_dashed = group.is_hidden && settings.hidden_style != HiddenStyle::Strokes;
            layers.push((
                group.name(),
                color,
                if is_dashed { "DASHED" } else { "CONTINUOUS" },
            ));
        }
        if !self.drawing.labels.is_empty() {
            layers.push((LABELS.into(), BLACK_OR_WHITE, "CONTINUOUS"));
        }
        self.put(KIND, "TABLE")
            .put(NAME, "LAYER")
            .put(INTEGER, layers.len());
        for (name, color, line_type) in layers {
            self.put(KIND, "LAYER").put(NAME, name).put(INTEGER, 0);
            self.put(COLOR, color).put(LINE_TYPE, line_type);
        }
        self.put(KIND, "ENDTAB");
    }

    /// In DXF y runs up, and on the sheet it runs down.
    fn upright(&self, point: DVec2) -> DVec2 {
        DVec2::new(point.x, self.drawing.sheet.size.y - point.y)
    }

    fn path(&mut self, path: &Path, group: &Group) {
        let settings = &self.drawing.settings;
        let layer = group.name();
        let upright = Path::exact(
            path.points
                .iter()
                .map(|&point| self.upright(point))
                .collect(),
            path.is_closed,
        );
        let curve = if settings.has_arcs() {
            curve_of(&upright, settings.tolerance_in_effect())
        } else {
            Curve::Corners(
                upright
                    .points
                    .into_iter()
                    .map(|point| (point, 0.0))
                    .collect(),
            )
        };
        match curve {
            Curve::Circle(circle) => self.circle("CIRCLE", circle, &layer),
            Curve::Corners(corners) => match corners[..] {
                [(from, span), (to, _)] if span != 0.0 && !path.is_closed => {
                    self.arc([from, to], span, &layer);
                }
                _ => self.polyline(&corners, path.is_closed, &layer),
            },
        }
    }

    fn circle(&mut self, kind: &str, circle: Circle, layer: &str) {
        let decimals = self.drawing.settings.decimals();
        self.put(KIND, kind).put(LAYER, layer).point(circle.centre);
        self.put(RADIUS, format_args!("{:.decimals$}", circle.radius));
    }

    fn arc(&mut self, [from, to]: [DVec2; 2], span: f64, layer: &str) {
        // An ARC always runs counter-clockwise.
        let [from, to] = if span > 0.0 { [from, to] } else { [to, from] };
        let centre = from.midpoint(to) + (to - from).perp() / (2.0 * (span.abs() / 2.0).tan());
        self.circle(
            "ARC",
            Circle {
                centre,
                radius: centre.distance(from),
            },
            layer,
        );
        for (code, end) in [(START_ANGLE, from), (END_ANGLE, to)] {
            self.put(
                code,
                format_args!(
                    "{:.8}",
                    (end - centre).to_angle().to_degrees().rem_euclid(360.0)
                ),
            );
        }
    }

    fn polyline(&mut self, corners: &[(DVec2, f64)], is_closed: bool, layer: &str) {
        let flags = if is_closed {
            DASHES_RUN_ON | IS_CLOSED
        } else {
            DASHES_RUN_ON
        };
        self.put(KIND, "POLYLINE").put(LAYER, layer);
        self.put(VERTICES_FOLLOW, 1)
            .point(DVec2::ZERO)
            .put(INTEGER, flags);
        for &(point, span) in corners {
            self.put(KIND, "VERTEX").put(LAYER, layer).point(point);
            if span != 0.0 {
                self.put(BULGE, format_args!("{:.8}", (span / 4.0).tan()));
            }
        }
        self.put(KIND, "SEQEND").put(LAYER, layer);
    }

    fn label(&mut self, label: &Label) {
        let start = self.upright(label.start);
        self.put(KIND, "TEXT").put(LAYER, LABELS).point(start);
        self.put(TEXT_HEIGHT, format_args!("{:.3}", label.height))
            .put(TEXT, escaped(&label.text));
        if label.is_upright {
            self.put(ROTATION, 90);
        }
    }
}

/// A text in ASCII, with nothing in it that a reader would take for a control code.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for unit in text.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte) if byte.is_ascii() && !b"%^\\".contains(&byte) => escaped.push(byte.into()),
            _ => escaped += &format!("\\U+{unit:04X}"),
        }
    }
    escaped
}
