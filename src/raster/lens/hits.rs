//! Testing one triangle against a tile's rays, eight at a time.
//!
//! The test is watertight (Woop, Benthin and Wald, "Watertight Ray/Triangle Intersection", 2013). The corners are
//! sheared so that the ray becomes the w axis, and each edge's function is then the cross product of its ends. Two
//! triangles that share an edge get the very same number for it with opposite signs, so no ray slips between them. And
//! nothing is divided by w, so a triangle that reaches behind the eye needs no clipping.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, mask32x8, u32x8};
use glam::{IVec2, UVec2};

use super::grid::RayTile;
use crate::base::bits::set_bits;
use crate::raster::frame::Frame;
use crate::raster::setup::screen::{Key, Screen};
use crate::raster::tiling::tile::{LANES, TILE};

/// The side of a block of cells that shares one bound for occlusion culling.
const BLOCK: i32 = 8;
const BLOCKS: i32 = TILE as i32 / BLOCK;

/// Which hits a ray keeps.
#[derive(Clone, Copy, PartialEq)]
pub enum Keeps {
    /// The nearest on an opaque triangle. Those on see-through triangles in front of that become fragments.
    Nearest,
    /// All become fragments, even at a hole in a cut-out.
    All,
}

/// A triangle's hit at one pixel.
#[derive(Clone, Copy)]
pub struct Fragment {
    pub pixel: UVec2,
    pub key: Key,
}

/// A triangle on a face.
pub struct FaceTriangle {
    /// The corners in face space.
    pub corners: [[f32; 3]; 3],
    /// The first and the last cell of its bounding box, counted from the tile's corner.
    pub low: IVec2,
    pub high: IVec2,
    /// The triangle's index in the scene.
    pub index: u32,
    /// Whether the triangle is drawn if its area on the face is positive, and if that is negative.
    pub sides: [bool; 2],
}

#[derive(Default)]
pub struct TileHits {
    /// The depth and the triangle of each ray's nearest hit.
    depths: Vec<f32>,
    triangles: Vec<u32>,
    pub fragments: Vec<Fragment>,
    pub is_touched: bool,
    /// For each block, a w beyond which nothing is seen; and a bit for each block where that could now be lower.
    farthest: Vec<f32>,
    stale_blocks: u64,
}

/// A bit for each block that holds a cell from `low` to `high`.
#[inline(always)]
fn blocks_over(low: IVec2, high: IVec2) -> u64 {
    let [low, high] = [low, high].map(|cell| cell.as_uvec2() / BLOCK as u32);
    let columns = (2 << high.x) - (1 << low.x);
    let rows = (u64::MAX >> (56 - 8 * high.y)) & (u64::MAX << (8 * low.y));
    (columns * 0x0101_0101_0101_0101) & rows
}

/// The depths at which eight rays from `first` on meet a triangle, and which of them do so between the clip planes.
#[inline(always)]
fn intersect<S: Simd>(
    simd: S,
    tile: &RayTile,
    first: usize,
    triangle: &FaceTriangle,
    [near, far]: [f32; 2],
) -> (f32x8<S>, mask32x8<S>) {
    let x = f32x8::from_slice(simd, &tile.x[first..first + LANES]);
    let y = f32x8::from_slice(simd, &tile.y[first..first + LANES]);
    let [[ax, ay, aw], [bx, by, bw], [cx, cy, cw]] = triangle.corners;
    let [ax, bx, cx] = [x * aw - ax, x * bw - bx, x * cw - cx];
    let [ay, by, cy] = [y * aw - ay, y * bw - by, y * cw - cy];
    let of_a = bx * cy - by * cx;
    let of_b = cx * ay - cy * ax;
    let of_c = ax * by - ay * bx;
    let [draws_positive, draws_negative] = triangle.sides;
    let is_positive = of_a
        .min(of_b)
        .min(of_c)
        .simd_ge(if draws_positive { 0.0 } else { f32::NAN });
    let is_negative = of_a
        .max(of_b)
        .max(of_c)
        .simd_le(if draws_negative { 0.0 } else { f32::NAN });

    let w = (of_b * (bw - aw) + of_c * (cw - aw)) / (of_a + of_b + of_c) + aw;
    let depth = w * f32x8::from_slice(simd, &tile.depths_per_w[first..first + LANES]);
    (
        depth,
        (is_positive | is_negative) & depth.simd_ge(near) & depth.simd_le(far),
    )
}

