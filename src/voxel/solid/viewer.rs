//! Drawing a remeshed solid, whole or cut open.

use glam::{DAffine3, DVec3, Vec3, Vec4};

use crate::gpu::{Attribute, DrawState, Geometry, GpuInstance, Primitive, Program};
use crate::scene::View;
use crate::voxel::layout::GridLayout;
use crate::voxel::settings::ViewSettings;
use crate::{Color, Gpu, Mesh, Result, Target};

const SOLID_COLOR: Color = Color::rgb(205, 205, 205);
pub const CUT_COLOR: Color = Color::rgb(225, 105, 60);

pub struct SolidViewer {
    gpu: Gpu,
    program: Program,
    geometry: Geometry,
    corner_count: u32,
    layout: GridLayout,
}

impl SolidViewer {
    /// A viewer for a solid that was remeshed on this grid.
    pub fn new(gpu: &Gpu, solid: &Mesh, layout: GridLayout) -> Result<Self> {
        let in_cells = |position: DVec3| layout.in_cells(position).as_vec3();
        let positions: Vec<Vec3> = solid.exact_positions().into_iter().map(in_cells).collect();
        Ok(Self {
            gpu: gpu.clone(),
            program: Program::new(gpu, &["voxel/solid.vert", "voxel/solid.frag"])?,
            geometry: Geometry::new(gpu, "solid", &positions, &[Attribute::Floats(3)])?
                .with_triangles(solid.triangles())?,
            corner_count: 3 * solid.triangles().len() as u32,
            layout,
        })
    }

    /// Clears `target` and draws the solid. Returns the frame time in milliseconds.
    pub fn draw(
        &mut self,
        settings: &ViewSettings,
        view: &View,
        background: Color,
        target: &Target,
    ) -> Result<f64> {
        let GridLayout {
            dims,
            origin,
            voxel_size,
            ..
        } = self.layout;
        let world_from_cells =
            DAffine3::from_translation(origin) * DAffine3::from_scale(DVec3::splat(voxel_size));
        let axis = settings.cut_axis as usize;
        // An offset may reach past the grid, so a cut at the grid's end is none.
        let cut_plane = match settings.cut.filter(|&share| share < 1.0) {
            Some(share) => Vec3::AXES[axis].extend(-share * dims[axis] as f32),
            None => Vec4::ZERO,
        };
        let has_cap = cut_plane != Vec4::ZERO;
        let ((), frame_ms) = self.gpu.timed_frame(|| {
            let framebuffer = target.begin(background);
            target.note_view(view, "the solid has no cells");
            let state = DrawState {
                cull_back_faces: !has_cap,
                ..DrawState::OPAQUE
            };
            self.program
                .bind(framebuffer, state)
                .view(view)
                .placed(view, &GpuInstance::lone(world_from_cells))
                .uniform("cut_plane", cut_plane)
                .uniform("solid_color", SOLID_COLOR.to_vec4())
                .uniform("cut_color", CUT_COLOR.to_vec4())
                .draw(&self.geometry, Primitive::Triangles, 0..self.corner_count);
            target.resolve();
        })?;
        Ok(frame_ms)
    }
}
