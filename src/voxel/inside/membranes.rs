//! *Membranes*: the surfaces across a mesh's holes, at which its generalized winding number passes a half (Jacobson,
//! Kavan and Sorkine-Hornung, "Robust Inside-Outside Segmentation Using Generalized Winding Numbers", 2013).
//!
//! That number is a ray's count of crossings plus the rim term of `rim_tree.rs`. So the rounded number changes only at
//! the mesh, and where the rounded rim term does. Those places are found here, and count as crossings too. The grid is
//! halved until a box is too far from a half to hold any, so the work follows the holes' area and not the grid's
//! volume.
//!
//! ```text
//!      ╭─────╮
//!   ───●━━━━━●┈┈┈●───▶   a ray enters through the mesh, and leaves through a membrane
//!      ╰─────╯
//! ```

use fearless_simd::{Level, dispatch};
use glam::{DVec3, UVec3};
use rayon::prelude::*;

use super::crossings::Crossing;
use super::rim_tree::{Derivatives, Layer, RimTree, SAFETY};
use crate::{Progress, Result};

/// A box that may hold a membrane is halved until it has at most this many cells along each side.
const SIDE: u32 = 4;
const LANES: usize = (SIDE * SIDE) as usize;

/// A rim term this near to a half counts as exactly that, and so as outside. The winding number is so near in and
/// beside a large flat sheet, where rounding must not fill cells.
const TIE: f32 = 1e-4;

/// The centres from `low` to `high`, both included. Neighbours along z share a layer, so that each step of a ray is in
/// one of them.
#[derive(Clone, Copy)]
struct CellBox {
    low: UVec3,
    high: UVec3,
}

impl CellBox {
    fn centre(self) -> DVec3 {
        (self.low + self.high).as_dvec3() / 2.0
    }

    fn radius(self) -> f64 {
        (self.high - self.low).as_dvec3().length() / 2.0
    }

    /// The box's halves, or `None` if it is small enough.
    fn halves(self) -> Option<[Self; 2]> {
        let counts = self.high - self.low + UVec3::new(1, 1, 0);
        let axis = counts.max_position();
        if counts[axis] <= SIDE {
            return None;
        }
        let middle = self.low[axis] + (counts[axis] / 2).next_multiple_of(SIDE);
        let [mut first, mut second] = [self; 2];
        first.high[axis] = middle - u32::from(axis < 2);
        second.low[axis] = middle;
        Some([first, second])
    }

    /// The centres of a small box at one z. Lanes beyond its sides repeat its last ones.
    fn layer(self, z: u32) -> Layer<LANES> {
        let flat = Self {
            low: self.low.with_z(z),
            high: self.high.with_z(z),
        };
        let cell = |lane: usize| flat.cell_of(lane).min(flat.high).as_dvec3();
        Layer {
            x: std::array::from_fn(|lane| cell(lane).x),
            y: std::array::from_fn(|lane| cell(lane).y),
            centre: flat.centre(),
            radius: flat.radius(),
        }
    }

    fn cell_of(self, lane: usize) -> UVec3 {
        self.low + UVec3::new(lane as u32 / SIDE, lane as u32 % SIDE, 0)
    }
}

/// A small box that may hold a membrane, and a bound of the rim term's second derivative in it.
struct DoubtfulBox {
    cells: CellBox,
    curvature: f64,
}

/// The rim term at each centre of one layer of a small box.
type Terms = [f32; LANES];

struct Search<'a> {
    rims: &'a RimTree,
    level: Level,
    progress: &'a Progress,
}

/// Where the rays along z pass through membranes. The rims are in cells, with the centres at whole numbers. A ray that
/// starts beyond a membrane crosses it at its first cell.
pub fn membrane_crossings(
    rims: &RimTree,
    dims: UVec3,
    progress: &Progress,
) -> Result<Vec<Crossing>> {
    let search = Search {
        rims,
        level: Level::new(),
        progress,
    };
    let grid = CellBox {
        low: UVec3::ZERO,
        high: dims - 1,
    };
    progress.begin("finding the holes", 1);
    let mut boxes = search.doubtful_boxes(grid);
    boxes.par_sort_unstable_by_key(|doubtful| doubtful.cells.low.to_array());
    let stacks: Vec<&[DoubtfulBox]> = boxes
        .chunk_by(|a, b| a.cells.low.with_z(a.cells.high.z) == b.cells.low)
        .collect();

    progress.begin("spanning the holes", stacks.len());
    let in_stack = |stack: &[DoubtfulBox]| {
        progress.step()?;
        Ok(search.crossings_in(stack))
    };
    let mut crossings: Vec<Vec<Crossing>> = stacks
        .into_par_iter()
        .map(in_stack)
        .collect::<Result<_>>()?;
    crossings.push(search.starts(CellBox {
        high: grid.high.with_z(0),
        ..grid
    }));
    progress.check()?;
    Ok(crossings.concat())
}

