//! Runs one of the four original algorithms, and keeps their state from frame to frame.

use super::input::Input;
use super::octree::{self, PlacedNode};
use super::tree::Octree;
use super::watch::{Stepper, Trace};
use super::{hzb, interval, scanline};
use crate::Scene;
use crate::raster::culled::{Culled, Fate};
use crate::raster::settings::{Algorithm, Settings};
use crate::raster::setup::screen::{EMPTY, Key};
use crate::raster::tiling::tile::Tile;

#[derive(Default)]
pub struct Originals {
    /// The fate of each of the scene's triangles in the last frame, or `None` if that was stopped before it.
    pub fates: Vec<Option<Fate>>,
    /// The key of each pixel, row by row.
    pub(super) picture: Vec<Key>,
    /// The octree of each mesh. It is empty until the octree algorithm is first used.
    pub(super) trees: Vec<Octree>,
    /// The octree leaves that had a visible triangle in the last frame.
    pub shown_leaves: Vec<PlacedNode>,
    stepper: Stepper,
    /// The step at which the last frame was stopped, if it was.
    pub trace: Option<Trace>,
}

impl Originals {
    pub fn prepare(&mut self, settings: &Settings, scene: &Scene) {
        let leaf_size = settings.leaf_size;
        let is_built = self
            .trees
            .first()
            .is_some_and(|tree| tree.leaf_size == leaf_size);
        if settings.algorithm == Algorithm::Octree && !is_built {
            self.trees = scene
                .meshes
                .iter()
                .map(|mesh| Octree::new(mesh, leaf_size))
                .collect();
            self.shown_leaves.clear();
        }
    }

    /// Draws a frame, and copies its keys into `tiles` for the shading pass.
    pub fn draw(&mut self, settings: &Settings, input: Input, tiles: &mut [Tile]) -> Culled {
        self.begin(input);
        let Self {
            fates,
            picture,
            trees,
            shown_leaves,
            stepper,
            trace,
        } = self;
        match (settings.step, settings.algorithm) {
            (Some(step), _) => {
                *trace = Some(stepper.draw(settings, step, input, trees, fates, picture));
            }
            (None, Algorithm::Scanline) => scanline::draw(input, fates, picture, &mut ()),
            (None, Algorithm::Interval) => interval::draw(input, fates, picture, &mut ()),
            (None, Algorithm::Hzb) => hzb::draw(input, settings.order, fates, picture, &mut ()),
            (None, Algorithm::Octree) => {
                octree::draw(input, trees, shown_leaves, fates, picture, &mut ());
            }
            (None, Algorithm::ZBuffer) => unreachable!("it has one form"),
        }

        for tile in tiles {
            let low = tile.rect.low.as_usizevec2();
            let size = tile.rect.size().as_usizevec2();
            for y in 0..size.y {
                let row = &picture[(low.y + y) * input.width() + low.x..];
                tile.row_mut(y)[..size.x].copy_from_slice(&row[..size.x]);
            }
        }
        Culled::of(fates)
    }

    pub(super) fn begin(&mut self, input: Input) {
        self.picture.resize(input.width() * input.height(), EMPTY);
        self.fates.clear();
        self.fates
            .resize(input.scene.triangle_count() as usize, None);
    }
}
