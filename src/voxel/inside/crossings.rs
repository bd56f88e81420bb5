//! Ray casting for the inside test: where the rays through the cells' centres, along one axis, enter and leave the
//! mesh.
//!
//! An edge's intersection with a row of rays is always interpolated from its lower end. So the two triangles on the
//! edge get exactly the same number, and a ray through an edge or a vertex is counted exactly once.

use std::ops::Range;

use glam::{DVec3, UVec3};
use rayon::prelude::*;

use crate::base::sort::{bits_for, sort_by_bits};
use crate::scene::solids::Solids;
use crate::voxel::bands::in_bands;
use crate::voxel::layout::GridLayout;
use crate::{Progress, Result};

/// The bit offset of the ray's index in a crossing's key. The bits below it hold the first cell whose centre is past
/// the crossing, from `CELL_SHIFT` up, and then two flags.
const RAY_SHIFT: u32 = 17;
const CELL_SHIFT: u32 = 2;
const IS_HALF: u64 = 2;
const IS_EXIT: u64 = 1;

/// Winding numbers are counted in halves, and this is a whole one.
const WHOLE: i64 = 2;

/// The rays along one axis, one through each row of cell centres. u and v are the other two axes, in order.
pub struct Rays {
    /// The number of rays along v. Ray (u, v) has the index `u * width + v`.
    width: usize,
    /// The keys of the crossings at which a ray passes between outside and inside, sorted.
    changes: Vec<u64>,
    /// A bit for each ray whose crossings do not pair up, and that so cannot tell inside from outside. Each u starts a
    /// new word.
    unsure: Vec<u64>,
    /// Whether any centre is inside twice, inside a surface that faces inward, or on a ray that does not pair up. Only
    /// [`Self::cast_closed`] finds that out.
    pub has_overlap: bool,
}

impl Rays {
    pub fn cast(
        solids: &Solids,
        layout: &GridLayout,
        axis: usize,
        progress: &Progress,
    ) -> Result<Self> {
        let order = [[1, 2, 0], [0, 2, 1], [0, 1, 2]][axis];
        let dims = UVec3::from(order.map(|axis| layout.dims[axis]));
        let in_cells = |point: DVec3| {
            // Subtracting a half puts the cells' centres at integer coordinates.
            let in_grid = layout.in_cells(point) - 0.5;
            DVec3::from(order.map(|axis| in_grid[axis]))
        };
        let faces = || solids.faces().map(|face| face.corners.map(in_cells));
        Self::cast_closed(faces, dims, progress)
    }

    /// The rays along z through a surface without holes. `faces` lie in the grid, with the cells' centres at integer
    /// coordinates.
    pub fn cast_closed<Faces: ParallelIterator<Item = [DVec3; 3]>>(
        faces: impl Fn() -> Faces,
        dims: UVec3,
        progress: &Progress,
    ) -> Result<Self> {
        let mut rays = Self::without_changes(dims);
        each_ray(faces, dims, &[], progress, |along_ray| {
            rays.follow(along_ray);
        })?;
        Ok(rays)
    }

    /// Like [`Self::cast_closed`], for a surface whose holes are closed by `more` crossings.
    pub fn cast_with<Faces: ParallelIterator<Item = [DVec3; 3]>>(
        faces: impl Fn() -> Faces,
        dims: UVec3,
        more: &[Crossing],
        progress: &Progress,
    ) -> Result<Self> {
        let mut rays = Self::without_changes(dims);
        each_ray(faces, dims, more, progress, |along_ray| {
            if rays.follow_winding(along_ray) {
                let ray = along_ray[0] >> RAY_SHIFT;
                rays.add_change((ray << RAY_SHIFT) | (u64::from(dims.z) << CELL_SHIFT));
            }
        })?;
        Ok(rays)
    }

    fn without_changes(dims: UVec3) -> Self {
        let width = dims.y as usize;
        Self {
            width,
            changes: Vec::new(),
            unsure: vec![0; dims.x as usize * width.div_ceil(64)],
            has_overlap: false,
        }
    }

    /// Two changes between the same two centres cancel. So there are never more changes than cells.
    #[inline]
    fn add_change(&mut self, crossing: u64) {
        let is_in_same_cell = |last: &mut u64| *last >> CELL_SHIFT == crossing >> CELL_SHIFT;
        if self.changes.pop_if(is_in_same_cell).is_none() {
            self.changes.push(crossing);
        }
    }

