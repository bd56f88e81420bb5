//! A scene's lines on the GPU, in sets that are each picked and drawn in one way.

use std::borrow::Cow;

use glam::{DAffine3, DVec3, Vec3};

use crate::gpu::{Buffer, GpuInstance, Instances, TexelBuffer, TexelFormat};
use crate::mesh::shaded::{ShadedMesh, Vertex};
use crate::outline::lines::edges::{EdgeRecord, LineKind};
use crate::outline::lines::segment::Segment;
use crate::outline::lines::{MeshLines, SceneLines};
use crate::{Gpu, Mesh, Result, scene};

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Edges,
    /// They pass for boundary edges.
    Intersections,
}

pub struct LineSet {
    pub source: Source,
    pub records: TexelBuffer,
    pub count: u32,
    /// If the surface's will not do.
    pub vertices: Option<TexelBuffer>,
}

pub struct LineSets {
    pub by_mesh: Vec<Vec<LineSet>>,
    /// The intersections between instances, with a place of their own in the world.
    pub between: Option<(LineSet, Instances)>,
}

impl LineSets {
    pub fn new(gpu: &Gpu, lines: &SceneLines, shaded: &[ShadedMesh]) -> Result<Self> {
        let mut by_mesh = Vec::new();
        for (index, mesh) in lines.scene.meshes.iter().enumerate() {
            by_mesh.push(sets_of(gpu, mesh, &lines.meshes[index], &shaded[index])?);
        }

        let mut between = None;
        if let Some(found) = &lines.intersections
            && !found.segments.is_empty()
        {
            let bounds = lines.scene.bounds();
            let radius = scene::radius(bounds);
            let in_local_space = |point: DVec3| ((point - bounds.centre()) / radius).as_vec3();
            let world_from_local = DAffine3::from_translation(bounds.centre())
                * DAffine3::from_scale(DVec3::splat(radius));
            between = Some((
                LineSet::of_segments(gpu, &found.segments, in_local_space)?,
                Instances::one_by_one(vec![GpuInstance::lone(world_from_local)]),
            ));
        }
        Ok(Self { by_mesh, between })
    }

    pub fn all(&self) -> impl Iterator<Item = &LineSet> {
        self.by_mesh
            .iter()
            .flatten()
            .chain(self.between.iter().map(|(set, _)| set))
    }
}

fn sets_of(gpu: &Gpu, mesh: &Mesh, lines: &MeshLines, shaded: &ShadedMesh) -> Result<Vec<LineSet>> {
    let edges = lines.table.for_drawing(mesh, shaded);
    let own_vertices = match &edges.vertices {
        Cow::Owned(own) => Some(own.as_slice()),
        Cow::Borrowed(_) => None,
    };
    let mut sets = vec![LineSet::of_edges(
        gpu,
        Source::Edges,
        &edges.records,
        own_vertices,
    )?];

    if let Some(found) = &lines.intersections
        && !found.segments.is_empty()
    {
        let space = mesh.local_space();
        sets.push(LineSet::of_segments(gpu, &found.segments, |point| {
            space.point(point.as_vec3())
        })?);
    }
    Ok(sets)
}

impl LineSet {
    fn of_edges(
        gpu: &Gpu,
        source: Source,
        records: &[EdgeRecord],
        vertices: Option<&[Vertex]>,
    ) -> Result<Self> {
        let upload_vertices = |own| upload(gpu, "ends of lines", own, TexelFormat::Vec3);
        Ok(Self {
            source,
            records: upload(gpu, "edges", records, TexelFormat::UVec4)?,
            count: records.len() as u32,
            vertices: vertices.map(upload_vertices).transpose()?,
        })
    }

    fn of_segments(
        gpu: &Gpu,
        segments: &[Segment],
        in_local_space: impl Fn(DVec3) -> Vec3,
    ) -> Result<Self> {
        let mut records = Vec::new();
        let mut vertices = Vec::new();
        for segment in segments {
            let start = vertices.len() as u32;
            records.push(EdgeRecord::new(
                [start, start + 1, start, start],
                Some(LineKind::Boundary),
            ));
            vertices.extend(segment.ends.map(|end| Vertex {
                position: in_local_space(end),
                ..Vertex::default()
            }));
        }
        Self::of_edges(gpu, Source::Intersections, &records, Some(&vertices))
    }

    pub fn bytes(&self) -> usize {
        self.records.buffer.bytes() + self.vertices.as_ref().map_or(0, |own| own.buffer.bytes())
    }
}

fn upload<T: bytemuck::Pod>(
    gpu: &Gpu,
    label: &str,
    items: &[T],
    format: TexelFormat,
) -> Result<TexelBuffer> {
    TexelBuffer::new(gpu, label, Buffer::new(gpu, label, items)?, format)
}
