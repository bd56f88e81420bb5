//! The lines where surfaces pierce each other. The faces in each leaf of one tree are tried against those that the
//! other tree has near that leaf.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use super::crossing::crossing;
use super::faces::{Faces, Placed, slack_of};
use super::segment::Segment;
use super::stretches::Stretches;
use crate::mesh::box_tree::BoxTree;
use crate::mesh::nearest::nearest_point;
use crate::{Bounds, Progress, Result, Scene};

/// A heap of large triangles has quadratically many intersections. The search is given up after this many pairs
/// of boxes, and as many more for each face as a tidy mesh needs several times over.
const MOST_TRIES: usize = 200_000_000;
const TRIES_A_FACE: usize = 300;
const MOST_SEGMENTS: usize = 4_000_000;

#[derive(Default)]
pub struct Intersections {
    pub segments: Vec<Segment>,
    /// There are then no segments.
    pub are_too_many: bool,
}

impl Intersections {
    /// Measured from the mesh's origin.
    pub fn within(faces: &Faces, progress: &Progress) -> Result<Self> {
        let budget = Budget::new(faces.topology.faces().len(), progress);
        let surface = Surface {
            faces,
            transform: None,
        };
        let search = Search {
            surfaces: [surface; 2],
            slack: slack_of(faces.mesh),
            budget: &budget,
        };
        budget.result(search.run(&|_| true))
    }

    /// In the world.
    pub fn between(scene: &Scene, faces: &[Faces], progress: &Progress) -> Result<Self> {
        let mut instances = Vec::new();
        for instance in &scene.instances {
            instances.push(Placed::new(
                instance,
                scene.mesh_of(instance),
                DAffine3::IDENTITY,
            ));
        }
        let bounds_of = |index: u32| {
            instances[index as usize]
                .bounds
                .grown(instances[index as usize].slack)
        };
        let tree = BoxTree::new(0..instances.len() as u32, bounds_of);
        let budget = Budget::new(
            faces.iter().map(|faces| faces.topology.faces().len()).sum(),
            progress,
        );

        let with_later_ones = |first: u32| {
            let mut segments = Vec::new();
            let is_near = |bounds: Bounds| bounds.overlaps(bounds_of(first)) && budget.spend(1);
            tree.search(&is_near, &mut |second| {
                if second <= first || !is_near(bounds_of(second)) {
                    return;
                }
                let pair = [first, second].map(|index| &instances[index as usize]);
                let search = Search {
                    surfaces: pair.map(|placed| Surface {
                        faces: &faces[placed.mesh],
                        transform: Some(&placed.transform),
                    }),
                    slack: pair[0].slack.max(pair[1].slack),
                    budget: &budget,
                };
                segments.extend(search.run(&|bounds| bounds.overlaps(bounds_of(second))));
            });
            segments
        };
        let all = (0..instances.len() as u32).into_par_iter();
        budget.result(all.flat_map_iter(with_later_ones).collect())
    }
}

/// The totals do not depend on the order of the work, so whether it is given up does not depend on the threads.
struct Budget<'a> {
    tries: AtomicUsize,
    most_tries: usize,
    segments: AtomicUsize,
    progress: &'a Progress,
}

impl<'a> Budget<'a> {
    fn new(faces: usize, progress: &'a Progress) -> Self {
        Self {
            tries: AtomicUsize::new(0),
            most_tries: MOST_TRIES + TRIES_A_FACE * faces,
            segments: AtomicUsize::new(0),
            progress,
        }
    }

    /// Returns whether the search goes on.
    fn spend(&self, tries: usize) -> bool {
        self.tries.fetch_add(tries, Relaxed);
        self.is_left()
    }

    fn is_left(&self) -> bool {
        self.tries.load(Relaxed) <= self.most_tries
            && self.segments.load(Relaxed) <= MOST_SEGMENTS
            && self.progress.check().is_ok()
    }

    fn result(&self, segments: Vec<Segment>) -> Result<Intersections> {
        let are_too_many = !self.is_left();
        self.progress.check()?;
        Ok(Intersections {
            segments: if are_too_many { Vec::new() } else { segments },
            are_too_many,
        })
    }
}

#[derive(Clone, Copy)]
struct Surface<'a> {
    faces: &'a Faces<'a>,
    /// `None` if a mesh is searched against itself.
    transform: Option<&'a DAffine3>,
}

struct Triangle {
    face: u32,
    vertices: [u32; 3],
    corners: [DVec3; 3],
    bounds: Bounds,
}

impl Surface<'_> {
    #[inline]
    fn placed(&self, bounds: Bounds) -> Bounds {
        self.transform
            .map_or(bounds, |transform| bounds.transformed(transform))
    }

    #[inline]
    fn triangle(&self, face: u32) -> Triangle {
        let mut corners = self.faces.corners(face);
        if let Some(transform) = self.transform {
            corners = corners.map(|corner| transform.transform_point3(corner));
        }
        Triangle {
            face,
            vertices: self.faces.vertices(face),
            corners,
            bounds: Bounds::around(corners),
        }
    }
}

/// An edge of one surface that lies on a face of the other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct EdgeOnFace {
    surface: usize,
    vertices: [u32; 2],
    face: u32,
}

