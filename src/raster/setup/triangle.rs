//! The triangle setup that all five algorithms share: which pixels a triangle covers, by edge functions (Pineda, "A
//! Parallel Algorithm for Polygon Rasterization", 1988), and its key at each.
//!
//! A pixel centre exactly on an edge is covered if that is a top or a left edge (the top-left rule).

use glam::{I64Vec2, IVec2};

use super::screen::{
    Key, Projector, Rect, SUBPIXEL_BITS, SUBPIXELS, Screen, ScreenVertex, first_pixel,
};
use crate::raster::culled::Fate;

/// The ratio of length to width beyond which a triangle is a sliver. A sliver gets one depth throughout, as rounding
/// would ruin its slope.
pub const SLIVER_RATIO: i64 = 1 << 20;

/// A linear function of the pixel's coordinates: an edge function, or a triangle's keys. The arithmetic wraps, and is
/// right wherever the true value fits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Plane {
    pub at_origin: i64,
    pub step_x: i64,
    pub step_y: i64,
}

impl Plane {
    #[inline(always)]
    pub fn at(&self, pixel: IVec2) -> i64 {
        let across = self.step_x.wrapping_mul(pixel.x.into());
        let down = self.step_y.wrapping_mul(pixel.y.into());
        self.at_origin.wrapping_add(across).wrapping_add(down)
    }
}

/// A triangle that has an area, and may cover some of the pixels of `rect`.
#[derive(Clone, Copy, Debug)]
pub struct Triangle {
    /// The corners, in clockwise order on the picture.
    pub corners: [ScreenVertex; 3],
    pub rect: Rect,
    /// The triangle's index in the scene.
    pub index: u32,
    /// Twice the area, in square subpixels.
    area: i64,
}

impl Triangle {
    /// The pixels of `region` whose centres are in the corners' bounding box, or the triangle's fate if there are none.
    #[inline(always)]
    pub fn bound(corners: &[ScreenVertex; 3], region: Rect) -> Result<Rect, Fate> {
        let a = first_pixel(corners[0].at);
        let b = first_pixel(corners[1].at);
        let c = first_pixel(corners[2].at);
        let low = a.min(b).min(c);
        let high = a.max(b).max(c);
        let rect = Rect {
            low: low.max(region.low),
            high: high.min(region.high),
        };
        let is_outside = (high.cmplt(region.low) | low.cmpgt(region.high)).any();
        if is_outside {
            Err(Fate::Outside)
        } else if rect.is_empty() {
            Err(Fate::BetweenPixels)
        } else {
            Ok(rect)
        }
    }

    /// Sets up a triangle, or returns its fate if the projector skips it. `triangle` is its index in the mesh.
    #[inline(always)]
    pub fn new(
        [a, b, c]: [ScreenVertex; 3],
        rect: Rect,
        triangle: u32,
        projector: &Projector,
    ) -> Result<Self, Fate> {
        let to_b = (b.at - a.at).as_i64vec2();
        let to_c = (c.at - a.at).as_i64vec2();
        let area = to_b.perp_dot(to_c);
        if let Some(fate) = projector.reason_to_skip(triangle, area) {
            return Err(fate);
        }
        // The corners are put in clockwise order without a branch, which would be mispredicted half of the time.
        let (b, c) = std::hint::select_unpredictable(area > 0, (b, c), (c, b));
        Ok(Self {
            corners: [a, b, c],
            rect,
            index: projector.first_triangle + triangle,
            area: area.abs(),
        })
    }

    /// The three edge functions. A pixel is covered where none of them is negative.
    #[inline(always)]
    pub fn edges(&self) -> [Plane; 3] {
        let [a, b, c] = &self.corners;
        [edge(a.at, b.at), edge(b.at, c.at), edge(c.at, a.at)]
    }

    /// The plane that gives the triangle's key at each pixel.
    ///
    /// Nearness is linear across the picture: a step of (dx, dy) subpixels changes it by
    /// gx·dx + gy·dy. The steps from corner a to the other two give two equations for that gradient,
    ///
    /// ```text
    /// gx·to_b.x + gy·to_b.y = rise_b
    /// gx·to_c.x + gy·to_c.y = rise_c
    /// ```
    ///
    /// Their determinant, to_b.x·to_c.y - to_b.y·to_c.x, is `area`. So by Cramer's rule
    ///
    /// ```text
    /// gx = (rise_b·to_c.y - rise_c·to_b.y) / area
    /// gy = (rise_c·to_b.x - rise_b·to_c.x) / area
    /// ```
    ///
    /// Depth is (1 - nearness)·`depth_range` plus a constant, so its slopes are these times
    /// -`depth_range`. That factor and the division are both in `scale`.
    #[inline(always)]
    pub fn keys(&self, screen: &Screen) -> Plane {
        let [a, b, c] = self.corners;
        let to_b = (b.at - a.at).as_i64vec2();
        let to_c = (c.at - a.at).as_i64vec2();
        let is_sliver = (to_b.length_squared() + to_c.length_squared()) / SLIVER_RATIO > self.area;
        let scale = if is_sliver {
            0.0
        } else {
            -screen.depth_range / self.area as f64
        };
        let rise_b = f64::from(b.nearness) - f64::from(a.nearness);
        let rise_c = f64::from(c.nearness) - f64::from(a.nearness);
        let slope_x = (rise_b * to_c.y as f64 - rise_c * to_b.y as f64) * scale;
        let slope_y = (rise_c * to_b.x as f64 - rise_b * to_c.x as f64) * scale;

        // The plane is anchored at the pixel of the triangle's first corner, so that it is the same in every tile.
        let anchor = a.at >> SUBPIXEL_BITS;
        let past_anchor = (a.at & (SUBPIXELS - 1)).as_dvec2();
        let depth = screen.depth(a.nearness) - slope_x * past_anchor.x - slope_y * past_anchor.y;
        let to_key = |depth: f64| (depth as Key) << screen.index_bits;
        let from_anchor = Plane {
            at_origin: to_key(depth) | Key::from(self.index),
            step_x: to_key(slope_x * f64::from(SUBPIXELS)),
            step_y: to_key(slope_y * f64::from(SUBPIXELS)),
        };
        Plane {
            at_origin: from_anchor.at(-anchor),
            ..from_anchor
        }
    }

    #[inline(always)]
    pub fn least_key(&self, screen: &Screen) -> Key {
        let [a, b, c] = &self.corners;
        screen.least_key(a.nearness.max(b.nearness).max(c.nearness))
    }
}

#[inline(always)]
fn is_top_or_left(run: IVec2) -> bool {
    (run.y < 0) | ((run.y == 0) & (run.x > 0))
}

#[inline(always)]
fn edge(from: IVec2, to: IVec2) -> Plane {
    let I64Vec2 { x: dx, y: dy } = (to - from).as_i64vec2();
    Plane {
        at_origin: dy * i64::from(from.x)
            - dx * i64::from(from.y)
            - i64::from(!is_top_or_left(to - from)),
        step_x: -dy << SUBPIXEL_BITS,
        step_y: dx << SUBPIXEL_BITS,
    }
}
