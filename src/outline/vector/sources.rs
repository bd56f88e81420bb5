//! All the lines of a view, before hidden-line removal.

use std::ops::Range;

use glam::{DMat4, DVec3};
use rayon::prelude::*;

use super::piece::Grade;
use super::sheet::Sheet;
use super::simplify::needed_points;
use crate::mesh::topology::Components;
use crate::outline::lines::edges::{EdgeFaces, EdgeRecord, LineKind, NO_SMOOTH_COSINE};
use crate::outline::lines::faces::PlacedInstance;
use crate::outline::lines::segment::Segment;
use crate::outline::lines::smooth::curves::{self, Eye};
use crate::outline::lines::smooth::{DEEP_JUMP, EdgeClass, OVERLAP};
use crate::outline::lines::{MeshLines, SceneLines};
use crate::outline::settings::Settings;
use crate::scene::View;
use crate::{Instance, Mesh, scene};

/// One segment of a line, in view space.
pub struct Line {
    pub kind: LineKind,
    pub grade: Grade,
    pub jump: Jump,
    pub segment: Segment,
}

/// How far behind a visible line the next surface has to be for the line to be drawn, in view space.
#[derive(Clone, Copy)]
pub enum Jump {
    Any,
    AtLeast(f64),
    AtMost(f64),
}

impl Line {
    pub fn new(kind: LineKind, grade: Grade, segment: Segment) -> Self {
        Self {
            kind,
            grade,
            jump: Jump::Any,
            segment,
        }
    }
}

/// Collects the lines of all instances, and the intersections between them. `instances` are the scene's, in the same
/// order, placed in view space.
pub fn lines_in_view(
    lines: &SceneLines,
    instances: &[PlacedInstance],
    settings: &Settings,
    sheet: &Sheet,
) -> Vec<Line> {
    let view = &sheet.view;
    let scene = &lines.scene;
    let of_instance = |(placed, instance): (&PlacedInstance, &Instance)| {
        let source = InstanceLines {
            mesh: scene.mesh_of(instance),
            components: scene.mesh_of(instance).components(settings.repair),
            lines: &lines.meshes[instance.mesh],
            placed,
            view_from_local: view.view_from_world * DMat4::from(scene.world_from_local(instance)),
            settings,
            view,
        };
        let mut all = source.edges();
        all.extend(source.rims(sheet));
        all.extend(source.shallow_creases());
        all.extend(source.tangents());
        all.extend(source.intersections());
        all.extend(source.contours());
        all.extend(source.suggestive_contours());
        all
    };
    let mut all: Vec<Line> = instances
        .par_iter()
        .zip(&scene.instances)
        .flat_map_iter(of_instance)
        .collect();

    if let Some(between) = &lines.intersections {
        for segment in &between.segments {
            let segment = Segment {
                ends: segment
                    .ends
                    .map(|end| view.view_from_world.transform_point3(end)),
                slack: segment.slack / view.unit,
            };
            all.push(Line::new(LineKind::Intersection, Grade::Exact, segment));
        }
    }
    all
}

/// Finds the lines of one instance.
struct InstanceLines<'a> {
    mesh: &'a Mesh,
    components: &'a Components,
    lines: &'a MeshLines,
    placed: &'a PlacedInstance,
    view_from_local: DMat4,
    settings: &'a Settings,
    view: &'a View,
}