    /// Records where one ray is inside by the nonzero winding rule, which unites overlapping parts and keeps cavities
    /// empty. Exactly a half is outside. Returns whether the ray ends inside.
    fn follow_winding(&mut self, crossings: &[u64]) -> bool {
        let mut winding = 0;
        let mut is_inside = false;
        for &crossing in crossings {
            winding += change_at(crossing);
            if is_inside != (winding.abs() >= WHOLE) {
                is_inside = !is_inside;
                self.add_change(crossing);
            }
        }
        is_inside
    }

    /// Records where one ray is inside, given its sorted crossings.
    fn follow(&mut self, crossings: &[u64]) {
        let mut winding = 0;
        for in_one_cell in crossings.chunk_by(|a, b| a >> CELL_SHIFT == b >> CELL_SHIFT) {
            winding += in_one_cell.iter().copied().map(change_at).sum::<i64>();
            self.has_overlap |= winding != 0 && winding != WHOLE;
        }
        self.has_overlap |= winding != 0;
        if winding == 0 {
            self.follow_winding(crossings);
        } else if crossings.len().is_multiple_of(2) {
            // The faces are not oriented consistently, but the crossings pair up, so the even-odd rule works.
            for &crossing in crossings {
                self.add_change(crossing);
            }
        } else {
            let ray = (crossings[0] >> RAY_SHIFT) as usize;
            let u = ray / self.width;
            let v = ray % self.width;
            self.unsure[u * self.width.div_ceil(64) + v / 64] |= 1 << (v % 64);
        }
    }

    /// Where the rays with this u pass between outside and inside. Each item is the ray's v and the first cell past the
    /// crossing, which may be one past the end of the grid.
    pub fn changes(&self, u: usize) -> impl Iterator<Item = (usize, usize)> {
        let start_of = |u: usize| {
            self.changes
                .partition_point(|change| ((change >> RAY_SHIFT) as usize) < u * self.width)
        };
        let changes = self.changes[start_of(u)..start_of(u + 1)].iter();
        changes.map(move |&change| {
            (
                (change >> RAY_SHIFT) as usize - u * self.width,
                ((change % (1 << RAY_SHIFT)) >> CELL_SHIFT) as usize,
            )
        })
    }

    /// Sets the bits of the cells where the rays with this u are inside. `slice` must be empty, and has a row for each
    /// v.
    pub fn fill_slice(&self, u: usize, slice: &mut [u64], row_words: usize) {
        for (v, cell) in self.changes(u) {
            flip_from(&mut slice[v * row_words..][..row_words], cell);
        }
    }

    /// Which of the rays with this u cannot tell inside from outside, at one bit for each v.
    pub fn unsure(&self, u: usize) -> &[u64] {
        let words = self.width.div_ceil(64);
        &self.unsure[u * words..][..words]
    }
}

/// Calls `follow` for one ray after another, with the keys of its crossings of the faces and of `more`, sorted by cell.
fn each_ray<Faces: ParallelIterator<Item = [DVec3; 3]>>(
    faces: impl Fn() -> Faces,
    dims: UVec3,
    more: &[Crossing],
    progress: &Progress,
    mut follow: impl FnMut(&[u64]),
) -> Result<()> {
    let add = |corners, band, keys: &mut Vec<u64>| {
        each_crossing(corners, dims, band, |crossing| {
            keys.push(crossing.key(dims));
        });
    };
    let take = |band: Range<u32>, mut keys: Vec<u64>| {
        let in_band = more
            .iter()
            .filter(|crossing| band.contains(&crossing.cell.x));
        keys.extend(in_band.map(|crossing| crossing.key(dims)));
        let keys = sort_by_bits(
            keys,
            CELL_SHIFT..RAY_SHIFT + bits_for(dims.x as usize * dims.y as usize),
        );
        for along_ray in keys.chunk_by(|a, b| a >> RAY_SHIFT == b >> RAY_SHIFT) {
            follow(along_ray);
        }
    };
    in_bands(dims.x, faces, add, take, progress)
}

/// The change of the winding number at a crossing, in halves. It is positive where the ray enters.
fn change_at(key: u64) -> i64 {
    let size = if key & IS_HALF == 0 { WHOLE } else { 1 };
    if key & IS_EXIT == 0 { size } else { -size }
}

