//! The *footprints* of a node's eight child boxes: the rectangle of pixels that each can reach, and how near it can
//! come. Every bound is widened by the most that rounding could add, so culling by it never changes a pixel.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, mask32x8};
use glam::{IVec2, Vec3, Vec4};

use crate::base::bits::low_bits;
use crate::raster::setup::screen::{Projector, Rect, SUBPIXELS, Screen};

/// How far snapping, and rounding in the sums here, can move a vertex, in subpixels.
const SNAP_MARGIN: f32 = 2.0;

/// The bounding boxes of a node's children in local space: centres and half extents, indexed by axis and then box.
#[derive(Clone, Copy, Default)]
pub struct Boxes {
    centres: [[f32; 8]; 3],
    half_extents: [[f32; 8]; 3],
    pub count: u8,
}

/// The footprints of a node's boxes within a region of the picture. The masks have a bit for each box, and a box that
/// is in neither mask is outside the region.
pub struct Footprints {
    /// The boxes that may cover a pixel centre.
    pub sampled: u64,
    /// The boxes that are in the region but cover no pixel centre.
    pub between_pixels: u64,
    /// An upper bound on the nearness of anything in each box.
    pub nearness: [f32; 8],
    /// `low` and `high` are each box's rectangle of pixels, as in `Rect`, indexed by axis and then box.
    low: [[i32; 8]; 2],
    high: [[i32; 8]; 2],
}

impl Footprints {
    #[inline(always)]
    pub fn rect(&self, child_index: usize) -> Rect {
        Rect {
            low: IVec2::new(self.low[0][child_index], self.low[1][child_index]),
            high: IVec2::new(self.high[0][child_index], self.high[1][child_index]),
        }
    }
}

impl Boxes {
    pub fn new(bounds: impl Iterator<Item = [Vec3; 2]>) -> Self {
        let mut boxes = Self::default();
        for (child_index, [low, high]) in bounds.enumerate() {
            for axis in 0..3 {
                boxes.centres[axis][child_index] = f32::midpoint(low[axis], high[axis]);
                boxes.half_extents[axis][child_index] = (high[axis] - low[axis]) / 2.0;
            }
            boxes.count += 1;
        }
        boxes
    }

    #[cfg(feature = "app")]
    pub fn bounds(&self, child_index: usize) -> crate::Bounds {
        let vector = |[x, y, z]: &[[f32; 8]; 3]| {
            Vec3::new(x[child_index], y[child_index], z[child_index]).as_dvec3()
        };
        let centre = vector(&self.centres);
        let half = vector(&self.half_extents);
        crate::Bounds {
            low: centre - half,
            high: centre + half,
        }
    }

    /// The least and the greatest value that a row of a matrix gives in each box, widened by `margin`.
    #[inline(always)]
    pub fn range_along<S: Simd>(&self, simd: S, row: Vec4, margin: f32) -> [f32x8<S>; 2] {
        let mut middle = f32x8::splat(simd, row.w);
        let mut radius = f32x8::splat(simd, margin);
        for axis in 0..3 {
            middle += f32x8::load_array_ref(simd, &self.centres[axis]) * row[axis];
            radius += f32x8::load_array_ref(simd, &self.half_extents[axis]) * row[axis].abs();
        }
        [middle - radius, middle + radius]
    }

