//! Visibility through a lens, with an irregular z-buffer (Johnson, Lee, Burns and Mark, "The Irregular Z-Buffer",
//! 2005).
//!
//! A lens bends a triangle's edges in the picture, so no edge function describes them there. But its rays still meet in
//! one point. So triangles are projected onto a plane, as through a pinhole, and it is the *samples* that move: each
//! pixel's ray meets the plane somewhere, and is filed in a grid by that place. A triangle is tested against the rays
//! in the cells of its bounding box. Every pixel thus gets the hit of its own ray, whatever the lens does.
//!
//! A fisheye's rays spread too far for one plane, and are shared among the faces of a cube.

mod grid;
mod hits;
mod rays;
mod walk;

use fearless_simd::{Level, dispatch};
use glam::{DMat4, UVec2};
use rayon::prelude::*;

use self::hits::TileHits;
pub use self::hits::{Fragment, Keeps};
pub use self::rays::LensRays;
use self::walk::{InstanceOnFace, TileWalk};
use super::hierarchy::tree::Tree;
use super::setup::screen::{Projector, Screen};
use super::tiling::tile::Tile;
use crate::Scene;

/// What a frame is drawn from.
#[derive(Clone, Copy)]
pub struct LensInput<'a> {
    pub level: Level,
    pub scene: &'a Scene,
    pub screen: &'a Screen,
    pub trees: &'a [Tree],
    pub projectors: &'a [Projector],
    pub rays: &'a LensRays,
}

/// What the rays of each of a lens's tiles have hit. The memory is kept from frame to frame.
#[derive(Default)]
pub struct IrregularZBuffer {
    tiles: Vec<TileHits>,
}

impl IrregularZBuffer {
    pub fn draw(&mut self, input: LensInput, keeps: Keeps) {
        let LensInput {
            scene,
            screen,
            rays,
            ..
        } = input;
        let mut instances_by_tile = vec![Vec::new(); rays.tiles.len()];
        for face in &rays.faces {
            let face_from_world =
                DMat4::from_mat3(face.face_from_view) * screen.view.view_from_world;
            let place = |index: usize| {
                let instance = &scene.instances[index];
                let face_from_local =
                    face_from_world * DMat4::from(scene.world_from_local(instance));
                InstanceOnFace::new(
                    input.level,
                    index,
                    face_from_local,
                    &input.trees[instance.mesh],
                    face,
                )
            };
            let indices = (0..scene.instances.len()).into_par_iter().with_min_len(256);
            let mut placed: Vec<_> = indices.filter_map(place).collect();
            placed.sort_by(|(_, a), (_, b)| a.nearest.total_cmp(&b.nearest));
            for (instance, reach) in placed {
                for tile in face.tiles_over(reach.low, reach.high) {
                    instances_by_tile[tile].push(instance);
                }
            }
        }

        self.tiles.resize_with(rays.tiles.len(), TileHits::default);
        let tiles = self
            .tiles
            .par_iter_mut()
            .zip(&rays.tiles)
            .zip(instances_by_tile);
        tiles.with_max_len(1).for_each(|((hits, tile), instances)| {
            hits.clear(tile);
            if tile.pixels.is_empty() {
                return;
            }
            let mut walk = TileWalk::new(input, keeps, tile, hits);
            dispatch!(input.level, simd => walk.draw(simd, &instances));
        });
    }

    /// Replaces the keys of a frame's tiles with those of each pixel's nearest hit.
    pub fn write_keys(&self, screen: &Screen, rays: &LensRays, frame_tiles: &mut [Tile]) {
        let frame_tiles = frame_tiles.par_iter_mut().zip(&rays.tiles_of_frame_tile);
        frame_tiles.with_max_len(2).for_each(|(frame_tile, tiles)| {
            frame_tile.clear();
            if tiles
                .iter()
                .all(|&tile| !self.tiles[tile as usize].is_touched)
            {
                return;
            }
            let [low, high] =
                [frame_tile.rect.low, frame_tile.rect.high].map(|corner| corner.as_uvec2());
            for y in low.y..high.y {
                let slots = rays.slots_in_row(y, low.x..high.x);
                for (key, slot) in frame_tile.row_mut(y as usize).iter_mut().zip(slots) {
                    if let Some(hits) = self.tiles.get(slot.tile as usize)
                        && let Some((depth, triangle)) = hits.nearest(slot.ray as usize)
                    {
                        *key = screen.key_of(depth, triangle);
                    }
                }
            }
        });
    }

    /// The hits that were kept besides the nearest ones.
    pub fn fragments(&self) -> impl Iterator<Item = &Fragment> {
        self.tiles.iter().flat_map(|hits| &hits.fragments)
    }

    /// The number of fragments at each pixel of a picture of this size.
    pub fn count_fragments(&self, size: UVec2) -> Vec<u32> {
        let mut counts = vec![0; size.element_product() as usize];
        for Fragment { pixel, .. } in self.fragments() {
            counts[(pixel.y * size.x + pixel.x) as usize] += 1;
        }
        counts
    }
}