impl InstanceLines<'_> {
    fn deep_jump(&self) -> f64 {
        let linear = self.placed.transform.matrix3;
        let least_scale = linear
            .x_axis
            .length()
            .min(linear.y_axis.length())
            .min(linear.z_axis.length());
        DEEP_JUMP * scene::radius(self.mesh.bounds) * least_scale
    }

    /// How far rounding may have moved a vertex, in the mesh's units. A vertex that a hole added is in no component.
    fn slack_at(&self, vertex: u32) -> f64 {
        if (vertex as usize) < self.mesh.positions.len() {
            self.components.at(vertex).slack
        } else {
            self.mesh.slack()
        }
    }

    /// An edge's segment in view space.
    fn segment_of(&self, record: EdgeRecord) -> Segment {
        let [from, to, ..] = record.vertices();
        self.placed.segment(Segment {
            ends: [from, to].map(|vertex| self.lines.table.position(self.mesh, vertex)),
            slack: self.slack_at(from),
        })
    }

    /// An edge's faces in view space.
    fn faces_of(&self, record: EdgeRecord) -> EdgeFaces {
        let transform = self.placed.transform;
        let [from, to, first, second] = record
            .vertices()
            .map(|vertex| self.lines.table.position(self.mesh, vertex));
        let sides = [to, first, second].map(|point| transform.matrix3 * (point - from));
        let to_eye = self.view.vector_to_eye(transform.transform_point3(from));
        EdgeFaces { to_eye, sides }
    }

    /// The shallow creases that [`Self::edges`] does not already give as silhouettes or creases.
    fn shallow_creases(&self) -> Vec<Line> {
        let kinds = self.settings.kinds();
        let line_of = |&record: &EdgeRecord| {
            let faces = self.faces_of(record);
            let kind_at = |cosine: f32| faces.kind(None, kinds, f64::from(cosine));
            let kind = kind_at(NO_SMOOTH_COSINE)
                .filter(|_| kind_at(self.settings.least_smooth_cosine()).is_none())?;
            Some(Line::new(kind, Grade::Exact, self.segment_of(record)))
        };
        self.lines
            .shallow_creases
            .iter()
            .flatten()
            .filter_map(line_of)
            .collect()
    }

    fn tangents(&self) -> impl Iterator<Item = Line> {
        let line_of = |&record: &EdgeRecord| {
            Line::new(LineKind::Tangent, Grade::Exact, self.segment_of(record))
        };
        // A sheet finds the tangents for its isometric view, and leaves them out of the others.
        let wanted = self
            .lines
            .tangents
            .iter()
            .filter(|_| self.settings.tangents);
        wanted.flatten().map(line_of)
    }

    fn edges(&self) -> Vec<Line> {
        let table = &self.lines.table;
        let kinds = self.settings.kinds();
        let least_smooth_cosine = f64::from(self.settings.least_smooth_cosine());
        let line_of = |(index, record): (usize, &EdgeRecord)| {
            let faces = self.faces_of(*record);
            let edge_class = self.lines.edge_class(index);
            let wanted = if edge_class == EdgeClass::Noise {
                kinds & LineKind::Silhouette.bit()
            } else {
                kinds
            };
            let kind = faces.kind(record.fixed_kind(), wanted, least_smooth_cosine)?;
            let mut line = Line::new(kind, Grade::Exact, self.segment_of(*record));
            match edge_class {
                EdgeClass::Real => {}
                EdgeClass::Crease if kind == LineKind::Silhouette => line.grade = Grade::Rough,
                EdgeClass::Crease => line.grade = Grade::Weak,
                EdgeClass::Noise => {
                    line.grade = Grade::Rough;
                    line.jump = Jump::AtLeast(self.deep_jump());
                }
            }
            Some(line)
        };
        table
            .records_of_edges()
            .par_iter()
            .enumerate()
            .filter_map(line_of)
            .collect()
    }

    /// The rims of the holes in textures. A distant leaf's has many points to a pixel, and most are dropped here,
    /// before each costs a search for what hides it. A rim is flat, so it stays in its triangle's plane.
    fn rims(&self, sheet: &Sheet) -> Vec<Line> {
        if !self.settings.boundaries {
            return Vec::new();
        }
        let table = &self.lines.table;
        let slack = self.placed.stretch * self.mesh.slack();
        let lines_of = |vertices: &Range<u32>| {
            let in_view = |vertex| {
                self.placed
                    .transform
                    .transform_point3(table.position(self.mesh, vertex))
            };
            let mut points: Vec<DVec3> = vertices.clone().map(in_view).collect();
            if points.iter().all(|point| point.z < -self.view.near) {
                let on_sheet: Vec<_> = points.iter().map(|&point| sheet.place(point)).collect();
                let kept = needed_points(&on_sheet, self.settings.tolerance_in_effect() / 2.0);
                points = kept.into_iter().map(|index| points[index]).collect();
            }
            let line = |&ends: &[DVec3; 2]| {
                Line::new(LineKind::Boundary, Grade::Exact, Segment { ends, slack })
            };
            points.array_windows().map(line).collect::<Vec<_>>()
        };
        table.rims.par_iter().flat_map_iter(lines_of).collect()
    }

    fn intersections(&self) -> Vec<Line> {
        let Some(within) = &self.lines.intersections else {
            return Vec::new();
        };
        let grade = if self.lines.scan.is_some() {
            Grade::Weak
        } else {
            Grade::Exact
        };
        let line_of = |segment: &Segment| {
            Line::new(LineKind::Intersection, grade, self.placed.segment(*segment))
        };
        within.segments.iter().map(line_of).collect()
    }

    fn contours(&self) -> Vec<Line> {
        let (Some(scan), Some(surface), true) = (
            &self.lines.scan,
            &self.lines.surface,
            self.settings.silhouettes,
        ) else {
            return Vec::new();
        };
        let eye = self.eye();
        let line_of = |face: &[u32; 3]| {
            let ends = curves::contour(face.map(|vertex| surface.points[vertex as usize]), eye)?;
            Some(Line {
                jump: Jump::AtMost(OVERLAP * self.deep_jump()),
                ..self.curve(LineKind::Silhouette, ends, face)
            })
        };
        scan.faces.par_iter().filter_map(line_of).collect()
    }

    fn suggestive_contours(&self) -> Vec<Line> {
        let (Some(curvatures), Some(surface)) = (&self.lines.curvatures, &self.lines.surface)
        else {
            return Vec::new();
        };
        let eye = self.eye();
        let line_of = |face: &[u32; 3]| {
            let corners = face.map(|vertex| surface.points[vertex as usize]);
            let at_corners = face.map(|vertex| &curvatures.at_vertices[vertex as usize]);
            let ends = curves::suggestive_contour(
                corners,
                at_corners,
                eye,
                self.settings.suggestive_threshold,
            )?;
            Some(self.curve(LineKind::SuggestiveContour, ends, face))
        };
        curvatures.faces.par_iter().filter_map(line_of).collect()
    }

    /// The eye in the mesh's local space. If the instance's transform is singular, it is NaN and gives no curves.
    fn eye(&self) -> Eye {
        Eye(self.view_from_local.inverse() * self.view.eye())
    }

    fn curve(&self, kind: LineKind, local_ends: [DVec3; 2], face: &[u32; 3]) -> Line {
        let segment = Segment {
            ends: local_ends.map(|end| self.view_from_local.transform_point3(end)),
            slack: self.placed.stretch * self.slack_at(face[0]),
        };
        Line::new(kind, Grade::Weak, segment)
    }
}
