//! A mesh's box tree, which is built on first use and shared by all that search the mesh.

use std::cell::Cell;
use std::sync::atomic::{AtomicU32, Ordering};

use glam::{DAffine3, DVec3, Vec3A};

use super::box_tree::BoxTree;
use crate::base::cache::SharedCache;
use crate::mesh::topology::points_of;
use crate::{Bounds, Mesh, Repair};

/// A point that is meant to lie on a face may miss it by this fraction of the mesh's largest coordinate. That is enough
/// for single precision, and for a file with six decimals.
pub const ROUNDING: f64 = 1e-6;

/// Building a tree costs about as much as this many scans of all triangles. Scanning that often first, and building
/// then, never costs over twice the better choice (the ski-rental rule). So a single picture pays for no tree.
const SCANS_BEFORE_TREE: u32 = 8;

/// The number of consecutive triangles that a scan skips at once. Files mostly list neighbours together.
const TRIANGLES_A_STEP: usize = 32;

#[derive(Debug, Default)]
pub struct TreeCache {
    scans: AtomicU32,
    triangles: SharedCache<BoxTree>,
    /// The tree of the faces, indexed by `Repair`. It is `None` if `triangles` will do.
    faces: [SharedCache<Option<BoxTree>>; 2],
}

impl Mesh {
    /// The box tree of the mesh's triangles. Its boxes are relative to the mesh's origin.
    pub(crate) fn tree(&self) -> &BoxTree {
        let cache = &self.derived.trees.triangles;
        cache.get_or_make(|| self.tree_of(&self.triangles))
    }

    /// The box tree of the faces of [`Self::topology`]. It is [`Self::tree`] unless repair has changed the faces, or
    /// their boxes are [crowded](super::crowded).
    pub(crate) fn face_tree(&self, repair: Repair) -> &BoxTree {
        let topology = self.topology(repair);
        let faces = topology.faces();
        let corners_of = |face: u32| points_of(&self.positions, faces[face as usize]);
        let own = self.derived.trees.faces[repair as usize].get_or_make(|| {
            if topology.is_unchanged() {
                return self.tree().tightened(faces.len(), corners_of);
            }
            let ordinary = self.tree_of(faces);
            ordinary
                .tightened(faces.len(), corners_of)
                .or(Some(ordinary))
        });
        own.as_ref().unwrap_or_else(|| self.tree())
    }

    /// [`BoxTree::search_nearest`] on the mesh's triangles, by a scan while the tree is not yet worth building.
    pub(crate) fn search_nearest(
        &self,
        mut least: f64,
        distance_to: &impl Fn(Bounds) -> Option<f64>,
        visit: &mut impl FnMut(u32, f64) -> f64,
    ) -> f64 {
        let cache = &self.derived.trees;
        let is_built = cache.triangles.get().is_some();
        if is_built || cache.scans.fetch_add(1, Ordering::Relaxed) >= SCANS_BEFORE_TREE {
            return self.tree().search_nearest(least, distance_to, visit);
        }
        for (step, triangles) in self.triangles.chunks(TRIANGLES_A_STEP).enumerate() {
            if distance_to(self.box_around(triangles)).is_some_and(|distance| distance <= least) {
                let first = step * TRIANGLES_A_STEP;
                for triangle in first..first + triangles.len() {
                    least = visit(triangle as u32, least);
                }
            }
        }
        least
    }

    /// The least box that holds `bounds` and the mesh after a transform. Only the parts of the mesh that may reach past
    /// a side of the box are looked at.
    pub(crate) fn extend_bounds(&self, bounds: Bounds, transform: &DAffine3) -> Bounds {
        let extended = Cell::new(bounds);
        let from_offset = *transform * DAffine3::from_translation(self.origin);
        // The part that reaches out farthest counts as the nearest, and so is looked at first.
        let depth_within = |part: Bounds| {
            let part = part.transformed(&from_offset);
            let Bounds { low, high } = extended.get();
            let depth = (part.low - low).min(high - part.high).min_element();
            (depth < 0.0).then_some(depth)
        };
        self.search_nearest(0.0, &depth_within, &mut |triangle, least| {
            let corners = self
                .exact_corners(triangle as usize)
                .map(|corner| transform.transform_point3(corner));
            extended.set(extended.get().union(Bounds::around(corners)));
            least
        });
        extended.get()
    }

    fn tree_of(&self, faces: &[[u32; 3]]) -> BoxTree {
        BoxTree::new(0..faces.len() as u32, |face| {
            self.box_around(&[faces[face as usize]])
        })
    }

    /// The bounding box of some triangles, relative to the mesh's origin.
    #[inline]
    pub(crate) fn box_around(&self, triangles: &[[u32; 3]]) -> Bounds {
        let mut low = Vec3A::INFINITY;
        let mut high = Vec3A::NEG_INFINITY;
        for &triangle in triangles {
            let [own_low, own_high] = self.box_of(triangle);
            low = low.min(own_low);
            high = high.max(own_high);
        }
        Bounds {
            low: low.as_dvec3(),
            high: high.as_dvec3(),
        }
    }

    /// The low and high corners of a triangle's bounding box, relative to the mesh's origin.
    #[inline]
    pub(crate) fn box_of(&self, vertices: [u32; 3]) -> [Vec3A; 2] {
        let [a, b, c] = vertices.map(|vertex| Vec3A::from(self.positions[vertex as usize]));
        [a.min(b).min(c), a.max(b).max(c)]
    }

    /// The farthest that rounding may have moved a vertex, in the mesh's own units.
    pub(crate) fn slack(&self) -> f64 {
        let corners =
            [self.bounds.low, self.bounds.high].map(|corner| (corner - self.origin).abs());
        ROUNDING * corners[0].max(corners[1]).max_element()
    }

    /// The farthest that rounding may have moved a vertex, measured after a transform.
    pub(crate) fn slack_after(&self, transform: &DAffine3) -> f64 {
        self.slack() * largest_scale(transform)
    }
}

/// The most that a transform can enlarge an error that each coordinate has.
pub fn largest_scale(transform: &DAffine3) -> f64 {
    (transform.matrix3.abs() * DVec3::ONE).max_element()
}
