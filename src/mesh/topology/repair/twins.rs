//! Finding *twins*: faces that a file has twice, with the same or the opposite winding.
//!
//! The front and back of a quad are often split along different diagonals, so comparing single triangles is not enough.
//! Each half-edge gets a hash, and the opposite half-edge gets the negative of that hash. In the sum over a polygon's
//! triangles, the diagonals then cancel. Equal sums mean the same outline, and opposite sums mean the same outline
//! reversed.
//!
//! ```text
//!   d ─── c      d ─── c      ab + bc + ca + ac + cd + da  =   ab + bc + cd + da
//!   │   ╱ │      │ ╲   │      dc + cb + bd + db + ba + ad  = -(ab + bc + cd + da)
//!   a ─── b      a ─── b
//! ```

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use crate::base::hash::mix;
use crate::mesh::topology::face::{Run, points_of};
use crate::mesh::{area_normal, weld};

/// Two triangles count as a quad if their normals have at least this cosine, which is 60°. The limit is needed because
/// any two faces of a tetrahedron have the same outline as the other two, but they are bent by more.
const LEAST_QUAD_COSINE: f64 = 0.5;
const LEAST_FLAT_COSINE: f64 = 0.999;

/// A polygon, `copy`, that has the same outline as an earlier one, `original`.
pub struct Twin {
    pub original: Run,
    pub copy: Run,
    pub is_reversed: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Pairing {
    Free,
    Original(Run),
    Copy,
}

struct TwinSearch {
    /// For each triangle, the sum of its half-edges' hashes.
    sums: Vec<i64>,
    /// For each triangle but the last, the cosine between its normal and the next triangle's, or -1 if they share no
    /// edge.
    cosines: Vec<f32>,
    /// For each triangle, whether it has been matched, and in which role.
    pairings: Vec<Pairing>,
    twins: Vec<Twin>,
}

/// Finds the duplicated triangles, quads and flat polygons. It compares positions, so the triangles need not be welded.
pub fn find_twins(positions: &[Vec3], triangles: &[[u32; 3]]) -> Vec<Twin> {
    let hashes: Vec<u64> = positions.par_iter().map(hash_of).collect();
    let hashes_of = |triangle: [u32; 3]| triangle.map(|vertex| hashes[vertex as usize]);
    let normal_of =
        |triangle| -> DVec3 { area_normal(points_of(positions, triangle)).normalize_or_zero() };
    let cosine = |pair: &[[u32; 3]]| {
        let next = hashes_of(pair[1]);
        let shared = hashes_of(pair[0])
            .into_iter()
            .filter(|hash| next.contains(hash));
        if shared.count() == 2 {
            normal_of(pair[0]).dot(normal_of(pair[1])) as f32
        } else {
            -1.0
        }
    };
    let mut search = TwinSearch {
        sums: triangles
            .par_iter()
            .map(|&triangle| sum_of_sides(hashes_of(triangle)))
            .collect(),
        cosines: triangles.par_windows(2).map(cosine).collect(),
        pairings: vec![Pairing::Free; triangles.len()],
        twins: Vec::new(),
    };
    search.pair_up((0..triangles.len() as u32).map(Run::single).collect());
    search.pair_up(search.free_quads());
    search.pair_up(search.free_flat_polygons());
    search.twins
}

fn hash_of(position: &Vec3) -> u64 {
    let [x, y, z] = weld::key_of(position.to_array()).map(u64::from);
    mix(mix((x << 32) | y) ^ z)
}

/// The sum of the hashes of a triangle's half-edges, given its vertices' hashes. It is zero if a vertex is repeated.
fn sum_of_sides([a, b, c]: [u64; 3]) -> i64 {
    let pair = |from: u64, to: u64| mix(from.wrapping_mul(3).wrapping_add(to));
    let side = |from, to| pair(from, to).wrapping_sub(pair(to, from));
    side(a, b).wrapping_add(side(b, c)).wrapping_add(side(c, a)) as i64
}

impl TwinSearch {
    fn is_free(&self, run: Run) -> bool {
        self.pairings[run.range()]
            .iter()
            .all(|&pairing| pairing == Pairing::Free)
    }

    /// Whether the triangle `first` and the next one are both unmatched, and may belong to one polygon.
    fn continues_polygon(&self, first: u32, least_cosine: f64) -> bool {
        let cosine = self.cosines.get(first as usize);
        cosine.is_some_and(|&cosine| f64::from(cosine) >= least_cosine)
            && self.is_free(Run { first, count: 2 })
    }

    fn free_quads(&self) -> Vec<Run> {
        let firsts = (0..self.sums.len() as u32)
            .filter(|&first| self.continues_polygon(first, LEAST_QUAD_COSINE));
        firsts.map(|first| Run { first, count: 2 }).collect()
    }

    fn free_flat_polygons(&self) -> Vec<Run> {
        let mut polygons = Vec::new();
        let mut first = 0;
        for last in 0..self.sums.len() as u32 {
            if !self.continues_polygon(last, LEAST_FLAT_COSINE) {
                let count = last + 1 - first;
                if count > 2 {
                    polygons.push(Run { first, count });
                }
                first = last + 1;
            }
        }
        polygons
    }

    fn pair_up(&mut self, runs: Vec<Run>) {
        let sum_of = |run: &Run| {
            self.sums[run.range()]
                .iter()
                .copied()
                .fold(0, i64::wrapping_add)
        };
        let sums: Vec<i64> = runs.par_iter().map(sum_of).collect();
        let firsts = weld::first_equal(runs.len(), |index| {
            let size = sums[index as usize].unsigned_abs();
            [size as u32, (size >> 32) as u32]
        });
        for (index, first) in firsts.into_iter().enumerate() {
            let first = first as usize;
            if first == index || sums[index] == 0 {
                continue;
            }
            let original = runs[first];
            let copy = runs[index];
            let is_known = self.pairings[original.first as usize] == Pairing::Original(original);
            let overlaps = copy.range().start < original.range().end;
            if (is_known || self.is_free(original)) && self.is_free(copy) && !overlaps {
                self.pairings[original.range()].fill(Pairing::Original(original));
                self.pairings[copy.range()].fill(Pairing::Copy);
                self.twins.push(Twin {
                    original,
                    copy,
                    is_reversed: sums[index] != sums[first],
                });
            }
        }
    }
}
