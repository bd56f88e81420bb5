//! A mesh's faces with their bounding volume hierarchy, for the intersection search and hidden-line removal.

use glam::{DAffine3, DMat3, DVec3};

use super::holes::Holes;
use super::intervals::Intervals;
use super::segment::Segment;
use crate::mesh::search::{BoxTree, ROUNDING, largest_scale, nearest_point};
use crate::mesh::topology::{Components, Topology, points_of};
use crate::{Bounds, Instance, Mesh};

/// One mesh's faces, ready for spatial queries. All positions are relative to the mesh's origin.
pub struct Faces<'a> {
    pub mesh: &'a Mesh,
    pub topology: &'a Topology,
    pub components: &'a Components,
    pub tree: &'a BoxTree,
    pub holes: Option<Holes<'a>>,
}

/// An instance of a mesh, placed in world space or in view space.
#[derive(Clone, Copy)]
pub struct PlacedInstance {
    pub mesh: usize,
    /// The transform into that space, from positions relative to the mesh's origin.
    pub transform: DAffine3,
    pub bounds: Bounds,
    /// The farthest that rounding may have moved a point of the instance, after the transform.
    pub slack: f64,
    /// The most that the transform enlarges a rounding error.
    pub stretch: f64,
}

impl PlacedInstance {
    pub fn new(instance: &Instance, mesh: &Mesh, space_from_world: DAffine3) -> Self {
        let space_from_mesh = space_from_world * instance.world_from_mesh;
        Self {
            mesh: instance.mesh,
            transform: space_from_mesh * DAffine3::from_translation(mesh.origin),
            bounds: mesh.bounds.transformed(&space_from_mesh),
            slack: mesh.slack_after(&space_from_mesh),
            stretch: largest_scale(&space_from_mesh),
        }
    }

    /// Transforms a segment whose ends are relative to the mesh's origin.
    pub fn segment(&self, segment: Segment) -> Segment {
        Segment {
            ends: segment.ends.map(|end| self.transform.transform_point3(end)),
            slack: self.stretch * segment.slack,
        }
    }
}

impl Faces<'_> {
    #[inline]
    pub fn vertices(&self, face: u32) -> [u32; 3] {
        self.topology.faces()[face as usize]
    }

    #[inline]
    pub fn corners(&self, face: u32) -> [DVec3; 3] {
        points_of(&self.mesh.positions, self.vertices(face))
    }

    /// How far rounding may have moved a face along its unit `normal`, which is given after the transform `linear`.
    /// Only the coordinates that the normal points along matter, so a level ground is exact however wide it is.
    pub fn slack_across(&self, face: u32, normal: DVec3, linear: DMat3) -> f64 {
        let [a, b, c] = self.corners(face);
        let shares = (linear.transpose() * normal).abs();
        ROUNDING * shares.dot(a.abs().max(b.abs()).max(c.abs()))
    }

    /// The intervals of a segment on a face that lie outside the holes in its texture, or `None` if the face can have
    /// no holes. `weights_at` maps the segment's parameter, from 0 to 1, to barycentric coordinates on the face.
    pub fn solid_intervals(
        &self,
        face: u32,
        weights_at: impl Fn(f64) -> DVec3,
    ) -> Option<Intervals> {
        let holes = self.holes.as_ref()?;
        let triangle = self.topology.source(face).triangle;
        let own = self.corners(face);
        let in_file = points_of(&self.mesh.positions, self.mesh.triangles[triangle as usize]);
        // Repair may have flipped the face, or cut it out of a larger triangle.
        let triangle_from_face = if own == in_file {
            DMat3::IDENTITY
        } else {
            let [a, b, c] = own.map(|corner| nearest_point(in_file, corner).0);
            DMat3::from_cols(a, b, c)
        };
        holes.solid_intervals(triangle, |share| triangle_from_face * weights_at(share))
    }
}
