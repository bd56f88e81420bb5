//! The input of the original algorithms: a scene, and the projection and setup of its triangles.

use glam::Vec3;

use crate::Scene;
use crate::raster::culled::Fate;
use crate::raster::setup::clip;
use crate::raster::setup::screen::{Projector, Screen};
use crate::raster::setup::triangle::Triangle;

#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub scene: &'a Scene,
    pub screen: &'a Screen,
    /// The projector of each instance.
    pub projectors: &'a [Projector],
}

impl Input<'_> {
    pub fn width(&self) -> usize {
        self.screen.view.size.x as usize
    }

    pub fn height(&self) -> usize {
        self.screen.view.size.y as usize
    }

    /// The corners of an instance's triangle, in its mesh's local space.
    #[inline]
    pub fn local_corners(&self, instance: usize, triangle: u32) -> [Vec3; 3] {
        let mesh = self.scene.mesh_of(&self.scene.instances[instance]);
        let space = mesh.local_space();
        mesh.corners(triangle as usize)
            .map(|corner| space.point(corner))
    }

    /// Calls `visit` with each instance's index and the index in its mesh of each triangle, in the order of the file.
    #[inline]
    pub fn for_each_triangle(&self, mut visit: impl FnMut(usize, u32)) {
        for (index, instance) in self.scene.instances.iter().enumerate() {
            for triangle in 0..self.scene.mesh_of(instance).triangles.len() as u32 {
                visit(index, triangle);
            }
        }
    }

    /// Projects and clips one triangle of an instance, and hands `draw` what is left of it, unless that is culled. The
    /// triangle's fate is written to `fates`, which has an entry for each triangle of the scene: `None` until the
    /// algorithm reaches it.
    pub fn set_up(
        &self,
        instance: usize,
        triangle: u32,
        fates: &mut [Option<Fate>],
        draw: impl FnMut(&Triangle) -> Fate,
    ) {
        let projector = &self.projectors[instance];
        let fate = clip::set_up(
            self.screen,
            projector,
            self.local_corners(instance, triangle),
            triangle,
            self.screen.rect(),
            draw,
        );
        fates[(projector.first_triangle + triangle) as usize] = Some(fate);
    }

    /// Calls `set_up` for every triangle of the scene, in the order of the file.
    pub fn set_up_all(&self, fates: &mut [Option<Fate>], mut draw: impl FnMut(&Triangle) -> Fate) {
        self.for_each_triangle(|instance, triangle| {
            self.set_up(instance, triangle, fates, &mut draw);
        });
    }
}
