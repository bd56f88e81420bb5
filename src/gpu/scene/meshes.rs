//! A scene on the GPU, and the uniforms of `common/transform.glsl` and `common/lighting.glsl`.

use std::ops::Range;
use std::sync::Arc;

use glam::{DVec3, Vec3};

use crate::gpu::{
    Attribute, Buffer, Geometry, Gpu, InstanceGroup, Instances, Mipmaps, Pass, Placements,
    Primitive, TexelBuffer, TexelFormat, Texture, TextureCache, TranslucentPart,
};
use crate::mesh::shaded::ShadedMesh;
use crate::mesh::topology::TwoSided;
use crate::scene::View;
use crate::scene::lighting::LIGHT;
use crate::scene::paint::{Paint, Translucency};
use crate::{Bounds, Mesh, Repair, Result, Scene};

impl Pass<'_> {
    /// Moves the key light. `direction` is the unit vector towards it, in view space.
    pub fn light_from(&mut self, direction: Vec3) -> &mut Self {
        self.light_direction = direction;
        self.uniform("light_direction", direction)
    }

    /// Sets the camera and light uniforms, which are the same for everything in a picture.
    pub fn view(&mut self, view: &View) -> &mut Self {
        self.light_from(self.light_direction)
            .uniform("picture_size", view.size.as_vec2())
            .uniform("eye", view.eye().as_vec4())
            .uniform("clip_distances", glam::dvec2(view.near, view.far).as_vec2())
            .uniform("pixels_per_unit", view.pixels_per_unit() as f32)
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
}

pub struct GpuMesh {
    geometry: Geometry,
    /// The vertex buffer as a buffer texture, for shaders that need random access to vertices.
    pub vertex_texels: Texture,
    /// The index buffer as a buffer texture, with one texel per triangle.
    triangle_texels: Texture,
    extras: Option<TexelBuffer>,
    parts: Vec<MeshPart>,
}

/// Triangles that share a material.
struct MeshPart {
    triangles: Range<u32>,
    material: Option<u32>,
    /// The centre of the part's bounding box in local space, estimated from a sample of its triangles.
    middle: DVec3,
}

pub struct GpuScene {
    pub scene: Scene,
    pub shows_textures: bool,
    pub shows_normal_maps: bool,
    pub meshes: Vec<GpuMesh>,
    pub instances: Instances,
    pub textures: TextureCache,
}

impl GpuScene {
    /// The attribute layout of [`crate::mesh::shaded::Vertex`].
    pub const LAYOUT: [Attribute; 5] = [
        Attribute::Floats(3),
        Attribute::Floats(3),
        Attribute::Floats(2),
        Attribute::Floats(3),
        Attribute::Floats(4),
    ];

    /// Uploads a scene. `shaded` has one entry for each of the scene's meshes.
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
                extras = Some(TexelBuffer::new(gpu, "extras", buffer, TexelFormat::Vec3)?);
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
            shows_textures: true,
            shows_normal_maps: true,
            meshes,
            instances: Instances::new(gpu, scene)?,
            textures: TextureCache::new(gpu, scene, mipmaps)?,
        })
    }

    /// Draws every triangle. The pass's vertex shader must be `common/surface.vert`.
    pub fn draw(
        &self,
        pass: &mut Pass,
        placements: Placements,
        repair: Repair,
        translucency: Translucency,
    ) {
        self.draw_solid_layer(pass, placements, repair, translucency);
        let mut translucent = Vec::new();
        for group in &self.instances.groups {
            for part in &self.meshes[group.mesh].parts {
                if translucency == Translucency::Shown
                    && self.paint(group.mesh, part).is_translucent()
                {
                    translucent.extend(TranslucentPart::of_each(
                        placements,
                        group,
                        part.middle,
                        part,
                    ));
                }
            }
        }
        pass.draw_translucent_layer(translucent, |pass, instance, part| {
            self.place(pass, placements, instance);
            self.draw_part(pass, instance.mesh, part, repair);
        });
    }

    /// Draws what [`Self::draw`] does, but for what is blended.
    pub fn draw_solid_layer(
        &self,
        pass: &mut Pass,
        placements: Placements,
        repair: Repair,
        translucency: Translucency,
    ) {
        pass.view(placements.view).begin_solid_layer(translucency);
        for group in &self.instances.groups {
            let vertices = 3 * self.scene.meshes[group.mesh].triangles.len() as u64;
            for together in group.split(pass.instances_a_draw(vertices)) {
                self.place(pass, placements, &together);
                for part in &self.meshes[group.mesh].parts {
                    self.draw_part(pass, group.mesh, part, repair);
                }
            }
        }
    }

    fn place(&self, pass: &mut Pass, placements: Placements, group: &InstanceGroup) {
        let mesh = &self.meshes[group.mesh];
        pass.group(placements, group)
            .texture("vertices", &mesh.vertex_texels)
            .texture("triangles", &mesh.triangle_texels)
            .uniform("has_extras", mesh.extras.is_some());
        if let Some(extras) = &mesh.extras {
            pass.texture("extras", &extras.texels);
        }
    }

    fn paint(&self, mesh: usize, part: &MeshPart) -> Paint<'_> {
        let mut paint = self
            .scene
            .paint_of_mesh(&self.scene.meshes[mesh], part.material);
        if !self.shows_textures {
            paint.texture = None;
        }
        if !self.shows_normal_maps {
            paint.normal_map = None;
        }
        match self.meshes[mesh].extras {
            Some(_) => paint,
            None => paint.without_extras(),
        }
    }

    fn draw_part(&self, pass: &mut Pass, mesh: usize, part: &MeshPart, repair: Repair) {
        let geometry = &self.meshes[mesh].geometry;
        let two_sided = self.scene.meshes[mesh].two_sided(repair);
        pass.paint(self.paint(mesh, part), &self.textures);
        for (run, is_two_sided) in runs_by_sidedness(part.triangles.clone(), two_sided) {
            pass.two_sided(is_two_sided).draw(
                geometry,
                Primitive::Triangles,
                3 * run.start..3 * run.end,
            );
        }
    }
}

fn parts_of(mesh: &Mesh) -> Vec<MeshPart> {
    let local_from_mesh = mesh.local_space().mesh_from_local().inverse();
    let part = |(triangles, material): (Range<u32>, _)| {
        let sample = triangles.clone().step_by(triangles.len() / 1000 + 1);
        let corners = sample.flat_map(|triangle| mesh.exact_corners(triangle as usize));
        MeshPart {
            triangles,
            material,
            middle: local_from_mesh.transform_point3(Bounds::around(corners).centre()),
        }
    };
    mesh.parts().map(part).collect()
}

/// Splits a range of triangles into runs that are all two-sided (`true`) or all one-sided (`false`).
fn runs_by_sidedness(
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
