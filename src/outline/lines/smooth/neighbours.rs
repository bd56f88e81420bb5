//! Each vertex's one-ring of neighbours, and Laplacian smoothing over them.

use std::ops::{Add, Mul};

use rayon::prelude::*;

use crate::mesh::adjacency::Adjacency;

pub struct Neighbours {
    /// The neighbours of vertex `v` are `all[starts[v]..starts[v + 1]]`.
    starts: Vec<u32>,
    all: Vec<u32>,
}

impl Neighbours {
    pub fn new(adjacency: &Adjacency, vertex_count: usize) -> Self {
        let edges = || {
            adjacency
                .edges
                .iter()
                .map(|edge| adjacency.ends(edge.sides[0]))
        };
        let mut starts = vec![0; vertex_count + 1];
        for vertex in edges().flatten() {
            starts[vertex as usize] += 1;
        }
        // Each entry becomes the end of its vertex's list, and filling that list backwards leaves its start.
        for vertex in 1..starts.len() {
            starts[vertex] += starts[vertex - 1];
        }
        let mut all = vec![0; 2 * adjacency.edges.len()];
        for [from, to] in edges() {
            for (vertex, neighbour) in [(from as usize, to), (to as usize, from)] {
                starts[vertex] -= 1;
                all[starts[vertex] as usize] = neighbour;
            }
        }
        Self { starts, all }
    }

    #[inline]
    pub fn of(&self, vertex: usize) -> &[u32] {
        &self.all[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }

    /// In each round, every value becomes the mean of itself and its neighbours.
    pub fn averaged<T>(&self, mut values: Vec<T>, rounds: u32) -> Vec<T>
    where
        T: Copy + Send + Sync + Add<Output = T> + Mul<f32, Output = T>,
    {
        for _ in 0..rounds {
            let mean_at = |vertex: usize| {
                let neighbours = self.of(vertex);
                let mut sum = values[vertex];
                for &neighbour in neighbours {
                    sum = sum + values[neighbour as usize];
                }
                sum * (1.0 / (neighbours.len() + 1) as f32)
            };
            values = (0..values.len()).into_par_iter().map(mean_at).collect();
        }
        values
    }
}
