//! The triangle setup in SIMD: a cluster's vertices are projected sixteen at a time, and then the bounding boxes of all
//! 64 of its triangles are found at once, as bytes. Most triangles of a dense mesh are culled here, because they lie
//! between pixel centres. `screen::snap` and `Triangle::bound` are the scalar versions.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask8x64, u8x64, u32x16};
use glam::IVec2;

use super::clip;
use super::lanes::SMALL;
use super::screen::{
    GUARD_BAND, Projector, ROUNDER, Rect, SUBPIXEL_BITS, SUBPIXELS, Screen, ScreenVertex,
};
use super::small::SmallTriangles;
use super::triangle::Triangle;
use crate::base::bits::{low_bits, set_bits};
use crate::raster::culled::Fate;
use crate::raster::hierarchy::cluster::{CAPACITY, Cluster};
use crate::raster::tiling::ledger::Fates;
use crate::raster::tiling::tile::Tile;

const LANES: usize = 16;

/// Bounding boxes are clamped this many pixels beyond the region, so that the tip of a large triangle is not taken for
/// a small triangle.
const MARGIN: u8 = SMALL as u8 + 1;

/// What an algorithm does with each triangle that comes out of the setup.
pub trait Painter<S: Simd> {
    fn paint(&mut self, simd: S, triangle: &Triangle) -> Fate;

    /// The tile that small triangles may be drawn into directly, bypassing [`Self::paint`]. With `None`, every triangle
    /// is painted.
    #[inline(always)]
    fn tile_for_small_triangles(&mut self) -> Option<&mut Tile> {
        None
    }
}

/// Working memory for the setup of one cluster.
pub struct Batch {
    vertices: ScreenVertices,
    small: SmallTriangles,
}

/// A cluster's vertices, projected and snapped.
#[derive(Zeroable)]
#[repr(C, align(64))]
struct ScreenVertices {
    /// Positions in subpixels, indexed by axis and then vertex.
    positions: [[i32; CAPACITY]; 2],
    nearness: [f32; CAPACITY],
}

impl Default for Batch {
    fn default() -> Self {
        Self {
            vertices: Zeroable::zeroed(),
            small: Zeroable::zeroed(),
        }
    }
}

impl Batch {
    /// Sets up a cluster, hands `painter` the triangles that may show in `region`, and returns the triangles' fates.
    /// `region` must be under 240 pixels a side.
    #[inline(always)]
    pub fn draw<S: Simd>(
        &mut self,
        simd: S,
        screen: &Screen,
        projector: &Projector,
        cluster: &Cluster,
        region: Rect,
        painter: &mut impl Painter<S>,
    ) -> Fates {
        let beyond = self.vertices.project(simd, screen, projector, cluster);
        let present = low_bits(cluster.triangle_count.into());
        let mut to_clip = 0;
        if beyond != 0 {
            let is_beyond = mask8x64::from_bitmask(simd, beyond);
            let flags = is_beyond.select(u8x64::splat(simd, 1), u8x64::splat(simd, 0));
            let [_, highest_flag] = min_max_of_corners(simd, cluster, flags);
            to_clip = present & highest_flag.simd_eq(1).to_bitmask();
        }

        let columns = self.vertices.bound(simd, cluster, region, 0);
        let rows = self.vertices.bound(simd, cluster, region, 1);
        let inside = present & !to_clip & columns.inside & rows.inside;
        let mut sampled = inside & columns.sampled & rows.sampled;
        let mut fates = Fates::between_pixels(inside);
        let small = sampled & columns.small & rows.small;
        if small != 0
            && let Some(tile) = painter.tile_for_small_triangles()
        {
            self.small
                .fill(cluster, small, |vertex| self.vertices.corner(vertex));
            self.small.draw(simd, screen, projector, tile, &mut fates);
            sampled &= !small;
        }
        for triangle in set_bits(sampled) {
            let [a, b, c] = &cluster.corners;
            let corners = [
                self.vertices.corner(a[triangle]),
                self.vertices.corner(b[triangle]),
                self.vertices.corner(c[triangle]),
            ];
            let low = IVec2::new(columns.low[triangle].into(), rows.low[triangle].into());
            let high = IVec2::new(columns.high[triangle].into(), rows.high[triangle].into());
            let rect = Rect {
                low: region.low + low,
                high: region.low + high,
            };
            let fate = match Triangle::new(corners, rect, cluster.triangles[triangle], projector) {
                Ok(triangle) => painter.paint(simd, &triangle),
                Err(fate) => fate,
            };
            fates.note(triangle, fate);
        }
        for triangle in set_bits(to_clip) {
            let fate = clip::set_up(
                screen,
                projector,
                cluster.corners_of(triangle),
                cluster.triangles[triangle],
                region,
                #[inline(always)]
                |piece| painter.paint(simd, piece),
            );
            fates.note(triangle, fate);
        }
        fates
    }
}

