//! The source mesh, drawn like tinted glass with its voxels or with a slice of its distance field.

use crate::gpu::{Blend, Depth, DrawState, Framebuffer, GpuScene, Mipmaps, Program};
use crate::mesh::shaded::Tangents;
use crate::scene::View;
use crate::scene::paint::Translucency;
use crate::{Gpu, Repair, Result, Scene};

pub struct MeshOverlay {
    pub repair: Repair,
    program: Program,
    scene: GpuScene,
}

impl MeshOverlay {
    pub fn new(gpu: &Gpu, scene: &Scene, repair: Repair) -> Result<Self> {
        Ok(Self {
            repair,
            program: Program::for_scene(
                gpu,
                &["common/surface.vert", "voxel/overlay.frag"],
                scene,
            )?,
            scene: GpuScene::new(
                gpu,
                scene,
                &scene.shaded_meshes(Tangents::MikkTSpace, repair),
                Mipmaps::With,
            )?,
        })
    }

    /// Draws the mesh's nearest layer over the picture. The depth buffer is cleared first, because the cells enclose
    /// the mesh and would hide it.
    pub fn draw(&self, view: &View, framebuffer: &Framebuffer) {
        let depth_only = DrawState {
            blend: Blend::Keep,
            ..DrawState::OPAQUE
        };
        let nearest_layer = DrawState {
            depth: Depth::Same,
            ..DrawState::blended(Blend::Over)
        };
        framebuffer.clear_depth();
        let placements = self.scene.instances.seen_from(view);
        for state in [depth_only, nearest_layer] {
            self.scene.draw(
                &mut self.program.bind(framebuffer, state),
                placements,
                self.repair,
                Translucency::Ignored,
            );
        }
    }
}
