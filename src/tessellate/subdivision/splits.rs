//! The connectivity after one round, as formulas of that before it (Dupuy and Vanhoey, "A Halfedge Refinement Rule for
//! Parallel Catmull-Clark Subdivision", 2021). Nothing is searched for, and the last round's is never stored.
//!
//! The old vertices keep their numbers. Then comes an *edge point* for each edge, and for quads a *face point* for each
//! face. Edge `e` becomes edges `2e`, at its lower-numbered vertex, and `2e + 1`. After those, each old side adds one
//! edge inside its face.

use super::connectivity::{Alike, Connectivity, Counts, Layout, NO_TWIN};

pub trait Split: Connectivity {
    /// The two sides that a side of the round before has become, from its start to its end.
    fn halves(&self, parent_side: u32) -> [u32; 2];
}

/// The twin of one half of a parent's side: the other half of that side's twin.
#[inline]
fn twin_of_half(split: &impl Split, parent_twin: u32, half: usize) -> u32 {
    if parent_twin == NO_TWIN {
        return NO_TWIN;
    }
    split.halves(parent_twin)[1 - half]
}

#[inline]
fn edge_of_half(parent: &impl Connectivity, side: u32, half: u32) -> u32 {
    let runs_down = parent.vertex(side) > parent.tip(side);
    2 * parent.edge(side) + (half ^ u32::from(runs_down))
}

#[inline]
fn side_of_half_edge(split: &impl Split, parent: &impl Connectivity, edge: u32) -> u32 {
    let side = parent.side_of_edge(edge / 2);
    let is_second = edge_of_half(parent, side, 0) != edge;
    split.halves(side)[usize::from(is_second)]
}

/// Each corner `c` becomes a quad, with the sides `4c` to `4c + 3`.
///
/// ```text
///  edge point ←──2── face point
///      │                 ↑
///      3                 1
///      ↓                 │
///   vertex ─────0──→ edge point
/// ```
pub struct QuadSplit<'a, C>(pub &'a C);

impl<C: Connectivity> Split for QuadSplit<'_, C> {
    #[inline]
    fn halves(&self, parent_side: u32) -> [u32; 2] {
        [4 * parent_side, 4 * self.0.next(parent_side) + 3]
    }
}

impl<C: Connectivity> Connectivity for QuadSplit<'_, C> {
    type Layout = Alike<4>;

    #[inline]
    fn layout(&self) -> &Alike<4> {
        &Alike
    }

    #[inline]
    fn counts(&self) -> Counts {
        let parent = self.0.counts();
        Counts {
            vertices: parent.vertices + parent.edges + parent.faces,
            edges: 2 * parent.edges + parent.sides,
            faces: parent.sides,
            sides: 4 * parent.sides,
        }
    }

    #[inline(always)]
    fn vertex(&self, side: u32) -> u32 {
        let parent = self.0;
        let corner = side / 4;
        let Counts {
            vertices, edges, ..
        } = parent.counts();
        match side % 4 {
            0 => parent.vertex(corner),
            1 => vertices + parent.edge(corner),
            2 => vertices + edges + parent.layout().face_of(corner),
            _ => vertices + parent.edge(parent.previous(corner)),
        }
    }

    #[inline(always)]
    fn twin(&self, side: u32) -> u32 {
        let parent = self.0;
        let corner = side / 4;
        match side % 4 {
            0 => twin_of_half(self, parent.twin(corner), 0),
            1 => 4 * parent.next(corner) + 2,
            2 => 4 * parent.previous(corner) + 1,
            _ => twin_of_half(self, parent.twin(parent.previous(corner)), 1),
        }
    }

    #[inline]
    fn edge(&self, side: u32) -> u32 {
        let parent = self.0;
        let corner = side / 4;
        let first_inner = 2 * parent.counts().edges;
        match side % 4 {
            0 => edge_of_half(parent, corner, 0),
            1 => first_inner + corner,
            2 => first_inner + parent.previous(corner),
            _ => edge_of_half(parent, parent.previous(corner), 1),
        }
    }

    #[inline]
    fn side_of_vertex(&self, vertex: u32) -> u32 {
        let parent = self.0;
        let Counts {
            vertices, edges, ..
        } = parent.counts();
        if vertex < vertices {
            4 * parent.side_of_vertex(vertex)
        } else if vertex < vertices + edges {
            4 * parent.side_of_edge(vertex - vertices) + 1
        } else {
            4 * parent.layout().sides_of(vertex - vertices - edges).start + 2
        }
    }

    #[inline]
    fn side_of_edge(&self, edge: u32) -> u32 {
        match edge.checked_sub(2 * self.0.counts().edges) {
            Some(corner) => 4 * corner + 1,
            None => side_of_half_edge(self, self.0, edge),
        }
    }
}

