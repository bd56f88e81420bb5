//! The edge table and the active edges that both scanline algorithms walk (Wylie, Romney, Evans and
//! Erdahl, "Half-Tone Perspective Drawings by Computer", 1967). Each triangle on a row has one pair
//! of active edges, and so one span.

use fearless_simd::Simd;
use glam::IVec2;

use crate::raster::culled::Fate;
use crate::raster::setup::batch::{Batch, Painter};
use crate::raster::setup::screen::{Key, Rect, SUBPIXEL_BITS, SUBPIXELS, Screen, first_pixel};
use crate::raster::setup::triangle::{Plane, Triangle};
use crate::raster::tiling::bins::{BinEntry, ProjectedScene};
use crate::raster::tiling::tile::TILE;

/// The pixels that one triangle covers on one row of a tile, from `left` up to `right`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    /// The triangle's key at the tile's first column, whether or not the span reaches that.
    pub key_at_start: Key,
    pub key_step: Key,
    pub left: u8,
    pub right: u8,
}

impl Span {
    #[inline(always)]
    pub fn key_at(&self, x: usize) -> Key {
        self.key_at_start
            .wrapping_add(self.key_step.wrapping_mul(x as Key))
    }
}

/// Where an edge crosses each row of the tile.
#[derive(Clone, Copy)]
struct ActiveEdge {
    at_first_row: f64,
    step: f64,
}

impl ActiveEdge {
    /// An edge between two points in subpixels. Its true crossing of a row is a multiple of 1 / (256 × height) pixel.
    /// The stored crossing is biased left by half of that, which is far more than the rounding error, so its ceiling is
    /// always exactly the first pixel at or right of the edge.
    #[inline(always)]
    fn new(top: IVec2, bottom: IVec2) -> Self {
        let run = (bottom - top).as_i64vec2();
        let top = top.as_i64vec2();
        let per_height = 1.0 / run.y.max(1) as f64;
        let numerator = (top.x * run.y - top.y * run.x) as f64 - 0.5;
        Self {
            at_first_row: numerator * per_height / f64::from(SUBPIXELS),
            step: run.x as f64 * per_height,
        }
    }

    #[inline(always)]
    fn first_pixel(self, row: f64, width: f64) -> u8 {
        let crossing = (self.at_first_row + self.step * row).ceil();
        // Unlike `clamp`, each of these is one instruction.
        let crossing = if crossing > 0.0 { crossing } else { 0.0 };
        let crossing = if crossing < width { crossing } else { width };
        // Adding 2⁵² leaves the integer in the sum's low bits, which is quicker than a checked conversion.
        let sum = crossing + (1u64 << 52) as f64;
        sum.to_bits() as u8
    }
}

/// A triangle's long edge, from its top to its bottom, and the upper and the lower short edge opposite it.
struct EdgePair {
    long: ActiveEdge,
    short: [ActiveEdge; 2],
    /// The triangle's keys, with the origin at the tile's top left pixel.
    keys: Plane,
    /// The first row of the lower short edge, and the row past the triangle's last.
    turn: u8,
    end: u8,
}

pub struct TileEdgeTable {
    pairs: Vec<EdgePair>,
    /// For each row, the indices in `pairs` of the triangles that start on it: a bucket sort.
    starting: [Vec<u32>; TILE],
    active: Vec<u32>,
    region: Rect,
}

impl Default for TileEdgeTable {
    fn default() -> Self {
        Self {
            pairs: Vec::new(),
            starting: [const { Vec::new() }; TILE],
            active: Vec::new(),
            region: Rect::default(),
        }
    }
}

struct EdgeTableFiller<'a> {
    table: &'a mut TileEdgeTable,
    screen: &'a Screen,
}

impl<S: Simd> Painter<S> for EdgeTableFiller<'_> {
    #[inline(always)]
    fn paint(&mut self, _: S, triangle: &Triangle) -> Fate {
        let origin = self.table.region.low;
        let [a, b, c] = triangle
            .corners
            .map(|corner| corner.at - (origin << SUBPIXEL_BITS));
        let (a, b) = upper_first(a, b);
        let (b, bottom) = upper_first(b, c);
        let (top, middle) = upper_first(a, b);

        let keys = triangle.keys(self.screen);
        let rect = triangle.rect.relative_to(origin);
        self.table.starting[rect.low.y as usize % TILE].push(self.table.pairs.len() as u32);
        self.table.pairs.push(EdgePair {
            long: ActiveEdge::new(top, bottom),
            short: [
                ActiveEdge::new(top, middle),
                ActiveEdge::new(middle, bottom),
            ],
            keys: Plane {
                at_origin: keys.at(origin),
                ..keys
            },
            turn: first_pixel(middle).y.clamp(0, TILE as i32) as u8,
            end: rect.high.y as u8,
        });
        Fate::Drawn
    }
}

#[inline(always)]
fn upper_first(a: IVec2, b: IVec2) -> (IVec2, IVec2) {
    std::hint::select_unpredictable(a.y <= b.y, (a, b), (b, a))
}

impl TileEdgeTable {
    #[inline(always)]
    pub fn fill<S: Simd>(
        &mut self,
        simd: S,
        projected: ProjectedScene,
        batch: &mut Batch,
        clusters: &[BinEntry],
        region: Rect,
    ) {
        self.region = region;
        self.pairs.clear();
        let mut filler = EdgeTableFiller {
            table: self,
            screen: projected.screen,
        };
        projected.draw_clusters(simd, batch, clusters, region, &mut filler);
    }

    /// Finds the spans of the next row, in no order. It must be called for every row of the tile in turn, from the top.
    #[inline(always)]
    pub fn next_row<'a>(&mut self, row: usize, spans: &'a mut Vec<Span>) -> &'a [Span] {
        self.active.append(&mut self.starting[row]);
        if spans.len() < self.active.len() {
            spans.resize(self.active.len(), Span::default());
        }
        let y = row as f64;
        let width = f64::from(self.region.size().x);
        // `spans` and `active` are compacted without a branch, which would be mispredicted half of the time.
        let mut found = 0;
        let mut kept = 0;
        let active = self.active.as_mut_slice();
        let pairs = self.pairs.as_slice();
        let spans = spans.as_mut_slice();
        for place in 0..active.len() {
            let pair = &pairs[active[place] as usize];
            let one = pair.long.first_pixel(y, width);
            let has_turned = row as u8 >= pair.turn;
            let other = pair.short[usize::from(has_turned)].first_pixel(y, width);
            let key_at_start = pair.keys.at(IVec2::new(0, row as i32));
            spans[found] = Span {
                key_at_start,
                key_step: pair.keys.step_x,
                left: one.min(other),
                right: one.max(other),
            };
            found += usize::from(one != other);
            active[kept] = active[place];
            kept += usize::from(row + 1 < usize::from(pair.end));
        }
        self.active.truncate(kept);
        &spans[..found]
    }
}
