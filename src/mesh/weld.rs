//! Welding: merging equal vertices in parallel, with a result that does not depend on the threads' timing.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use glam::Vec3;
use rayon::prelude::*;

use super::Mesh;
use crate::base::hash::mix;
use crate::base::prefetch::prefetch;

/// The number of consecutive items that one thread first deduplicates on its own, in a hash table that fits its cache.
/// Equal items are mostly close together, so few are left for the shared table.
const NEIGHBOURHOOD: usize = 1 << 14;

/// For each of `count` items, the index of the first item that has the same key.
pub fn first_equal<const N: usize>(count: usize, key: impl Fn(u32) -> [u32; N] + Sync) -> Vec<u32> {
    let mut firsts = vec![0; count];
    let mut leaders: Vec<Vec<WeldLeader>> = firsts
        .par_chunks_mut(NEIGHBOURHOOD)
        .enumerate()
        .map(|(index, firsts)| match_nearby(index * NEIGHBOURHOOD, firsts, &key))
        .collect();

    let table = WeldTable::new(leaders.iter().map(Vec::len).sum());
    leaders
        .par_iter_mut()
        .for_each(|leaders| enter_leaders(&table, leaders, &key));

    let neighbourhoods = firsts.par_chunks_mut(NEIGHBOURHOOD).zip(leaders);
    neighbourhoods
        .enumerate()
        .for_each(|(index, (firsts, leaders))| {
            follow_leaders(&table, &leaders, index * NEIGHBOURHOOD, firsts);
        });
    firsts
}

/// A *leader*: the first item with its key in its neighbourhood.
struct WeldLeader {
    item: u32,
    /// The hash of the item's key until the item is in the shared table, and after that its slot there.
    hash_or_slot: u32,
}

/// Sets each entry of `firsts` to its item's leader, and returns the leaders. `start` is the index of the
/// neighbourhood's first item.
#[inline]
fn match_nearby<const N: usize>(
    start: usize,
    firsts: &mut [u32],
    key: &impl Fn(u32) -> [u32; N],
) -> Vec<WeldLeader> {
    let table = WeldTable::new(firsts.len());
    let mut leaders = Vec::new();
    for (item, first) in (start as u32..).zip(firsts) {
        let hash = hash_of(key(item));
        let slot = table.enter(item, hash, key);
        *first = table.first_at(slot);
        if *first == item {
            leaders.push(WeldLeader {
                item,
                hash_or_slot: hash,
            });
        }
    }
    leaders
}

#[inline]
fn enter_leaders<const N: usize>(
    table: &WeldTable,
    leaders: &mut [WeldLeader],
    key: &impl Fn(u32) -> [u32; N],
) {
    for place in 0..leaders.len() {
        if let Some(ahead) = leaders.get(place + 16) {
            prefetch(&table.0[table.home_of(ahead.hash_or_slot)]);
        }
        let leader = &mut leaders[place];
        leader.hash_or_slot = table.enter(leader.item, leader.hash_or_slot, key);
    }
}

/// Replaces each leader in a neighbourhood's `firsts` with the first item of all that has the same key.
#[inline]
fn follow_leaders(table: &WeldTable, leaders: &[WeldLeader], start: usize, firsts: &mut [u32]) {
    let mut overall = vec![0; firsts.len()];
    for leader in leaders {
        overall[leader.item as usize - start] = table.first_at(leader.hash_or_slot);
    }
    for first in firsts {
        *first = overall[*first as usize - start];
    }
}

#[inline]
fn hash_of<const N: usize>(key: [u32; N]) -> u32 {
    let mut hash = 0u64;
    for word in key {
        hash = (hash.rotate_left(23) ^ u64::from(word)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }
    (mix(hash) >> 32) as u32
}

/// A lock-free hash table with open addressing. A slot holds a key's hash in its high 32 bits, and the bitwise
/// complement of the lowest item with that key in its low 32 bits. A free slot is 0.
struct WeldTable(Vec<AtomicU64>);

impl WeldTable {
    fn new(items: usize) -> Self {
        const SLOTS_A_PAGE: usize = 4096 / size_of::<u64>();
        let slots: Vec<AtomicU64> = bytemuck::zeroed_vec(items + items / 2 + 1);
        // A fresh page that is read before it is written costs two faults, and the second interrupts every core.
        let pages = slots.par_chunks(SLOTS_A_PAGE).with_min_len(256);
        pages.for_each(|page| page[0].store(0, Relaxed));
        Self(slots)
    }

    #[inline]
    fn home_of(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.0.len() as u64) >> 32) as usize
    }

    /// Inserts an item, and returns the slot of its key.
    #[inline(always)]
    fn enter<const N: usize>(&self, item: u32, hash: u32, key: &impl Fn(u32) -> [u32; N]) -> u32 {
        let own = (u64::from(hash) << 32) | u64::from(!item);
        let mut slot = self.home_of(hash);
        loop {
            let mut held = self.0[slot].load(Relaxed);
            if held == 0 {
                match self.0[slot].compare_exchange(0, own, Relaxed, Relaxed) {
                    Ok(_) => return slot as u32,
                    Err(from_another_thread) => held = from_another_thread,
                }
            }
            let has_same_hash = held >> 32 == own >> 32;
            if has_same_hash && key(!held as u32) == key(item) {
                // The lower item has the greater complement.
                if own > held {
                    self.0[slot].fetch_max(own, Relaxed);
                }
                return slot as u32;
            }
            slot += 1;
            if slot == self.0.len() {
                slot = 0;
            }
        }
    }

    #[inline]
    fn first_at(&self, slot: u32) -> u32 {
        !self.0[slot as usize].load(Relaxed) as u32
    }
}