/// The surfaces pierce each other along such an edge only if its faces are on both sides of that face.
struct Touch {
    place: EdgeOnFace,
    is_above: bool,
    segments: Vec<Segment>,
}

#[derive(Default)]
struct Findings {
    segments: Vec<Segment>,
    touches: Vec<Touch>,
}

struct Search<'a> {
    surfaces: [Surface<'a>; 2],
    slack: f64,
    budget: &'a Budget<'a>,
}

impl Search<'_> {
    fn is_of_one_mesh(&self) -> bool {
        self.surfaces[0].transform.is_none()
    }

    /// Of the first surface, only what passes `is_near` is looked at.
    fn run(&self, is_near: &impl Fn(Bounds) -> bool) -> Vec<Segment> {
        let first = self.surfaces[0];
        let mut leaves = Vec::new();
        first
            .faces
            .tree
            .search_leaves(&|bounds| is_near(first.placed(bounds)), &mut |leaf| {
                leaves.push(leaf);
            });
        let findings: Vec<Findings> = leaves
            .par_chunks(64)
            .map(|leaves| self.search_from(leaves))
            .collect();

        let mut segments = Vec::new();
        let mut touches = Vec::new();
        for found in findings {
            segments.extend(found.segments);
            touches.extend(found.touches);
        }
        touches.sort_by_key(|touch| touch.place);
        for at_one_place in touches.chunk_by(|a, b| a.place == b.place) {
            let first = &at_one_place[0];
            if at_one_place
                .iter()
                .any(|touch| touch.is_above != first.is_above)
            {
                segments.extend(&first.segments);
            }
        }
        segments
    }

    fn search_from(&self, leaves: &[&[u32]]) -> Findings {
        let [first, second] = self.surfaces;
        let mut findings = Findings::default();
        let mut own = Vec::new();
        for leaf in leaves {
            if !self.budget.is_left() {
                break;
            }
            own.clear();
            own.extend(leaf.iter().map(|&face| first.triangle(face)));
            for triangle in &mut own {
                triangle.bounds = triangle.bounds.grown(self.slack);
            }
            let around = own
                .iter()
                .map(|triangle| triangle.bounds)
                .fold(Bounds::default(), Bounds::union);
            let found_before = findings.segments.len() + findings.touches.len();

            let mut tries = 0;
            let is_near = |bounds| second.placed(bounds).overlaps(around);
            second
                .faces
                .tree
                .search_leaves(&is_near, &mut |other_leaf| {
                    // Within a mesh, each pair of leaves comes up twice.
                    if self.is_of_one_mesh() && other_leaf[0] < leaf[0] {
                        return;
                    }
                    let is_same_leaf = self.is_of_one_mesh() && other_leaf[0] == leaf[0];
                    for (index, &face) in other_leaf.iter().enumerate() {
                        let other = second.triangle(face);
                        if other.bounds.overlaps(around) {
                            let partners = if is_same_leaf { &own[..index] } else { &own };
                            for triangle in partners {
                                self.try_pair([triangle, &other], &mut findings);
                            }
                        }
                    }
                    tries += leaf.len() * other_leaf.len();
                });

            let found = findings.segments.len() + findings.touches.len() - found_before;
            if found > 0 {
                self.budget.segments.fetch_add(found, Relaxed);
            }
            self.budget.spend(tries);
        }
        findings
    }

    #[inline]
    fn try_pair(&self, pair: [&Triangle; 2], findings: &mut Findings) {
        let [first, second] = pair;
        if !first.bounds.overlaps(second.bounds) {
            return;
        }
        let shared_vertices = first
            .vertices
            .iter()
            .filter(|vertex| second.vertices.contains(vertex));
        if self.is_of_one_mesh() && shared_vertices.count() >= 2 {
            return;
        }
        let Some(crossing) = crossing(first.corners, second.corners, self.slack) else {
            return;
        };
        let segments = self.without_holes(crossing.ends, pair);
        if crossing.contacts.iter().all(Option::is_none) {
            findings.segments.extend(&segments);
        }
        for (own, contact) in crossing.contacts.into_iter().enumerate() {
            let Some(contact) = contact else {
                continue;
            };
            let [from, to] = [1, 2].map(|step| pair[own].vertices[(contact.apex + step) % 3]);
            findings.touches.push(Touch {
                place: EdgeOnFace {
                    surface: if self.is_of_one_mesh() { 0 } else { own },
                    vertices: [from.min(to), from.max(to)],
                    face: pair[1 - own].face,
                },
                is_above: contact.is_above,
                segments: segments.clone(),
            });
        }
    }

    fn without_holes(&self, ends: [DVec3; 2], pair: [&Triangle; 2]) -> Vec<Segment> {
        let mut solid = Stretches::whole();
        for (surface, triangle) in self.surfaces.iter().zip(pair) {
            let weights_at =
                |share| nearest_point(triangle.corners, ends[0].lerp(ends[1], share)).0;
            if let Some(own) = surface.faces.solid_stretches(triangle.face, weights_at) {
                solid = solid.shared_with(&own);
            }
        }
        let whole = Segment {
            ends,
            slack: self.slack,
        };
        solid.iter().map(|stretch| whole.part(stretch)).collect()
    }
}
