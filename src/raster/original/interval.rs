//! The interval scanline algorithm (after Watkins, "A Real Time Visible Surface Algorithm", 1970). It has no depth
//! buffer, and writes each pixel once.
//!
//! 1. Put every edge into the *edge table*, under the row on which it starts. The background is a polygon too, behind
//!    all others, with an edge down each side of the picture.
//! 2. On each row, add its new edges to the *active edges*, and sort those from left to right. Crossing an edge enters
//!    or leaves its polygon, so between two edges the *active polygons* stay the same.
//! 3. If one polygon is nearest at both ends of such an interval, it is nearest all along. If not, polygons pierce each
//!    other there. There may be more than two, so the place is found by bisection and not as a crossing of two lines.
//! 4. Step the active edges down, and drop those that end.

use std::ops::Range;

use glam::IVec2;

use super::edge::Edge;
use super::input::Input;
use crate::raster::culled::Fate;
use crate::raster::setup::screen::{EMPTY, Key};
use crate::raster::setup::triangle::Plane;

const BACKGROUND: Plane = Plane {
    at_origin: EMPTY,
    step_x: 0,
    step_y: 0,
};

#[derive(Clone, Copy)]
pub struct PolygonEdge {
    pub edge: Edge,
    /// An index into the table of polygons.
    pub polygon: usize,
}

/// The state of the sweep along one row.
pub struct Row<'a> {
    pub y: usize,
    /// The table of polygons, each given by the plane of its keys.
    pub polygons: &'a [Plane],
    pub active_polygons: Vec<usize>,
    pixels: &'a mut [Key],
}

pub trait Watcher {
    fn tables_built(&mut self, _polygons: &[Plane], _edge_table: &[Vec<PolygonEdge>]) {}
    /// The `nearest` polygons at the two ends of `interval` differ, so it is cut before the column `middle`.
    fn bisected(
        &mut self,
        _row: &Row,
        _interval: &Range<usize>,
        _nearest: [usize; 2],
        _middle: usize,
    ) {
    }
    /// The pixels of `interval` are written. It ends at the active edge of index `right_edge`.
    fn interval_drawn(
        &mut self,
        _row: &Row,
        _interval: Range<usize>,
        _active_edges: &[PolygonEdge],
        _right_edge: usize,
    ) {
    }
}

impl Watcher for () {}

/// Writes the key of each pixel to `picture`, and the fate of each triangle to `fates`.
pub fn draw(
    input: Input,
    fates: &mut [Option<Fate>],
    picture: &mut [Key],
    watcher: &mut impl Watcher,
) {
    let width = input.width();
    let (polygons, edge_table) = tables(input, fates);
    watcher.tables_built(&polygons, &edge_table);
    let mut active_edges: Vec<PolygonEdge> = Vec::new();
    for (y, pixels) in picture.chunks_mut(width).enumerate() {
        active_edges.extend_from_slice(&edge_table[y]);
        active_edges.sort_by_cached_key(|active| active.edge.column(width));

        let mut row = Row {
            y,
            polygons: &polygons,
            active_polygons: Vec::new(),
            pixels,
        };
        let mut left = 0;
        for (index, active) in active_edges.iter().enumerate() {
            let right = active.edge.column(width);
            if left < right {
                row.fill(left..right, watcher);
                watcher.interval_drawn(&row, left..right, &active_edges, index);
            }
            row.enter_or_leave(active.polygon);
            left = right;
        }

        active_edges.retain(|active| y + 1 < active.edge.end_row);
        for active in &mut active_edges {
            active.edge.step_down();
        }
    }
}

/// Builds the table of polygons, and the edge table: for each row, the edges that start on it.
fn tables(input: Input, fates: &mut [Option<Fate>]) -> (Vec<Plane>, Vec<Vec<PolygonEdge>>) {
    let height = input.height();
    let mut polygons = Vec::new();
    let mut edge_table = vec![Vec::new(); height];
    let mut add = |keys: Plane, edges: &[Edge]| {
        let polygon = polygons.len();
        polygons.push(keys);
        for &edge in edges {
            edge_table[edge.first_row].push(PolygonEdge { edge, polygon });
        }
    };
    add(
        BACKGROUND,
        &[
            Edge::upright(0, height),
            Edge::upright(input.width(), height),
        ],
    );
    input.set_up_all(fates, |triangle| {
        add(triangle.keys(input.screen), &Edge::all_of(triangle, height));
        Fate::Drawn
    });
    (polygons, edge_table)
}

impl Row<'_> {
    fn enter_or_leave(&mut self, polygon: usize) {
        match self
            .active_polygons
            .iter()
            .position(|&active| active == polygon)
        {
            Some(place) => _ = self.active_polygons.swap_remove(place),
            None => self.active_polygons.push(polygon),
        }
    }

    fn fill(&mut self, interval: Range<usize>, watcher: &mut impl Watcher) {
        let nearest = self.nearest_at(interval.start);
        let nearest_at_end = self.nearest_at(interval.end - 1);
        if nearest == nearest_at_end {
            for x in interval {
                self.pixels[x] = self.key_of(nearest, x);
            }
            return;
        }
        let middle = interval.start.midpoint(interval.end);
        watcher.bisected(self, &interval, [nearest, nearest_at_end], middle);
        self.fill(interval.start..middle, watcher);
        self.fill(middle..interval.end, watcher);
    }

    fn nearest_at(&self, x: usize) -> usize {
        let active = self.active_polygons.iter().copied();
        let nearest = active.min_by_key(|&polygon| self.key_of(polygon, x));
        nearest.expect("the background is always active")
    }

    pub fn key_of(&self, polygon: usize, x: usize) -> Key {
        self.polygons[polygon].at(IVec2::new(x as i32, self.y as i32))
    }
}