impl TileHits {
    pub fn clear(&mut self, tile: &RayTile) {
        self.fragments.clear();
        if !self.is_touched && self.depths.len() == tile.x.len() {
            return;
        }
        self.depths.clear();
        self.depths.resize(tile.x.len(), f32::INFINITY);
        self.triangles.clear();
        self.triangles.resize(tile.x.len(), Frame::NO_TRIANGLE);
        self.farthest = vec![f32::INFINITY; (BLOCKS * BLOCKS) as usize];
        self.stale_blocks = 0;
        self.is_touched = false;
    }

    /// The depth and the triangle of a ray's nearest hit.
    #[inline(always)]
    pub fn nearest(&self, ray: usize) -> Option<(f32, u32)> {
        let triangle = self.triangles[ray];
        (triangle != Frame::NO_TRIANGLE).then(|| (self.depths[ray], triangle))
    }

    /// Draws a triangle with a depth test. In a tie the lower index wins. A vector may run past the end of a span, and
    /// that does no harm: the rays there miss.
    #[inline(always)]
    pub fn draw<S: Simd>(
        &mut self,
        simd: S,
        tile: &RayTile,
        triangle: &FaceTriangle,
        clip: [f32; 2],
    ) {
        let index = u32x8::splat(simd, triangle.index);
        for row in triangle.low.y..triangle.high.y + 1 {
            let mut span = tile.span(row, triangle.low.x, triangle.high.x);
            while span.start < span.end {
                let first = span.start;
                span.start += LANES;
                let (depth, is_hit) = intersect(simd, tile, first, triangle, clip);
                if !is_hit.any_true() {
                    continue;
                }
                let depths = &mut self.depths[first..first + LANES];
                let triangles = &mut self.triangles[first..first + LANES];
                let old_depth = f32x8::from_slice(simd, depths);
                let old_index = u32x8::from_slice(simd, triangles);
                let is_nearer = depth.simd_lt(old_depth)
                    | (depth.simd_eq(old_depth) & index.simd_lt(old_index));
                let wins = is_hit & is_nearer;
                wins.select(depth, old_depth).store_slice(depths);
                wins.select(index, old_index).store_slice(triangles);
            }
        }
    }

    /// Keeps each of a triangle's hits as a fragment.
    #[inline(always)]
    pub fn add_fragments<S: Simd>(
        &mut self,
        simd: S,
        tile: &RayTile,
        triangle: &FaceTriangle,
        screen: &Screen,
    ) {
        for row in triangle.low.y..triangle.high.y + 1 {
            let span = tile.span(row, triangle.low.x, triangle.high.x);
            for first in span.clone().step_by(LANES) {
                let (depths, is_hit) =
                    intersect(simd, tile, first, triangle, screen.clip_distances());
                let depths = depths.to_array();
                for lane in set_bits(is_hit.to_bitmask()).filter(|lane| first + lane < span.end) {
                    self.fragments.push(Fragment {
                        pixel: tile.pixels[first + lane].as_uvec2(),
                        key: screen.key_of(depths[lane], triangle.index),
                    });
                }
            }
        }
    }

    /// Notes that triangles have been drawn in the cells from `low` to `high`.
    #[inline(always)]
    pub fn touch(&mut self, low: IVec2, high: IVec2) {
        self.is_touched = true;
        self.stale_blocks |= blocks_over(low, high);
    }

    /// Whether every ray in the cells from `low` to `high` has a hit whose w is below `nearest`.
    #[inline(always)]
    pub fn hides(&mut self, tile: &RayTile, low: IVec2, high: IVec2, nearest: f32) -> bool {
        for block in set_bits(blocks_over(low, high)) {
            if self.farthest[block] >= nearest && self.stale_blocks & (1 << block) != 0 {
                self.stale_blocks &= !(1 << block);
                self.farthest[block] = self.farthest_in(tile, block as i32);
            }
            if self.farthest[block] >= nearest {
                return false;
            }
        }
        true
    }

    #[inline(always)]
    fn farthest_in(&self, tile: &RayTile, block: i32) -> f32 {
        let corner = IVec2::new(block % BLOCKS, block / BLOCKS) * BLOCK;
        let mut farthest = 0.0;
        for row in corner.y..corner.y + BLOCK {
            let span = tile.span(row, corner.x, corner.x + BLOCK - 1);
            for (depth, depth_per_w) in self.depths[span.clone()]
                .iter()
                .zip(&tile.depths_per_w[span])
            {
                if *depth > farthest * depth_per_w {
                    farthest = depth / depth_per_w;
                }
            }
            if farthest == f32::INFINITY {
                break;
            }
        }
        farthest
    }
}