    #[inline(always)]
    pub fn footprints<S: Simd>(
        &self,
        simd: S,
        screen: &Screen,
        projector: &Projector,
        region: Rect,
    ) -> Footprints {
        let lanes = BoxLanes {
            simd,
            centres: load(simd, &self.centres),
            half_extents: load(simd, &self.half_extents),
            projector,
        };
        let zero = f32x8::splat(simd, 0.0);
        let z = lanes.at_centres(2);
        let w = lanes.at_centres(3);
        let z_reach = lanes.reach(2, zero);
        let w_reach = lanes.reach(3, zero);
        let least_w = w - w_reach;
        let most_z = z + z_reach;
        let is_too_near = (z - z_reach).simd_gt(w + w_reach);
        let is_too_far = most_z.simd_lt(least_w * screen.far_nearness);
        let mut outside = is_too_near | is_too_far;

        // A box that reaches the plane of the eye has an unbounded projection.
        let is_bounded = least_w.simd_gt(projector.errors[3]);
        let shrink = least_w.recip();
        let mut footprints = Footprints {
            sampled: 0,
            between_pixels: 0,
            nearness: *is_bounded.select(most_z * shrink, zero + 1.0),
            low: [[0; 8]; 2],
            high: [[0; 8]; 2],
        };
        let mut is_empty = mask32x8::splat(simd, false);
        for axis in 0..2 {
            let first = region.low[axis] as f32;
            let end = region.high[axis] as f32;
            let middle = screen.middle[axis] as f32;
            let along = lanes.at_centres(axis);
            let centre = along / w;
            let radius = lanes.reach(axis, centre) * shrink + SNAP_MARGIN;
            let low = first_pixels(centre - radius + middle);
            let high = first_pixels(centre + radius + middle);
            let low = is_bounded.select(low, zero + first);
            let high = is_bounded.select(high, zero + end);
            outside |= high.simd_lt(first) | low.simd_gt(end);
            if least_w.simd_lt(w_reach).any_true() {
                // This near the eye the projected bounds are loose, so the boxes are also tested against the side
                // planes of the region's frustum.
                let before = zero + ((first - 2.0) * SUBPIXELS as f32 - middle);
                let past = zero + ((end + 1.0) * SUBPIXELS as f32 - middle);
                let is_before = (along - before * w).simd_lt(-lanes.reach(axis, before));
                let is_past = (along - past * w).simd_gt(lanes.reach(axis, past));
                outside |= is_before | is_past;
            }
            // Clamping in this order turns a NaN into the whole region.
            let low = low.max_precise(first).min(end);
            let high = high.min_precise(end).max(first);
            is_empty |= low.simd_ge(high);
            footprints.low[axis] = *low.to_int::<i32x8<S>>();
            footprints.high[axis] = *high.to_int::<i32x8<S>>();
        }
        let inside = !outside.to_bitmask() & low_bits(self.count.into());
        footprints.between_pixels = inside & is_empty.to_bitmask();
        footprints.sampled = inside & !footprints.between_pixels;
        footprints
    }
}

/// The first pixel whose centre is at or past each position.
#[inline(always)]
fn first_pixels<S: Simd>(positions: f32x8<S>) -> f32x8<S> {
    (positions * (1.0 / SUBPIXELS as f32)).ceil()
}

#[inline(always)]
fn load<S: Simd>(simd: S, [x, y, z]: &[[f32; 8]; 3]) -> [f32x8<S>; 3] {
    [
        f32x8::load_array_ref(simd, x),
        f32x8::load_array_ref(simd, y),
        f32x8::load_array_ref(simd, z),
    ]
}

struct BoxLanes<'a, S: Simd> {
    simd: S,
    centres: [f32x8<S>; 3],
    half_extents: [f32x8<S>; 3],
    projector: &'a Projector,
}

impl<S: Simd> BoxLanes<'_, S> {
    /// One clip coordinate of each box's centre. `coordinate` is 0 to 3, for x, y, z and w.
    #[inline(always)]
    fn at_centres(&self, coordinate: usize) -> f32x8<S> {
        let [x, y, z, offset] = self.projector.rows[coordinate];
        self.centres[0] * x + self.centres[1] * y + self.centres[2] * z + offset
    }

    /// A bound on how far `coordinate - slope * w` differs within each box from its value at the centre, rounding
    /// included.
    #[inline(always)]
    fn reach(&self, coordinate: usize, slope: f32x8<S>) -> f32x8<S> {
        let Projector { rows, errors, .. } = self.projector;
        let mut reach = slope.abs() * errors[3] + errors[coordinate];
        for ((own, of_w), half) in rows[coordinate]
            .into_iter()
            .zip(rows[3])
            .zip(self.half_extents)
        {
            reach += (f32x8::splat(self.simd, own) - slope * of_w).abs() * half;
        }
        reach
    }
}
