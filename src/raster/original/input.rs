//! The input of the original algorithms: a scene, and the projection and setup of its triangles.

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

    /// Projects and clips one triangle of an instance, and hands `draw` what is left of it, unless that is culled. The
    /// triangle's fate is written to `fates`, which has an entry for each triangle of the scene.
    pub fn set_up(
        &self,
        instance: usize,
        triangle: u32,
        fates: &mut [Fate],
        draw: impl FnMut(&Triangle) -> Fate,
    ) {
        let projector = &self.projectors[instance];
        let mesh = self.scene.mesh_of(&self.scene.instances[instance]);
        let space = mesh.local_space();
        let corners = mesh
            .corners(triangle as usize)
            .map(|corner| space.point(corner));
        let fate = clip::set_up(
            self.screen,
            projector,
            corners,
            triangle,
            self.screen.rect(),
            draw,
        );
        fates[(projector.first_triangle + triangle) as usize] = fate;
    }

    /// Calls `set_up` for every triangle of the scene, in the order of the file.
    pub fn set_up_all(&self, fates: &mut [Fate], mut draw: impl FnMut(&Triangle) -> Fate) {
        for (index, instance) in self.scene.instances.iter().enumerate() {
            for triangle in 0..self.scene.mesh_of(instance).triangles.len() as u32 {
                self.set_up(index, triangle, fates, &mut draw);
            }
        }
    }
}
