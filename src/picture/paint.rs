//! Marks on a finished picture, for the inspectors and for sheets of pictures.

use glam::{DVec2, IVec2, UVec2};

use super::{Color, Picture};

impl Picture {
    /// Lays `color` over one pixel; outside the picture it does nothing.
    pub(crate) fn blend(&mut self, at: IVec2, color: Color) {
        if at.cmpge(IVec2::ZERO).all() && at.as_uvec2().cmplt(self.size).all() {
            let pixel = &mut self.pixels[at.y as usize * self.size.x as usize + at.x as usize];
            let over = color.premultiplied();
            let sum = over + Color(*pixel).premultiplied() * (1.0 - over.w);
            *pixel = Color::from_vec4((sum.truncate() / sum.w.max(1e-6)).extend(sum.w)).0;
        }
    }

    pub(crate) fn fill_rect(&mut self, corner: IVec2, size: IVec2, color: Color) {
        let low = corner.max(IVec2::ZERO);
        let high = (corner + size).min(self.size.as_ivec2());
        for y in low.y..high.y {
            for x in low.x..high.x {
                self.blend(IVec2::new(x, y), color);
            }
        }
    }

    /// A line one pixel wide, between points that may lie far outside the picture.
    pub(crate) fn draw_line(&mut self, [from, to]: [DVec2; 2], color: Color) {
        let Some([enter, leave]) = clip_to_rect([from, to], DVec2::ZERO, self.size.as_dvec2())
        else {
            return;
        };
        let start = from.lerp(to, enter);
        let end = from.lerp(to, leave);
        let steps = (end - start).abs().max_element().ceil().max(1.0);
        for step in 0..steps as u32 {
            self.blend(
                start.lerp(end, f64::from(step) / steps).floor().as_ivec2(),
                color,
            );
        }
    }

    pub(crate) fn paste(&mut self, corner: UVec2, other: &Picture) {
        for y in 0..other.size.y {
            for x in 0..other.size.x {
                let at = UVec2::new(x, y);
                self.blend((corner + at).as_ivec2(), Color(other.pixel(at)));
            }
        }
    }
}

/// The part of a segment that is inside a rectangle, as fractions of it (Liang and Barsky, 1984).
pub fn clip_to_rect([from, to]: [DVec2; 2], low: DVec2, high: DVec2) -> Option<[f64; 2]> {
    let margins = |point: DVec2| {
        [
            point.x - low.x,
            point.y - low.y,
            high.x - point.x,
            high.y - point.y,
        ]
    };
    clip_segment(margins(from), margins(to))
}

/// The part of a segment on which several linear functions are all positive, given their values at
/// its two ends.
pub fn clip_segment<const N: usize>(at_start: [f64; N], at_end: [f64; N]) -> Option<[f64; 2]> {
    let mut enter = 0.0f64;
    let mut leave = 1.0f64;
    for (start, end) in at_start.into_iter().zip(at_end) {
        match (start >= 0.0, end >= 0.0) {
            (true, true) => {}
            (false, false) => return None,
            (false, true) => enter = enter.max(start / (start - end)),
            (true, false) => leave = leave.min(start / (start - end)),
        }
    }
    (enter <= leave).then_some([enter, leave])
}
