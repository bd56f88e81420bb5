//! The lattice's edges that the surface crosses, each with the point and the normal there: its *Hermite data*.

use glam::{DVec3, UVec3, Vec3};
use rayon::prelude::*;

use crate::base::limits::EXPORT_TRIANGLES;
use crate::base::memory;
use crate::voxel::solid::signs::{Signs, key_of};
use crate::{Bounds, Error, Result};

/// Roughly the memory that all of dual contouring needs for each crossed edge.
const BYTES_AN_EDGE: u64 = 400;

/// An edge between a sample inside and one outside.
#[derive(Clone, Copy)]
pub struct CrossedEdge {
    /// The sample at the edge's low end.
    pub low: UVec3,
    pub axis: u8,
    pub is_low_inside: bool,
    pub source: Source,
    /// Where the surface crosses, from 0 at the end that is inside to 1 at the other.
    pub share: f32,
    /// The surface's outward unit normal, or zero if it is not known.
    pub normal: Vec3,
}

/// What the surface is where it crosses an edge.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    /// A face of the mesh, or its offset.
    Face,
    /// The membrane across a hole.
    Membrane,
    /// The side of the grid, which cuts the solid off.
    Wall,
}

impl CrossedEdge {
    /// The unit vector along the edge, from inside to outside.
    #[inline]
    pub fn outward(&self) -> DVec3 {
        let along = DVec3::AXES[self.axis as usize];
        if self.is_low_inside { along } else { -along }
    }

    #[inline]
    pub fn at(&self, share: f64) -> DVec3 {
        let from_low = if self.is_low_inside {
            share
        } else {
            1.0 - share
        };
        self.low.as_dvec3() + DVec3::AXES[self.axis as usize] * from_low
    }

    #[inline]
    pub fn point(&self) -> DVec3 {
        self.at(f64::from(self.share))
    }

    /// The point, but clear of the samples, so that the points of different edges are never the same.
    #[inline]
    pub fn clear_point(&self) -> DVec3 {
        const CLEARANCE: f32 = 1.0 / 128.0;
        self.at(f64::from(self.share.clamp(CLEARANCE, 1.0 - CLEARANCE)))
    }

    #[inline]
    fn key(&self) -> u64 {
        edge_key(self.low, self.axis as usize)
    }
}

#[inline]
fn edge_key(low: UVec3, axis: usize) -> u64 {
    4 * key_of(low) + axis as u64
}

pub struct CrossedEdges {
    /// The edges, in order of their low ends.
    pub list: Vec<CrossedEdge>,
    /// For each x, the index of the first edge whose low end is there or beyond. One more entry ends the list.
    pub starts: Vec<usize>,
}

impl CrossedEdges {
    /// The edges at which `signs` change. Their points are at their outer ends, and their normals unknown.
    pub fn of(signs: &Signs) -> Result<Self> {
        let slices = || (0..signs.dims.x).into_par_iter();
        let count_at = |x: u32| {
            let mut count = 0u64;
            for axis in 0..3 {
                signs.each_change(x, axis, |_, _| count += 1);
            }
            count
        };
        let count: u64 = slices().map(count_at).sum();
        check_count(count)?;

        let edges_at = |x: u32| {
            let mut edges = Vec::new();
            for axis in 0..3 {
                signs.each_change(x, axis, |low, is_low_inside| {
                    edges.push(CrossedEdge {
                        low,
                        axis: axis as u8,
                        is_low_inside,
                        source: Source::Face,
                        share: 1.0,
                        normal: Vec3::ZERO,
                    });
                });
            }
            edges.sort_by_key(CrossedEdge::key);
            edges
        };
        let by_slice: Vec<Vec<CrossedEdge>> = slices().map(edges_at).collect();
        let mut starts = vec![0];
        for (x, edges) in by_slice.iter().enumerate() {
            starts.push(starts[x] + edges.len());
        }
        Ok(Self {
            list: by_slice.concat(),
            starts,
        })
    }

    /// The index of the edge from a sample along an axis, if it is crossed.
    pub fn find(&self, low: UVec3, axis: usize) -> Option<usize> {
        let end = *self.starts.get(low.x as usize + 1)?;
        let start = self.starts[low.x as usize];
        let found =
            self.list[start..end].binary_search_by_key(&edge_key(low, axis), CrossedEdge::key);
        found.ok().map(|place| start + place)
    }

    /// Calls `visit` with the index of each crossed edge of the cubes that a box reaches into.
    pub fn each_of_cubes_in(&self, bounds: Bounds, mut visit: impl FnMut(u32)) {
        let low = bounds.low.as_uvec3();
        let high = (bounds.high + 1.0).as_uvec3();
        for x in low.x..=high.x.min(self.starts.len() as u32 - 2) {
            let end = self.starts[x as usize + 1];
            let mut index = self.starts[x as usize];
            for y in low.y..=high.y {
                let [first, last] = [low.z, high.z].map(|z| key_of(UVec3::new(x, y, z)));
                index += self.list[index..end].partition_point(|edge| key_of(edge.low) < first);
                for (index, edge) in (index..end)
                    .zip(&self.list[index..end])
                    .take_while(|(_, edge)| key_of(edge.low) <= last)
                {
                    if edge.low[edge.axis as usize] < high[edge.axis as usize] {
                        visit(index as u32);
                    }
                }
            }
        }
    }

    /// Takes the points that lie beyond the grid's sides back onto them.
    pub fn cut_at(&mut self, walls: Bounds) {
        self.list.par_iter_mut().for_each(|edge| {
            let point = edge.point();
            let beyond = point.distance(point.clamp(walls.low, walls.high));
            if beyond > 0.0 {
                edge.share -= beyond as f32;
                edge.normal = edge.outward().as_vec3();
                edge.source = Source::Wall;
            }
        });
    }
}

/// Refuses a surface with too many crossed edges. Each becomes two triangles.
pub fn check_count(edges: u64) -> Result<()> {
    let too_many = |cause| Error::Invalid(format!("{cause}; lower --grid or raise --voxel-size"));
    EXPORT_TRIANGLES.check(2 * edges).map_err(too_many)?;
    memory::require(edges * BYTES_AN_EDGE, "remeshing")
}
