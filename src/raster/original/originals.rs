//! Runs one of the four original algorithms, and keeps their state from frame to frame.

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
    /// The fate of each of the scene's triangles in the last frame.
    pub fates: Vec<Fate>,
    /// The key of each pixel, row by row.
    pub(super) picture: Vec<Key>,
    /// The octree of each mesh. It is empty until the octree algorithm is first used.
    pub(super) trees: Vec<Octree>,
    /// The octree leaves that had a visible triangle in the last frame.
    pub shown_leaves: Vec<PlacedNode>,
}

impl Originals {
    pub fn prepare(&mut self, algorithm: Algorithm, scene: &Scene) {
        if algorithm == Algorithm::Octree && self.trees.is_empty() {
            self.trees = scene.meshes.iter().map(|mesh| Octree::new(mesh)).collect();
        }
    }

    /// Draws a frame, and copies its keys into `tiles` for the shading pass.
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
