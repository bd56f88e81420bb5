//! Telling cavities from parts that are merely inside out.
//!
//! A hull is a cavity if it lies wholly inside other hulls, and is oriented opposite to the outermost of them. So a
//! hollow ball stays hollow if all its faces are flipped, and an island in a cavity is solid again.

use std::collections::HashMap;

use glam::{DVec3, Vec3Swizzles};
use rayon::prelude::*;

use crate::Bounds;
use crate::mesh::search::BoxTree;

/// The surface that bounds one solid or one cavity. It is not a convex hull.
#[derive(Clone, Copy, Debug)]
pub struct Hull {
    pub bounds: Bounds,
    pub volume: f64,
    /// Whether the hull's faces point inward, with the file's winding.
    pub faces_inward: bool,
    pub may_be_cavity: bool,
}

/// For each hull, whether it is a cavity. `triangles_of` gives a hull's triangles, in the same space as the bounds.
pub fn find_cavities(hulls: &[Hull], triangles_of: impl Fn(usize) -> Vec<[DVec3; 3]>) -> Vec<bool> {
    let mut is_cavity = vec![false; hulls.len()];
    if hulls
        .iter()
        .all(|hull| hull.faces_inward == hulls[0].faces_inward)
    {
        return is_cavity;
    }
    let tree = BoxTree::new(0..hulls.len() as u32, |hull| hulls[hull as usize].bounds);
    let mut containers: HashMap<usize, Container> = HashMap::new();
    for (index, hull) in hulls
        .iter()
        .enumerate()
        .filter(|(_, hull)| hull.may_be_cavity)
    {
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

        around.sort_by(|&a, &b| hulls[b].volume.total_cmp(&hulls[a].volume));
        let triangles = triangles_of(index);
        for other in around {
            let container = containers
                .entry(other)
                .or_insert_with(|| Container::new(triangles_of(other)));
            if container.holds(&triangles) {
                is_cavity[index] = hulls[other].faces_inward != hull.faces_inward;
                break;
            }
        }
    }
    is_cavity
}

/// A hull's triangles with a BVH, for testing whether other hulls lie inside it.
struct Container {
    triangles: Vec<[DVec3; 3]>,
    tree: BoxTree,
    diagonal: f64,
}

impl Container {
    fn new(triangles: Vec<[DVec3; 3]>) -> Self {
        let tree = BoxTree::new(0..triangles.len() as u32, |index| {
            Bounds::around(triangles[index as usize])
        });
        let diagonal = Bounds::around(triangles.iter().flatten().copied())
            .size()
            .length();
        Self {
            triangles,
            tree,
            diagonal,
        }
    }

    /// Whether a connected surface lies inside the container: one of its points does, and none of its edges intersects
    /// the container.
    fn holds(&self, triangles: &[[DVec3; 3]]) -> bool {
        let meets = |&[a, b, c]: &[DVec3; 3]| {
            [[a, b], [b, c], [c, a]]
                .into_iter()
                .any(|edge| self.crossings(edge) > 0)
        };
        self.surrounds(triangles[0][0]) && !triangles.par_iter().any(meets)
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
        self.tree
            .near_segment(segment, 1e-9 * self.diagonal, |index| {
                count += usize::from(crosses(segment, self.triangles[index as usize]));
            });
        count
    }
}

/// Whether a segment intersects a triangle: its line passes all three edges on the same side, and its ends are not both
/// on one side of the triangle's plane. Touching counts, but lying in the plane does not.
fn crosses([from, to]: [DVec3; 2], corners: [DVec3; 3]) -> bool {
    let [a, b, c] = corners.map(|corner| corner - from);
    let run = to - from;
    let signed_volumes = DVec3::new(
        run.dot(a.cross(b)),
        run.dot(b.cross(c)),
        run.dot(c.cross(a)),
    );
    let is_on_line = signed_volumes.min_element() >= 0.0 || signed_volumes.max_element() <= 0.0;
    let share = a.dot(b.cross(c)) / signed_volumes.element_sum();
    is_on_line && (0.0..=1.0).contains(&share)
}
