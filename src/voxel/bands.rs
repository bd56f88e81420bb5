//! Listing what triangles leave in a grid, in memory that does not grow with the number of layers.
//!
//! A thousand plates in one stack cross each row of cells two thousand times, however few cells there are. So such a
//! list is made for a *band* of slices at a time, and boiled down before the next is made. The first band is the whole
//! grid, which does for most meshes, and bands are halved until their lists fit.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use crate::{Progress, Result};

/// The most memory that a band's list may have, unless the band is a single slice.
const MOST_BYTES: usize = 48 << 20;

/// Threads add to the shared count in steps of this many items, so that they seldom contend for it.
const COUNTING_STEP: usize = 1 << 10;

/// Goes through the slices from 0 to `slice_count` in bands. `add` is called with each of `sources` and the band, and
/// adds the source's items in that band to a list. `take` gets all of the band's items, in the order of their sources.
pub fn in_bands<Sources: ParallelIterator, Item: Copy + Send>(
    slice_count: u32,
    sources: impl Fn() -> Sources,
    add: impl Fn(Sources::Item, Range<u32>, &mut Vec<Item>) + Sync,
    mut take: impl FnMut(Range<u32>, Vec<Item>),
    progress: &Progress,
) -> Result<()> {
    let mut width = slice_count;
    let mut first = 0;
    while first < slice_count {
        let band = first..slice_count.min(first + width);
        let most_steps = if band.len() > 1 {
            MOST_BYTES / size_of::<Item>() / COUNTING_STEP
        } else {
            usize::MAX
        };
        let steps = AtomicUsize::new(0);
        let add_if_there_is_room = |mut items: Vec<Item>, source| {
            let before = items.len() / COUNTING_STEP;
            add(source, band.clone(), &mut items);
            let added = items.len() / COUNTING_STEP - before;
            let is_full = added > 0 && steps.fetch_add(added, Relaxed) + added > most_steps;
            (!is_full && progress.check().is_ok()).then_some(items)
        };
        let lists: Option<Vec<Vec<Item>>> =
            sources().try_fold(Vec::new, add_if_there_is_room).collect();
        progress.check()?;
        let Some(lists) = lists else {
            width = band.len() as u32 / 2;
            continue;
        };
        let items = lists.concat();
        drop(lists);
        first = band.end;
        take(band, items);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_item_comes_once_in_a_list_that_fits_unless_one_slice_has_more() {
        let items_in = |slice: u32| if slice == 70 { 7000 } else { 100 };
        let add = |source: u32, band: Range<u32>, items: &mut Vec<[u32; 2]>| {
            for slice in band {
                items.extend(vec![[slice, source]; items_in(slice)]);
            }
        };
        let mut counts = [0; 100];
        let take = |band: Range<u32>, items: Vec<[u32; 2]>| {
            assert!(8 * items.len() < MOST_BYTES + (1 << 20) || band == (70..71));
            assert!(items.is_sorted_by_key(|[_, source]| *source));
            for [slice, _] in items {
                assert!(band.contains(&slice));
                counts[slice as usize] += 1;
            }
        };
        in_bands(
            100,
            || (0..1000).into_par_iter(),
            add,
            take,
            &Progress::default(),
        )
        .unwrap();
        assert!(
            (0..)
                .zip(counts)
                .all(|(slice, count)| count == 1000 * items_in(slice))
        );
    }
}
