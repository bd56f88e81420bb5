//! The interval scanline algorithm (after Watkins, "A Real Time Visible Surface Algorithm", 1970). It
//! has no depth buffer, and writes each pixel once.
//!
//! The active edges cut a row into intervals, within which the same polygons are active. Keys are
//! linear, so a polygon that is nearest at both ends of an interval is nearest all along it. If the
//! ends disagree, polygons pierce each other there, perhaps several, and the interval is bisected.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::span::{Span, TileEdgeTable};
use crate::base::bits::set_bits;
use crate::raster::setup::screen::{EMPTY, Key};
use crate::raster::tiling::tile::{TILE, Tile};

/// Receives each row's spans and bisections, for the row inspector. The implementation for `()` ignores them, and
/// compiles to nothing.
pub trait Observer {
    fn spans(&mut self, _row: usize, _spans: &[Span]) {}
    fn bisected(&mut self, _row: usize, _column: usize) {}
}

impl Observer for () {}

/// One thread's working memory for the sweep along a row.
#[derive(Default)]
pub struct IntervalSweep {
    /// The row's spans, sorted by their left ends.
    sorted: Vec<Span>,
    active: Vec<Span>,
    /// A stack of the right halves of bisected intervals that are still to be filled.
    waiting: Vec<Range<usize>>,
}

impl IntervalSweep {
    #[inline(always)]
    pub fn draw(
        &mut self,
        edges: &mut TileEdgeTable,
        spans: &mut Vec<Span>,
        tile: &mut Tile,
        observer: &mut impl Observer,
    ) {
        for row in 0..tile.rect.size().y as usize {
            let spans = edges.next_row(row, spans);
            observer.spans(row, spans);
            if !spans.is_empty() {
                self.draw_row(spans, tile.row_mut(row), |column| {
                    observer.bisected(row, column);
                });
            }
        }
    }

    #[inline(always)]
    fn draw_row(
        &mut self,
        spans: &[Span],
        keys: &mut [Key; TILE],
        mut bisected: impl FnMut(usize),
    ) {
        let (cuts, started_by) = self.sort(spans);
        make_room(&mut self.active, spans.len());
        let mut started = 0;
        let mut count = 0;
        for left in set_bits(cuts) {
            let later_cuts = cuts >> left >> 1;
            let right = (left + 1 + later_cuts.trailing_zeros() as usize).min(TILE);

            // Polygons leave at their right edges and enter at their left ones.
            let mut kept = 0;
            for index in 0..count {
                self.active[kept] = self.active[index];
                let goes_on = usize::from(self.active[index].right) > left;
                kept += usize::from(goes_on);
            }
            let entering = &self.sorted[started..started_by[left] as usize];
            self.active[kept..][..entering.len()].copy_from_slice(entering);
            started += entering.len();
            count = kept + entering.len();
            if count == 0 {
                continue;
            }

            let mut next = Some(left..right);
            while let Some(interval) = next {
                let active = &self.active[..count];
                let nearest = nearest_at(active, interval.start);
                if interval.len() == 1 || nearest == nearest_at(active, interval.end - 1) {
                    for x in interval {
                        keys[x] = active[nearest].key_at(x);
                    }
                    next = self.waiting.pop();
                } else {
                    let middle = interval.start.midpoint(interval.end);
                    bisected(middle);
                    self.waiting.push(middle..interval.end);
                    next = Some(interval.start..middle);
                }
            }
        }
    }

    /// Bucket-sorts the spans by their left ends into `sorted`. Returns a mask of the columns that have an edge and,
    /// for each of those columns, how many spans start at or before it.
    #[inline(always)]
    fn sort(&mut self, spans: &[Span]) -> (u64, [u32; TILE]) {
        let mut cuts = 0;
        let mut places = [0; TILE];
        for span in spans {
            cuts |= (1u64 << span.left) | 1u64.unbounded_shl(span.right.into());
            places[usize::from(span.left) % TILE] += 1;
        }
        let mut total = 0;
        for column in set_bits(cuts) {
            let count = places[column];
            places[column] = total;
            total += count;
        }
        make_room(&mut self.sorted, spans.len());
        for span in spans {
            let place = &mut places[usize::from(span.left) % TILE];
            self.sorted[*place as usize] = *span;
            *place += 1;
        }
        (cuts, places)
    }
}

#[inline(always)]
fn make_room(spans: &mut Vec<Span>, count: usize) {
    if spans.len() < count {
        spans.resize(count, Span::default());
    }
}

#[inline(always)]
fn nearest_at(active: &[Span], x: usize) -> usize {
    let mut least = EMPTY;
    let mut nearest = 0;
    for (index, span) in active.iter().enumerate() {
        let key = span.key_at(x);
        let is_nearer = key < least;
        least = select_unpredictable(is_nearer, key, least);
        nearest = select_unpredictable(is_nearer, index, nearest);
    }
    nearest
}
