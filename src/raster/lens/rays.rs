//! The ray of every pixel of a picture through a lens. They depend only on the intrinsics and the picture's size, so
//! they are found once for all poses.

use std::ops::Range;
use std::sync::Arc;

use glam::{DVec2, UVec2, Vec2};
use rayon::prelude::*;

use super::grid::{self, Face, RayTile};
use crate::raster::tiling::bins::tile_counts;
use crate::raster::tiling::tile::TILE;
use crate::scene::View;
use crate::scene::calibration::optics::Optics;

pub struct LensRays {
    pub optics: Optics,
    pub size: UVec2,
    /// Each pixel's ray in view space runs along (`right`, `up`, -1). Both are NaN for a pixel without a ray.
    right: Vec<f32>,
    up: Vec<f32>,
    pub(super) faces: Vec<Face>,
    /// The tiles of all faces.
    pub(super) tiles: Vec<RayTile>,
    slots: Vec<Slot>,
    /// For each tile of a frame, the tiles that hold its pixels' rays.
    pub(super) tiles_of_frame_tile: Vec<Vec<u32>>,
}

/// Where a pixel's ray is filed. A pixel without one has no valid tile.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub tile: u32,
    pub ray: u32,
}

impl LensRays {
    /// The bytes that a pixel's ray and its hit take.
    pub const BYTES_A_PIXEL: u64 = 56;

    /// The rays of a view, or `None` if it has no lens. They are the `known` ones if those fit.
    pub fn of(view: &View, known: Option<&Arc<Self>>) -> Option<Arc<Self>> {
        let intrinsics = view.lens?;
        let fitting =
            known.filter(|known| known.optics.intrinsics == intrinsics && known.size == view.size);
        Some(
            fitting
                .cloned()
                .unwrap_or_else(|| Arc::new(Self::new(Optics::new(intrinsics), view.size))),
        )
    }

    fn new(optics: Optics, size: UVec2) -> Self {
        let width = size.x as usize;
        let mut right = vec![f32::NAN; size.element_product() as usize];
        let mut up = right.clone();
        let rows = right.par_chunks_mut(width).zip(up.par_chunks_mut(width));
        rows.enumerate().for_each(|(y, (right, up))| {
            let centres = (0..width).map(|x| DVec2::new(x as f64, y as f64) + 0.5);
            for (x, ray) in optics.rays_to(centres).enumerate() {
                if let Some(slopes) = ray {
                    right[x] = slopes.x as f32;
                    up[x] = -slopes.y as f32;
                }
            }
        });

        let (faces, tiles) = grid::file_rays(&right, &up, size.x);
        let mut slots = vec![
            Slot {
                tile: u32::MAX,
                ray: 0
            };
            right.len()
        ];
        let frame_tiles = tile_counts(size.as_ivec2()).as_uvec2();
        let mut tiles_of_frame_tile = vec![Vec::new(); frame_tiles.element_product() as usize];
        for (tile, own) in (0..).zip(&tiles) {
            for (ray, &pixel) in (0..).zip(&own.pixels) {
                let pixel = pixel.as_uvec2();
                slots[(pixel.y * size.x + pixel.x) as usize] = Slot { tile, ray };
                let frame_tile = pixel / TILE as u32;
                let listed = &mut tiles_of_frame_tile
                    [(frame_tile.y * frame_tiles.x + frame_tile.x) as usize];
                if listed.last() != Some(&tile) {
                    listed.push(tile);
                }
            }
        }
        Self {
            optics,
            size,
            right,
            up,
            faces,
            tiles,
            slots,
            tiles_of_frame_tile,
        }
    }

    pub(super) fn slots_in_row(&self, y: u32, columns: Range<u32>) -> &[Slot] {
        &self.slots[(y * self.size.x + columns.start) as usize..][..columns.len()]
    }

    /// The ray of a pixel, or of the nearest one in the picture.
    #[inline]
    pub fn at(&self, pixel: UVec2) -> Vec2 {
        let pixel = pixel.min(self.size - 1);
        let index = (pixel.y * self.size.x + pixel.x) as usize;
        Vec2::new(self.right[index], self.up[index])
    }
}
