//! The watchers of the two scanline algorithms. Depths are along the direction of view, in world units, and a triangle of
//! `None` is the background.

use std::ops::Range;

use glam::IVec2;

use super::counter::Counter;
use crate::raster::original::edge::Edge;
use crate::raster::original::input::Input;
use crate::raster::original::interval::{self, PolygonEdge, Row};
use crate::raster::original::scanline::{self, EdgePair};
use crate::raster::setup::screen::{EMPTY, Key, Screen};
use crate::raster::setup::triangle::Plane;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EdgeEntry {
    pub triangle: Option<u32>,
    pub first_row: usize,
    pub last_row: usize,
    /// The edge's crossing of the current row, or in the edge table of its first row.
    pub x: f64,
    pub dx: f64,
}

/// A triangle's left and right edge.
pub type PairEntry = [EdgeEntry; 2];

/// Neighbouring pixels of one row that belong to one triangle.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub triangle: Option<u32>,
    pub columns: Range<usize>,
    /// The depths at the first and at the last pixel.
    pub depths: [f64; 2],
}

#[derive(Default)]
pub struct ScanlineState {
    /// The row that was drawn last, or `None` before the first.
    pub row: Option<usize>,
    pub edge_table: Vec<PairEntry>,
    pub active: Vec<PairEntry>,
    /// The pixels that each active pair has tested, unless there are none.
    pub spans: Vec<Run>,
    /// The row's z-buffer, without its empty pixels.
    pub nearest: Vec<Run>,
}

#[derive(Default)]
pub struct IntervalState {
    /// The row of the interval that was drawn last, or `None` before the first.
    pub row: Option<usize>,
    pub interval: Range<usize>,
    pub edge_table: Vec<EdgeEntry>,
    pub active_edges: Vec<EdgeEntry>,
    /// The index of the active edge at which the interval ends.
    pub right_edge: usize,
    /// Each active polygon over the whole interval.
    pub active_polygons: Vec<Run>,
    pub bisections: Vec<Bisection>,
    /// For each row, the number of steps that are done at its end.
    pub row_ends: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Bisection {
    pub columns: Range<usize>,
    /// The nearest triangles at the first and at the last pixel.
    pub nearest: [Option<u32>; 2],
    /// The first column of the right half.
    pub middle: usize,
}

fn triangle_of(screen: &Screen, key: Key) -> Option<u32> {
    (key != EMPTY).then(|| screen.triangle_of(key))
}

impl EdgeEntry {
    fn new(screen: &Screen, edge: &Edge, keys: &Plane) -> Self {
        let [x, dx] = edge.x_and_dx();
        Self {
            triangle: triangle_of(screen, keys.at_origin),
            first_row: edge.first_row,
            last_row: edge.end_row - 1,
            x,
            dx,
        }
    }
}

impl Run {
    fn new(screen: &Screen, columns: Range<usize>, key_at: impl Fn(usize) -> Key) -> Self {
        let keys = [columns.start, columns.end - 1].map(key_at);
        Self {
            triangle: triangle_of(screen, keys[0]),
            columns,
            depths: keys.map(|key| screen.world_depth_of(key)),
        }
    }
}

pub struct ScanlineWatcher<'a> {
    input: Input<'a>,
    pub counter: Counter,
    pub state: ScanlineState,
    /// The number of pixels, from the picture's first, that are written at the end of the wanted step.
    pub pixels_done: usize,
}

impl<'a> ScanlineWatcher<'a> {
    pub fn new(input: Input<'a>, step: u32) -> Self {
        Self {
            input,
            counter: Counter::new(step),
            state: ScanlineState::default(),
            pixels_done: 0,
        }
    }

    fn entry_of(&self, pair: &EdgePair) -> PairEntry {
        let [long, short] = [pair.long, pair.short]
            .map(|edge| EdgeEntry::new(self.input.screen, &edge, &pair.keys));
        if (long.x, long.dx) <= (short.x, short.dx) {
            [long, short]
        } else {
            [short, long]
        }
    }
}

impl scanline::Watcher for ScanlineWatcher<'_> {
    fn table_built(&mut self, edge_table: &[Vec<EdgePair>]) {
        self.state.edge_table = edge_table
            .iter()
            .flatten()
            .map(|pair| self.entry_of(pair))
            .collect();
    }

    fn row_drawn(&mut self, y: usize, active: &[EdgePair], depths: &[Key]) {
        if !self.counter.count() {
            return;
        }
        let screen = self.input.screen;
        self.pixels_done = (y + 1) * depths.len();
        self.state.row = Some(y);
        for pair in active {
            self.state.active.push(self.entry_of(pair));
            let [left, right] = pair.columns(depths.len());
            if left < right {
                let key_at = |x: usize| pair.keys.at(IVec2::new(x as i32, y as i32));
                self.state.spans.push(Run::new(screen, left..right, key_at));
            }
        }
        let mut start = 0;
        for keys in depths.chunk_by(|&a, &b| triangle_of(screen, a) == triangle_of(screen, b)) {
            let end = start + keys.len();
            if keys[0] != EMPTY {
                self.state
                    .nearest
                    .push(Run::new(screen, start..end, |x| depths[x]));
            }
            start = end;
        }
    }
}

pub struct IntervalWatcher<'a> {
    input: Input<'a>,
    pub counter: Counter,
    pub state: IntervalState,
    /// The number of pixels, from the picture's first, that are written at the end of the wanted step.
    pub pixels_done: usize,
}

impl<'a> IntervalWatcher<'a> {
    pub fn new(input: Input<'a>, step: u32) -> Self {
        Self {
            input,
            counter: Counter::new(step),
            state: IntervalState::default(),
            pixels_done: 0,
        }
    }

    fn entry_of(&self, edge: &PolygonEdge, polygons: &[Plane]) -> EdgeEntry {
        EdgeEntry::new(self.input.screen, &edge.edge, &polygons[edge.polygon])
    }
}

impl interval::Watcher for IntervalWatcher<'_> {
    fn tables_built(&mut self, polygons: &[Plane], edge_table: &[Vec<PolygonEdge>]) {
        let edges = edge_table.iter().flatten();
        self.state.edge_table = edges.map(|edge| self.entry_of(edge, polygons)).collect();
    }

    fn bisected(&mut self, row: &Row, interval: &Range<usize>, nearest: [usize; 2], middle: usize) {
        if self.counter.is_at_wanted() {
            let triangle =
                |polygon: usize| triangle_of(self.input.screen, row.polygons[polygon].at_origin);
            self.state.bisections.push(Bisection {
                columns: interval.clone(),
                nearest: nearest.map(triangle),
                middle,
            });
        }
    }

    fn interval_drawn(
        &mut self,
        row: &Row,
        interval: Range<usize>,
        active_edges: &[PolygonEdge],
        right_edge: usize,
    ) {
        let is_wanted = self.counter.count();
        if interval.end == self.input.width() {
            self.state.row_ends.push(self.counter.done);
        }
        if !is_wanted {
            return;
        }
        self.pixels_done = row.y * self.input.width() + interval.end;
        self.state.row = Some(row.y);
        self.state.active_edges = active_edges
            .iter()
            .map(|edge| self.entry_of(edge, row.polygons))
            .collect();
        self.state.right_edge = right_edge;
        for &polygon in &row.active_polygons {
            let run = Run::new(self.input.screen, interval.clone(), |x| {
                row.key_of(polygon, x)
            });
            self.state.active_polygons.push(run);
        }
        self.state.interval = interval;
    }
}
