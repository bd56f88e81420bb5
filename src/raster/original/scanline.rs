//! The scanline z-buffer (Myers, "An Efficient Visible Surface Program", 1975). The picture is made row by row, so one
//! row of depths is enough.
//!
//! 1. Put each triangle's edges into the *edge table*, under the row on which they start.
//! 2. On each row, the triangles that cross it have a pair of *active edges*. Test every pixel between the two against
//!    the row's depths.
//! 3. Step the active edges down. One that ends is replaced by its triangle's third edge, or ends the pair.

use glam::IVec2;

use super::edge::Edge;
use super::input::Input;
use crate::raster::culled::Fate;
use crate::raster::setup::screen::{EMPTY, Key};
use crate::raster::setup::triangle::Plane;

/// A triangle's two active edges.
pub struct EdgePair {
    /// The edge from the triangle's top to its bottom.
    pub long: Edge,
    pub short: Edge,
    /// The edge that replaces `short` at the triangle's middle corner.
    third: Option<Edge>,
    pub keys: Plane,
}

pub trait Watcher {
    fn table_built(&mut self, _edge_table: &[Vec<EdgePair>]) {}
    fn row_drawn(&mut self, _y: usize, _active: &[EdgePair], _depths: &[Key]) {}
}

impl Watcher for () {}

/// Writes the key of each pixel to `picture`, and the fate of each triangle to `fates`.
pub fn draw(
    input: Input,
    fates: &mut [Option<Fate>],
    picture: &mut [Key],
    watcher: &mut impl Watcher,
) {
    let table = edge_table(input, fates);
    watcher.table_built(&table);
    let mut active: Vec<EdgePair> = Vec::new();
    let mut depths = vec![EMPTY; input.width()];
    for (y, starting) in table.into_iter().enumerate() {
        active.extend(starting);

        depths.fill(EMPTY);
        for pair in &active {
            let [left, right] = pair.columns(input.width());
            let mut key = pair.keys.at(IVec2::new(left as i32, y as i32));
            for depth in &mut depths[left..right] {
                *depth = key.min(*depth);
                key = key.wrapping_add(pair.keys.step_x);
            }
        }
        picture[y * input.width()..][..input.width()].copy_from_slice(&depths);
        watcher.row_drawn(y, &active, &depths);

        active.retain_mut(|pair| pair.step_down(y + 1));
    }
}

/// The edge table: for each row, the pairs that start on it.
pub fn edge_table(input: Input, fates: &mut [Option<Fate>]) -> Vec<Vec<EdgePair>> {
    let mut table: Vec<Vec<EdgePair>> = Vec::new();
    table.resize_with(input.height(), Vec::new);
    input.set_up_all(fates, |triangle| {
        if let [long, short, ref rest @ ..] = Edge::all_of(triangle, input.height())[..] {
            table[long.first_row].push(EdgePair {
                long,
                short,
                third: rest.first().copied(),
                keys: triangle.keys(input.screen),
            });
        }
        Fate::Drawn
    });
    table
}

impl EdgePair {
    /// The span on the current row: its first column, and the one after its last.
    pub fn columns(&self, width: usize) -> [usize; 2] {
        let long = self.long.column(width);
        let short = self.short.column(width);
        [long.min(short), long.max(short)]
    }

    /// Steps both edges down a row. Returns whether the triangle reaches `next_row`.
    pub fn step_down(&mut self, next_row: usize) -> bool {
        self.long.step_down();
        self.short.step_down();
        if next_row == self.short.end_row
            && let Some(third) = self.third.take()
        {
            self.short = third;
        }
        next_row < self.long.end_row
    }
}
