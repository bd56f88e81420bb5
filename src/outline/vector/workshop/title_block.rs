//! A sheet's frame, and its title block: the part's name, the scale, the unit and the symbol of the projection.

use std::f64::consts::TAU;

use glam::{DVec2, dvec2};

use super::layout::{BORDER, TITLE_HEIGHT};
use crate::outline::settings::SheetAngle;
use crate::outline::vector::drawing::{Content, Drawing};
use crate::outline::vector::label::{Label, width_of};
use crate::outline::vector::path::Path;

/// The widths of the cells for the name, the scale and the unit, in millimetres.
const CELL_WIDTHS: [f64; 3] = [100.0, 28.0, 18.0];
const SYMBOL_WIDTH: f64 = 34.0;
const PADDING: f64 = 2.0;
const CAPTION_HEIGHT: f64 = 1.8;
const VALUE_HEIGHT: f64 = 3.5;

impl Drawing {
    pub(super) fn add_title_block(&mut self, name: &str, scale: &str, angle: SheetAngle) {
        let high = self.size() - BORDER;
        let top = high.y - TITLE_HEIGHT;
        let mut left = high.x - CELL_WIDTHS.iter().sum::<f64>() - SYMBOL_WIDTH;
        let corners = vec![
            DVec2::splat(BORDER),
            dvec2(high.x, BORDER),
            high,
            dvec2(BORDER, high.y),
        ];
        self.add(Content::Frame, false, vec![Path::exact(corners, true)]);
        self.line(
            Content::Frame,
            &[dvec2(left, high.y), dvec2(left, top), dvec2(high.x, top)],
        );
        for ((caption, value), width) in [("Part", name), ("Scale", scale), ("Unit", "mm")]
            .into_iter()
            .zip(CELL_WIDTHS)
        {
            self.labels.push(Label::from_left(
                caption,
                dvec2(left + PADDING, top + 3.0),
                CAPTION_HEIGHT,
            ));
            // A long value is set smaller, so that it stays whole.
            let height = VALUE_HEIGHT.min((width - 2.0 * PADDING) / width_of(value, 1.0));
            self.labels.push(Label::from_left(
                value,
                dvec2(left + PADDING, top + 10.0),
                height,
            ));
            left += width;
            self.line(Content::Frame, &[dvec2(left, top), dvec2(left, high.y)]);
        }
        self.add_projection_symbol(
            dvec2(left + SYMBOL_WIDTH / 2.0, top + TITLE_HEIGHT / 2.0),
            angle,
        );
    }

    /// ISO 5456-2's cone, beside the view onto its narrow end. The first angle puts that view beyond the wide end.
    fn add_projection_symbol(&mut self, middle: DVec2, angle: SheetAngle) {
        const RADII: [f64; 2] = [2.25, 4.5];
        const SIDES: u32 = 72;
        let step = DVec2::X
            * if angle == SheetAngle::First {
                7.0
            } else {
                -7.0
            };
        let [narrow, wide] = RADII;
        let cone = [
            (-wide, -narrow),
            (wide, -wide),
            (wide, wide),
            (-wide, narrow),
        ]
        .map(|(x, y)| middle - step + dvec2(x, y));
        let mut paths = vec![Path::exact(cone.into(), true)];
        for radius in RADII {
            let point = |side: u32| {
                middle + step + radius * DVec2::from_angle(TAU * f64::from(side) / f64::from(SIDES))
            };
            paths.push(Path::exact((0..SIDES).map(point).collect(), true));
        }
        self.add(Content::Frame, false, paths);
    }
}
