//! A scene's lines in GPU buffers. They are split into sets, each of which is picked and drawn with one pair of
//! programs and one set of rules.

use std::borrow::Cow;

use glam::{DAffine3, DVec3, Vec3};

use crate::gpu::{Buffer, GpuInstance, Instances, TexelBuffer, TexelFormat};
use crate::mesh::shaded::{ShadedMesh, Vertex};
use crate::outline::lines::edges::{EdgeRecord, LineKind};
use crate::outline::lines::segment::Segment;
use crate::outline::lines::smooth::{DEEP_JUMP, EdgeClass, SmoothSurface};
use crate::outline::lines::{MeshLines, SceneLines};
use crate::{Gpu, Mesh, Result, scene};

/// What the records of a set are.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Edges,
    /// Edges that are creases whatever their angle.
    ShallowCreases,
    /// A scan's noisy edges, which are drawn only as silhouettes at depth jumps of at least `deep_jump`, in local
    /// space.
    Noise {
        deep_jump: f32,
    },
    /// Intersection segments. They are stored as boundary edges, so that the edge shaders draw them.
    Intersections,
    /// A scan's smooth contours. Here and for suggestive contours, the records are faces, and the vertices are the
    /// smooth surface's points.
    Contours {
        deep_jump: f32,
    },
    SuggestiveContours,
}

pub struct LineSet {
    pub source: Source,
    pub records: TexelBuffer,
    pub count: u32,
    /// Whether the lines may be scan noise. A small mark that holds only such *weak* lines is removed as a speck.
    pub is_weak: bool,
    /// The set's own vertices, or `None` if its records index those of the shaded surface.
    pub vertices: Option<TexelBuffer>,
    pub curvatures: Option<TexelBuffer>,
}

pub struct LineSets {
    pub by_mesh: Vec<Vec<LineSet>>,
    /// The intersections between instances, and a single instance that places them in the world.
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
    // A picture draws tangents as it does shallow creases.
    let gentle: Vec<_> = lines
        .shallow_creases
        .iter()
        .chain(&lines.tangents)
        .flatten()
        .copied()
        .collect();
    let mut edges = lines.table.for_drawing(mesh, shaded, &gentle);
    let shallow_creases = edges.records.split_off(lines.table.records.len());
    let own_vertices = match &edges.vertices {
        Cow::Owned(own) => Some(own.as_slice()),
        Cow::Borrowed(_) => None,
    };
    let mut sets = Vec::new();
    if let (Some(scan), Some(surface)) = (&lines.scan, &lines.surface) {
        let local_radius = scene::radius(mesh.bounds) * f64::from(mesh.local_space().scale);
        let deep_jump = (DEEP_JUMP * local_radius) as f32;
        for edge_class in [EdgeClass::Real, EdgeClass::Crease, EdgeClass::Noise] {
            let classified = edges.records.iter().zip(&scan.edge_classes);
            let own: Vec<EdgeRecord> = classified
                .filter(|(_, own)| **own == edge_class)
                .map(|(record, _)| *record)
                .collect();
            if !own.is_empty() {
                let source = if edge_class == EdgeClass::Noise {
                    Source::Noise { deep_jump }
                } else {
                    Source::Edges
                };
                let mut set = LineSet::of_edges(gpu, source, &own, own_vertices)?;
                set.is_weak = edge_class == EdgeClass::Crease;
                sets.push(set);
            }
        }
        sets.push(LineSet::of_faces(
            gpu,
            Source::Contours { deep_jump },
            &scan.faces,
            surface,
        )?);
    } else {
        sets.push(LineSet::of_edges(
            gpu,
            Source::Edges,
            &edges.records,
            own_vertices,
        )?);
    }

    if !shallow_creases.is_empty() {
        sets.push(LineSet::of_edges(
            gpu,
            Source::ShallowCreases,
            &shallow_creases,
            own_vertices,
        )?);
    }

    if let (Some(curvatures), Some(surface)) = (&lines.curvatures, &lines.surface)
        && !curvatures.faces.is_empty()
    {
        let mut set =
            LineSet::of_faces(gpu, Source::SuggestiveContours, &curvatures.faces, surface)?;
        set.curvatures = Some(upload(
            gpu,
            "curvatures",
            &curvatures.at_vertices,
            TexelFormat::Vec3,
        )?);
        sets.push(set);
    }

    if let Some(found) = &lines.intersections
        && !found.segments.is_empty()
    {
        let space = mesh.local_space();
        let mut set =
            LineSet::of_segments(gpu, &found.segments, |point| space.point(point.as_vec3()))?;
        set.is_weak = lines.scan.is_some();
        sets.push(set);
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
            is_weak: false,
            vertices: vertices.map(upload_vertices).transpose()?,
            curvatures: None,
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

    fn of_faces(
        gpu: &Gpu,
        source: Source,
        faces: &[[u32; 3]],
        surface: &SmoothSurface,
    ) -> Result<Self> {
        Ok(Self {
            source,
            records: upload(gpu, "smooth faces", faces, TexelFormat::UVec3)?,
            count: faces.len() as u32,
            is_weak: true,
            curvatures: None,
            vertices: Some(upload(
                gpu,
                "smooth points",
                &surface.points,
                TexelFormat::Vec3,
            )?),
        })
    }

    pub fn is_of_faces(&self) -> bool {
        matches!(
            self.source,
            Source::Contours { .. } | Source::SuggestiveContours
        )
    }

    pub fn bytes(&self) -> usize {
        let buffers = self
            .vertices
            .iter()
            .chain(&self.curvatures)
            .chain([&self.records]);
        buffers.map(|texels| texels.buffer.bytes()).sum()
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
