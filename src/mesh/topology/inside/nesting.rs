//! Telling cavities from parts that are merely inside out.
//!
//! A hull is a cavity if it lies wholly inside other hulls, and is oriented opposite to the outermost of them. So a
//! hollow ball stays hollow if all its faces are flipped, and an island in a cavity is solid again.

use std::cell::LazyCell;
use std::collections::HashMap;

use glam::{DVec3, Vec3Swizzles};
use rayon::prelude::*;

use crate::mesh::search::{BoxTree, line_hit};
use crate::{Bounds, Progress, Result};

/// The most faces that the containers kept for later hulls may have in all.
const MOST_KEPT_FACES: usize = 1 << 20;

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
}

/// For each hull, whether it is a cavity. `faces` is called only if the hulls' bounds leave that open.
pub fn find_cavities<F: HullFaces>(
    hulls: &[Hull],
    faces: impl FnOnce() -> F,
    progress: &Progress,
) -> Result<Vec<bool>> {
    let mut is_cavity = vec![false; hulls.len()];
    if hulls
        .iter()
        .all(|hull| hull.faces_inward == hulls[0].faces_inward)
    {
        return Ok(is_cavity);
    }
    let tree = BoxTree::new(0..hulls.len() as u32, |hull| hulls[hull as usize].bounds);
    let faces = LazyCell::new(faces);
    let mut containers = Containers::default();
    for (index, hull) in hulls.iter().enumerate() {
        if !hull.may_be_cavity {
            continue;
        }
        progress.check()?;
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
        let own_faces: Vec<[DVec3; 3]> = faces.of_hull(index).collect();
        let Some(&[point, ..]) = own_faces.first() else {
            continue;
        };
        // The largest hull mostly settles it, so the list is not sorted.
        let volume_at = |around: &[usize], place: usize| hulls[around[place]].volume;
        while let Some(largest) = (0..around.len())
            .max_by(|&a, &b| volume_at(&around, a).total_cmp(&volume_at(&around, b)))
        {
            let other = around.swap_remove(largest);
            let container = containers.get(other, &*faces);
            if container.surrounds(point) && !container.meets_edges_of(&own_faces) {
                is_cavity[index] = hulls[other].faces_inward != hull.faces_inward;
                break;
            }
        }
    }
    Ok(is_cavity)
}

/// The containers that were needed lately, by hull.
#[derive(Default)]
struct Containers {
    by_hull: HashMap<usize, Container>,
    face_count: usize,
}

impl Containers {
    fn get(&mut self, hull: usize, faces: &impl HullFaces) -> &Container {
        if self.face_count > MOST_KEPT_FACES && !self.by_hull.contains_key(&hull) {
            *self = Self::default();
        }
        self.by_hull.entry(hull).or_insert_with(|| {
            let container = Container::new(faces.of_hull(hull).collect());
            self.face_count += container.faces.len();
            container
        })
    }
}

/// A hull that other hulls may lie inside. It has a tree of its own, so that the hulls within it slow no search.
struct Container {
    faces: Vec<[DVec3; 3]>,
    tree: BoxTree,
    diagonal: f64,
    /// The margin by which boxes are grown, so that rounding loses no face.
    slack: f64,
}

impl Container {
    fn new(faces: Vec<[DVec3; 3]>) -> Self {
        let tree = BoxTree::of_triangles(faces.len(), |face| faces[face as usize]);
        let diagonal = tree.bounds().size().length();
        Self {
            faces,
            tree,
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
        let mut count = 0;
        self.tree.near_segment(segment, self.slack, |face| {
            count += usize::from(crosses(segment, self.faces[face as usize]));
        });
        count
    }

    fn meets_edges_of(&self, others: &[[DVec3; 3]]) -> bool {
        others.par_iter().with_min_len(256).any(|&[a, b, c]| {
            let around = Bounds::around([a, b, c]).grown(self.slack);
            let mut does_meet = false;
            self.tree.near_triangle([a, b, c], self.slack, |face| {
                let face = self.faces[face as usize];
                let edges = [[a, b], [b, c], [c, a]];
                does_meet |= Bounds::around(face).overlaps(around)
                    && edges.into_iter().any(|edge| crosses(edge, face));
            });
            does_meet
        })
    }
}

/// Whether a segment intersects a triangle. Touching counts, but lying in the triangle's plane does not.
fn crosses([from, to]: [DVec3; 2], corners: [DVec3; 3]) -> bool {
    line_hit(corners, from, to - from).is_some_and(|(_, share)| (0.0..=1.0).contains(&share))
}
