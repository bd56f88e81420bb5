//! Instanced drawing: the transforms of a scene's instances in a view, and drawing all instances of a mesh in one call.
//!
//! A scene with few instances hands each one's matrices to the shaders as uniforms. One with many puts them all
//! in a table, which `common/instancing.glsl` reads. Edited shaders may know nothing of that table, so they always
//! get uniforms.

use std::cell::RefCell;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DMat3, DMat4, Mat3, Mat4, UVec4, Vec3, Vec4};
use rayon::prelude::*;

use crate::gpu::pass::VERTICES_PER_JOB;
use crate::gpu::shader::Switch;
use crate::gpu::{Buffer, Gpu, Pass, TexelBuffer, TexelFormat, Texture};
use crate::mesh::normals::normal_matrix;
use crate::scene::View;
use crate::{Result, Scene};

/// The fewest instances for which a table is used. With fewer, one draw per instance costs less than fetching matrices
/// for every vertex.
const MIN_INSTANCES_FOR_TABLE: usize = 128;

/// The properties of an instance that drawing needs.
#[derive(Clone, Copy)]
pub struct GpuInstance {
    pub mesh: usize,
    pub world_from_local: DAffine3,
    pub color: Option<Vec3>,
    pub first_triangle: u32,
}

/// Instances of one mesh that one call can draw: either all of them are mirrored or none is.
#[derive(Clone)]
pub struct InstanceGroup {
    pub mesh: usize,
    /// Indices into [`Instances::all`].
    pub members: Range<u32>,
}

pub struct Instances {
    /// All instances: sorted by group if there is a table, and otherwise in the scene's order.
    pub all: Vec<GpuInstance>,
    pub groups: Vec<InstanceGroup>,
    /// The table for the displayed view, and the one for the view that picks silhouettes and tessellation levels.
    tables: Option<[TexelBuffer; 2]>,
    /// Scratch space for filling a table. Allocating it for each frame would take longer than filling it.
    rows: RefCell<Vec<Placement>>,
}

/// The instances together with one view, and the table of their matrices in that view if there is one.
#[derive(Clone, Copy)]
pub struct Placements<'a> {
    pub view: &'a View,
    pub instances: &'a [GpuInstance],
    table: Option<&'a Texture>,
}

/// One instance's row of the table, in the layout that `common/instancing.glsl` reads.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Placement {
    clip_from_local: Mat4,
    view_from_local: Mat4,
    view_from_local_normal: [Vec4; 3],
    /// The instance's own colour. Its `w` is 1 if it replaces the materials' colours, and 0 if there is none.
    color: Vec4,
    first_triangle: UVec4,
}

impl GpuInstance {
    /// A stand-alone instance, for geometry that is not part of a scene.
    pub fn lone(world_from_local: DAffine3) -> Self {
        Self {
            mesh: 0,
            world_from_local,
            color: None,
            first_triangle: 0,
        }
    }

    pub fn all_of(scene: &Scene) -> Vec<Self> {
        let mut all = Vec::new();
        for instance in &scene.instances {
            all.push(Self {
                mesh: instance.mesh,
                world_from_local: scene.world_from_local(instance),
                color: instance.color,
                first_triangle: instance.first_triangle,
            });
        }
        all
    }

    pub fn view_from_local(&self, view: &View) -> DMat4 {
        view.view_from_world * DMat4::from(self.world_from_local)
    }

    /// Whether the transform is a reflection, which makes front faces clockwise.
    fn is_mirrored(&self) -> bool {
        self.world_from_local.matrix3.determinant() < 0.0
    }

    fn group_key(&self) -> (usize, bool) {
        (self.mesh, self.is_mirrored())
    }

    /// The instance's row of the table for `view`. The matrices are multiplied in double precision, and then rounded.
    fn placement(&self, view: &View) -> Placement {
        let view_from_local = self.view_from_local(view);
        let normals = normal_matrix(DMat3::from_mat4(view_from_local)).as_mat3();
        Placement {
            clip_from_local: (view.clip_from_view * view_from_local).as_mat4(),
            view_from_local: view_from_local.as_mat4(),
            view_from_local_normal: [0, 1, 2].map(|column| normals.col(column).extend(0.0)),
            color: self.color.map_or(Vec4::ZERO, |color| color.extend(1.0)),
            first_triangle: UVec4::splat(self.first_triangle),
        }
    }
}

impl Placement {
    fn normal_matrix(&self) -> Mat3 {
        let [x, y, z] = self.view_from_local_normal.map(Vec4::truncate);
        Mat3::from_cols(x, y, z)
    }
}

impl InstanceGroup {
    /// Splits the group into groups of at most `most` instances.
    pub fn split(&self, most: u32) -> impl Iterator<Item = Self> + use<> {
        let Self { mesh, members } = self.clone();
        let end = members.end;
        members.step_by(most as usize).map(move |first| Self {
            mesh,
            members: first..end.min(first + most),
        })
    }

    pub fn count(&self) -> u32 {
        self.members.end - self.members.start
    }
}

