//! Runs an original under the watcher that records one of its steps.

use super::hierarchies::{HzbState, HzbWatcher, OctreeState, OctreeWatcher};
use super::scanlines::{IntervalState, IntervalWatcher, ScanlineState, ScanlineWatcher};
use crate::raster::culled::Fate;
use crate::raster::original::input::Input;
use crate::raster::original::octree::{self, PlacedNode};
use crate::raster::original::tree::Octree;
use crate::raster::original::{hzb, interval, scanline};
use crate::raster::settings::{Algorithm, Settings};
use crate::raster::setup::screen::{EMPTY, Key};
use crate::scene::View;

/// An algorithm after `done` of its `total` steps.
pub struct Trace {
    pub done: u32,
    pub total: u32,
    pub state: State,
}

/// An algorithm's tables, as they are at the end of a step.
pub enum State {
    Scanline(ScanlineState),
    Interval(IntervalState),
    Hzb(HzbState),
    Octree(OctreeState),
}

#[derive(Default)]
pub struct Stepper {
    /// The octree's leaves that show in a view. A watched frame takes those of its own view as the last frame's.
    last_frame: Option<((View, Settings), Vec<PlacedNode>)>,
}

impl Stepper {
    /// Leaves `fates` and `picture` as they are after `step` steps, or at the end if there are fewer.
    pub fn draw(
        &mut self,
        settings: &Settings,
        step: u32,
        input: Input,
        trees: &[Octree],
        fates: &mut [Option<Fate>],
        picture: &mut [Key],
    ) -> Trace {
        let (total, state) = match settings.algorithm {
            Algorithm::Scanline => {
                let mut watcher = ScanlineWatcher::new(input, step);
                scanline::draw(input, fates, picture, &mut watcher);
                picture[watcher.pixels_done..].fill(EMPTY);
                (watcher.counter.done, State::Scanline(watcher.state))
            }
            Algorithm::Interval => {
                let mut watcher = IntervalWatcher::new(input, step);
                interval::draw(input, fates, picture, &mut watcher);
                picture[watcher.pixels_done..].fill(EMPTY);
                (watcher.counter.done, State::Interval(watcher.state))
            }
            Algorithm::Hzb => {
                let mut watcher = HzbWatcher::new(input, step);
                hzb::draw(input, settings.order, fates, picture, &mut watcher);
                (
                    watcher.counter.done,
                    State::Hzb(watcher.finish(fates, picture)),
                )
            }
            Algorithm::Octree => {
                let mut shown = self.leaves_shown(settings, input, trees, fates, picture);
                let mut watcher = OctreeWatcher::new(input, trees, &shown, step);
                fates.fill(None);
                octree::draw(input, trees, &mut shown, fates, picture, &mut watcher);
                (
                    watcher.counter.done,
                    State::Octree(watcher.finish(fates, picture)),
                )
            }
            Algorithm::ZBuffer => unreachable!("it has one form"),
        };
        if step > total {
            return self.draw(settings, total, input, trees, fates, picture);
        }
        Trace {
            done: step,
            total,
            state,
        }
    }

    fn leaves_shown(
        &mut self,
        settings: &Settings,
        input: Input,
        trees: &[Octree],
        fates: &mut [Option<Fate>],
        picture: &mut [Key],
    ) -> Vec<PlacedNode> {
        let subject = (
            input.screen.view,
            Settings {
                step: None,
                ..*settings
            },
        );
        self.last_frame.take_if(|(kept, _)| *kept != subject);
        let (_, shown) = self.last_frame.get_or_insert_with(|| {
            let mut shown = Vec::new();
            octree::draw(input, trees, &mut shown, fates, picture, &mut ());
            (subject, shown)
        });
        shown.clone()
    }
}
