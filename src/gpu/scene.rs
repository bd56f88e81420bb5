//! A scene on the GPU, and the uniforms of `common/transform.glsl` and `common/lighting.glsl`.

use std::ops::Range;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DMat4, DVec3};

use super::{
    Attribute, Buffer, Geometry, Gpu, Mipmaps, Pass, Primitive, TexelFormat, Texture, TextureCache,
    TranslucentPart,
};
use crate::mesh::normals::normal_matrix;
use crate::mesh::shaded::ShadedMesh;
use crate::mesh::topology::TwoSided;
use crate::scene::View;
use crate::scene::lighting::LIGHT;
use crate::scene::paint::{Paint, Translucency};
use crate::{Bounds, Instance, Mesh, Repair, Result, Scene};

impl Pass<'_> {
    /// What is the same for everything in a picture.
    pub fn view(&mut self, view: &View) -> &mut Self {
        self.uniform("picture_size", view.size.as_vec2())
            .uniform("eye", view.eye().as_vec4())
            .uniform("clip_distances", glam::dvec2(view.near, view.far).as_vec2())
            .uniform("pixels_per_unit", view.pixels_per_unit() as f32)
            .uniform("light_direction", LIGHT.direction)
            .uniform("light_fill", LIGHT.fill)
            .uniform(
                "light_terms",
                glam::vec4(
                    LIGHT.ambient,
                    LIGHT.diffuse,
                    LIGHT.specular,
                    LIGHT.shininess,
                ),
            )
    }

    /// Where the next thing to be drawn is. The products are taken in double precision.
    pub fn placed(&mut self, view: &View, world_from_local: DAffine3) -> &mut Self {
        let view_from_local = view.view_from_world * DMat4::from(world_from_local);
        self.uniform(
            "clip_from_local",
            (view.clip_from_view * view_from_local).as_mat4(),
        )
        .uniform("view_from_local", view_from_local.as_mat4())
        .uniform(
            "view_from_local_normal",
            normal_matrix(DMat3::from_mat4(view_from_local)).as_mat3(),
        )
        .mirrored(world_from_local.matrix3.determinant() < 0.0)
    }
}

pub struct GpuMesh {
    geometry: Geometry,
    /// The same buffers again, for shaders that look at other vertices than their own.
    pub vertex_texels: Texture,
    triangle_texels: Texture,
    extras: Option<(Buffer, Texture)>,
    parts: Vec<MeshPart>,
}

/// Triangles that share a material.
struct MeshPart {
    triangles: Range<u32>,
    material: Option<u32>,
    middle: DVec3,
}

pub struct GpuScene {
    pub scene: Scene,
    pub meshes: Vec<GpuMesh>,
    textures: TextureCache,
}

impl GpuScene {
    /// The fields of [`crate::mesh::shaded::Vertex`].
    pub const LAYOUT: [Attribute; 5] = [
        Attribute::Floats(3),
        Attribute::Floats(3),
        Attribute::Floats(2),
        Attribute::Floats(3),
        Attribute::Floats(4),
    ];

    /// `shaded` has one entry for each of the scene's meshes.
    pub fn new(gpu: &Gpu, scene: &Scene, shaded: &[ShadedMesh], mipmaps: Mipmaps) -> Result<Self> {
        let upload = |(shaded, mesh): (&ShadedMesh, &Arc<Mesh>)| {
            let geometry = Geometry::new(gpu, "vertices", &shaded.vertices, &Self::LAYOUT)?
                .with_triangles(&shaded.triangles)?;
            let texels = |label, buffer: &Option<_>, format| {
                Texture::of_buffer(
                    gpu,
                    label,
                    buffer.as_ref().expect("it was just made"),
                    format,
                )
            };
            let mut extras = None;
            if !shaded.extras.is_empty() {
                let buffer = Buffer::new(gpu, "extras", &shaded.extras)?;
                let texels = Texture::of_buffer(gpu, "extras", &buffer, TexelFormat::Vec3)?;
                extras = Some((buffer, texels));
            }
            Ok(GpuMesh {
                extras,
                parts: parts_of(mesh),
                vertex_texels: texels("vertices", &geometry.vertices, TexelFormat::Vec3)?,
                triangle_texels: texels("triangles", &geometry.indices, TexelFormat::UVec3)?,
                geometry,
            })
        };
        let meshes = shaded
            .iter()
            .zip(&scene.meshes)
            .map(upload)
            .collect::<Result<_>>()?;
        Ok(Self {
            scene: scene.clone(),
            meshes,
            textures: TextureCache::new(gpu, scene, mipmaps)?,
        })
    }

