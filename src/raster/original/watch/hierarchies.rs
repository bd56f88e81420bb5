//! The watchers of the two hierarchical z-buffers. Depths are along the direction of view, in world units, and infinite
//! where nothing is drawn.

use glam::{DAffine3, IVec2};

use super::counter::Counter;
use crate::Bounds;
use crate::raster::culled::Fate;
use crate::raster::original::hzb;
use crate::raster::original::input::Input;
use crate::raster::original::octree::{self, PlacedNode, Visit};
use crate::raster::original::pyramid::Pyramid;
use crate::raster::original::tree::Octree;
use crate::raster::setup::screen::{Key, Rect, Screen};
use crate::raster::setup::triangle::Triangle;

/// A copy of the pyramid.
pub struct DepthPyramid {
    pyramid: Pyramid,
    screen: Screen,
}

impl DepthPyramid {
    /// The number of cells across and down each level, from the pixels up.
    pub fn sizes(&self) -> Vec<IVec2> {
        self.pyramid.levels.iter().map(|level| level.size).collect()
    }

    pub fn farthest(&self, level: usize, cell: IVec2) -> f64 {
        let level = &self.pyramid.levels[level];
        self.screen
            .world_depth_of(level.keys[(cell.y * level.size.x + cell.x) as usize])
    }
}

/// The question whether the pyramid hides a rectangle of pixels, and how it was answered.
pub struct PyramidTest {
    /// The rectangle's first pixel, and the one past its last.
    pub pixels: [IVec2; 2],
    /// The least depth that the triangle or the node can have.
    pub nearest: f64,
    /// The cells that were looked at, in order.
    pub cells: Vec<TestedCell>,
    pub is_hidden: bool,
}

#[derive(PartialEq)]
pub struct TestedCell {
    pub level: usize,
    pub cell: IVec2,
    pub farthest: f64,
    pub hides: bool,
}

impl PyramidTest {
    fn new(screen: &Screen, rect: Rect, key: Key, pyramid: &Pyramid) -> Self {
        let mut cells = Vec::new();
        let is_hidden = pyramid.hides_watched(rect, key, &mut |level, cell, farthest| {
            cells.push(TestedCell {
                level,
                cell,
                farthest: screen.world_depth_of(farthest),
                hides: farthest < key,
            });
        });
        Self {
            pixels: [rect.low, rect.high],
            nearest: screen.world_depth_of(key),
            cells,
            is_hidden,
        }
    }

    /// The cell that settled it: the pixel that is not hidden, or else the farthest of the cells that hide the rectangle.
    pub fn deciding_cell(&self) -> Option<&TestedCell> {
        if !self.is_hidden {
            return self.cells.last();
        }
        let hiding = self.cells.iter().filter(|cell| cell.hides);
        hiding.max_by(|a, b| a.farthest.total_cmp(&b.farthest))
    }
}

/// What both algorithms have built up at the end of the wanted step.
struct Snapshot {
    fates: Vec<Option<Fate>>,
    pyramid: Pyramid,
}

impl Snapshot {
    fn new(fates: &[Option<Fate>], pyramid: &Pyramid) -> Self {
        Self {
            fates: fates.to_vec(),
            pyramid: pyramid.clone(),
        }
    }

    /// Puts a frame back to the snapshot, or without one to its start.
    fn restore(
        snapshot: Option<Self>,
        screen: &Screen,
        fates: &mut [Option<Fate>],
        picture: &mut [Key],
    ) -> DepthPyramid {
        let snapshot = snapshot.unwrap_or_else(|| Self {
            fates: vec![None; fates.len()],
            pyramid: Pyramid::empty(screen.rect().size()),
        });
        fates.copy_from_slice(&snapshot.fates);
        picture.copy_from_slice(snapshot.pyramid.pixels());
        DepthPyramid {
            pyramid: snapshot.pyramid,
            screen: *screen,
        }
    }
}

pub struct HzbState {
    pub pyramid: DepthPyramid,
    /// The triangles so far, in the order in which they came.
    pub triangles: Vec<(u32, Fate)>,
    /// The last triangle's test, unless it was culled before that.
    pub test: Option<PyramidTest>,
}

pub struct HzbWatcher<'a> {
    screen: &'a Screen,
    pub counter: Counter,
    triangles: Vec<(u32, Fate)>,
    test: Option<PyramidTest>,
    snapshot: Option<Snapshot>,
}

impl<'a> HzbWatcher<'a> {
    pub fn new(input: Input<'a>, step: u32) -> Self {
        Self {
            screen: input.screen,
            counter: Counter::new(step),
            triangles: Vec::new(),
            test: None,
            snapshot: None,
        }
    }

