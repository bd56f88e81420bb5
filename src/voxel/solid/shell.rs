//! A closed mesh in lattice space, on its way to becoming a [`Mesh`].

use glam::DVec3;
use rayon::prelude::*;

use super::lattice::Lattice;
use crate::base::sets::Sets;
use crate::mesh::{area_normal, weld};
use crate::{Mesh, Result};

#[derive(Clone, Default)]
pub struct Shell {
    pub positions: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
}

impl Shell {
    #[inline]
    pub fn corners(&self, triangle: [u32; 3]) -> [DVec3; 3] {
        triangle.map(|vertex| self.positions[vertex as usize])
    }

    pub fn faces(&self) -> Vec<[DVec3; 3]> {
        self.triangles
            .par_iter()
            .map(|&triangle| self.corners(triangle))
            .collect()
    }

    /// Adds the surface of a cavity, which then faces inward.
    pub fn add_cavity(&mut self, cavity: Self) {
        let first = self.positions.len() as u32;
        self.positions.extend(cavity.positions);
        self.triangles.extend(
            cavity
                .triangles
                .iter()
                .map(|&[a, b, c]| [first + a, first + c, first + b]),
        );
    }

    /// Removes the *crumbs*: the connected pieces, solid or empty, that are too small for the lattice to have given
    /// them a shape. A lone sample near the tip of a wedge makes one. The largest piece always stays. Returns the
    /// number of solid pieces that were removed.
    pub fn drop_crumbs(&mut self) -> usize {
        /// In cells.
        const LEAST_VOLUME: f64 = 1.0;
        let mut sets = Sets::new(self.positions.len());
        for &[a, b, c] in &self.triangles {
            sets.unite(a, b);
            sets.unite(a, c);
        }
        let (piece_of, first_vertices) = weld::renumber(sets.into_roots());
        if first_vertices.len() <= 1 {
            return 0;
        }
        let mut volumes = vec![0.0; first_vertices.len()];
        for &triangle in &self.triangles {
            let piece = piece_of[triangle[0] as usize] as usize;
            let corners = self.corners(triangle);
            let apex = self.positions[first_vertices[piece] as usize];
            volumes[piece] += area_normal(corners).dot(corners[0] - apex) / 6.0;
        }
        let least = volumes
            .iter()
            .copied()
            .fold(0.0, f64::max)
            .min(LEAST_VOLUME);
        self.triangles
            .retain(|triangle| volumes[piece_of[triangle[0] as usize] as usize].abs() >= least);
        self.drop_unused_vertices();
        volumes
            .iter()
            .filter(|volume| (0.0..least).contains(*volume))
            .count()
    }

    pub fn drop_unused_vertices(&mut self) {
        const UNUSED: u32 = u32::MAX;
        let mut numbers = vec![UNUSED; self.positions.len()];
        let mut positions = Vec::new();
        for vertex in self.triangles.as_flattened_mut() {
            let number = &mut numbers[*vertex as usize];
            if *number == UNUSED {
                *number = positions.len() as u32;
                positions.push(self.positions[*vertex as usize]);
            }
            *vertex = *number;
        }
        self.positions = positions;
    }

    /// The mesh in the world. No two of its vertices are at the same place, so merging an STL's equal ones restores it.
    pub fn into_mesh(mut self, lattice: &Lattice) -> Result<Mesh> {
        self.positions
            .par_iter_mut()
            .for_each(|position| *position = lattice.in_world(*position));
        let mut mesh = Mesh::from_exact_positions(&self.positions, self.triangles)?;
        loop {
            let mut has_moved = false;
            for (vertex, first) in weld::first_equal_points(&mesh.positions)
                .into_iter()
                .enumerate()
            {
                if first as usize != vertex {
                    let position = &mut mesh.positions[vertex];
                    let coarsest = position.abs().max_position();
                    position[coarsest] = position[coarsest].next_up();
                    has_moved = true;
                }
            }
            if !has_moved {
                return Ok(mesh.with_bounds_of_all_vertices());
            }
        }
    }
}