/// Each triangle becomes one triangle at each corner, and then one in the middle. All faces must be triangles.
pub struct TriangleSplit<'a, C>(pub &'a C);

/// Which of a split triangle's twelve sides one is, with the parent's corner that it belongs to.
enum TriangleSide {
    /// In a corner's triangle, from the vertex to the edge point after it.
    Leaving(u32),
    /// In a corner's triangle, from that edge point to the one before the vertex.
    Crossing(u32),
    /// In a corner's triangle, back to the vertex.
    Arriving(u32),
    /// In the middle triangle, from the edge point after the corner to the next one.
    Middle(u32),
}

impl TriangleSide {
    #[inline(always)]
    fn of(side: u32) -> Self {
        let triangle = side / 3;
        let first_corner = triangle / 4 * 3;
        match (triangle % 4, side % 3) {
            (3, place) => Self::Middle(first_corner + place),
            (corner, 0) => Self::Leaving(first_corner + corner),
            (corner, 1) => Self::Crossing(first_corner + corner),
            (corner, _) => Self::Arriving(first_corner + corner),
        }
    }

    #[inline(always)]
    fn index(self) -> u32 {
        let first_at = |corner: u32| 3 * (corner + corner / 3);
        match self {
            Self::Leaving(corner) => first_at(corner),
            Self::Crossing(corner) => first_at(corner) + 1,
            Self::Arriving(corner) => first_at(corner) + 2,
            Self::Middle(corner) => corner + 9 * (corner / 3 + 1),
        }
    }
}

impl<C: Connectivity> Split for TriangleSplit<'_, C> {
    #[inline]
    fn halves(&self, parent_side: u32) -> [u32; 2] {
        [
            TriangleSide::Leaving(parent_side).index(),
            TriangleSide::Arriving(self.0.next(parent_side)).index(),
        ]
    }
}

impl<C: Connectivity> Connectivity for TriangleSplit<'_, C> {
    type Layout = Alike<3>;

    #[inline]
    fn layout(&self) -> &Alike<3> {
        &Alike
    }

    #[inline]
    fn counts(&self) -> Counts {
        let parent = self.0.counts();
        Counts {
            vertices: parent.vertices + parent.edges,
            edges: 2 * parent.edges + parent.sides,
            faces: 4 * parent.faces,
            sides: 4 * parent.sides,
        }
    }

    #[inline(always)]
    fn vertex(&self, side: u32) -> u32 {
        let parent = self.0;
        let edge_point = |side| parent.counts().vertices + parent.edge(side);
        match TriangleSide::of(side) {
            TriangleSide::Leaving(corner) => parent.vertex(corner),
            TriangleSide::Crossing(corner) | TriangleSide::Middle(corner) => edge_point(corner),
            TriangleSide::Arriving(corner) => edge_point(parent.previous(corner)),
        }
    }

    #[inline(always)]
    fn twin(&self, side: u32) -> u32 {
        let parent = self.0;
        match TriangleSide::of(side) {
            TriangleSide::Leaving(corner) => twin_of_half(self, parent.twin(corner), 0),
            TriangleSide::Crossing(corner) => TriangleSide::Middle(parent.previous(corner)).index(),
            TriangleSide::Arriving(corner) => {
                twin_of_half(self, parent.twin(parent.previous(corner)), 1)
            }
            TriangleSide::Middle(corner) => TriangleSide::Crossing(parent.next(corner)).index(),
        }
    }

    #[inline]
    fn edge(&self, side: u32) -> u32 {
        let parent = self.0;
        let first_inner = 2 * parent.counts().edges;
        match TriangleSide::of(side) {
            TriangleSide::Leaving(corner) => edge_of_half(parent, corner, 0),
            TriangleSide::Crossing(corner) => first_inner + corner,
            TriangleSide::Arriving(corner) => edge_of_half(parent, parent.previous(corner), 1),
            TriangleSide::Middle(corner) => first_inner + parent.next(corner),
        }
    }

    #[inline]
    fn side_of_vertex(&self, vertex: u32) -> u32 {
        match vertex.checked_sub(self.0.counts().vertices) {
            Some(edge) => TriangleSide::Crossing(self.0.side_of_edge(edge)).index(),
            None => TriangleSide::Leaving(self.0.side_of_vertex(vertex)).index(),
        }
    }

    #[inline]
    fn side_of_edge(&self, edge: u32) -> u32 {
        match edge.checked_sub(2 * self.0.counts().edges) {
            Some(corner) => TriangleSide::Crossing(corner).index(),
            None => side_of_half_edge(self, self.0, edge),
        }
    }
}