/// The bit patterns of some floats, as a hash key. Adding zero turns -0 into 0, so that equal numbers give equal keys.
#[inline]
pub fn key_of<const N: usize>(numbers: [f32; N]) -> [u32; N] {
    numbers.map(|number| (number + 0.0).to_bits())
}

/// Numbers the distinct items consecutively, given each item's first equal item. Returns each item's new number, and
/// for each new number its first item.
pub fn renumber(mut firsts: Vec<u32>) -> (Vec<u32>, Vec<u32>) {
    let mut kept = Vec::new();
    for item in 0..firsts.len() {
        let first = firsts[item] as usize;
        if first == item {
            firsts[item] = kept.len() as u32;
            kept.push(item as u32);
        } else {
            // The first equal item came earlier, so it already has its number.
            firsts[item] = firsts[first];
        }
    }
    (firsts, kept)
}

pub fn first_equal_points(points: &[Vec3]) -> Vec<u32> {
    first_equal(points.len(), |index| {
        key_of(points[index as usize].to_array())
    })
}

/// Like [`first_equal_points`], but quicker where few points are equal. Each point's hash marks a bit, and only those
/// that share their bit are compared.
fn first_of_mostly_distinct(points: &[Vec3]) -> Vec<u32> {
    const BITS_A_POINT: usize = 16;
    let bit_count = (BITS_A_POINT * points.len()).min(1 << 32) as u64;
    let bit_of =
        |point: &Vec3| ((u64::from(hash_of(key_of(point.to_array()))) * bit_count) >> 32) as u32;
    let mut firsts: Vec<u32> = points.par_iter().map(bit_of).collect();
    // Each pair of words has the bits that were marked at all, and those that were marked again.
    let mut marks = vec![[0u64; 2]; bit_count.div_ceil(64) as usize];
    for &bit in &firsts {
        let [once, again] = &mut marks[bit as usize / 64];
        *again |= *once & (1 << (bit % 64));
        *once |= 1 << (bit % 64);
    }
    let mut suspects = Vec::new();
    for (point, first) in (0..).zip(&mut firsts) {
        let [_, again] = marks[*first as usize / 64];
        if again & (1 << (*first % 64)) != 0 {
            suspects.push(point);
        }
        *first = point;
    }
    let key = |suspect: u32| key_of(points[suspects[suspect as usize] as usize].to_array());
    for (&point, first) in suspects.iter().zip(first_equal(suspects.len(), key)) {
        firsts[point as usize] = suspects[first as usize];
    }
    firsts
}

impl Mesh {
    /// The triangles with each vertex replaced by the first vertex at the same position. That closes the seams made by
    /// split texture coordinates and normals.
    pub(crate) fn welded_triangles(&self) -> Vec<[u32; 3]> {
        let firsts = first_equal_points(&self.positions);
        self.triangles
            .par_iter()
            .map(|triangle| triangle.map(|vertex| firsts[vertex as usize]))
            .collect()
    }

    /// Merges vertices that are equal in position and in every attribute.
    pub(crate) fn merge_equal_vertices(&mut self) {
        let has_only_positions = self.normals.is_empty()
            && self.uvs.is_empty()
            && self.colors.is_empty()
            && self.extras.is_empty();
        // A surface whose triangles share their vertices has about half as many of those.
        let firsts = if has_only_positions && self.positions.len() < self.triangles.len() {
            first_of_mostly_distinct(&self.positions)
        } else if has_only_positions {
            first_equal_points(&self.positions)
        } else {
            let firsts = first_equal(self.positions.len(), |vertex| {
                let at = vertex as usize;
                let [p, n, c] = [&self.positions, &self.normals, &self.colors]
                    .map(|all| all.get(at).copied().unwrap_or_default());
                let uv = self.uvs.get(at).copied().unwrap_or_default();
                key_of([p.x, p.y, p.z, n.x, n.y, n.z, c.x, c.y, c.z, uv.x, uv.y])
            });
            self.split_by_extras(firsts)
        };
        if (0..).zip(&firsts).all(|(vertex, &first)| vertex == first) {
            return;
        }
        self.keep_file_numbers_of_merged(&firsts);
        let (numbers, kept) = renumber(firsts);
        self.keep_vertices(&kept);
        self.renumber_corners(&numbers);
    }

