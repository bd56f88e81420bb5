//! Paths as a DXF file of release 12, which lasers and CAD programs alike read. It has a layer for each kind of line,
//! and nothing else. Each item of such a file is two lines of text: a *group code* that says what it is, and a value.

use std::fmt::Display;

use glam::DVec2;

use crate::outline::vector::drawing::{Drawing, Group};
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
const DASH: u32 = 49;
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

struct Writer<'a> {
    drawing: &'a Drawing,
    text: String,
}

impl Drawing {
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
                    writer.polyline(path, group);
                }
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
        let groups = &self.drawing.groups;
        self.put(KIND, "TABLE")
            .put(NAME, "LAYER")
            .put(INTEGER, groups.len());
        for group in groups {
            let (color, line_type) = if group.is_hidden {
                (GREY, "DASHED")
            } else {
                (BLACK_OR_WHITE, "CONTINUOUS")
            };
            self.put(KIND, "LAYER")
                .put(NAME, group.name())
                .put(INTEGER, 0);
            self.put(COLOR, color).put(LINE_TYPE, line_type);
        }
        self.put(KIND, "ENDTAB");
    }

    fn polyline(&mut self, path: &Path, group: &Group) {
        let layer = group.name();
        let flags = if path.is_closed {
            DASHES_RUN_ON | IS_CLOSED
        } else {
            DASHES_RUN_ON
        };
        self.put(KIND, "POLYLINE").put(LAYER, &layer);
        self.put(VERTICES_FOLLOW, 1)
            .point(DVec2::ZERO)
            .put(INTEGER, flags);
        for point in &path.points {
            // In DXF y runs up, and on the sheet it runs down.
            let upright = DVec2::new(point.x, self.drawing.sheet.size.y - point.y);
            self.put(KIND, "VERTEX").put(LAYER, &layer).point(upright);
        }
        self.put(KIND, "SEQEND").put(LAYER, &layer);
    }
}
