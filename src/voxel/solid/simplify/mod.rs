//! Merging a closed mesh's triangles within a distance. It works in passes, each of which makes the cheapest collapses
//! that share no triangle. A collapse is left out if it would join the surface to itself or push it through itself, so
//! the mesh stays closed and two-manifold, with the same pieces and the same holes.

mod collapse;

use std::collections::HashSet;

use rayon::prelude::*;

use self::collapse::Star;
use super::collision::{GAP, Triangle};
use super::shell::Shell;
use crate::mesh::search::BoxTree;
use crate::mesh::{next_corner, previous_corner};
use crate::{Bounds, Progress, Result};

/// No vertex gets more triangles than this. It bounds the cost of a collapse.
const MOST_VALENCE: usize = 40;

/// A movement this small, in cells, is only the rounding of a flat face.
const FLAT: f64 = GAP / 8.0;

/// The best collapse of one vertex.
#[derive(Clone, Copy)]
struct Proposal {
    target: u32,
    /// The bound of the new triangles' distance from the first surface.
    error: f64,
    is_flat: bool,
    /// Cheaper collapses come first, and of those that cost nothing the shorter.
    rank: (f32, f32),
}

/// A collapse that a pass has chosen.
struct Collapse {
    vertex: u32,
    proposal: Proposal,
    /// The vertex's neighbours in order, from the target on.
    ring: Vec<u32>,
}

impl Collapse {
    fn new_triangles(&self) -> impl Iterator<Item = [u32; 3]> {
        self.ring[1..]
            .windows(2)
            .map(|pair| [self.ring[0], pair[0], pair[1]])
    }
}

/// Simplifies a shell, so that it stays within `distance` cells of where it was.
pub fn simplify(shell: &mut Shell, distance: f64, progress: &Progress) -> Result<()> {
    let mut errors = vec![0.0; shell.triangles.len()];
    let mut proposals: Vec<Option<Proposal>> = vec![None; shell.positions.len()];
    let mut is_stale = vec![true; shell.positions.len()];
    progress.begin("simplifying", shell.triangles.len());
    loop {
        let pass = Pass::new(shell, &errors, distance);
        let of_vertices = proposals.par_iter_mut().zip(&mut is_stale).enumerate();
        of_vertices.try_for_each(|(vertex, (proposal, is_stale))| {
            if std::mem::take(is_stale) {
                *proposal = pass.best_collapse(vertex as u32);
            }
            progress.check()
        })?;
        let chosen = pass.choose(&mut proposals);
        if chosen.is_empty() {
            shell.drop_unused_vertices();
            return Ok(());
        }
        let collapses = pass.without_collisions(chosen);

        let mut is_removed = vec![false; shell.positions.len()];
        for collapse in &collapses {
            is_removed[collapse.vertex as usize] = true;
            for &neighbour in &collapse.ring {
                is_stale[neighbour as usize] = true;
            }
        }
        let all = shell.triangles.iter().copied().zip(errors);
        let kept =
            all.filter(|(triangle, _)| !triangle.iter().any(|&vertex| is_removed[vertex as usize]));
        (shell.triangles, errors) = kept.unzip();
        for collapse in &collapses {
            shell.triangles.extend(collapse.new_triangles());
            errors.resize(shell.triangles.len(), collapse.proposal.error);
        }
        progress.advance(2 * collapses.len())?;
    }
}

/// The mesh as one pass finds it.
struct Pass<'a> {
    shell: &'a Shell,
    /// For each triangle, the bound of its distance from the first surface.
    errors: &'a [f64],
    distance: f64,
    /// For each vertex, where its corners start in `corners`. One more entry ends the list.
    starts: Vec<u32>,
    corners: Vec<u32>,
}

impl<'a> Pass<'a> {
    fn new(shell: &'a Shell, errors: &'a [f64], distance: f64) -> Self {
        let vertices = shell.triangles.as_flattened();
        let mut starts = vec![0; shell.positions.len() + 1];
        for &vertex in vertices {
            starts[vertex as usize] += 1;
        }
        for vertex in 1..starts.len() {
            starts[vertex] += starts[vertex - 1];
        }
        let mut corners = vec![0; vertices.len()];
        for (corner, &vertex) in (0..).zip(vertices) {
            starts[vertex as usize] -= 1;
            corners[starts[vertex as usize] as usize] = corner;
        }
        Self {
            shell,
            errors,
            distance,
            starts,
            corners,
        }
    }

