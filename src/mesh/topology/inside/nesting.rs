//! Telling cavities from parts that are merely inside out.
//!
//! A hull is a cavity if it lies wholly inside other hulls, and is oriented opposite to the outermost of them. So a
//! hollow ball stays hollow if all its faces are flipped, and an island in a cavity is solid again.

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};

use glam::{DVec3, Vec3Swizzles};
use rayon::prelude::*;

use crate::Bounds;
use crate::mesh::search::{BoxTree, line_hit};

/// The surface that bounds one solid or one cavity. It is not a convex hull.
#[derive(Clone, Copy, Debug)]
pub struct Hull {
    pub bounds: Bounds,
    pub volume: f64,
    /// Whether the hull's faces point inward, with the file's winding.
    pub faces_inward: bool,
    pub is_closed: bool,
    pub may_be_cavity: bool,
}

/// The faces of a list of hulls, in the same space as the hulls' bounds. A mesh has them, and so has a scene.
pub trait HullFaces: Sync {
    fn of_hull(&self, hull: usize) -> impl Iterator<Item = [DVec3; 3]>;

    /// Searches the box tree with `is_near`, and visits each face found whose hull `is_wanted`, with that hull.
    fn search(
        &self,
        is_near: impl Fn(Bounds) -> bool,
        is_wanted: impl Fn(usize) -> bool,
        visit: impl FnMut(usize, [DVec3; 3]),
    );
}

/// For each hull, whether it is a cavity. `faces` is called only if the hulls' bounds leave that open.
pub fn find_cavities<F: HullFaces>(hulls: &[Hull], faces: impl FnOnce() -> F) -> Vec<bool> {
    let mut is_cavity = vec![false; hulls.len()];
    if hulls
        .iter()
        .all(|hull| hull.faces_inward == hulls[0].faces_inward)
    {
        return is_cavity;
    }
    let tree = BoxTree::new(0..hulls.len() as u32, |hull| hulls[hull as usize].bounds);
    let faces = LazyCell::new(faces);
    let mut piercing: HashMap<usize, HashSet<usize>> = HashMap::new();
    for (index, hull) in hulls.iter().enumerate() {
        if !hull.may_be_cavity {
            continue;
        }
        let centre = hull.bounds.centre();
        let mut around = Vec::new();
        tree.near_point(centre, 0.0, |other| around.push(other as usize));
        around.retain(|&other| {
            hulls[other].volume > hull.volume && hulls[other].bounds.distance_to(centre) == 0.0
        });
        if around
            .iter()
            .all(|&other| hulls[other].faces_inward == hull.faces_inward)
        {
            continue;
        }

        // A connected surface lies inside a container if one of its points does, and none of its edges meets it.
        let Some([point, ..]) = faces.of_hull(index).next() else {
            continue;
        };
        around.sort_by(|&a, &b| hulls[b].volume.total_cmp(&hulls[a].volume));
        for other in around {
            let container = Container::new(hulls, &*faces, other);
            if !container.surrounds(point) {
                continue;
            }
            let piercing = piercing
                .entry(other)
                .or_insert_with(|| container.pierced_by(&tree));
            if !piercing.contains(&index) {
                is_cavity[index] = hulls[other].faces_inward != hull.faces_inward;
                break;
            }
        }
    }
    is_cavity
}

/// A hull that other hulls may lie inside.
struct Container<'a, F> {
    hulls: &'a [Hull],
    faces: &'a F,
    hull: usize,
    diagonal: f64,
    /// The margin by which boxes are grown, so that rounding loses no face.
    slack: f64,
}

impl<'a, F: HullFaces> Container<'a, F> {
    fn new(hulls: &'a [Hull], faces: &'a F, hull: usize) -> Self {
        let diagonal = hulls[hull].bounds.size().length();
        Self {
            hulls,
            faces,
            hull,
            diagonal,
            slack: 1e-9 * diagonal,
        }
    }

    /// Whether `point` is inside, by the parity of ray crossings. Three rays vote, because one may leave through a hole
    /// or along an edge. Their directions are oblique, because meshes tend to be aligned with the axes.
    fn surrounds(&self, point: DVec3) -> bool {
        let oblique = DVec3::new(0.9713, 0.2917, -0.4139);
        let directions = [oblique, oblique.yzx(), oblique.zxy()];
        let ends = directions.map(|direction| point + 2.0 * self.diagonal * direction);
        let votes = ends
            .into_iter()
            .filter(|&end| self.crossings([point, end]) % 2 == 1);
        votes.count() >= 2
    }

    fn crossings(&self, segment: [DVec3; 2]) -> usize {
        let own_box = self.hulls[self.hull].bounds.grown(self.slack);
        let mut count = 0;
        self.faces.search(
            |bounds| bounds.overlaps(own_box) && bounds.is_near_segment(segment, self.slack),
            |hull| hull == self.hull,
            |_, corners| count += usize::from(crosses(segment, corners)),
        );
        count
    }

    /// The possible cavities that have an edge which meets the container. The search starts from the container's faces,
    /// so that it is made once for all of them. `tree` holds the hulls' bounds.
    fn pierced_by(&self, tree: &BoxTree) -> HashSet<usize> {
        let own = &self.hulls[self.hull];
        let is_candidate =
            |hull: usize| self.hulls[hull].may_be_cavity && self.hulls[hull].volume < own.volume;
        let mut around_candidates = Bounds::default();
        tree.search(&|bounds| bounds.overlaps(own.bounds), &mut |hull| {
            if is_candidate(hull as usize) {
                around_candidates = around_candidates.union(self.hulls[hull as usize].bounds);
            }
        });

        let box_of = |face: [DVec3; 3]| Bounds::around(face).grown(self.slack);
        let own_faces = self.faces.of_hull(self.hull);
        let near: Vec<_> = own_faces
            .filter(|&face| box_of(face).overlaps(around_candidates))
            .collect();
        let hulls_through = |face: [DVec3; 3]| {
            let face_box = box_of(face);
            let mut hulls = Vec::new();
            self.faces.search(
                |bounds| bounds.overlaps(face_box),
                is_candidate,
                |hull, [a, b, c]| {
                    let is_near = Bounds::around([a, b, c]).overlaps(face_box);
                    if is_near
                        && [[a, b], [b, c], [c, a]]
                            .into_iter()
                            .any(|edge| crosses(edge, face))
                    {
                        hulls.push(hull);
                    }
                },
            );
            hulls
        };
        near.into_par_iter().flat_map_iter(hulls_through).collect()
    }
}

/// Whether a segment intersects a triangle. Touching counts, but lying in the triangle's plane does not.
fn crosses([from, to]: [DVec3; 2], corners: [DVec3; 3]) -> bool {
    line_hit(corners, from, to - from).is_some_and(|(_, share)| (0.0..=1.0).contains(&share))
}
