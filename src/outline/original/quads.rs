//! The report's method: a *candidate quad* of no height lies on every edge. Three of its six vertices
//! carry the normals of the edge's two faces, and the vertex shader moves those outwards when one
//! face looks towards the viewer and the other away.

use bytemuck::{Pod, Zeroable};
use glam::Vec3;
use rayon::prelude::*;

use crate::gpu::{Attribute, DrawState, Framebuffer, Geometry, InstanceGroup, Primitive, Program};
use crate::outline::views::Views;

use crate::mesh::shaded::Vertex;
use crate::mesh::triangle_normal;
use crate::outline::lines::edges::{EdgeRecord, LineKind};
use crate::outline::lines::table::DrawnEdges;
use crate::outline::settings::Settings;
use crate::{Color, Gpu, Result, Scene};

pub const VERTICES_AN_EDGE: usize = 6;

/// The value of both face normals on a boundary edge. No unit normal has a component of 2.
const BOUNDARY_MARKER: Vec3 = Vec3::splat(2.0);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct QuadVertex {
    position: Vec3,
    normal: Vec3,
    /// The normals of the edge's two faces, or zero on the side of the quad that never moves.
    face_normals: [Vec3; 2],
}

pub fn candidate_quads(edges: &DrawnEdges) -> Vec<QuadVertex> {
    let quads: Vec<_> = edges
        .records
        .par_iter()
        .map(|record| candidate_quad(record, &edges.vertices))
        .collect();
    quads.into_flattened()
}

#[inline]
fn candidate_quad(record: &EdgeRecord, vertices: &[Vertex]) -> [QuadVertex; VERTICES_AN_EDGE] {
    let [from, to, first_apex, second_apex] =
        record.vertices().map(|vertex| vertices[vertex as usize]);
    let faces = if record.fixed_kind() == Some(LineKind::Boundary) {
        [BOUNDARY_MARKER; 2]
    } else {
        let faces = [[from, to, first_apex], [from, second_apex, to]];
        faces.map(|face| triangle_normal(face.map(|vertex| vertex.position.as_dvec3())).as_vec3())
    };
    let still = [Vec3::ZERO; 2];
    let corners = [
        (from, still),
        (to, still),
        (to, faces),
        (to, faces),
        (from, faces),
        (from, still),
    ];
    corners.map(|(vertex, face_normals)| QuadVertex {
        position: vertex.position,
        normal: vertex.normal,
        face_normals,
    })
}

pub struct Quads {
    program: Program,
    /// For each mesh, its candidate quads and their number of vertices.
    meshes: Vec<(Geometry, u32)>,
}

impl Quads {
    pub fn new(
        gpu: &Gpu,
        scene: &Scene,
        meshes: impl Iterator<Item = Vec<QuadVertex>>,
    ) -> Result<Self> {
        let upload = |vertices: Vec<QuadVertex>| {
            let layout = [Attribute::Floats(3); 4];
            let geometry = Geometry::new(gpu, "candidate quads", &vertices, &layout)?;
            Ok((geometry, vertices.len() as u32))
        };
        Ok(Self {
            program: Program::for_scene(
                gpu,
                &["outline/original/quad.vert", "outline/original/quad.frag"],
                scene,
            )?,
            meshes: meshes.map(upload).collect::<Result<_>>()?,
        })
    }

    pub fn bytes(&self) -> usize {
        self.meshes
            .iter()
            .map(|(_, vertices)| *vertices as usize * size_of::<QuadVertex>())
            .sum()
    }

    pub fn draw(
        &self,
        groups: &[InstanceGroup],
        settings: &Settings,
        views: Views,
        color: Color,
        framebuffer: &Framebuffer,
    ) {
        let mut pass = self.program.bind(framebuffer, DrawState::OPAQUE);
        pass.uniform("clip_from_view", views.seen.view.clip_from_view.as_mat4())
            .uniform("width", settings.line_width() / views.seen.view.unit as f32)
            .uniform("boundary_marker", BOUNDARY_MARKER.x)
            .uniform("line_color", color.premultiplied());
        for group in groups {
            let (geometry, vertices) = &self.meshes[group.mesh];
            for together in group.split(pass.instances_a_draw((*vertices).into())) {
                pass.group(views.seen, &together)
                    .judged(views.judging, &together)
                    .draw(geometry, Primitive::Triangles, 0..*vertices);
            }
        }
    }
}
