//! Evens out the vertices of overturned quads. Two vertices that have both gone to one sharp edge can land on it in the
//! wrong order. Sliding them along the edge mends that, and takes neither off the surface.

use glam::DVec3;
use rayon::prelude::*;

use super::surface::{Surface, sorted_set};
use super::vertices::Freedom;
use crate::mesh::area_normal;
use crate::voxel::solid::collision::Triangle;

const ROUNDS: usize = 4;

/// Smooths the overturned ones among `doubtful` quads, and adds to those the quads that it has changed.
pub fn smooth(surface: &mut Surface, doubtful: &mut Vec<u32>) {
    for _ in 0..ROUNDS {
        let overturned = surface.select(doubtful.par_iter().copied(), is_overturned);
        let vertices = sorted_set(
            overturned
                .iter()
                .flat_map(|&quad| surface.vertices_of(quad)),
        );
        for &vertex in &vertices {
            even_out(surface, vertex);
        }
        *doubtful = sorted_set(
            doubtful
                .iter()
                .copied()
                .chain(surface.quads_around(&vertices)),
        );
    }
}

/// Whether a quad has a triangle that faces against the surface's normal, or has hardly any area.
fn is_overturned(surface: &Surface, quad: u32, triangles: &[Triangle]) -> bool {
    const LEAST_AREA: f64 = 0.002;
    let normal = surface.edges[quad as usize].normal.as_dvec3();
    triangles
        .iter()
        .any(|triangle| area_normal(triangle.corners).dot(normal) < 2.0 * LEAST_AREA)
}

/// Moves a vertex towards the middle of its neighbours, as far as its face or its sharp edge allows. On a sharp edge,
/// only the neighbours on sharp features count.
fn even_out(surface: &mut Surface, vertex: u32) {
    let fit = surface.vertices[vertex as usize].fit;
    let mut sum = DVec3::ZERO;
    let mut count = 0;
    for &quad in surface.patches.edges_of(vertex) {
        let corners = surface.vertices_of(quad);
        let place = corners
            .iter()
            .take_while(|&&corner| corner != vertex)
            .count();
        let neighbour = surface.vertices[corners[(place + 1) % 4] as usize].fit;
        if matches!(fit.freedom, Freedom::Face(_)) || !matches!(neighbour.freedom, Freedom::Face(_))
        {
            sum += neighbour.point - fit.point;
            count += 1;
        }
    }
    if count < 2 {
        return;
    }
    let wish = sum / f64::from(count);
    surface.vertices[vertex as usize].fit.point += match fit.freedom {
        Freedom::Face(normal) => wish.reject_from_normalized(normal),
        Freedom::Edge(direction) => wish.project_onto_normalized(direction),
        Freedom::Corner => DVec3::ZERO,
    };
}
