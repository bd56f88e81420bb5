//! Keeps the surface from passing through itself. Vertices start at their best places. Wherever two triangles collide,
//! a vertex gives way by a step, and this is repeated until none do.
//!
//! That always ends well. If all vertices have given way fully, the surface within a cube is a cone from each patch's
//! centroid over its loop. Such a cone cannot meet itself, and lies within the convex hull of its loop, and a plane
//! separates any two loops of one cube.
//!
//! Few quads need testing. Each crossed edge has an *envelope*: the tetrahedra from it to its quad's four sides. If
//! each vertex is alone in its cube, no two envelopes overlap (Ju and Udeshi, "Intersection-free Contouring on an
//! Octree Grid", 2006). So two quads that stay within theirs cannot collide.

use rayon::prelude::*;

use super::edges::CrossedEdges;
use super::surface::{Surface, sorted_set};
use super::vertices::stray;
use crate::mesh::area_normal;
use crate::mesh::search::BoxTree;
use crate::voxel::solid::collision::{GAP, Triangle};
use crate::{Bounds, Progress, Result};

/// The quads that may collide with others.
pub fn doubtful_quads(surface: &Surface) -> Vec<u32> {
    surface.select(
        (0..surface.edges.len() as u32).into_par_iter(),
        is_beyond_envelope,
    )
}

/// Makes vertices give way until no quad collides. `doubtful` must hold all that are beyond their envelopes.
pub fn untangle(
    surface: &mut Surface,
    edges: &CrossedEdges,
    mut doubtful: Vec<u32>,
    progress: &Progress,
) -> Result<()> {
    let mut unbound = Vec::new();
    while !doubtful.is_empty() {
        progress.check()?;
        unbound = sorted_set(unbound.into_iter().chain(doubtful.iter().copied()));
        let search = Search::new(surface, edges, &unbound);
        let found = doubtful
            .par_iter()
            .map_init(Default::default, |scratch, &quad| {
                search.collision_of(quad, scratch)
            });
        let pairs: Vec<[u32; 2]> = found.flatten_iter().collect();
        let mut offenders = Vec::new();
        let mut unsettled = Vec::new();
        for pair in pairs {
            if let Some(vertex) = offender(surface, pair) {
                offenders.push(vertex);
                unsettled.push(pair[0]);
            }
        }
        let offenders = sorted_set(offenders);
        for &vertex in &offenders {
            surface.vertices[vertex as usize].retreats += 1;
        }
        doubtful = sorted_set(
            unsettled
                .into_iter()
                .chain(surface.quads_around(&offenders)),
        );
    }
    Ok(())
}

fn is_beyond_envelope(surface: &Surface, quad: u32, triangles: &[Triangle]) -> bool {
    let [first, second] = triangles else {
        return true;
    };
    for vertex in surface.vertices_of(quad) {
        let position = surface.vertices[vertex as usize].position();
        if !surface.patches.list[vertex as usize].is_alone
            || stray(position, surface.cube_of(vertex)) > 0.0
        {
            return true;
        }
    }
    // Each triangle has to be seen from the front by the edge's outer end, and from behind by its inner end.
    let edge = &surface.edges[quad as usize];
    let parts_the_ends = |triangle: &Triangle| {
        let normal = area_normal(triangle.corners);
        let [inner, outer] =
            [0.0, 1.0].map(|share| (edge.at(share) - triangle.corners[0]).dot(normal));
        inner < 0.0 && outer > 0.0 && !triangle.is_degenerate()
    };
    !(parts_the_ends(first) && parts_the_ends(second))
}

/// The vertex of two colliding quads that is to give way: the one farthest outside its cube, or else the one farthest
/// from its centroid. It is `None` if all are safe.
fn offender(surface: &Surface, quads: [u32; 2]) -> Option<u32> {
    let blame = |&index: &u32| {
        let vertex = &surface.vertices[index as usize];
        let position = vertex.position();
        (
            stray(position, surface.cube_of(index)),
            position.distance(vertex.centroid),
        )
    };
    let vertices = quads.into_iter().flat_map(|quad| surface.vertices_of(quad));
    let movable = vertices.filter(|&vertex| !surface.vertices[vertex as usize].is_safe());
    movable.max_by(|a, b| {
        blame(a)
            .partial_cmp(&blame(b))
            .unwrap_or(std::cmp::Ordering::Equal)
    })
}

/// Finds the quads near a box. Those that stay within their envelopes are found by their crossed edges, and the others
/// through a tree.
struct Search<'a> {
    surface: &'a Surface<'a>,
    edges: &'a CrossedEdges,
    /// The quads that may be beyond their envelopes, sorted. The tree's items are indices into this list.
    unbound: &'a [u32],
    boxes: Vec<Bounds>,
    tree: BoxTree,
}

impl<'a> Search<'a> {
    fn new(surface: &'a Surface, edges: &'a CrossedEdges, unbound: &'a [u32]) -> Self {
        let box_of = |triangles: &mut Vec<Triangle>, &quad: &u32| {
            surface.triangulate(quad, triangles);
            box_around(triangles)
        };
        let boxes: Vec<Bounds> = unbound.par_iter().map_init(Vec::new, box_of).collect();
        let tree = BoxTree::new(0..boxes.len() as u32, |item| boxes[item as usize]);
        Self {
            surface,
            edges,
            unbound,
            boxes,
            tree,
        }
    }

    /// A quad and one that it collides with, which may be itself. `scratch` is room for the triangles of two quads.
    fn collision_of(&self, quad: u32, scratch: &mut [Vec<Triangle>; 2]) -> Option<[u32; 2]> {
        let [own, others] = scratch;
        self.surface.triangulate(quad, own);
        let mut found = None;
        for (index, triangle) in own.iter().enumerate() {
            if triangle.is_degenerate()
                || own[..index]
                    .iter()
                    .any(|earlier| earlier.collides_with(triangle))
            {
                found = Some([quad, quad]);
            }
        }
        let mut test = |other: u32| {
            // A pair in which nothing can give way must not hide one in which something can.
            let is_settled = found.is_some_and(|pair| offender(self.surface, pair).is_some());
            if !is_settled && other != quad {
                self.surface.triangulate(other, others);
                if own
                    .iter()
                    .any(|triangle| others.iter().any(|near| triangle.collides_with(near)))
                {
                    found = Some([quad, other]);
                }
            }
        };
        let reach = box_around(own).grown(GAP);
        self.tree
            .search(&|bounds| bounds.overlaps(reach), &mut |item| {
                if self.boxes[item as usize].overlaps(reach) {
                    test(self.unbound[item as usize]);
                }
            });
        self.edges.each_of_cubes_in(reach, |other| {
            if self.unbound.binary_search(&other).is_err() {
                test(other);
            }
        });
        found
    }
}

fn box_around(triangles: &[Triangle]) -> Bounds {
    Bounds::around(triangles.iter().flat_map(|triangle| triangle.corners))
}
