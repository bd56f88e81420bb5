//! Ambient occlusion: how much of the sky each cell sees, for soft shadows in hollows and between parts (Zhukov, Iones
//! and Kronin, "An Ambient Light Illumination Model", 1998).
//!
//! This *openness* is computed on a coarse copy of the grid, along the 26 directions to a cell's neighbours. A cell
//! sees the sky in a direction if it is empty and the next cell that way sees it, so one sweep settles a direction for
//! all cells.

use glam::{IVec3, UVec3, Vec2, Vec3};
use rayon::prelude::*;

/// The maximum number of coarse cells along a side, without the margin.
const COARSE_SIDE: u32 = 64;
/// The number of empty cells added on each side of the coarse grid.
const MARGIN: i32 = 2;
/// The approximate fraction of directions that are unoccluded just above flat ground.
const OPEN_ON_FLAT_GROUND: f32 = 0.6;

pub struct Openness {
    /// The number of grid cells along the side of one coarse cell.
    step: u32,
    /// The size of the coarse grid, with its margin.
    dims: IVec3,
    /// For each coarse cell, blurred sums of the openness squared and of the openness. Their quotient is a weighted
    /// mean that ignores the inside of the model, where the openness is 0.
    moments: Vec<Vec2>,
}

impl Openness {
    /// Computes the openness in a grid of size `dims`. `cells` lists filled cells, and must include all exposed ones.
    pub fn new(dims: UVec3, cells: &[UVec3]) -> Self {
        let step = dims.max_element().div_ceil(COARSE_SIDE).max(1);
        let mut openness = Self {
            step,
            dims: ((dims + step - 1) / step).as_ivec3() + 2 * MARGIN,
            moments: Vec::new(),
        };
        let mut is_filled = vec![false; openness.dims.element_product() as usize];
        for cell in cells {
            is_filled[openness.index_of((cell / step).as_ivec3() + MARGIN)] = true;
        }

        let directions = cells_in(IVec3::splat(3)).map(|place| place - 1);
        let directions: Vec<IVec3> = directions.filter(|&step| step != IVec3::ZERO).collect();
        let sweeps: Vec<Vec<bool>> = directions
            .par_iter()
            .map(|&direction| openness.sees_the_sky(&is_filled, direction))
            .collect();
        for index in 0..is_filled.len() {
            let open = sweeps.iter().filter(|sees| sees[index]).count();
            let share = open as f32 / directions.len() as f32;
            openness.moments.push(Vec2::new(share * share, share));
        }
        for axis in IVec3::AXES {
            openness.blur_along(axis);
        }
        openness
    }

    /// A cell's openness, from 0 in a closed hollow to 1 on flat ground or a peak. A thin sheet is weighted towards its
    /// more open side.
    pub fn at(&self, cell: UVec3) -> f32 {
        let place = (cell.as_vec3() + 0.5) / self.step as f32 + (MARGIN as f32 - 0.5);
        let low = place.floor();
        let mut moments = Vec2::ZERO;
        for corner in cells_in(IVec3::splat(2)) {
            let weights = Vec3::ONE - (place - low - corner.as_vec3()).abs();
            moments +=
                weights.element_product() * self.moments[self.index_of(low.as_ivec3() + corner)];
        }
        (moments.x / moments.y.max(1e-6) / OPEN_ON_FLAT_GROUND).min(1.0)
    }

    fn index_of(&self, place: IVec3) -> usize {
        ((place.x * self.dims.y + place.y) * self.dims.z + place.z) as usize
    }

    fn contains(&self, place: IVec3) -> bool {
        place.cmpge(IVec3::ZERO).all() && place.cmplt(self.dims).all()
    }

    fn sees_the_sky(&self, is_filled: &[bool], direction: IVec3) -> Vec<bool> {
        let mut sees = vec![false; is_filled.len()];
        for counted in cells_in(self.dims) {
            // The sweep starts at the end that the direction points to.
            let place = IVec3::select(
                direction.cmpgt(IVec3::ZERO),
                self.dims - 1 - counted,
                counted,
            );
            let next = place + direction;
            let next_sees = !self.contains(next) || sees[self.index_of(next)];
            let index = self.index_of(place);
            sees[index] = next_sees && !is_filled[index];
        }
        sees
    }

    fn blur_along(&mut self, axis: IVec3) {
        const WEIGHTS: [f32; 5] = [1.0, 2.0, 3.0, 2.0, 1.0];
        let blurred = |place: IVec3| {
            let mut sum = Vec2::ZERO;
            for (offset, weight) in (-2..).zip(WEIGHTS) {
                let near = (place + offset * axis).clamp(IVec3::ZERO, self.dims - 1);
                sum += weight * self.moments[self.index_of(near)];
            }
            sum
        };
        self.moments = cells_in(self.dims).map(blurred).collect();
    }
}

/// All cells of a box of size `dims`, ordered by x, then y, then z.
fn cells_in(dims: IVec3) -> impl Iterator<Item = IVec3> {
    let rows = (0..dims.x).flat_map(move |x| (0..dims.y).map(move |y| (x, y)));
    rows.flat_map(move |(x, y)| (0..dims.z).map(move |z| IVec3::new(x, y, z)))
}

#[cfg(test)]
mod tests {
    use glam::uvec3;

    use super::*;

    #[test]
    fn a_plain_is_open_the_foot_of_a_wall_less_so_and_a_well_least() {
        let mut cells = Vec::new();
        for cell in cells_in(IVec3::new(128, 40, 128)) {
            let is_around_the_well =
                (6..18).contains(&(cell.x - 20).abs().max((cell.z - 20).abs()));
            if cell.y <= 10 || cell.x >= 116 || is_around_the_well {
                cells.push(cell.as_uvec3());
            }
        }
        let openness = Openness::new(uvec3(128, 40, 128), &cells);
        let [plain, foot, well] =
            [(60, 100), (115, 64), (20, 20)].map(|(x, z)| openness.at(uvec3(x, 10, z)));
        assert!(
            plain > 0.95 && foot < plain - 0.05 && well < foot - 0.05,
            "{plain} {foot} {well}"
        );
    }
}