    /// Tells apart the vertices that `firsts` takes for equal, if their extras differ.
    fn split_by_extras(&self, firsts: Vec<u32>) -> Vec<u32> {
        if self.extras.is_empty() {
            return firsts;
        }
        first_equal(firsts.len(), |vertex| {
            let [u, v, alpha] = key_of(self.extras[vertex as usize].to_vec3().to_array());
            [firsts[vertex as usize], u, v, alpha]
        })
    }

    /// Removes the vertices that no triangle uses. Returns the old index of each vertex that is kept.
    pub(crate) fn drop_unused_vertices(&mut self) -> Vec<u32> {
        let mut numbers = vec![0; self.positions.len()];
        for &vertex in self.triangles.as_flattened() {
            numbers[vertex as usize] = 1;
        }
        let mut kept = Vec::with_capacity(numbers.len());
        for (vertex, number) in numbers.iter_mut().enumerate() {
            let is_used = *number == 1;
            if is_used {
                *number = kept.len() as u32;
                kept.push(vertex as u32);
            }
        }
        if kept.len() < numbers.len() {
            self.keep_vertices(&kept);
            self.renumber_corners(&numbers);
        }
        kept
    }

    /// Gives every corner a vertex of its own, so that attributes can be set by corner.
    pub(crate) fn separate_corners(&mut self) {
        let triangles = std::mem::take(&mut self.triangles);
        self.keep_vertices(triangles.as_flattened());
        self.triangles = separate_triangles(triangles.len());
    }

    pub(crate) fn keep_vertices(&mut self, kept: &[u32]) {
        fn pick<T: Copy + Send + Sync>(values: &mut Vec<T>, kept: &[u32]) {
            if !values.is_empty() {
                *values = kept
                    .par_iter()
                    .map(|&vertex| values[vertex as usize])
                    .collect();
            }
        }
        self.file_vertices.keep(kept, &self.positions);
        pick(&mut self.positions, kept);
        pick(&mut self.normals, kept);
        pick(&mut self.uvs, kept);
        pick(&mut self.colors, kept);
        pick(&mut self.extras, kept);
    }

    fn renumber_corners(&mut self, numbers: &[u32]) {
        self.triangles
            .as_flattened_mut()
            .par_iter_mut()
            .for_each(|vertex| *vertex = numbers[*vertex as usize]);
    }
}

/// Triangles that share no vertex: 0 1 2, 3 4 5 and so on.
pub fn separate_triangles(count: usize) -> Vec<[u32; 3]> {
    (0..count as u32)
        .into_par_iter()
        .map(|triangle| [0, 1, 2].map(|k| 3 * triangle + k))
        .collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use proptest::collection::vec;

    use super::*;
    use crate::testing::properties::check;

    fn assert_agrees_with_a_hash_map(keys: Vec<u32>) {
        let firsts = first_equal(keys.len(), |item| [keys[item as usize]]);
        assert_eq!(firsts.len(), keys.len());
        let mut seen = HashMap::new();
        for (item, key) in keys.iter().enumerate() {
            let expected = *seen.entry(key).or_insert(item);
            assert_eq!(firsts[item] as usize, expected, "item {item}");
        }
    }

    #[test]
    fn agrees_with_a_hash_map_within_a_neighbourhood() {
        check(32, vec(0..30u32, 0..100), assert_agrees_with_a_hash_map);
    }

    #[test]
    fn agrees_with_a_hash_map_across_neighbourhoods() {
        check(1, vec(0..30_000u32, 100_000), assert_agrees_with_a_hash_map);
    }

    #[test]
    fn the_filter_for_mostly_distinct_points_changes_no_result() {
        check(32, vec(0..2000u16, 0..1000), |numbers| {
            let points: Vec<Vec3> = numbers
                .into_iter()
                .map(|number| Vec3::X * f32::from(number))
                .collect();
            assert_eq!(
                first_of_mostly_distinct(&points),
                first_equal_points(&points)
            );
        });
    }

    #[test]
    fn positive_and_negative_zero_weld() {
        assert_eq!(
            first_equal_points(&[Vec3::ZERO, Vec3::X, -Vec3::ZERO]),
            [0, 1, 0]
        );
    }
}