    fn corners_at(&self, vertex: u32) -> &[u32] {
        &self.corners
            [self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    /// The two other vertices of each triangle at a vertex.
    fn far_sides(&self, vertex: u32) -> impl Iterator<Item = [u32; 2]> {
        let vertices = self.shell.triangles.as_flattened();
        let far_side = |&corner: &u32| {
            [next_corner(corner), previous_corner(corner)].map(|corner| vertices[corner as usize])
        };
        self.corners_at(vertex).iter().map(far_side)
    }

    /// A vertex's neighbours in counter-clockwise order, from `first` on.
    fn ring(&self, vertex: u32, first: u32) -> Vec<u32> {
        let after =
            |&neighbour: &u32| Some(self.far_sides(vertex).find(|side| side[0] == neighbour)?[1]);
        std::iter::successors(Some(first), after)
            .take(self.corners_at(vertex).len())
            .collect()
    }

    /// Whether the new edges from `ring[0]` would all be new. Otherwise one would get four triangles.
    fn keeps_topology(&self, ring: &[u32]) -> bool {
        let new_neighbours = &ring[2..ring.len() - 1];
        self.corners_at(ring[0]).len() + new_neighbours.len() <= MOST_VALENCE
            && !self
                .far_sides(ring[0])
                .any(|[neighbour, _]| new_neighbours.contains(&neighbour))
            && self.corners_at(ring[1]).len() > 3
            && self.corners_at(ring[ring.len() - 1]).len() > 3
    }

    fn best_collapse(&self, vertex: u32) -> Option<Proposal> {
        let position = |vertex: u32| self.shell.positions[vertex as usize];
        let mut ring = self.ring(vertex, self.far_sides(vertex).next()?[0]);
        let star = Star::new(position(vertex), ring.iter().copied().map(position))?;
        let errors = self
            .corners_at(vertex)
            .iter()
            .map(|&corner| self.errors[corner as usize / 3]);
        let error_so_far = errors.fold(0.0, f64::max);
        let mut best: Option<Proposal> = None;
        for place in 0..ring.len() {
            if let Some(movement) = star.movement(place) {
                let is_flat = movement <= FLAT;
                let cost = if is_flat { 0.0 } else { movement };
                let proposal = Proposal {
                    target: ring[0],
                    error: error_so_far + movement,
                    is_flat,
                    rank: (
                        cost as f32,
                        position(vertex).distance(position(ring[0])) as f32,
                    ),
                };
                let is_better = best.is_none_or(|best| proposal.rank < best.rank);
                if is_better && proposal.error <= self.distance && self.keeps_topology(&ring) {
                    best = Some(proposal);
                }
            }
            ring.rotate_left(1);
        }
        best
    }

    /// Takes out the best proposals that share no triangle and no new edge.
    fn choose(&self, proposals: &mut [Option<Proposal>]) -> Vec<Collapse> {
        let mut order = Vec::new();
        for (vertex, proposal) in (0u32..).zip(&*proposals) {
            // The bits of positive floats sort as the floats do.
            order.extend(
                proposal.map(|Proposal { rank, .. }| (rank.0.to_bits(), rank.1.to_bits(), vertex)),
            );
        }
        order.par_sort_unstable();
        let mut is_blocked = vec![false; proposals.len()];
        let mut new_edges = HashSet::new();
        let mut chosen = Vec::new();
        for (_, _, vertex) in order {
            let Some(proposal) =
                proposals[vertex as usize].take_if(|_| !is_blocked[vertex as usize])
            else {
                continue;
            };
            let ring = self.ring(vertex, proposal.target);
            let edges = ring[2..ring.len() - 1]
                .iter()
                .map(|&end| [end.min(ring[0]), end.max(ring[0])]);
            if !self.keeps_topology(&ring) || edges.clone().any(|edge| new_edges.contains(&edge)) {
                continue;
            }
            new_edges.extend(edges);
            for &neighbour in &ring {
                is_blocked[neighbour as usize] = true;
            }
            chosen.push(Collapse {
                vertex,
                proposal,
                ring,
            });
        }
        chosen
    }

    /// The collapses whose triangles meet no other, whichever of the other collapses are made.
    fn without_collisions(&self, collapses: Vec<Collapse>) -> Vec<Collapse> {
        if collapses.iter().all(|collapse| collapse.proposal.is_flat) {
            return collapses;
        }
        let triangle_of = |vertices: [u32; 3]| Triangle {
            vertices,
            corners: self.shell.corners(vertices),
        };
        let mut all = self.shell.triangles.clone();
        let mut own_ranges = Vec::with_capacity(collapses.len());
        for collapse in &collapses {
            let first = all.len();
            all.extend(collapse.new_triangles());
            own_ranges.push(first..all.len());
        }
        let boxes: Vec<Bounds> = all
            .par_iter()
            .map(|&vertices| triangle_of(vertices).bounds())
            .collect();
        let tree = BoxTree::new(0..all.len() as u32, |triangle| boxes[triangle as usize]);
        let is_clear = |(collapse, own): &(Collapse, std::ops::Range<usize>)| {
            if collapse.proposal.is_flat {
                return true;
            }
            let new: Vec<Triangle> = collapse.new_triangles().map(triangle_of).collect();
            let reach = boxes[own.clone()]
                .iter()
                .copied()
                .fold(Bounds::default(), Bounds::union)
                .grown(GAP);
            let mut is_clear = true;
            tree.search(&|bounds| bounds.overlaps(reach), &mut |other| {
                let other = other as usize;
                if is_clear
                    && boxes[other].overlaps(reach)
                    && !own.contains(&other)
                    && !all[other].contains(&collapse.vertex)
                {
                    let other = triangle_of(all[other]);
                    is_clear = !new.iter().any(|triangle| triangle.collides_with(&other));
                }
            });
            is_clear
        };
        let clear = collapses.into_par_iter().zip(own_ranges).filter(is_clear);
        clear.map(|(collapse, _)| collapse).collect()
    }
}
