//! Running one of the four, and what is kept for that from frame to frame.

use super::input::Input;
use super::octree::{self, PlacedNode};
use super::tree::Octree;
use super::{hzb, interval, scanline};
use crate::Scene;
use crate::raster::culled::{Culled, Fate};
use crate::raster::settings::Algorithm;
use crate::raster::setup::screen::{EMPTY, Key};
use crate::raster::tiling::tile::Tile;

#[derive(Default)]
pub struct Originals {
    /// Of each of the scene's triangles, in the last frame.
    pub fates: Vec<Fate>,
    pub(super) picture: Vec<Key>,
    /// For each mesh, once they are needed.
    pub(super) trees: Vec<Octree>,
    pub shown_leaves: Vec<PlacedNode>,
}

impl Originals {
    pub fn prepare(&mut self, algorithm: Algorithm, scene: &Scene) {
        if algorithm == Algorithm::Octree && self.trees.is_empty() {
            self.trees = scene.meshes.iter().map(|mesh| Octree::new(mesh)).collect();
        }
    }

    /// Leaves the keys in `tiles`, for the shading pass.
    pub fn draw(&mut self, algorithm: Algorithm, input: Input, tiles: &mut [Tile]) -> Culled {
        self.begin(input);
        let Self {
            fates,
            picture,
            trees,
            shown_leaves,
        } = self;
        match algorithm {
            Algorithm::Scanline => scanline::draw(input, fates, picture),
            Algorithm::Interval => interval::draw(input, fates, picture, |_, _| {}),
            Algorithm::Hzb => hzb::draw(input, fates, picture),
            Algorithm::Octree => octree::draw(input, trees, shown_leaves, fates, picture),
            Algorithm::ZBuffer => unreachable!("it has one form"),
        }

        for tile in tiles {
            let low = tile.rect.low.as_usizevec2();
            let size = tile.rect.size().as_usizevec2();
            for y in 0..size.y {
                let row = &picture[(low.y + y) * input.width() + low.x..];
                tile.row_mut(y)[..size.x].copy_from_slice(&row[..size.x]);
            }
        }
        let mut culled = Culled::default();
        for &fate in fates.iter() {
            culled.count(fate, 1);
        }
        culled
    }

    pub(super) fn begin(&mut self, input: Input) {
        self.picture.resize(input.width() * input.height(), EMPTY);
        self.fates.clear();
        self.fates
            .resize(input.scene.triangle_count() as usize, Fate::Outside);
    }
}
