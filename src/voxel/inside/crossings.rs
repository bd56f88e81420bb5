//! Ray casting for the inside test: where the rays through the cells' centres, along one axis, enter and leave the
//! mesh.
//!
//! An edge's intersection with a row of rays is always interpolated from its lower end. So the two triangles on the
//! edge get exactly the same number, and a ray through an edge or a vertex is counted exactly once.

use std::ops::Range;

use glam::{DVec3, UVec3};

use crate::base::sort::{bits_for, sort_by_bits};
use crate::scene::solids::{SolidFace, Solids};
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
        let mut rays = Self::without_changes(dims);
        each_ray(solids, dims, in_cells, &[], progress, |along_ray| {
            rays.follow(along_ray);
        })?;
        Ok(rays)
    }

    /// The rays along z, which have `more` crossings than those of the faces. `in_cells` places a point in the grid,
    /// with the cells' centres at integer coordinates.
    pub fn cast_with(
        solids: &Solids,
        dims: UVec3,
        in_cells: impl Fn(DVec3) -> DVec3 + Sync,
        more: &[Crossing],
        progress: &Progress,
    ) -> Result<Self> {
        let mut rays = Self::without_changes(dims);
        each_ray(solids, dims, in_cells, more, progress, |along_ray| {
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
        if crossings.iter().copied().map(change_at).sum::<i64>() == 0 {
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
fn each_ray(
    solids: &Solids,
    dims: UVec3,
    in_cells: impl Fn(DVec3) -> DVec3 + Sync,
    more: &[Crossing],
    progress: &Progress,
    mut follow: impl FnMut(&[u64]),
) -> Result<()> {
    let add = |face: SolidFace, band, keys: &mut Vec<u64>| {
        each_crossing(face.corners.map(&in_cells), dims, band, |crossing| {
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
    in_bands(dims.x, || solids.faces(), add, take, progress)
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
    let first_at = |position: f64, count: u32| (position.ceil() as u32).min(count);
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
            visit(Crossing {
                cell: UVec3::new(u, v, first_at(depth, dims.z)),
                is_exit: up.y < down.y,
                is_half: false,
            });
        }
    }
}