impl Instances {
    pub fn new(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        let mut all = GpuInstance::all_of(scene);
        if !Self::use_table(gpu, scene) {
            return Ok(Self::one_by_one(all));
        }
        all.sort_by_key(GpuInstance::group_key);
        let mut groups = Vec::new();
        let mut first = 0;
        for alike in all.chunk_by(|a, b| a.group_key() == b.group_key()) {
            let end = first + alike.len() as u32;
            groups.push(InstanceGroup {
                mesh: alike[0].mesh,
                members: first..end,
            });
            first = end;
        }
        let table = || {
            let buffer = Buffer::zeroed(gpu, "placements", all.len() * size_of::<Placement>())?;
            TexelBuffer::new(gpu, "placements", buffer, TexelFormat::UVec4)
        };
        Ok(Self {
            tables: Some([table()?, table()?]),
            rows: RefCell::default(),
            all,
            groups,
        })
    }

    pub fn one_by_one(all: Vec<GpuInstance>) -> Self {
        let mut groups = Vec::new();
        for (index, instance) in (0..).zip(&all) {
            groups.push(InstanceGroup {
                mesh: instance.mesh,
                members: index..index + 1,
            });
        }
        Self {
            all,
            groups,
            tables: None,
            rows: RefCell::default(),
        }
    }

    pub fn use_table(gpu: &Gpu, scene: &Scene) -> bool {
        let count = scene.instances.len();
        let texels = count * size_of::<Placement>() / size_of::<UVec4>();
        count >= MIN_INSTANCES_FOR_TABLE && texels as u64 <= gpu.limits().buffer_texels
    }

    /// The switch that a program needs for instanced drawing, if this scene gets a table.
    pub(super) fn switch_for(gpu: &Gpu, scene: &Scene) -> Option<Switch> {
        Self::use_table(gpu, scene).then_some(Switch::Instancing)
    }

    /// Places the instances in the displayed view. This overwrites the table that the previous call filled.
    pub fn seen_from<'a>(&'a self, view: &'a View) -> Placements<'a> {
        self.fill_table(0, view)
    }

    /// Places the instances in the view that picks silhouettes and tessellation levels. Unless the camera is frozen
    /// that is the displayed view, and `seen` is reused.
    pub fn judged_from<'a>(&'a self, view: &'a View, seen: Placements<'a>) -> Placements<'a> {
        if view == seen.view {
            return seen;
        }
        self.fill_table(1, view)
    }

    fn fill_table<'a>(&'a self, index: usize, view: &'a View) -> Placements<'a> {
        let table = self.tables.as_ref().map(|tables| &tables[index]);
        if let Some(table) = table {
            let mut rows = self.rows.borrow_mut();
            let instances = self.all.par_iter().with_min_len(1 << 14);
            instances
                .map(|instance| instance.placement(view))
                .collect_into_vec(&mut rows);
            table.buffer.write(&rows);
        }
        Placements {
            view,
            instances: &self.all,
            table: table.map(|table| &table.texels),
        }
    }
}

impl Placements<'_> {
    pub fn members_of(&self, group: &InstanceGroup) -> &[GpuInstance] {
        &self.instances[group.members.start as usize..group.members.end as usize]
    }
}

impl Pass<'_> {
    /// The most instances that one draw may hold, if each has `vertices` vertices.
    pub fn instances_a_draw(&self, vertices: u64) -> u32 {
        if self.linked.has(Switch::Instancing) {
            (VERTICES_PER_JOB / vertices.max(1)).max(1) as u32
        } else {
            1
        }
    }

    /// Sets the uniforms that place a single instance, for the following draws.
    pub fn placed(&mut self, view: &View, instance: &GpuInstance) -> &mut Self {
        let placement = instance.placement(view);
        self.instance_color = instance.color;
        self.uniform("clip_from_local", placement.clip_from_local)
            .uniform("view_from_local", placement.view_from_local)
            .uniform("view_from_local_normal", placement.normal_matrix())
            .uniform("first_triangle_of_mesh", instance.first_triangle)
            .mirrored(instance.is_mirrored())
    }

    /// Makes the following draws cover every instance of `group`, which must be no larger than
    /// [`Self::instances_a_draw`] allows.
    pub fn group(&mut self, placements: Placements, group: &InstanceGroup) -> &mut Self {
        let first = &placements.members_of(group)[0];
        self.instance_count = group.count();
        match placements.table {
            Some(table) if self.linked.has(Switch::Instancing) => self
                .texture("placements", table)
                .uniform("first_instance", group.members.start as i32)
                .mirrored(first.is_mirrored()),
            _ => self.placed(placements.view, first),
        }
    }

    /// Sets the `judged_` matrices of `group`: those of the view that picks silhouettes and tessellation levels.
    pub fn judged(&mut self, placements: Placements, group: &InstanceGroup) -> &mut Self {
        if let Some(table) = placements.table
            && self.linked.has(Switch::Instancing)
        {
            return self.texture("judged_placements", table);
        }
        self.judged_one(placements.view, &placements.members_of(group)[0])
    }

    pub fn judged_one(&mut self, view: &View, instance: &GpuInstance) -> &mut Self {
        let placement = instance.placement(view);
        self.uniform("judged_from_local", placement.view_from_local)
            .uniform("judged_clip_from_local", placement.clip_from_local)
            .uniform("judged_from_local_normal", placement.normal_matrix())
    }
}
