//! A parallel radix sort, linear in the number of keys. Callers pack the value to sort by into the high bits of a
//! `u64`, and a payload such as an index into the low bits.

use std::ops::Range;

use rayon::prelude::*;

/// The most bits that one pass sorts by. Its 2048 counters, and as many cache lines being written, stay in the nearest
/// caches.
const DIGIT_BITS: u32 = 11;

/// Sorts by the given range of bits alone. The sort is stable.
pub fn sort_by_bits(mut keys: Vec<u64>, bits: Range<u32>) -> Vec<u64> {
    let split = bits.end.saturating_sub(DIGIT_BITS).max(bits.start);
    let mut sorted = vec![0; keys.len()];
    let sizes = partition(&keys, &mut sorted, split..bits.end);

    // Each bucket of the top digit is now small enough to be finished in cache.
    let buckets = split_by_sizes(&mut sorted, sizes.iter().copied());
    let scratches = split_by_sizes(&mut keys, sizes.iter().copied());
    buckets
        .into_par_iter()
        .zip(scratches)
        .for_each(|(bucket, scratch)| sort_bucket(bucket, scratch, bits.start..split));
    sorted
}

/// The number of bits that the values below `count` need.
pub fn bits_for(count: usize) -> u32 {
    count.next_power_of_two().ilog2()
}

/// Splits a slice into consecutive pieces of the given sizes, so that threads can fill them in parallel.
pub fn split_by_sizes<T>(mut slice: &mut [T], sizes: impl Iterator<Item = usize>) -> Vec<&mut [T]> {
    sizes
        .filter_map(|size| slice.split_off_mut(..size))
        .collect()
}

#[inline]
fn digit(key: u64, bits: &Range<u32>) -> usize {
    let mask = (1 << (bits.end - bits.start)) - 1;
    ((key >> bits.start) & mask) as usize
}

fn histogram(keys: &[u64], bits: &Range<u32>) -> Vec<usize> {
    let mut counts = vec![0; 1 << bits.len()];
    for &key in keys {
        counts[digit(key, bits)] += 1;
    }
    counts
}

/// One pass of counting sort by `bits`, from `keys` into `out`, on all cores. Returns the size of each bucket.
fn partition(keys: &[u64], out: &mut [u64], bits: Range<u32>) -> Vec<usize> {
    let chunk_size = keys
        .len()
        .div_ceil(rayon::current_num_threads())
        .max(1 << 16);
    let counts: Vec<_> = keys
        .par_chunks(chunk_size)
        .map(|keys| histogram(keys, &bits))
        .collect();
    let buckets = 0..1 << bits.len();
    let sizes = |bucket: usize| counts.iter().map(move |counts| counts[bucket]);

    // In `out`, each bucket has a piece for each chunk of the keys, in the order of the chunks.
    let mut places: Vec<Vec<_>> = counts.iter().map(|_| Vec::new()).collect();
    let pieces = split_by_sizes(out, buckets.clone().flat_map(sizes));
    for (index, piece) in pieces.into_iter().enumerate() {
        places[index % counts.len()].push(piece.iter_mut());
    }
    keys.par_chunks(chunk_size)
        .zip(places)
        .for_each(|(keys, mut places)| {
            for &key in keys {
                if let Some(place) = places[digit(key, &bits)].next() {
                    *place = key;
                }
            }
        });
    buckets.map(|bucket| sizes(bucket).sum()).collect()
}

fn sort_bucket(keys: &mut [u64], scratch: &mut [u64], bits: Range<u32>) {
    if bits.is_empty() {
        return;
    }
    if keys.len() < 128 {
        keys.sort_by_key(|&key| digit(key, &bits));
        return;
    }
    let length = bits.end - bits.start;
    let passes = length.div_ceil(DIGIT_BITS);
    let width = length.div_ceil(passes);
    for start in bits.clone().step_by(width as usize) {
        let pass = start..(start + width).min(bits.end);
        let mut next = histogram(keys, &pass);
        // An exclusive prefix sum turns each digit's count into the index of its first key.
        let mut total = 0;
        for place in &mut next {
            let count = *place;
            *place = total;
            total += count;
        }
        for &key in &*keys {
            let place = &mut next[digit(key, &pass)];
            scratch[*place] = key;
            *place += 1;
        }
        keys.copy_from_slice(scratch);
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::properties::{check, many};

    fn assert_sorts(keys: Vec<u64>, bits: Range<u32>) {
        let mut expected = keys.clone();
        expected.sort_by_key(|key| key % (1 << bits.end) / (1 << bits.start));
        assert!(sort_by_bits(keys, bits) == expected, "the order differs");
    }

    #[test]
    fn radix_sort_matches_the_standard_stable_sort_by_any_bits() {
        let bits = (0..=32u32, 0..=30u32).prop_map(|(start, length)| start..start + length);
        check(32, (many(any::<u64>(), 900), bits), |(keys, bits)| {
            assert_sorts(keys, bits);
        });
    }

    #[test]
    fn radix_sort_matches_the_standard_stable_sort_at_any_size() {
        for (count, bits) in [
            (0, 0..9),
            (5, 32..32),
            (900, 3..8),
            (400_000, 32..62),
            (70_000, 9..23),
        ] {
            check(1, vec(any::<u64>(), count), |keys| {
                assert_sorts(keys, bits.clone());
            });
        }
    }
}