impl Search<'_> {
    fn derivatives_in(&self, cells: CellBox) -> Derivatives {
        let radius = cells.radius();
        self.rims
            .derivatives_near(cells.centre(), radius, 0.5 / radius)
    }

    /// The rim term at a box's centre, if the term stays clear of a half throughout the box.
    fn clear_term(&self, cells: CellBox, derivatives: Derivatives) -> Option<f32> {
        self.rims
            .clear_term(cells.centre(), cells.radius(), derivatives)
    }

    /// The small boxes within `cells` that may hold a membrane.
    fn doubtful_boxes(&self, cells: CellBox) -> Vec<DoubtfulBox> {
        let derivatives = self.derivatives_in(cells);
        if self.progress.check().is_err() || self.clear_term(cells, derivatives).is_some() {
            return Vec::new();
        }
        let Some([first, second]) = cells.halves() else {
            let curvature = derivatives.curvature;
            return vec![DoubtfulBox { cells, curvature }];
        };
        let (mut boxes, more) = rayon::join(
            || self.doubtful_boxes(first),
            || self.doubtful_boxes(second),
        );
        boxes.extend(more);
        boxes
    }

    /// The crossings that give the rays their rounded rim terms in the grid's first layer, of which `cells` is a part.
    fn starts(&self, cells: CellBox) -> Vec<Crossing> {
        let mut crossings = Vec::new();
        let has_curtain = self.rims.has_curtain_near(cells.centre(), cells.radius());
        let clear_term = self.clear_term(cells, self.derivatives_in(cells));
        if let Some(term) = clear_term.filter(|_| !has_curtain) {
            let halves = in_halves(term);
            if halves != 0 {
                for x in cells.low.x..=cells.high.x {
                    for y in cells.low.y..=cells.high.y {
                        add_crossings(UVec3::new(x, y, 0), halves, &mut crossings);
                    }
                }
            }
        } else if let Some([first, second]) = cells.halves() {
            let (some, more) = rayon::join(|| self.starts(first), || self.starts(second));
            crossings = some;
            crossings.extend(more);
        } else {
            let terms = self.terms_at(cells, 0);
            add_changes(cells, 0, [[0.0; LANES], terms], &mut crossings);
        }
        crossings
    }

    /// The crossings in a stack of small boxes, after its first layer.
    fn crossings_in(&self, stack: &[DoubtfulBox]) -> Vec<Crossing> {
        let mut crossings = Vec::new();
        let mut before = self.terms_at(stack[0].cells, stack[0].cells.low.z);
        for doubtful in stack {
            let CellBox { low, high } = doubtful.cells;
            let after = self.terms_at(doubtful.cells, high.z);
            self.bisect(doubtful, [low.z, high.z], [before, after], &mut crossings);
            before = after;
        }
        crossings
    }

    /// Adds the crossings between two layers of a box, whose terms are known.
    fn bisect(
        &self,
        doubtful: &DoubtfulBox,
        [low, high]: [u32; 2],
        [before, after]: [Terms; 2],
        crossings: &mut Vec<Crossing>,
    ) {
        if high - low <= 1 {
            add_changes(doubtful.cells, high, [before, after], crossings);
            return;
        }
        // A function strays from its chord by at most an eighth of its second derivative times the length squared.
        let stray = SAFETY + doubtful.curvature * f64::from(high - low).powi(2) / 8.0;
        let is_clear = |lane: usize| {
            let whole = before[lane].round();
            let off = (before[lane] - whole)
                .abs()
                .max((after[lane] - whole).abs());
            f64::from(off) + stray < 0.5
        };
        if (0..LANES).all(is_clear) {
            return;
        }
        let middle = low.midpoint(high);
        let between = self.terms_at(doubtful.cells, middle);
        self.bisect(doubtful, [low, middle], [before, between], crossings);
        self.bisect(doubtful, [middle, high], [between, after], crossings);
    }

    fn terms_at(&self, cells: CellBox, z: u32) -> Terms {
        let layer = cells.layer(z);
        let mut pending = Vec::with_capacity(64);
        dispatch!(self.level, _simd => self.rims.terms(&layer, &mut pending))
    }
}

/// Twice the rounded term, or the odd number between where the term is a [`TIE`].
pub fn in_halves(term: f32) -> i32 {
    (term - TIE).round() as i32 + (term + TIE).round() as i32
}

/// Adds the crossings that take each ray of a small box from one term to the next, at the layer `z`.
fn add_changes(cells: CellBox, z: u32, [before, after]: [Terms; 2], crossings: &mut Vec<Crossing>) {
    for lane in 0..LANES {
        let cell = cells.cell_of(lane);
        if cell.cmple(cells.high).all() {
            let halves = in_halves(after[lane]) - in_halves(before[lane]);
            add_crossings(cell.with_z(z), halves, crossings);
        }
    }
}

/// Adds the crossings that change a ray's winding number by this many halves.
fn add_crossings(cell: UVec3, halves: i32, crossings: &mut Vec<Crossing>) {
    let crossing = |is_half| Crossing {
        cell,
        is_exit: halves < 0,
        is_half,
    };
    for _ in 0..halves.abs() / 2 {
        crossings.push(crossing(false));
    }
    if halves % 2 != 0 {
        crossings.push(crossing(true));
    }
}
