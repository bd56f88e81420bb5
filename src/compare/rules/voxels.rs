//! Grids of filled and empty cells. The tolerance is in cells: a filled cell agrees if the other grid has one that
//! near.

use glam::{IVec3, UVec2, UVec3};

use super::Sides;
use crate::base::limits;
use crate::compare::comparison::Comparison;
use crate::compare::lattices::{Lattice, Lattices, Rule, Tally, Verdict, paired};
use crate::compare::pair::Comparable;
use crate::compare::pictures::{Pictures, SlicePlace};
use crate::compare::settings::{Kind, Settings};
use crate::formats::results::array::{Array, Convention};
use crate::voxel::CORRECT_COLOR;
use crate::{Color, Result, Up};

#[derive(Clone, Copy, PartialEq)]
enum Cell {
    Empty,
    /// The cell is empty, but within the tolerance of a filled one.
    Near,
    Filled,
}

struct Voxels;

pub fn pair(sides: Sides, settings: &Settings) -> Result<Box<dyn Comparable>> {
    let dims = sides.arrays.map(|array| upright_dims(array, settings.up));
    let reach = settings
        .tolerance
        .unwrap_or(0.0)
        .min(limits::GRID_SIDE.most as f64) as u32;
    let lattices = [0, 1].map(|side| {
        let other = 1 - side;
        let is_padded = is_cube_around(sides.arrays[other], dims[side]);
        let dims = if is_padded { dims[other] } else { dims[side] };
        let cells = Lattice::new(dims, |cell| {
            if is_filled(sides.arrays[side], settings.up, cell) {
                Cell::Filled
            } else {
                Cell::Empty
            }
        });
        (0..3).fold(cells, |cells, axis| widened(cells, axis, reach))
    });
    paired(Voxels, lattices, sides.names())
}

/// The cells of `input` on the same grid as `ours`, for the viewer. It fails as
/// [`Pair::new`](crate::compare::Pair::new) does.
#[cfg(feature = "app")]
pub fn cells_on(
    ours: &crate::voxel::Grid,
    input: &crate::compare::Input,
    up: Up,
) -> Result<crate::voxel::Grid> {
    use crate::compare::{Input, Pair};
    use crate::formats::results::load::Stored;

    let settings = Settings {
        kind: Some(Kind::Voxels),
        up,
        ..Settings::default()
    };
    Pair::new(&Input::from_grid("our grid", ours)?, input, &settings)?;
    let Stored::Array(array) = &input.stored else {
        unreachable!("voxels are an array");
    };
    Ok(ours.with_cells(|cell| is_filled(array, up, cell)))
}

fn is_turned(array: &Array, up: Up) -> bool {
    array.convention == Convention::ZUp && up != Up::Z
}

fn upright_dims(array: &Array, up: Up) -> UVec3 {
    let axes = if is_turned(array, up) {
        [0, 2, 1]
    } else {
        [0, 1, 2]
    };
    UVec3::from(axes.map(|axis| array.side(axis) as u32))
}

/// Whether an array is a grid of `dims` that its format has padded to a cube.
fn is_cube_around(array: &Array, dims: UVec3) -> bool {
    array.convention == Convention::PaddedToCube && array.shape == [dims.max_element() as usize; 3]
}

/// Cells beyond the array count as empty.
#[inline]
fn is_filled(array: &Array, up: Up, cell: UVec3) -> bool {
    let dims = upright_dims(array, up);
    if cell.cmpge(dims).any() {
        return false;
    }
    let stored = if is_turned(array, up) {
        UVec3::new(cell.x, dims.z - 1 - cell.z, cell.y)
    } else {
        cell
    };
    array.at(stored.as_usizevec3().into()) != 0.0
}

/// Marks the empty cells that are at most `reach` steps along one axis from a cell that is not empty.
fn widened(cells: Lattice<Cell>, axis: usize, reach: u32) -> Lattice<Cell> {
    if reach == 0 {
        return cells;
    }
    let reach = reach.min(cells.dims[axis]) as i32;
    Lattice::new(cells.dims, |cell| {
        let mut around = (-reach..=reach)
            .filter_map(|step| cells.get(cell.as_ivec3() + step * IVec3::AXES[axis]));
        match cells.at(cell) {
            Cell::Empty if around.any(|other| other != Cell::Empty) => Cell::Near,
            own => own,
        }
    })
}

impl Rule for Voxels {
    type Value = Cell;
    const KIND: Kind = Kind::Voxels;

    #[inline]
    fn judge(&self, first: Cell, second: Cell) -> Verdict {
        let is_covered = [first == Cell::Filled, second == Cell::Filled];
        let counts = is_covered != [false; 2];
        let agrees = first != Cell::Empty && second != Cell::Empty;
        Verdict {
            is_covered,
            counts,
            agrees,
            differs: counts && !agrees,
            error: None,
        }
    }

    fn nothing(&self) -> Cell {
        Cell::Empty
    }

    fn color(&self, cell: Cell) -> Color {
        if cell == Cell::Filled {
            CORRECT_COLOR
        } else {
            Color::CHARCOAL
        }
    }

    fn complete(_: &Lattices<Self>, tally: &Tally, comparison: &mut Comparison) {
        comparison.differing_share = tally.differing as f64 / tally.counted.max(1) as f64;
    }

    /// Looks along -z, with farther cells darker. Cells that differ show through all the others.
    fn pictures(both: &Lattices<Self>, size: UVec2, _: SlicePlace) -> Pictures {
        let dims = both.dims();
        let seen = |color_at: &(dyn Fn(UVec3) -> Option<Color> + Sync)| {
            Lattice::new(dims.with_z(1), |column| {
                let (z, color) = (0..dims.z)
                    .rev()
                    .find_map(|z| Some((z, color_at(column.with_z(z))?)))?;
                let brightness = 0.4 + 0.6 * (z + 1) as f32 / dims.z as f32;
                Some(Color::from_vec3(color.to_vec4().truncate() * brightness))
            })
        };
        let [first, second] = both.sides.each_ref().map(|side| {
            seen(&|cell| (side.at(cell) == Cell::Filled).then(|| Self.color(Cell::Filled)))
        });
        let differing = seen(&|cell| {
            let [first, second] = both.values_at(cell);
            let verdict = Self.judge(first, second);
            verdict.differs.then(|| verdict.coverage_color())
        });
        let paint = |layers: &[&Lattice<Option<Color>>]| {
            both.paint(size, SlicePlace::MIDDLE, |cell| {
                let top = layers.iter().find_map(|layer| layer.at(cell.with_z(0)));
                top.unwrap_or(Color::CHARCOAL)
            })
        };
        Pictures {
            first: paint(&[&first]),
            second: paint(&[&second]),
            difference: paint(&[&differing, &first]),
            legend: both.coverage_legend(),
        }
    }
}
