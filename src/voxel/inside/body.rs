//! The inside test for single points, anywhere. It counts what `fill.rs` counts for whole rows: the crossings of a ray
//! along z, and the rim term.

use glam::{DVec3, UVec3};
use rayon::prelude::*;

use super::crossings::{Rays, each_hit};
use super::fill::{NUDGE, rays_along_z};
use super::membranes::in_halves;
use super::rim_tree::RimTree;
use crate::base::cache::SharedCache;
use crate::base::memory;
use crate::mesh::search::BoxTree;
use crate::mesh::topology::Analysis;
use crate::scene::solids::Solids;
use crate::voxel::warnings;
use crate::{Bounds, Progress, Repair, Result, Scene};

/// A scene's solids as one list of faces. Lengths are in cells.
pub struct Body {
    /// Each face's corners, counter-clockwise when seen from outside.
    pub faces: Vec<[DVec3; 3]>,
    /// For each face, the scene's triangle that it was made from.
    pub triangles: Vec<u32>,
    /// The rims of the holes, or `None` if the surface is closed.
    pub rims: Option<RimTree>,
    /// The warning that the mesh is not closed.
    pub warning: Option<String>,
    tree: SharedCache<BoxTree>,
}

impl Body {
    /// `in_cells` places a point of the world. It may only move it and scale it evenly.
    pub fn new(
        scene: &Scene,
        repair: Repair,
        in_cells: impl Fn(DVec3) -> DVec3 + Sync,
        progress: &Progress,
    ) -> Result<Self> {
        scene.analyse_with_progress(repair, Analysis::Enclosure, progress)?;
        // Collecting in parallel holds each face twice for a moment.
        let bytes = 2 * u64::from(scene.triangle_count()) * size_of::<[DVec3; 3]>() as u64;
        memory::require(bytes, "the faces of the solid")?;
        let solids = Solids::new(scene, repair);
        let placed = solids
            .faces()
            .map(|face| (face.corners.map(&in_cells), face.triangle));
        let (faces, triangles) = placed.unzip();
        let rims = solids.rims();
        let rim_edges = rims.iter().map(Vec::len).sum();
        Ok(Self {
            faces,
            triangles,
            rims: RimTree::placed(rims, &in_cells),
            warning: warnings::of_open_surface(scene.open_edges(repair), rim_edges),
            tree: SharedCache::default(),
        })
    }

    /// The body within a closed surface that comes from no scene.
    pub fn closed(faces: Vec<[DVec3; 3]>) -> Self {
        Self {
            faces,
            triangles: Vec::new(),
            rims: None,
            warning: None,
            tree: SharedCache::default(),
        }
    }

    /// The box tree of the faces. Call it once before threads ask for it, or each will build its own.
    pub fn tree(&self) -> &BoxTree {
        let corners_of = |face: u32| self.faces[face as usize];
        self.tree
            .get_or_make(|| BoxTree::of_triangles(self.faces.len(), corners_of))
    }

    /// Where the rays along z through integer x and y are inside.
    pub fn rays(&self, dims: UVec3, progress: &Progress) -> Result<Rays> {
        let faces = || self.faces.par_iter().copied().with_min_len(256);
        rays_along_z(faces, self.rims.as_ref(), dims, progress)
    }

    pub fn contains(&self, point: DVec3) -> bool {
        let Some(rims) = &self.rims else {
            let [below, above] = self.crossings(point, f64::INFINITY);
            // Where faces are not wound alike, the crossings do not pair up, and the even-odd rule decides.
            return if below + above == 0 {
                below != 0
            } else {
                below % 2 != 0
            };
        };
        let point = point - NUDGE;
        let [below, _] = self.crossings(point, point.z);
        (2 * below + in_halves(rims.term_at(point))).abs() >= 2
    }

    /// Entries minus exits of the line along z through a point: below the point, and from there up to `top`.
    fn crossings(&self, point: DVec3, top: f64) -> [i32; 2] {
        let tree = self.tree();
        let bounds = tree.bounds();
        let line = Bounds {
            low: point.with_z(bounds.low.z),
            high: point.with_z(top.min(bounds.high.z)),
        };
        let mut sums = [0; 2];
        let mut count = |face: u32| {
            let corners = self.faces[face as usize];
            if Bounds::around(corners).overlaps(line) {
                let around_point = corners.map(|corner| corner - point);
                each_hit(around_point, UVec3::ONE, 0..1, |hit| {
                    sums[usize::from(hit.depth > 0.0)] += if hit.is_exit { -1 } else { 1 };
                });
            }
        };
        if tree.corner_boxes().is_some() {
            const ROUNDING: f64 = 1e-6;
            tree.near_segment([line.low, line.high], ROUNDING, count);
        } else {
            tree.search(&|bounds| bounds.overlaps(line), &mut count);
        }
        sums
    }
}
