//! Traces of the original algorithms, for the inspectors.

use std::ops::Range;

use glam::IVec2;

use crate::raster::culled::Fate;
use crate::raster::original::input::Input;
use crate::raster::original::originals::Originals;
use crate::raster::original::{interval, scanline};
use crate::raster::setup::screen::Key;
use crate::{Bounds, Instance};

/// Collects the columns at which one row's intervals are cut.
struct BisectionsOfRow {
    y: usize,
    columns: Vec<i32>,
}

impl interval::Watcher for BisectionsOfRow {
    fn bisected(&mut self, row: &interval::Row, _: &Range<usize>, _: [usize; 2], middle: usize) {
        if row.y == self.y {
            self.columns.push(middle as i32);
        }
    }
}

impl Originals {
    /// The left and the right end of each span on a row. An end is its column, and the key at the span's nearest pixel
    /// to it.
    pub fn spans_of_row(&mut self, input: Input, row: usize) -> Vec<[(usize, Key); 2]> {
        self.begin(input);
        let mut spans = Vec::new();
        for (first_row, pairs) in (0..=row).zip(scanline::edge_table(input, &mut self.fates)) {
            for mut pair in pairs {
                let reaches_row = (first_row..row).all(|y| pair.step_down(y + 1));
                let [left, right] = pair.columns(input.width());
                if reaches_row && left < right {
                    let key_at = |x: usize| pair.keys.at(IVec2::new(x as i32, row as i32));
                    spans.push([(left, key_at(left)), (right, key_at(right - 1))]);
                }
            }
        }
        spans
    }

    pub fn bisections_of_row(&mut self, input: Input, row: usize) -> Vec<i32> {
        self.begin(input);
        let mut watcher = BisectionsOfRow {
            y: row,
            columns: Vec::new(),
        };
        interval::draw(input, &mut self.fates, &mut self.picture, &mut watcher);
        watcher.columns
    }

    /// The boxes `depth` levels down an instance's tree, each with the greatest fate of any of its triangles in the
    /// last frame. A node of which nothing was drawn is not opened.
    pub fn node_fates(&self, instance: &Instance, depth: u32) -> Vec<(Bounds, Fate)> {
        let tree = &self.trees[instance.mesh];
        let fates = &self.fates[instance.first_triangle as usize..];
        let mut boxes = Vec::new();
        let mut waiting = vec![(0, 0)];
        while let Some((index, own_depth)) = waiting.pop() {
            let node = &tree.nodes[index];
            let own_fates = tree
                .triangles_of(index)
                .iter()
                .map(|&triangle| fates[triangle as usize]);
            let Some(fate) = own_fates.max().flatten() else {
                continue;
            };
            if own_depth == depth || node.children.is_empty() || fate != Fate::Drawn {
                boxes.push((node.bounds, fate));
            } else {
                waiting.extend(node.children.iter().map(|&child| (child, own_depth + 1)));
            }
        }
        boxes
    }
}
