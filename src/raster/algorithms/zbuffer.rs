//! The plain z-buffer (Catmull, 1974): every triangle, every pixel of its bounding box, keep the
//! nearest. It uses no tiles, clusters or SIMD, and is the oracle for the algorithms that do.

use std::sync::atomic::{AtomicI64, AtomicU32, Ordering::Relaxed};

use glam::IVec2;
use rayon::prelude::*;

use crate::Scene;
use crate::raster::culled::{Culled, Fate};
use crate::raster::setup::clip;
use crate::raster::setup::screen::{EMPTY, Key, Projector, Screen};
use crate::raster::setup::triangle::Triangle;
use crate::raster::tiling::tile::Tile;

#[derive(Default)]
pub struct ZBuffer {
    keys: Vec<AtomicI64>,
}

impl ZBuffer {
    pub fn draw(
        &mut self,
        scene: &Scene,
        screen: &Screen,
        projectors: &[Projector],
        tiles: &mut [Tile],
    ) -> Culled {
        let pixel_count = screen.view.size.element_product() as usize;
        self.keys.resize_with(pixel_count, || AtomicI64::new(EMPTY));
        let culled = each_fragment(scene, screen, projectors, |pixel, key| {
            self.keys[pixel].fetch_min(key, Relaxed);
        });

        let width = screen.view.size.x as usize;
        tiles
            .par_iter_mut()
            .for_each(|tile| self.move_into(tile, width));
        culled
    }

    /// Moves the keys of a tile's pixels into the tile, for the shading pass, and clears them in the buffer.
    fn move_into(&self, tile: &mut Tile, width: usize) {
        let rect = tile.rect;
        for y in rect.low.y..rect.high.y {
            let row = &self.keys[y as usize * width..];
            let drawn = &row[rect.low.x as usize..rect.high.x as usize];
            let keys = tile.row_mut((y - rect.low.y) as usize);
            for (key, drawn) in keys.iter_mut().zip(drawn) {
                *key = drawn.load(Relaxed);
                drawn.store(EMPTY, Relaxed);
            }
        }
    }
}

/// How many triangles cover each pixel.
pub fn count_layers(scene: &Scene, screen: &Screen, projectors: &[Projector]) -> Vec<u32> {
    let layers: Vec<AtomicU32> = bytemuck::zeroed_vec(screen.view.size.element_product() as usize);
    each_fragment(scene, screen, projectors, |pixel, _| {
        layers[pixel].fetch_add(1, Relaxed);
    });
    layers.into_iter().map(AtomicU32::into_inner).collect()
}

/// Calls `fragment` with the index and the key of each pixel that each triangle covers.
fn each_fragment(
    scene: &Scene,
    screen: &Screen,
    projectors: &[Projector],
    fragment: impl Fn(usize, Key) + Sync,
) -> Culled {
    let width = screen.view.size.x as usize;
    let rasterize = |triangle: &Triangle| {
        let edges = triangle.edges();
        let keys = triangle.keys(screen);
        for y in triangle.rect.low.y..triangle.rect.high.y {
            for x in triangle.rect.low.x..triangle.rect.high.x {
                let pixel = IVec2::new(x, y);
                if edges.iter().all(|edge| edge.at(pixel) >= 0) {
                    fragment(y as usize * width + x as usize, keys.at(pixel));
                }
            }
        }
        Fate::Drawn
    };
    let region = screen.rect();
    let instances = scene.instances.par_iter().zip(projectors);
    let fates = instances.flat_map(|(instance, projector)| {
        let mesh = scene.mesh_of(instance);
        let space = mesh.local_space();
        (0..mesh.triangles.len()).into_par_iter().map(move |index| {
            let corners = mesh.corners(index).map(|corner| space.point(corner));
            clip::set_up(screen, projector, corners, index as u32, region, rasterize)
        })
    });
    let count = |mut culled: Culled, fate| {
        culled.count(fate, 1);
        culled
    };
    fates
        .fold(Culled::default, count)
        .reduce(Culled::default, Culled::plus)
}
