//! The triangle setup for eight small triangles at once, one to a lane. `triangle.rs` explains the steps, and takes
//! them in the same order for one triangle, so the two agree to the bit.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f64x8, i32x8, i64x8, u32x8};

use super::screen::{DEPTH_SLACK, Rect, SUBPIXEL_BITS, SUBPIXELS, Screen};
use super::triangle::SLIVER_RATIO;

pub const LANES: usize = 8;

/// A triangle is small if its bounding box fits a square of this many pixels a side. Within that square its edge
/// functions fit 32 bits, and so does a coverage mask with a bit for each pixel.
pub const SMALL: i32 = 5;

/// An x and a y in each lane.
pub type Points<S> = [i32x8<S>; 2];

pub struct TriangleLanes<S: Simd> {
    /// The top left pixel of each triangle's square.
    pub origin: Points<S>,
    /// Twice the signed area, in square subpixels. It is positive if the corners are clockwise on the picture.
    pub area: i32x8<S>,
    /// The corners, in subpixels from the centre of the pixel `origin`.
    corners: [Points<S>; 3],
}

impl<S: Simd> TriangleLanes<S> {
    /// Sets up triangles from corners in subpixels. A square that would start left of or above `region` is moved to
    /// start at its edge.
    #[inline(always)]
    pub fn new([a, b, c]: [Points<S>; 3], region: Rect) -> Self {
        let x = first_pixel(a[0].min(b[0]).min(c[0])).max(region.low.x);
        let y = first_pixel(a[1].min(b[1]).min(c[1])).max(region.low.y);
        let centre = [x << SUBPIXEL_BITS, y << SUBPIXEL_BITS];
        Self {
            origin: [x, y],
            area: perp_dot(minus(b, a), minus(c, a)),
            corners: [minus(a, centre), minus(b, centre), minus(c, centre)],
        }
    }

    /// The coverage mask: a bit for each pixel of the square, row by row, set if the pixel is covered and in `region`.
    #[inline(always)]
    pub fn coverage(&self, region: Rect) -> u32x8<S> {
        let [a, b, c] = self.corners;
        let mut edges = [self.edge(a, b), self.edge(b, c), self.edge(c, a)];
        let mut missed = u32x8::splat(self.area.simd, 0);
        for _ in 0..SMALL {
            let mut at_ab = edges[0].at_row_start;
            let mut at_bc = edges[1].at_row_start;
            let mut at_ca = edges[2].at_row_start;
            for _ in 0..SMALL {
                // The sign bit says whether any of the three is negative. It is shifted into `missed` from the top.
                let sides: u32x8<S> = (at_ab | at_bc | at_ca).bitcast();
                missed = (missed >> 1) | (sides & (1 << 31));
                at_ab += edges[0].step_x;
                at_bc += edges[1].step_x;
                at_ca += edges[2].step_x;
            }
            for edge in &mut edges {
                edge.at_row_start += edge.step_y;
            }
        }
        let unused_bits = (32 - SMALL * SMALL) as u32;
        (!missed >> unused_bits) & self.pixels_within(region)
    }

    #[inline(always)]
    fn pixels_within(&self, region: Rect) -> u32x8<S> {
        let one = i32x8::splat(self.area.simd, 1);
        let columns = (-self.origin[0] + region.high.x).min(SMALL).max(0);
        let rows = (-self.origin[1] + region.high.y).min(SMALL).max(0);
        let of_one_row = (one << columns) - 1;
        let mut of_every_row = of_one_row;
        for _ in 1..SMALL {
            of_every_row = (of_every_row << SMALL as u32) | of_one_row;
        }
        let whole_rows = (one << (rows * SMALL)) - 1;
        (of_every_row & whole_rows).bitcast()
    }

    #[inline(always)]
    fn edge(&self, from: Points<S>, to: Points<S>) -> Edge<S> {
        // Running each edge backwards makes a triangle clockwise, as swapping two corners would.
        let [x, y] = minus(to, from);
        let is_clockwise = self.area.simd_gt(0);
        let x = is_clockwise.select(x, -x);
        let y = is_clockwise.select(y, -y);
        let is_top_or_left = y.simd_lt(0) | (y.simd_eq(0) & x.simd_gt(0));
        let at_origin = perp_dot(from, [x, y]);
        Edge {
            at_row_start: is_top_or_left.select(at_origin, at_origin - 1),
            step_x: -y << SUBPIXEL_BITS,
            step_y: x << SUBPIXEL_BITS,
        }
    }