    /// Puts the frame back to the wanted step, and returns the tables there.
    pub fn finish(self, fates: &mut [Option<Fate>], picture: &mut [Key]) -> HzbState {
        HzbState {
            pyramid: Snapshot::restore(self.snapshot, self.screen, fates, picture),
            triangles: self.triangles,
            test: self.test,
        }
    }
}

impl hzb::Watcher for HzbWatcher<'_> {
    fn testing(&mut self, triangle: &Triangle, pyramid: &Pyramid) {
        // Clipping may cut a triangle into pieces. It is drawn if any of them is, so that piece's test is kept.
        if self.counter.is_at_wanted() && self.test.as_ref().is_none_or(|test| test.is_hidden) {
            let key = triangle.least_key(self.screen);
            self.test = Some(PyramidTest::new(self.screen, triangle.rect, key, pyramid));
        }
    }

    fn triangle_done(&mut self, index: u32, fates: &[Option<Fate>], pyramid: &Pyramid) {
        if self.counter.is_within_wanted() {
            self.triangles
                .extend(fates[index as usize].map(|fate| (index, fate)));
        }
        if self.counter.count() {
            self.snapshot = Some(Snapshot::new(fates, pyramid));
        }
    }
}

/// A node, and what the walk did with it.
#[derive(Clone, Copy)]
pub struct NodeVisit {
    pub instance: usize,
    /// The node's index in its mesh's tree, where the root is 0 and each node comes before its children.
    pub node: usize,
    pub triangles: usize,
    /// The node's box, in its mesh's local space.
    pub bounds: Bounds,
    pub world_from_local: DAffine3,
    pub visit: Visit,
}

pub struct OctreeState {
    pub pyramid: DepthPyramid,
    /// The leaves that showed in the last frame, in the order in which they are drawn ahead.
    pub last_frame: Vec<NodeVisit>,
    /// The nodes so far, in the order of their visits.
    pub visits: Vec<NodeVisit>,
    /// The last node's test, unless it needed none.
    pub test: Option<PyramidTest>,
}

pub struct OctreeWatcher<'a> {
    input: Input<'a>,
    trees: &'a [Octree],
    pub counter: Counter,
    last_frame: Vec<PlacedNode>,
    visits: Vec<(PlacedNode, Visit)>,
    test: Option<PyramidTest>,
    snapshot: Option<Snapshot>,
}

impl<'a> OctreeWatcher<'a> {
    pub fn new(
        input: Input<'a>,
        trees: &'a [Octree],
        last_frame: &[PlacedNode],
        step: u32,
    ) -> Self {
        Self {
            input,
            trees,
            counter: Counter::new(step),
            last_frame: last_frame.to_vec(),
            visits: Vec::new(),
            test: None,
            snapshot: None,
        }
    }

    /// Puts the frame back to the wanted step, and returns the tables there.
    pub fn finish(self, fates: &mut [Option<Fate>], picture: &mut [Key]) -> OctreeState {
        let scene = self.input.scene;
        let described = |(placed, visit): (PlacedNode, Visit)| {
            let instance = &scene.instances[placed.instance];
            let tree = &self.trees[instance.mesh];
            NodeVisit {
                instance: placed.instance,
                node: placed.node,
                triangles: tree.triangles_of(placed.node).len(),
                bounds: tree.nodes[placed.node].bounds,
                world_from_local: scene.world_from_local(instance),
                visit,
            }
        };
        let drawn_ahead = self
            .last_frame
            .iter()
            .map(|&leaf| (leaf, Visit::DrawnAhead));
        OctreeState {
            last_frame: drawn_ahead.map(described).collect(),
            visits: self.visits.iter().copied().map(described).collect(),
            pyramid: Snapshot::restore(self.snapshot, self.input.screen, fates, picture),
            test: self.test,
        }
    }
}

impl octree::Watcher for OctreeWatcher<'_> {
    fn testing(&mut self, footprint: Rect, least_key: Key, pyramid: &Pyramid) {
        if self.counter.is_at_wanted() {
            self.test = Some(PyramidTest::new(
                self.input.screen,
                footprint,
                least_key,
                pyramid,
            ));
        }
    }

    fn node_done(
        &mut self,
        node: PlacedNode,
        visit: Visit,
        fates: &[Option<Fate>],
        pyramid: &Pyramid,
    ) {
        if self.counter.is_within_wanted() {
            self.visits.push((node, visit));
        }
        if self.counter.count() {
            self.snapshot = Some(Snapshot::new(fates, pyramid));
        }
    }
}
