//! Moves a mesh's vertices, and turns its normals with the faces around them. A normal so keeps what it knew beyond those
//! faces, such as the limit surface.

use glam::{DVec3, Quat, Vec3};
use rayon::prelude::*;

use crate::Mesh;
use crate::mesh::{Derived, area_normal, weld};

impl Mesh {
    /// The mesh with its vertices at `positions`, which are finite and relative to its origin.
    pub(crate) fn moved_to(mut self, positions: Vec<Vec3>) -> Self {
        self.derived = Derived::default();
        if self.normals.is_empty() {
            self.positions = positions;
            return self.with_bounds();
        }
        // The faces that have one position and one normal at a vertex are shaded as one smooth surface there.
        let firsts = weld::first_equal(self.positions.len(), |vertex| {
            let [position, normal] =
                [&self.positions, &self.normals].map(|all| all[vertex as usize]);
            weld::key_of([
                position.x, position.y, position.z, normal.x, normal.y, normal.z,
            ])
        });
        let before = self.summed_face_normals(&firsts);
        self.positions = positions;
        let after = self.summed_face_normals(&firsts);
        self.normals
            .par_iter_mut()
            .zip(firsts)
            .for_each(|(normal, first)| {
                if let [Some(from), Some(to)] =
                    [&before, &after].map(|sums| sums[first as usize].try_normalize())
                {
                    *normal = Quat::from_rotation_arc(from.as_vec3(), to.as_vec3()) * *normal;
                }
            });
        self.with_bounds()
    }

    /// The sum of the area normals around each vertex, and around all those whose entry in `firsts` it is.
    fn summed_face_normals(&self, firsts: &[u32]) -> Vec<DVec3> {
        let mut sums = vec![DVec3::ZERO; firsts.len()];
        for (index, triangle) in self.triangles.iter().enumerate() {
            let normal = area_normal(self.exact_corners(index));
            for &vertex in triangle {
                sums[firsts[vertex as usize] as usize] += normal;
            }
        }
        sums
    }
}
