//! Half-edges of polygon meshes. A half-edge is called a *side*, and a face's sides are consecutive. The same index
//! names the *corner* at which the side starts.

use std::ops::Range;

use rayon::prelude::*;

use crate::mesh::weld;

/// The twin of a side on a boundary or on a non-manifold edge.
pub const NO_TWIN: u32 = u32::MAX;

/// How sides are grouped into faces.
pub trait Layout: Sync {
    fn face_of(&self, side: u32) -> u32;
    fn sides_of(&self, face: u32) -> Range<u32>;

    #[inline]
    fn next(&self, side: u32) -> u32 {
        let sides = self.sides_of(self.face_of(side));
        if side + 1 == sides.end {
            sides.start
        } else {
            side + 1
        }
    }

    #[inline]
    fn previous(&self, side: u32) -> u32 {
        let sides = self.sides_of(self.face_of(side));
        if side == sides.start {
            sides.end - 1
        } else {
            side - 1
        }
    }
}

/// Faces that all have `N` sides, and so need no table.
#[derive(Clone, Copy)]
pub struct Alike<const N: u32>;

impl<const N: u32> Layout for Alike<N> {
    #[inline]
    fn face_of(&self, side: u32) -> u32 {
        side / N
    }

    #[inline]
    fn sides_of(&self, face: u32) -> Range<u32> {
        N * face..N * (face + 1)
    }

    #[inline]
    fn next(&self, side: u32) -> u32 {
        side / N * N + (side + 1) % N
    }

    #[inline]
    fn previous(&self, side: u32) -> u32 {
        side / N * N + (side + N - 1) % N
    }
}

/// Faces with any numbers of sides.
#[derive(Clone)]
pub struct Mixed {
    /// Each face's first side, and at the end the number of sides.
    starts: Vec<u32>,
    /// Each side's face.
    faces: Vec<u32>,
}

impl Mixed {
    pub fn new(face_sizes: impl IntoIterator<Item = usize>) -> Self {
        let mut starts = vec![0];
        let mut faces = Vec::new();
        for (face, size) in (0..).zip(face_sizes) {
            faces.resize(faces.len() + size, face);
            starts.push(faces.len() as u32);
        }
        Self { starts, faces }
    }

    pub fn face_count(&self) -> u32 {
        self.starts.len() as u32 - 1
    }
}

impl Layout for Mixed {
    #[inline]
    fn face_of(&self, side: u32) -> u32 {
        self.faces[side as usize]
    }

    #[inline]
    fn sides_of(&self, face: u32) -> Range<u32> {
        self.starts[face as usize]..self.starts[face as usize + 1]
    }
}

#[derive(Clone, Copy)]
pub struct Counts {
    pub vertices: u32,
    pub edges: u32,
    pub faces: u32,
    pub sides: u32,
}

/// What is joined to what. It may be stored in a [`Table`], or be worked out from the round before.
pub trait Connectivity: Sync {
    type Layout: Layout + Clone;

    fn layout(&self) -> &Self::Layout;
    fn counts(&self) -> Counts;
    /// The vertex at which a side starts.
    fn vertex(&self, side: u32) -> u32;
    /// The side that runs the other way along the same edge, or [`NO_TWIN`].
    fn twin(&self, side: u32) -> u32;
    fn edge(&self, side: u32) -> u32;
    /// One of the sides that start at a vertex.
    fn side_of_vertex(&self, vertex: u32) -> u32;
    /// One of the sides on an edge.
    fn side_of_edge(&self, edge: u32) -> u32;

    #[inline]
    fn next(&self, side: u32) -> u32 {
        self.layout().next(side)
    }

    #[inline]
    fn previous(&self, side: u32) -> u32 {
        self.layout().previous(side)
    }

    /// The vertex at which a side ends.
    #[inline]
    fn tip(&self, side: u32) -> u32 {
        self.vertex(self.next(side))
    }

    /// The corners around a vertex, counter-clockwise from `first`, until they close or reach a side without a twin.
    #[inline]
    fn fan(&self, first: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(first), move |&corner| {
            let following = self.twin(self.previous(corner));
            (following != first && following != NO_TWIN).then_some(following)
        })
    }
}