    /// Draws every triangle, in order, with a program that starts with `common/surface.vert`.
    pub fn draw(&self, pass: &mut Pass, view: &View, repair: Repair, translucency: Translucency) {
        pass.view(view).begin_solid_layer(translucency);
        let mut translucent = Vec::new();
        for instance in &self.scene.instances {
            self.place(pass, view, instance);
            for part in &self.meshes[instance.mesh].parts {
                self.draw_part(pass, instance, part, repair);
                if translucency == Translucency::Shown
                    && self.paint(instance, part).is_translucent()
                {
                    let middle = instance.world_from_mesh.transform_point3(part.middle);
                    translucent.push(TranslucentPart {
                        distance: -view.view_from_world.transform_point3(middle).z,
                        part: (instance, part),
                    });
                }
            }
        }
        pass.draw_translucent_layer(translucent, |pass, &(instance, part)| {
            self.place(pass, view, instance);
            self.draw_part(pass, instance, part, repair);
        });
    }

    fn place(&self, pass: &mut Pass, view: &View, instance: &Instance) {
        let mesh = &self.meshes[instance.mesh];
        pass.placed(view, self.scene.world_from_local(instance))
            .texture("vertices", &mesh.vertex_texels)
            .texture("triangles", &mesh.triangle_texels)
            .uniform("first_triangle_of_mesh", instance.first_triangle)
            .uniform("has_extras", mesh.extras.is_some());
        if let Some((_, texels)) = &mesh.extras {
            pass.texture("extras", texels);
        }
    }

    fn paint(&self, instance: &Instance, part: &MeshPart) -> Paint<'_> {
        let paint = self.scene.paint(instance, part.material);
        match self.meshes[instance.mesh].extras {
            Some(_) => paint,
            None => paint.without_extras(),
        }
    }

    fn draw_part(&self, pass: &mut Pass, instance: &Instance, part: &MeshPart, repair: Repair) {
        let geometry = &self.meshes[instance.mesh].geometry;
        let two_sided = self.scene.mesh_of(instance).two_sided(repair);
        pass.paint(self.paint(instance, part), &self.textures);
        for (run, is_two_sided) in runs_of_one_kind(part.triangles.clone(), two_sided) {
            pass.two_sided(is_two_sided).draw(
                geometry,
                Primitive::Triangles,
                3 * run.start..3 * run.end,
            );
        }
    }
}

fn parts_of(mesh: &Mesh) -> Vec<MeshPart> {
    let part = |(triangles, material): (Range<u32>, _)| {
        let sample = triangles.clone().step_by(triangles.len() / 1000 + 1);
        let corners = sample.flat_map(|triangle| mesh.exact_corners(triangle as usize));
        MeshPart {
            triangles,
            material,
            middle: Bounds::around(corners).centre(),
        }
    };
    mesh.parts().map(part).collect()
}

/// Cuts triangles into runs that are two-sided and runs that are not.
fn runs_of_one_kind(
    triangles: Range<u32>,
    two_sided: Option<&TwoSided>,
) -> Vec<(Range<u32>, bool)> {
    let Some(two_sided) = two_sided else {
        return vec![(triangles, false)];
    };
    let mut runs = Vec::new();
    let mut first = triangles.start;
    for alike in two_sided[first as usize..triangles.end as usize].chunk_by(|a, b| a == b) {
        let end = first + alike.len() as u32;
        runs.push((first..end, alike[0]));
        first = end;
    }
    runs
}