/// Flips all the bits of a row from `bit` on.
fn flip_from(row: &mut [u64], bit: usize) {
    if let Some((first, rest)) = row[bit / 64..].split_first_mut() {
        *first ^= u64::MAX << (bit % 64);
        for word in rest.iter_mut() {
            *word = !*word;
        }
    }
}

/// Where a ray along z passes through a face.
#[derive(Clone, Copy)]
pub struct Crossing {
    /// The first cell whose centre is past the face. Its z may be one past the end of the grid.
    pub cell: UVec3,
    pub is_exit: bool,
    /// Whether the winding number changes only by a half, as it can at a membrane.
    pub is_half: bool,
}

impl Crossing {
    #[inline(always)]
    fn key(self, dims: UVec3) -> u64 {
        let ray = u64::from(self.cell.x) * u64::from(dims.y) + u64::from(self.cell.y);
        let flags = u64::from(self.is_half) * IS_HALF + u64::from(self.is_exit) * IS_EXIT;
        (ray << RAY_SHIFT) | (u64::from(self.cell.z) << CELL_SHIFT) | flags
    }
}

/// Calls `visit` for each ray with its x in `band` that crosses a triangle. The rays run along z, through integer x and
/// y.
#[inline(always)]
pub fn each_crossing(
    corners: [DVec3; 3],
    dims: UVec3,
    band: Range<u32>,
    mut visit: impl FnMut(Crossing),
) {
    each_hit(corners, dims, band, |hit| {
        visit(Crossing {
            cell: UVec3::new(hit.u, hit.v, first_at(hit.depth, dims.z)),
            is_exit: hit.is_exit,
            is_half: false,
        });
    });
}

/// The point at which the ray along z through (u, v) meets a triangle.
#[derive(Clone, Copy)]
pub struct Hit {
    pub u: u32,
    pub v: u32,
    pub depth: f64,
    pub is_exit: bool,
}

/// The first of `count` integers from 0 that is not below `position`, or else `count`.
#[inline(always)]
fn first_at(position: f64, count: u32) -> u32 {
    (position.ceil() as u32).min(count)
}

/// Like [`each_crossing`], but for the rays along any axis, and with the points themselves.
#[inline(always)]
pub fn each_hit_along(axis: usize, corners: [DVec3; 3], dims: UVec3, mut visit: impl FnMut(DVec3)) {
    let order = [(axis + 1) % 3, (axis + 2) % 3, axis];
    let turned = corners.map(|corner| DVec3::from(order.map(|axis| corner[axis])));
    let dims = UVec3::from(order.map(|axis| dims[axis]));
    each_hit(turned, dims, 0..dims.x, |hit| {
        let mut point = DVec3::splat(hit.depth);
        point[order[0]] = f64::from(hit.u);
        point[order[1]] = f64::from(hit.v);
        visit(point);
    });
}

/// Like [`each_crossing`], but with exact depths.
#[inline(always)]
pub fn each_hit(corners: [DVec3; 3], dims: UVec3, band: Range<u32>, mut visit: impl FnMut(Hit)) {
    let [a, b, c] = corners;
    let first_row = first_at(a.x.min(b.x).min(c.x), band.end).max(band.start);
    for u in first_row..first_at(a.x.max(b.x).max(c.x), band.end) {
        // One edge crosses this row of rays with x rising, and one with x falling.
        let mut up = DVec3::ZERO;
        let mut down = DVec3::ZERO;
        let x = f64::from(u);
        let on_row =
            |low: DVec3, high: DVec3| low + (high - low) * ((x - low.x) / (high.x - low.x));
        for (from, to) in [(a, b), (b, c), (c, a)] {
            match (from.x <= x, to.x <= x) {
                (true, false) => up = on_row(from, to),
                (false, true) => down = on_row(to, from),
                _ => {}
            }
        }
        let (start, end) = if up.y < down.y {
            (up, down)
        } else {
            (down, up)
        };
        for v in first_at(start.y, dims.y)..first_at(end.y, dims.y) {
            let depth =
                start.z + (end.z - start.z) * ((f64::from(v) - start.y) / (end.y - start.y));
            visit(Hit {
                u,
                v,
                depth,
                is_exit: up.y < down.y,
            });
        }
    }
}
