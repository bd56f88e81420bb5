//! Manifold dual contouring (Schaefer, Ju and Warren, 2007): from the crossed edges of a lattice to a closed, oriented,
//! two-manifold mesh that keeps sharp features and does not pass through itself.

pub mod clearance;
pub mod edges;
mod patches;
mod smoothing;
mod surface;
mod untangle;
mod vertices;

use glam::DVec3;

use self::clearance::Clearance;
use self::edges::{CrossedEdges, Source};
use self::patches::Patches;
use self::surface::{Surface, sorted_set};
use super::shell::Shell;
use crate::{Progress, Result};

/// A mesh in lattice space.
pub fn contour(
    edges: &CrossedEdges,
    clearance: Option<Clearance>,
    progress: &Progress,
) -> Result<Shell> {
    progress.begin("contouring", 3);
    let patches = Patches::new(edges);
    progress.step()?;
    let mut surface = Surface::new(&edges.list, patches);
    progress.step()?;
    let mut doubtful = untangle::doubtful_quads(&surface);
    smoothing::smooth(&mut surface, &mut doubtful);
    if let Some(clearance) = clearance {
        doubtful = sorted_set(
            doubtful
                .into_iter()
                .chain(clearance.enforce(&mut surface, progress)?),
        );
    }
    untangle::untangle(&mut surface, edges, doubtful, progress)?;
    progress.step()?;
    Ok(surface.shell())
}

/// The triangles around the edges that cross membranes. They reach over the holes' rims by up to a cell.
pub fn membranes(edges: &CrossedEdges) -> Vec<[DVec3; 3]> {
    let surface = Surface::new(&edges.list, Patches::new(edges));
    let mut is_wanted = vec![false; edges.list.len()];
    for (quad, edge) in (0..).zip(&edges.list) {
        if edge.source == Source::Membrane {
            for vertex in surface.vertices_of(quad) {
                for &around in surface.patches.edges_of(vertex) {
                    is_wanted[around as usize] = edges.list[around as usize].source != Source::Wall;
                }
            }
        }
    }
    let mut triangles = Vec::new();
    let mut of_quad = Vec::new();
    for (quad, _) in (0..).zip(is_wanted).filter(|&(_, is_wanted)| is_wanted) {
        surface.triangulate(quad, &mut of_quad);
        triangles.extend(of_quad.iter().map(|triangle| triangle.corners));
    }
    triangles
}