pub struct Table<L> {
    layout: L,
    face_count: u32,
    vertices: Vec<u32>,
    twins: Vec<u32>,
    edges: Vec<u32>,
    sides_of_vertices: Vec<u32>,
    sides_of_edges: Vec<u32>,
}

impl<L: Layout + Clone> Table<L> {
    pub fn of(links: &impl Connectivity<Layout = L>) -> Self {
        fn listed(count: u32, entry: impl Fn(u32) -> u32 + Sync + Send) -> Vec<u32> {
            (0..count)
                .into_par_iter()
                .with_min_len(1 << 12)
                .map(entry)
                .collect()
        }
        let counts = links.counts();
        Self {
            layout: links.layout().clone(),
            face_count: counts.faces,
            vertices: listed(counts.sides, |side| links.vertex(side)),
            twins: listed(counts.sides, |side| links.twin(side)),
            edges: listed(counts.sides, |side| links.edge(side)),
            sides_of_vertices: listed(counts.vertices, |vertex| links.side_of_vertex(vertex)),
            sides_of_edges: listed(counts.edges, |edge| links.side_of_edge(edge)),
        }
    }

    pub fn unpaired_sides(&self) -> usize {
        self.twins.iter().filter(|&&twin| twin == NO_TWIN).count()
    }
}

impl Table<Mixed> {
    /// Links faces. Two corners are at one vertex if they have the same key. Vertices are numbered by their first
    /// corners.
    pub fn new<const N: usize>(layout: Mixed, key: impl Fn(u32) -> [u32; N] + Sync) -> Self {
        let side_count = layout.faces.len();
        let (vertices, sides_of_vertices) = weld::renumber(weld::first_equal(side_count, key));
        let ends = |side: u32| [side, layout.next(side)].map(|corner| vertices[corner as usize]);
        let (edges, sides_of_edges) = weld::renumber(weld::first_equal(side_count, |side| {
            let [from, to] = ends(side);
            [from.min(to), from.max(to)]
        }));

        let mut sides_on_edges = vec![0u32; sides_of_edges.len()];
        for &edge in &edges {
            sides_on_edges[edge as usize] += 1;
        }
        let mut twins = vec![NO_TWIN; side_count];
        for (side, &edge) in (0..).zip(&edges) {
            let first = sides_of_edges[edge as usize];
            if sides_on_edges[edge as usize] == 2 && ends(side) != ends(first) {
                twins[side as usize] = first;
                twins[first as usize] = side;
            }
        }
        Self {
            face_count: layout.face_count(),
            layout,
            vertices,
            twins,
            edges,
            sides_of_vertices,
            sides_of_edges,
        }
    }

    /// Some faces of `whole`. `sides` lists their sides, and `places` has each side's index in that list, or
    /// [`NO_TWIN`].
    pub fn part_of(
        whole: &impl Connectivity,
        layout: Mixed,
        sides: &[u32],
        places: &[u32],
    ) -> Self {
        let mut part = Self::new(layout, |side| [whole.vertex(sides[side as usize])]);
        // A non-manifold edge stays one, even if just two of its faces are left.
        for (twin, &side) in part.twins.iter_mut().zip(sides) {
            *twin = places
                .get(whole.twin(side) as usize)
                .copied()
                .unwrap_or(NO_TWIN);
        }
        part
    }
}

impl<L: Layout + Clone> Connectivity for Table<L> {
    type Layout = L;

    #[inline]
    fn layout(&self) -> &L {
        &self.layout
    }

    #[inline]
    fn counts(&self) -> Counts {
        Counts {
            vertices: self.sides_of_vertices.len() as u32,
            edges: self.sides_of_edges.len() as u32,
            faces: self.face_count,
            sides: self.vertices.len() as u32,
        }
    }

    #[inline]
    fn vertex(&self, side: u32) -> u32 {
        self.vertices[side as usize]
    }

    #[inline]
    fn twin(&self, side: u32) -> u32 {
        self.twins[side as usize]
    }

    #[inline]
    fn edge(&self, side: u32) -> u32 {
        self.edges[side as usize]
    }

    #[inline]
    fn side_of_vertex(&self, vertex: u32) -> u32 {
        self.sides_of_vertices[vertex as usize]
    }

    #[inline]
    fn side_of_edge(&self, edge: u32) -> u32 {
        self.sides_of_edges[edge as usize]
    }
}
