//! The depth pyramid (Greene, Kass and Miller, "Hierarchical Z-Buffer Visibility", 1993). Its lowest level is an
//! ordinary z-buffer. A cell of any other level holds the farthest of the four below it, up to one cell for the whole
//! picture. An empty pixel is infinitely far, so a cell hides nothing until all of its pixels are drawn.

use glam::IVec2;

use crate::raster::setup::screen::{EMPTY, Key, Rect};

const CHILD_OFFSETS: [IVec2; 4] = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE];

#[derive(Clone)]
pub struct Pyramid {
    /// The levels, from the full-size z-buffer up to the single cell.
    pub levels: Vec<Level>,
}

#[derive(Clone)]
pub struct Level {
    pub size: IVec2,
    pub keys: Vec<Key>,
}

impl Level {
    fn empty(size: IVec2) -> Self {
        let keys = vec![EMPTY; size.element_product() as usize];
        Self { size, keys }
    }

    fn index_of(&self, cell: IVec2) -> usize {
        (cell.y * self.size.x + cell.x) as usize
    }

    /// The farthest key of this level's four cells under `cell_above`. At the border of a level of odd size there are
    /// fewer than four.
    fn farthest_below(&self, cell_above: IVec2) -> Key {
        let mut farthest = Key::MIN;
        for offset in CHILD_OFFSETS {
            let cell = (2 * cell_above + offset).min(self.size - 1);
            farthest = farthest.max(self.keys[self.index_of(cell)]);
        }
        farthest
    }
}

impl Pyramid {
    pub fn empty(mut size: IVec2) -> Self {
        let mut levels = vec![Level::empty(size)];
        while size != IVec2::ONE {
            size = (size + 1) / 2;
            levels.push(Level::empty(size));
        }
        Self { levels }
    }

    /// The key of each pixel, row by row.
    pub fn pixels(&self) -> &[Key] {
        &self.levels[0].keys
    }

    /// Depth-tests and writes one pixel. The change is passed up the pyramid until it leaves a cell unchanged.
    pub fn draw_pixel(&mut self, pixel: IVec2, mut key: Key) {
        let mut cell = pixel;
        for level in &mut self.levels {
            let index = level.index_of(cell);
            if key >= level.keys[index] {
                return;
            }
            level.keys[index] = key;
            cell /= 2;
            key = level.farthest_below(cell);
        }
    }

    /// Whether all that is drawn in `rect` is nearer than `key`. The search starts at the top.
    pub fn hides(&self, rect: Rect, key: Key) -> bool {
        self.hides_watched(rect, key, &mut |_, _, _| {})
    }

    /// Like [`Self::hides`]. `compared` is given the level, the place and the key of each cell that is looked at.
    pub fn hides_watched(
        &self,
        rect: Rect,
        key: Key,
        compared: &mut impl FnMut(usize, IVec2, Key),
    ) -> bool {
        self.cell_hides(self.levels.len() - 1, IVec2::ZERO, rect, key, compared)
    }

    fn cell_hides(
        &self,
        height: usize,
        cell: IVec2,
        rect: Rect,
        key: Key,
        compared: &mut impl FnMut(usize, IVec2, Key),
    ) -> bool {
        let side: i32 = 1 << height;
        let low = side * cell;
        let high: IVec2 = low + side;
        let is_beside_rect = low.cmpge(rect.high).any() || high.cmple(rect.low).any();
        if is_beside_rect {
            return true;
        }
        let level = &self.levels[height];
        let farthest = level.keys[level.index_of(cell)];
        compared(height, cell, farthest);
        if farthest < key {
            return true;
        }
        let hides_below =
            |&offset: &IVec2| self.cell_hides(height - 1, 2 * cell + offset, rect, key, compared);
        height > 0 && CHILD_OFFSETS.iter().all(hides_below)
    }
}
