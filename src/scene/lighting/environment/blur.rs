//! Blurs a panorama as a rough mirror does: by a mean of its pixels, weighted by the GGX lobe.
//!
//! Random samples would turn a sun into blotches, and summing every pixel would take minutes. So pixels are merged into
//! a quadtree, and a cell that looks small from the lobe's middle counts as one light (Barnes and Hut, "A Hierarchical
//! O(N log N) Force-Calculation Algorithm", 1986). All weights are positive and add up to 1, so the result is never
//! brighter than the panorama.

use std::f32::consts::PI;

use glam::{Vec3, Vec3A, Vec4};
use rayon::prelude::*;

use super::panorama::{self, HEIGHT, Panorama};

/// The number of rows of the largest cells.
const FEWEST_ROWS: usize = 8;
/// A cell is split if its height is above this share of its distance from the lobe's middle, plus the lobe's width.
const OPENING: f32 = 0.4;

#[derive(Clone, Copy)]
struct Cell {
    /// The mean of the pixels' directions, weighted by their light. That keeps a sun in its place.
    direction: Vec3A,
    /// The sum of radiance times solid angle, and in `w` the solid angle.
    light: Vec4,
}

pub struct CellTree {
    /// The grids of cells, from the coarsest to the pixels. Each is twice as wide as high.
    levels: Vec<Vec<Cell>>,
}

impl CellTree {
    pub fn new(panorama: &Panorama) -> Self {
        let cell_of = |(direction, radiance): (Vec3, &Vec3)| Cell {
            direction: direction.into(),
            light: radiance.extend(1.0) * direction.with_y(0.0).length(),
        };
        let pixels = panorama::directions().into_par_iter().zip(&panorama.pixels);
        let mut levels = vec![pixels.map(cell_of).collect::<Vec<_>>()];
        let mut rows = HEIGHT;
        while rows > FEWEST_ROWS {
            rows /= 2;
            let finer = &levels[0];
            let merge = |index| merged(children_of(index, rows).map(|child| finer[child]));
            let coarser = (0..2 * rows * rows).into_par_iter().map(merge).collect();
            levels.insert(0, coarser);
        }
        Self { levels }
    }

    /// The radiance that a mirror of this roughness reflects from a unit direction, when it is seen head-on.
    pub fn blurred(&self, direction: Vec3, roughness: f32) -> Vec3 {
        let lobe = Lobe {
            middle: direction.into(),
            alpha: roughness * roughness,
        };
        let mut sum = Vec4::ZERO;
        for index in 0..self.levels[0].len() {
            sum += self.weighted_light(&lobe, 0, index);
        }
        sum.truncate() / sum.w
    }

    fn weighted_light(&self, lobe: &Lobe, level: usize, index: usize) -> Vec4 {
        let cell = self.levels[level][index];
        let rows = FEWEST_ROWS << level;
        let height = PI / rows as f32;
        let squared_distance = cell.direction.distance_squared(lobe.middle);
        let near = height / OPENING - (2.0 * lobe.alpha).min(0.4);
        if near <= 0.0 || squared_distance >= near * near || rows == HEIGHT {
            return cell.light * lobe.weight_at(squared_distance);
        }
        let mut sum = Vec4::ZERO;
        for child in children_of(index, rows) {
            sum += self.weighted_light(lobe, level + 1, child);
        }
        sum
    }
}

struct Lobe {
    middle: Vec3A,
    alpha: f32,
}

impl Lobe {
    /// The GGX distribution times the light's cosine, up to a constant, for a unit direction at this squared distance
    /// from the middle. The microfacet that mirrors it is tilted by half its angle.
    fn weight_at(&self, squared_distance: f32) -> f32 {
        let alpha_squared = self.alpha * self.alpha;
        let spread = 0.25 * squared_distance * (1.0 - alpha_squared) + alpha_squared;
        let cosine = 1.0 - 0.5 * squared_distance;
        cosine.max(0.0) / (spread * spread)
    }
}

/// The indices in the next finer grid of the four parts of a cell. `rows` is the height of the cell's own grid.
fn children_of(index: usize, rows: usize) -> [usize; 4] {
    let width = 2 * rows;
    let first = 4 * width * (index >> width.ilog2()) + 2 * (index & (width - 1));
    [first, first + 1, first + 2 * width, first + 2 * width + 1]
}

fn merged(parts: [Cell; 4]) -> Cell {
    let mut direction = Vec3A::ZERO;
    let mut light = Vec4::ZERO;
    for part in parts {
        // The small term gives a black cell a direction.
        direction += part.direction * (part.light.truncate().element_sum() + 1e-9 * part.light.w);
        light += part.light;
    }
    Cell {
        direction: direction.normalize(),
        light,
    }
}
