//! Ray casting for the inside test: where the rays through the cells' centres, along one axis, enter and leave the
//! mesh.
//!
//! An edge's intersection with a row of rays is always interpolated from its lower end. So the two triangles on the
//! edge get exactly the same number, and a ray through an edge or a vertex is counted exactly once.

use glam::{DVec3, UVec3};
use rayon::prelude::*;

use crate::base::sort::{bits_for, sort_by_bits};
use crate::scene::solids::{SolidFace, Solids};
use crate::voxel::layout::GridLayout;

/// The bit offset of the ray's index in a crossing's key. The bits below it hold the first cell whose centre is past
/// the crossing, and then, in bit 0, whether the ray exits there.
const RAY_SHIFT: u32 = 16;

/// The rays along one axis, one through each row of cell centres. u and v are the other two axes, in order.
pub struct Rays {
    /// The number of rays along v. Ray (u, v) has the index `u * width + v`.
    width: usize,
    /// The keys of the crossings at which a ray passes between outside and inside, sorted.
    changes: Vec<u64>,
    /// A bit for each ray that went through a hole, and so cannot tell inside from outside. Each u starts a new word.
    unsure: Vec<u64>,
}

impl Rays {
    pub fn cast(solids: &Solids, layout: &GridLayout, axis: usize) -> Self {
        let order = [[1, 2, 0], [0, 2, 1], [0, 1, 2]][axis];
        let dims = UVec3::from(order.map(|axis| layout.dims[axis]));
        let add = |mut crossings: Vec<u64>, face: SolidFace| {
            // Subtracting a half puts the cells' centres at integer coordinates.
            let corners = face.corners.map(|corner| layout.in_cells(corner) - 0.5);
            let corners = corners.map(|corner| DVec3::from(order.map(|axis| corner[axis])));
            each_crossing(corners, dims, |crossing| crossings.push(crossing.key(dims)));
            crossings
        };
        let crossings = solids
            .faces()
            .fold(Vec::new, add)
            .collect::<Vec<_>>()
            .concat();
        let width = dims.y as usize;
        let crossings = sort_by_bits(crossings, 1..RAY_SHIFT + bits_for(dims.x as usize * width));

        let mut rays = Self {
            width,
            changes: Vec::new(),
            unsure: vec![0; dims.x as usize * width.div_ceil(64)],
        };
        for along_ray in crossings.chunk_by(|a, b| a >> RAY_SHIFT == b >> RAY_SHIFT) {
            rays.follow(along_ray);
        }
        rays
    }

    /// Records where one ray is inside, given its sorted crossings. It uses the nonzero winding rule, which unites
    /// overlapping parts and keeps cavities empty.
    fn follow(&mut self, crossings: &[u64]) {
        let direction = |crossing: u64| 2 * (crossing & 1) as i64 - 1;
        if crossings
            .iter()
            .map(|&crossing| direction(crossing))
            .sum::<i64>()
            == 0
        {
            let mut winding = 0;
            for &crossing in crossings {
                let before = winding;
                winding += direction(crossing);
                if before == 0 || winding == 0 {
                    self.changes.push(crossing);
                }
            }
        } else if crossings.len().is_multiple_of(2) {
            // The faces are not oriented consistently, but the crossings pair up, so the even-odd rule works.
            self.changes.extend_from_slice(crossings);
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
                usize::from(change as u16 >> 1),
            )
        })
    }

    /// Which of the rays with this u went through a hole, at one bit for each v.
    pub fn unsure(&self, u: usize) -> &[u64] {
        let words = self.width.div_ceil(64);
        &self.unsure[u * words..][..words]
    }
}

/// Where a ray along z passes through a face.
#[derive(Clone, Copy)]
pub struct Crossing {
    /// The first cell whose centre is past the face. Its z may be one past the end of the grid.
    pub cell: UVec3,
    pub is_exit: bool,
}

impl Crossing {
    #[inline(always)]
    fn key(self, dims: UVec3) -> u64 {
        let ray = u64::from(self.cell.x) * u64::from(dims.y) + u64::from(self.cell.y);
        (ray << RAY_SHIFT) | (u64::from(self.cell.z) << 1) | u64::from(self.is_exit)
    }
}

/// Calls `visit` for each ray that crosses a triangle. The rays run along z, through integer x and y.
#[inline(always)]
pub fn each_crossing(corners: [DVec3; 3], dims: UVec3, mut visit: impl FnMut(Crossing)) {
    let first_at = |position: f64, count: u32| (position.ceil() as u32).min(count);
    let [a, b, c] = corners;
    for u in first_at(a.x.min(b.x).min(c.x), dims.x)..first_at(a.x.max(b.x).max(c.x), dims.x) {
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
            });
        }
    }
}
