//! Which of a lattice's samples are inside. Only the places where that changes along z are stored, so the memory
//! follows the surface's area.

use glam::UVec3;
use rayon::prelude::*;

use crate::voxel::inside::body::Body;
use crate::{Progress, Result};

/// A sample's coordinates in 16 bits each. Keys sort by x, then y, then z.
pub type SampleKey = u64;

#[inline]
pub fn key_of(sample: UVec3) -> SampleKey {
    (u64::from(sample.x) << 32) | (u64::from(sample.y) << 16) | u64::from(sample.z)
}

#[inline]
pub fn sample_of(key: SampleKey) -> UVec3 {
    UVec3::new(
        (key >> 32) as u32,
        u32::from((key >> 16) as u16),
        u32::from(key as u16),
    )
}

pub struct Signs {
    pub dims: UVec3,
    /// The samples whose sign differs from that of the one before them along z, sorted. Each row has an even number, so
    /// a sample is inside if an odd number of keys are no greater than its own.
    changes: Vec<SampleKey>,
}

impl Signs {
    /// `changes` may be in any order, but each row must have an even number. The outermost samples are made outside.
    pub fn new(dims: UVec3, mut changes: Vec<SampleKey>) -> Self {
        changes.retain_mut(|key| {
            let sample = sample_of(*key);
            *key = key_of(sample.with_z(sample.z.clamp(1, dims.z - 1)));
            (1..dims.x - 1).contains(&sample.x) && (1..dims.y - 1).contains(&sample.y)
        });
        changes.par_sort_unstable();
        cancel_pairs(&mut changes);
        Self { dims, changes }
    }

    pub fn of_body(body: &Body, dims: UVec3, progress: &Progress) -> Result<Self> {
        let rays = body.rays(dims, progress)?;
        let mut changes = Vec::new();
        for x in 0..dims.x {
            for (y, z) in rays.changes(x as usize) {
                changes.push(key_of(UVec3::new(x, y as u32, z as u32)));
            }
        }
        Ok(Self::new(dims, changes))
    }

    pub fn is_inside(&self, sample: UVec3) -> bool {
        let key = key_of(sample);
        self.changes.partition_point(|&change| change <= key) % 2 == 1
    }

    /// Whether any sample from `low` to `high`, both included, is inside.
    pub fn is_any_inside(&self, low: UVec3, high: UVec3) -> bool {
        let is_any_in_row = |x: u32, y: u32| {
            let first = key_of(UVec3::new(x, y, low.z));
            let before = self.changes.partition_point(|&change| change <= first);
            let last = key_of(UVec3::new(x, y, high.z));
            before % 2 == 1
                || self
                    .changes
                    .get(before)
                    .is_some_and(|&change| change <= last)
        };
        (low.x..=high.x).any(|x| (low.y..=high.y).any(|y| is_any_in_row(x, y)))
    }

    /// Calls `visit` for each sample at this x whose next neighbour along `axis` has the other sign, and tells it
    /// whether the sample is the one inside.
    pub fn each_change(&self, x: u32, axis: usize, mut visit: impl FnMut(UVec3, bool)) {
        let step = key_of(UVec3::AXES[axis]);
        let mut own = self.slice(x).iter().copied().peekable();
        let neighbours = self.slice(x + u32::from(axis == 0));
        let mut next = neighbours.iter().map(|key| key - step).peekable();
        let mut is_inside = false;
        let mut is_next_inside = false;
        let mut run_start = 0;
        while let Some(&key) = own.peek().into_iter().chain(next.peek()).min() {
            if is_inside != is_next_inside {
                for sample in run_start..key {
                    visit(sample_of(sample), is_inside);
                }
            }
            is_inside ^= own.next_if_eq(&key).is_some();
            is_next_inside ^= next.next_if_eq(&key).is_some();
            run_start = key;
        }
    }

    fn slice(&self, x: u32) -> &[SampleKey] {
        let start_of = |x: u32| self.changes.partition_point(|&key| sample_of(key).x < x);
        &self.changes[start_of(x)..start_of(x + 1)]
    }
}

/// Removes equal keys from a sorted list two at a time, since two changes of sign at one sample are none.
pub fn cancel_pairs(changes: &mut Vec<SampleKey>) {
    let mut count = 0;
    for index in 0..changes.len() {
        if count > 0 && changes[count - 1] == changes[index] {
            count -= 1;
        } else {
            changes[count] = changes[index];
            count += 1;
        }
    }
    changes.truncate(count);
}
