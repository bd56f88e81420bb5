//! The simple hierarchical z-buffer (Greene, Kass and Miller, "Hierarchical Z-Buffer Visibility",
//! 1993). A triangle whose nearest corner lies behind everything already drawn in its bounding box
//! is skipped. That pays only if near things are drawn first, so the clusters are sorted.

use fearless_simd::Simd;

use super::pyramid::Pyramid;
use crate::raster::culled::Fate;
use crate::raster::setup::batch::{Batch, Painter};
use crate::raster::setup::lanes::SMALL;
use crate::raster::setup::screen::{Key, Rect, Screen};
use crate::raster::setup::triangle::Triangle;
use crate::raster::tiling::bins::{BinEntry, ProjectedScene, sort_near_first};
use crate::raster::tiling::tile::Tile;

#[inline(always)]
pub fn draw<S: Simd>(
    simd: S,
    projected: ProjectedScene,
    batch: &mut Batch,
    clusters: &mut [BinEntry],
    tile: &mut Tile,
) {
    sort_near_first(clusters);
    let region = tile.rect;
    let mut buffer = HierarchicalBuffer::new(projected.screen, tile, 0);
    projected.draw_clusters(simd, batch, clusters, region, &mut buffer);
}

/// A tile with its depth pyramid.
pub struct HierarchicalBuffer<'a> {
    screen: &'a Screen,
    tile: &'a mut Tile,
    pyramid: Pyramid,
    /// A triangle with no more pixels than this in its bounding box is drawn without an occlusion test.
    untested_pixels: i32,
}

impl<'a> HierarchicalBuffer<'a> {
    #[inline(always)]
    pub fn new(screen: &'a Screen, tile: &'a mut Tile, untested_pixels: i32) -> Self {
        Self {
            screen,
            tile,
            pyramid: Pyramid::default(),
            untested_pixels,
        }
    }

    #[inline(always)]
    pub fn hides<S: Simd>(&mut self, simd: S, rect: Rect, least: Key) -> bool {
        self.pyramid.hides(simd, self.tile, rect, least)
    }
}

impl<S: Simd> Painter<S> for HierarchicalBuffer<'_> {
    #[inline(always)]
    fn paint(&mut self, simd: S, triangle: &Triangle) -> Fate {
        let is_worth_a_test = triangle.rect.size().element_product() > self.untested_pixels;
        if is_worth_a_test && self.hides(simd, triangle.rect, triangle.least_key(self.screen)) {
            return Fate::Occluded;
        }
        self.tile.draw(simd, self.screen, triangle);
        Fate::Drawn
    }

    #[inline(always)]
    fn tile_for_small_triangles(&mut self) -> Option<&mut Tile> {
        (self.untested_pixels >= SMALL * SMALL).then_some(self.tile)
    }
}
