//! Ordering and reversing paths so that the lifted pen travels little. A nearest-neighbour tour is improved by 2-opt
//! moves, which reverse a run of paths wherever that saves travel (Croes, "A Method for Solving Traveling-Salesman
//! Problems", 1958).

use glam::{DVec2, IVec2};

use super::path::Path;

/// The most paths that one 2-opt move reverses. Trying every run would take quadratic time.
const LONGEST_RUN: usize = 200;
const MOST_ROUNDS: usize = 4;

/// Returns the paths in drawing order. `pen` is the pen's position before the first path.
pub fn order(paths: Vec<Path>, pen: DVec2) -> Vec<Path> {
    let mut tour = nearest_first(paths, pen);
    for _ in 0..MOST_ROUNDS {
        move_starts_of_loops(&mut tour, pen);
        if !reverse_runs(&mut tour, pen) {
            break;
        }
    }
    tour
}

/// A point at which a path can be begun: either end, or any point of a loop.
#[derive(Clone, Copy)]
struct Start {
    path: usize,
    index: usize,
    point: DVec2,
}

/// A square uniform grid of all the starts, with about one cell for each.
struct StartGrid {
    cells: Vec<Vec<Start>>,
    side: i32,
    low: DVec2,
    cell_size: f64,
}

impl StartGrid {
    fn new(paths: &[Path]) -> Self {
        let mut starts = Vec::new();
        for (number, path) in paths.iter().enumerate() {
            for (index, &point) in path.points.iter().enumerate() {
                if path.is_closed || index == 0 || index == path.points.len() - 1 {
                    starts.push(Start {
                        path: number,
                        index,
                        point,
                    });
                }
            }
        }
        let low = starts
            .iter()
            .fold(DVec2::MAX, |low, start| low.min(start.point));
        let high = starts
            .iter()
            .fold(DVec2::MIN, |high, start| high.max(start.point));
        let side = starts.len().isqrt() + 1;
        let mut grid = Self {
            cells: vec![Vec::new(); side * side],
            side: side as i32,
            low,
            cell_size: (high - low).max_element().max(f64::MIN_POSITIVE) / side as f64,
        };
        for start in starts {
            let cell = grid.cell_of(start.point);
            grid.cells[(cell.y * grid.side + cell.x) as usize].push(start);
        }
        grid
    }

    fn cell_of(&self, point: DVec2) -> IVec2 {
        let cell = ((point - self.low) / self.cell_size).as_ivec2();
        cell.clamp(IVec2::ZERO, IVec2::splat(self.side - 1))
    }

    /// The start nearest to the pen among the paths not yet drawn. Searches growing rings of cells, until no further
    /// ring can hold a nearer one.
    fn nearest(&mut self, pen: DVec2, is_drawn: &[bool]) -> Option<Start> {
        let middle = self.cell_of(pen);
        let mut nearest = None;
        let mut least = f64::INFINITY;
        for ring in 0..self.side {
            for cell in ring_around(middle, ring) {
                if cell.min_element() < 0 || cell.max_element() >= self.side {
                    continue;
                }
                let starts = &mut self.cells[(cell.y * self.side + cell.x) as usize];
                starts.retain(|start| !is_drawn[start.path]);
                for &start in starts.iter() {
                    if start.point.distance(pen) < least {
                        least = start.point.distance(pen);
                        nearest = Some(start);
                    }
                }
            }
            if least <= f64::from(ring) * self.cell_size {
                break;
            }
        }
        nearest
    }
}

/// The square ring of cells at a Chebyshev distance of `steps` from `middle`.
fn ring_around(middle: IVec2, steps: i32) -> impl Iterator<Item = IVec2> {
    (-steps..=steps).flat_map(move |y| {
        let stride = if y.abs() == steps {
            1
        } else {
            2 * steps as usize
        };
        (-steps..=steps)
            .step_by(stride)
            .map(move |x| middle + IVec2::new(x, y))
    })
}

fn nearest_first(paths: Vec<Path>, mut pen: DVec2) -> Vec<Path> {
    let mut grid = StartGrid::new(&paths);
    let mut is_drawn = vec![false; paths.len()];
    let mut tour = Vec::new();
    while let Some(start) = grid.nearest(pen, &is_drawn) {
        is_drawn[start.path] = true;
        let mut path = paths[start.path].clone();
        if path.is_closed {
            path.points.rotate_left(start.index);
        } else if start.index > 0 {
            path.points.reverse();
        }
        pen = path.last();
        tour.push(path);
    }
    tour
}

/// Rotates each closed path to start at the point with the least detour between the paths before and after it.
fn move_starts_of_loops(tour: &mut [Path], mut pen: DVec2) {
    for place in 0..tour.len() {
        let next = tour.get(place + 1).map(Path::first);
        let path = &mut tour[place];
        if path.is_closed {
            let detour = |index: &usize| {
                let point = path.points[*index];
                pen.distance(point) + next.map_or(0.0, |next| point.distance(next))
            };
            let best = (0..path.points.len()).min_by(|a, b| detour(a).total_cmp(&detour(b)));
            path.points.rotate_left(best.unwrap_or(0));
        }
        pen = path.last();
    }
}

/// One round of 2-opt. Drawing a run of paths backwards changes only the pen's moves to it and from it. Returns whether
/// any reversal saved travel.
fn reverse_runs(tour: &mut [Path], mut pen: DVec2) -> bool {
    let mut has_saved = false;
    for first in 0..tour.len() {
        for last in first..tour.len().min(first + LONGEST_RUN) {
            let next = tour.get(last + 1).map(Path::first);
            let travel = |entry: DVec2, exit: DVec2| {
                pen.distance(entry) + next.map_or(0.0, |next| exit.distance(next))
            };
            let entry = tour[first].first();
            let exit = tour[last].last();
            if travel(exit, entry) < travel(entry, exit) {
                tour[first..=last].reverse();
                for path in tour[first..=last].iter_mut().filter(|path| !path.is_closed) {
                    path.points.reverse();
                }
                has_saved = true;
            }
        }
        pen = tour[first].last();
    }
    has_saved
}

#[cfg(test)]
mod tests {
    use glam::dvec2;

    use super::*;

    #[test]
    fn shuffled_hatching_is_drawn_to_and_fro() {
        let hatch = |number: u32| {
            let y = f64::from(number * 37 % 100);
            Path::exact(vec![dvec2(0.0, y), dvec2(50.0, y)], false)
        };
        let tour = order((0..100).map(hatch).collect(), DVec2::ZERO);
        let travel: f64 = tour
            .windows(2)
            .map(|pair| pair[0].last().distance(pair[1].first()))
            .sum();
        assert_eq!((tour.len(), travel), (100, 99.0));
    }

    #[test]
    fn a_loop_starts_where_the_pen_passes() {
        let points = vec![dvec2(5.0, 9.0), dvec2(5.0, 1.0), dvec2(9.0, 9.0)];
        let tour = order(vec![Path::exact(points, true)], DVec2::ZERO);
        assert_eq!(tour[0].first(), dvec2(5.0, 1.0));
    }
}