impl ScreenVertices {
    /// Projects and snaps the cluster's vertices. Returns a mask of those beyond the clip planes or the guard band.
    #[inline(always)]
    fn project<S: Simd>(
        &mut self,
        simd: S,
        screen: &Screen,
        projector: &Projector,
        cluster: &Cluster,
    ) -> u64 {
        let mut beyond = 0;
        let groups = usize::from(cluster.vertex_count).div_ceil(LANES);
        for group in 0..groups.min(CAPACITY / LANES) {
            let lanes = group * LANES..(group + 1) * LANES;
            let [x, y, z] = &cluster.positions;
            let local = [
                f32x16::from_slice(simd, &x[lanes.clone()]),
                f32x16::from_slice(simd, &y[lanes.clone()]),
                f32x16::from_slice(simd, &z[lanes.clone()]),
            ];
            let [x, y, z, w] = projector.rows;
            let [x, y, z, w] = [dot(local, x), dot(local, y), dot(local, z), dot(local, w)];
            let is_inside = z.simd_le(w)
                & z.simd_ge(w * screen.far_nearness)
                & x.abs().max(y.abs()).simd_lt(w * GUARD_BAND);
            beyond |= (!is_inside).to_bitmask() << lanes.start;

            let reciprocal = f32x16::splat(simd, 1.0) / w;
            for (axis, value) in [(0, x), (1, y)] {
                let rounded: i32x16<S> = (value * reciprocal + ROUNDER).bitcast();
                let position = rounded + (screen.middle[axis] - ROUNDER.to_bits() as i32);
                position.store_slice(&mut self.positions[axis][lanes.clone()]);
            }
            (z * reciprocal).store_slice(&mut self.nearness[lanes]);
        }
        beyond
    }

    #[inline(always)]
    fn bound<S: Simd>(&self, simd: S, cluster: &Cluster, region: Rect, axis: usize) -> Extent<S> {
        // Each vertex's first pixel, counted from the start of the margin so that it fits a byte.
        let size = region.size()[axis];
        let mut pixels = [u32x16::splat(simd, 0); CAPACITY / LANES];
        let (groups, _) = self.positions[axis].as_chunks::<LANES>();
        for (pixels, positions) in pixels.iter_mut().zip(groups) {
            let positions = i32x16::load_array_ref(simd, positions);
            let in_picture = (positions + (SUBPIXELS - 1)) >> SUBPIXEL_BITS;
            let in_region = in_picture - (region.low[axis] - i32::from(MARGIN));
            *pixels = in_region.max(0).min(size + 2 * i32::from(MARGIN)).bitcast();
        }
        let first_half = pixels[0].narrow(pixels[1]);
        let second_half = pixels[2].narrow(pixels[3]);
        let [low, high] = min_max_of_corners(simd, cluster, first_half.narrow(second_half));
        let end = size as u8 + MARGIN;
        let inside = (high.simd_ge(MARGIN) & low.simd_le(end)).to_bitmask();
        let small = (high - low).simd_le(SMALL as u8).to_bitmask();
        let low = low.max(MARGIN).min(end) - MARGIN;
        let high = high.max(MARGIN).min(end) - MARGIN;
        Extent {
            low,
            high,
            inside,
            small,
            sampled: low.simd_lt(high).to_bitmask(),
        }
    }

    #[inline(always)]
    fn corner(&self, vertex: u8) -> ScreenVertex {
        let vertex = usize::from(vertex) % CAPACITY;
        ScreenVertex {
            at: IVec2::new(self.positions[0][vertex], self.positions[1][vertex]),
            nearness: self.nearness[vertex],
        }
    }
}

/// The bounding boxes of a cluster's triangles along one axis, in pixels from the start of the region. The masks have a
/// bit for each triangle.
struct Extent<S: Simd> {
    low: u8x64<S>,
    high: u8x64<S>,
    /// The triangles that reach the region.
    inside: u64,
    /// The triangles that are at most [`SMALL`] pixels long.
    small: u64,
    /// The triangles whose extent holds a pixel centre of the region.
    sampled: u64,
}

#[inline(always)]
fn dot<S: Simd>([x, y, z]: [f32x16<S>; 3], row: [f32; 4]) -> f32x16<S> {
    x * row[0] + y * row[1] + z * row[2] + row[3]
}

/// For each triangle, the minimum and the maximum of `by_vertex` over its three corners.
#[inline(always)]
fn min_max_of_corners<S: Simd>(simd: S, cluster: &Cluster, by_vertex: u8x64<S>) -> [u8x64<S>; 2] {
    let a = by_vertex.swizzle_dyn(u8x64::load_array_ref(simd, &cluster.corners[0]));
    let b = by_vertex.swizzle_dyn(u8x64::load_array_ref(simd, &cluster.corners[1]));
    let c = by_vertex.swizzle_dyn(u8x64::load_array_ref(simd, &cluster.corners[2]));
    [a.min(b).min(c), a.max(b).max(c)]
}
