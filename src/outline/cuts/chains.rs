//! Joins directed segments into loops. A closed mesh's segments end exactly where others start. Where a mesh has holes,
//! the chains stay open, and each is led straight on to the nearest start that is still free.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::DVec2;

use super::region::Loop;
use crate::Bounds;
use crate::base::hash::mix;
use crate::mesh::search::BoxTree;

/// A piece of a loop, with the inside on its left.
#[derive(Clone, Copy)]
pub struct Link {
    pub ends: [DVec2; 2],
    /// The scene's triangle that it comes from.
    pub triangle: u32,
}

#[derive(Default)]
pub struct Chains {
    pub loops: Vec<Loop>,
    /// For each loop, the triangle of one of its links.
    pub triangles: Vec<u32>,
    /// The number of gaps that were closed.
    pub gaps: usize,
}

/// A hash table of the links that are not yet in a chain, by their starts.
struct Starts<'a> {
    links: &'a [Link],
    /// For each bucket its first link, and for each link the next in its bucket.
    firsts: Vec<u32>,
    nexts: Vec<u32>,
    is_taken: Vec<bool>,
}

const NONE: u32 = u32::MAX;

impl<'a> Starts<'a> {
    fn new(links: &'a [Link]) -> Self {
        let mut starts = Self {
            links,
            firsts: vec![NONE; (2 * links.len()).next_power_of_two()],
            nexts: Vec::with_capacity(links.len()),
            is_taken: vec![false; links.len()],
        };
        for (index, link) in (0..).zip(links) {
            let bucket = starts.bucket_of(link.ends[0]);
            starts
                .nexts
                .push(std::mem::replace(&mut starts.firsts[bucket], index));
        }
        starts
    }

    fn bucket_of(&self, point: DVec2) -> usize {
        // Adding zero turns -0 into 0.
        let [x, y] = (point + 0.0).to_array().map(f64::to_bits);
        mix(x ^ y.rotate_left(32)) as usize & (self.firsts.len() - 1)
    }

    /// Takes a link that starts at a point.
    fn take(&mut self, point: DVec2) -> Option<&'a Link> {
        let mut index = self.firsts[self.bucket_of(point)] as usize;
        while self.is_taken.get(index)? | (self.links[index].ends[0] != point) {
            index = self.nexts[index] as usize;
        }
        self.is_taken[index] = true;
        Some(&self.links[index])
    }
}

impl Chains {
    pub fn of(links: &[Link]) -> Self {
        let mut starts = Starts::new(links);
        let mut closed = Self::default();
        let mut open = Self::default();
        for (index, first) in links.iter().enumerate() {
            while !starts.is_taken[index] {
                let mut end = first.ends[0];
                let mut points = vec![end.to_array()];
                while let Some(link) = starts.take(end) {
                    end = link.ends[1];
                    points.push(end.into());
                }
                let is_closed = points.pop_if(|_| end == first.ends[0]).is_some();
                let chains = if is_closed { &mut closed } else { &mut open };
                chains.loops.push(points);
                chains.triangles.push(first.triangle);
            }
        }
        closed.add_open(&open);
        closed
    }

    /// Joins open chains end to start, and adds the loops that they make.
    fn add_open(&mut self, open: &Self) {
        let mut successors = successors(&open.loops);
        for first in 0..successors.len() {
            let mut points = Loop::new();
            let mut chain = first;
            while let Some(next) = successors[chain].take() {
                points.extend(&open.loops[chain]);
                self.gaps += usize::from(points.last() != open.loops[next].first());
                chain = next;
            }
            if !points.is_empty() {
                self.loops.push(points);
                self.triangles.push(open.triangles[first]);
            }
        }
    }
}

/// For each open chain, the one that follows it. The shortest gaps are closed first.
fn successors(chains: &[Loop]) -> Vec<Option<usize>> {
    if chains.is_empty() {
        return Vec::new();
    }
    let start_of = |chain: u32| DVec2::from(chains[chain as usize][0]).extend(0.0);
    let tree = BoxTree::new(0..chains.len() as u32, |chain| {
        Bounds::around([start_of(chain)])
    });
    let nearest_free = |chain: usize, is_taken: &[bool]| {
        let end = DVec2::from(chains[chain][chains[chain].len() - 1]).extend(0.0);
        let mut nearest = chain;
        let gap = tree.search_nearest(
            f64::INFINITY,
            &|bounds| Some(bounds.distance_to(end)),
            &mut |other, least| {
                let gap = start_of(other).distance(end);
                if is_taken[other as usize] || gap >= least {
                    return least;
                }
                nearest = other as usize;
                gap
            },
        );
        // The bits of positive floats sort as the floats do.
        Reverse((gap.to_bits(), chain, nearest))
    };
    let mut is_taken = vec![false; chains.len()];
    let mut successors = vec![None; chains.len()];
    let mut offers: BinaryHeap<_> = (0..chains.len())
        .map(|chain| nearest_free(chain, &is_taken))
        .collect();
    while let Some(Reverse((_, chain, next))) = offers.pop() {
        if std::mem::replace(&mut is_taken[next], true) {
            offers.push(nearest_free(chain, &is_taken));
        } else {
            successors[chain] = Some(next);
        }
    }
    successors
}
