//! Draws the cage's edges over the surface.

use bytemuck::{Pod, Zeroable};
use glam::Vec3;

use crate::gpu::{
    Attribute, Blend, Depth, DrawState, Framebuffer, Geometry, GpuInstance, Primitive, Program,
};
use crate::scene::View;
use crate::tessellate::subdivision::ControlMesh;
use crate::{Color, Gpu, Result};

const STAGES: [&str; 2] = [
    "tessellate/subdivision/cage.vert",
    "tessellate/subdivision/cage.frag",
];
const HIDDEN_OPACITY: f32 = 0.22;

pub const CAGE_LEGEND: [(Color, &str); 3] = [
    (Color::rgb(255, 160, 30), "the cage"),
    (Color::rgb(255, 80, 230), "semi-sharp edges"),
    (Color::rgb(40, 220, 255), "sharp edges"),
];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct EdgeEnd {
    position: Vec3,
    color: [u8; 4],
}

pub struct CageLines {
    program: Program,
    /// Each mesh's lines, and the number of their ends.
    meshes: Vec<(Geometry, u32)>,
}

impl CageLines {
    pub fn new(gpu: &Gpu, cages: &[ControlMesh]) -> Result<Self> {
        let mut meshes = Vec::new();
        for cage in cages {
            let mut ends = Vec::new();
            for (positions, sharpness) in cage.edges() {
                let (Color(color), _) = CAGE_LEGEND
                    [usize::from(sharpness > 0.0) + usize::from(sharpness.is_infinite())];
                ends.extend(positions.map(|position| EdgeEnd { position, color }));
            }
            let geometry = Geometry::new(
                gpu,
                "cage",
                &ends,
                &[Attribute::Floats(3), Attribute::Color],
            )?;
            meshes.push((geometry, ends.len() as u32));
        }
        Ok(Self {
            program: Program::new(gpu, &STAGES)?,
            meshes,
        })
    }

    pub fn draw(&self, framebuffer: &Framebuffer, view: &View, instances: &[GpuInstance]) {
        for (depth, opacity) in [(Depth::Ignored, HIDDEN_OPACITY), (Depth::Nearer, 1.0)] {
            let mut pass = self.program.bind(
                framebuffer,
                DrawState {
                    depth,
                    ..DrawState::blended(Blend::Over)
                },
            );
            pass.view(view).uniform("opacity", opacity);
            for instance in instances {
                let (geometry, ends) = &self.meshes[instance.mesh];
                pass.placed(view, instance)
                    .draw(geometry, Primitive::Lines, 0..*ends);
            }
        }
    }
}
