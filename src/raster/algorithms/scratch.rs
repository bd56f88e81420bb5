//! What one thread needs to draw a tile with any of the tuned algorithms.

use fearless_simd::Simd;

use super::interval::IntervalSweep;
use super::octree::OctreeWalk;
use super::span::{Span, TileEdgeTable};
use super::{hzb, scanline};
use crate::raster::settings::Algorithm;
use crate::raster::setup::batch::Batch;
use crate::raster::tiling::bins::{BinEntry, ProjectedScene};
use crate::raster::tiling::tile::Tile;

/// One thread's working memory. It is kept from frame to frame, so that drawing allocates nothing once the buffers have
/// grown.
#[derive(Default)]
pub struct ThreadScratch {
    pub batch: Batch,
    pub edges: TileEdgeTable,
    pub spans: Vec<Span>,
    pub sweep: IntervalSweep,
    walk: OctreeWalk,
}

impl ThreadScratch {
    /// Clears the tile and draws it with a tuned algorithm. Each algorithm is compiled as a function of its own, for
    /// each instruction set.
    #[inline(always)]
    pub fn draw_tile<S: Simd>(
        &mut self,
        simd: S,
        algorithm: Algorithm,
        projected: ProjectedScene,
        entries: &mut [BinEntry],
        visible: &mut Vec<BinEntry>,
        tile: &mut Tile,
    ) {
        let Self {
            batch,
            edges,
            spans,
            sweep,
            walk,
        } = self;
        tile.clear();
        match algorithm {
            Algorithm::Octree => simd.vectorize(
                #[inline(always)]
                || walk.draw(simd, projected, batch, entries, visible, tile),
            ),
            Algorithm::Hzb => simd.vectorize(
                #[inline(always)]
                || hzb::draw(simd, projected, batch, entries, tile),
            ),
            Algorithm::Scanline => {
                edges.fill(simd, projected, batch, entries, tile.rect);
                simd.vectorize(
                    #[inline(always)]
                    || scanline::draw(simd, edges, spans, tile),
                );
            }
            Algorithm::Interval => {
                edges.fill(simd, projected, batch, entries, tile.rect);
                simd.vectorize(
                    #[inline(always)]
                    || sweep.draw(edges, spans, tile, &mut ()),
                );
            }
            Algorithm::ZBuffer => unreachable!("it uses no tiles"),
        }
    }
}