    /// The key at `origin`, without the triangle's index, and its change per pixel in x and in y.
    ///
    /// Swapping two corners would change the sign of the area and of all that is divided by it. So the corners need not
    /// be clockwise here.
    #[inline(always)]
    pub fn keys(&self, screen: &Screen, nearness: [f32x8<S>; 3]) -> [i64x8<S>; 3] {
        let simd = self.area.simd;
        let [a, b, c] = self.corners;
        let to_b = minus(b, a);
        let to_c = minus(c, a);
        let squares = length_squared(to_b) + length_squared(to_c);
        let is_sliver = (squares >> SLIVER_RATIO.ilog2()).simd_gt(self.area.abs());
        // Dividing by infinity leaves a sliver no slope.
        let divisor = is_sliver.select(f32x8::splat(simd, f32::INFINITY), self.area.to_float());
        let scale = f64x8::splat(simd, -screen.depth_range) / widen_to_f64(divisor);
        let at_a = widen_to_f64(nearness[0]);
        let rise_b = widen_to_f64(nearness[1]) - at_a;
        let rise_c = widen_to_f64(nearness[2]) - at_a;
        let slope_x = (rise_b * ints_to_f64(to_c[1]) - rise_c * ints_to_f64(to_b[1])) * scale;
        let slope_y = (rise_c * ints_to_f64(to_b[0]) - rise_b * ints_to_f64(to_c[0])) * scale;

        let anchor_x = widen_to_i64(a[0] >> SUBPIXEL_BITS);
        let anchor_y = widen_to_i64(a[1] >> SUBPIXEL_BITS);
        let past_anchor_x = ints_to_f64(a[0] & (SUBPIXELS - 1));
        let past_anchor_y = ints_to_f64(a[1] & (SUBPIXELS - 1));
        let depth_at_a = (f64x8::splat(simd, 1.0) - at_a) * screen.depth_range + DEPTH_SLACK as f64;
        let depth = depth_at_a - slope_x * past_anchor_x - slope_y * past_anchor_y;
        let step_x = to_key(screen, slope_x * f64::from(SUBPIXELS));
        let step_y = to_key(screen, slope_y * f64::from(SUBPIXELS));
        let at_origin = to_key(screen, depth) - step_x * anchor_x - step_y * anchor_y;
        [at_origin, step_x, step_y]
    }
}

/// An edge function, which is not negative on the triangle's side.
struct Edge<S: Simd> {
    at_row_start: i32x8<S>,
    step_x: i32x8<S>,
    step_y: i32x8<S>,
}

#[inline(always)]
fn first_pixel<S: Simd>(positions: i32x8<S>) -> i32x8<S> {
    (positions + (SUBPIXELS - 1)) >> SUBPIXEL_BITS
}

#[inline(always)]
fn to_key<S: Simd>(screen: &Screen, depth: f64x8<S>) -> i64x8<S> {
    depth.to_int::<i64x8<S>>() << screen.index_bits
}

#[inline(always)]
fn minus<S: Simd>(a: Points<S>, b: Points<S>) -> Points<S> {
    [a[0] - b[0], a[1] - b[1]]
}

#[inline(always)]
fn perp_dot<S: Simd>(a: Points<S>, b: Points<S>) -> i32x8<S> {
    a[0] * b[1] - a[1] * b[0]
}

#[inline(always)]
fn length_squared<S: Simd>([x, y]: Points<S>) -> i32x8<S> {
    x * x + y * y
}

/// Converts integers to `f64` by way of `f32`, which is exact up to 24 bits.
#[inline(always)]
fn ints_to_f64<S: Simd>(values: i32x8<S>) -> f64x8<S> {
    widen_to_f64(values.to_float())
}

#[inline(always)]
fn widen_to_f64<S: Simd>(values: f32x8<S>) -> f64x8<S> {
    let (low, high) = values.widen();
    low.combine(high)
}

#[inline(always)]
fn widen_to_i64<S: Simd>(values: i32x8<S>) -> i64x8<S> {
    let (low, high) = values.widen();
    low.combine(high)
}
