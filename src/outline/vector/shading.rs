//! Shading with strokes, for a pen that has only one grey. Parallel lines run across the drawing, and each is drawn
//! where the surface is darker than its own threshold. The thresholds are interleaved as in ordered dithering, so the
//! lines that a shade draws are evenly spread.

use glam::{DMat3, DMat4, DVec3, Vec3};
use rayon::prelude::*;

use super::piece::Grade;
use super::sheet::Sheet;
use super::sources::Line;
use crate::mesh::area_normal;
use crate::mesh::normals::normal_matrix;
use crate::mesh::shaded::ShadedMesh;
use crate::outline::lines::SceneLines;
use crate::outline::lines::edges::LineKind;
use crate::outline::lines::segment::Segment;
use crate::scene::lighting::{KeyLight, LIGHT};
use crate::scene::positive_part;

/// The distance between strokes in the darkest shade, in pixels.
const SPACING: f64 = 3.0;
/// The most strokes across a drawing to scale.
const MOST_LINES: f64 = 4000.0;
/// The order in which neighbouring lines appear as the shade darkens.
const RANKS: [f64; 8] = [0.0, 4.0, 2.0, 6.0, 1.0, 5.0, 3.0, 7.0];
/// The light that draws no line, and the light that draws them all.
const WHITE: f64 = 0.98;
const BLACK: f64 = 0.25;

/// A corner of a triangle.
#[derive(Clone, Copy)]
struct Corner {
    in_view: DVec3,
    /// The corner's place across the strokes, which lie at whole numbers.
    across: f64,
    /// From 0 for white to 1 for black.
    darkness: f64,
}

/// The strokes on all surfaces but a section's cap, in view space and before hidden ones are removed.
pub fn strokes(lines: &SceneLines, sheet: &Sheet) -> Vec<Line> {
    let scene = &lines.scene;
    let view = &sheet.view;
    let cap = lines.section.as_ref().and_then(|section| section.cap);
    let mut spacing = SPACING * sheet.pixel();
    // On a picture, the strokes beyond its corners are not needed.
    let mut seen = [0.0, sheet.size.element_sum() / (spacing * 2f64.sqrt())];
    if let Some(mm_per_unit) = sheet.mm_per_unit {
        spacing = spacing.max(mm_per_unit * scene.bounds().size().length() / MOST_LINES);
        seen = [f64::NEG_INFINITY, f64::INFINITY];
    }
    let shaded: Vec<ShadedMesh> = scene
        .meshes
        .iter()
        .map(|mesh| ShadedMesh::new(mesh, lines.repair))
        .collect();
    let mut strokes = Vec::new();
    for (_, instance) in scene
        .instances
        .iter()
        .enumerate()
        .filter(|&(index, _)| Some(index) != cap)
    {
        let mesh = &shaded[instance.mesh];
        let view_from_local = view.view_from_world * DMat4::from(scene.world_from_local(instance));
        let for_normals = normal_matrix(DMat3::from_mat4(view_from_local));
        let slack = scene
            .mesh_of(instance)
            .slack_after(&instance.world_from_mesh)
            / view.unit;
        let on_triangle = |(index, triangle): (usize, &[u32; 3])| {
            let vertices = triangle.map(|vertex| mesh.vertices[vertex as usize]);
            let points =
                vertices.map(|vertex| view_from_local.transform_point3(vertex.position.as_dvec3()));
            let is_behind_eye =
                view.is_perspective && points.iter().any(|point| point.z >= -view.near);
            if is_behind_eye || scene.painted_in(instance, index as u32).paint.is_absent() {
                return Vec::new();
            }
            let to_eye = view.vector_to_eye(points[0]).normalize_or_zero();
            let front = area_normal(points) * area_normal(points).dot(to_eye).signum();
            let corners = [0, 1, 2].map(|corner| {
                let normal = (for_normals * vertices[corner].normal.as_dvec3()).normalize_or_zero();
                let light = LIGHT.phong(
                    Vec3::ONE.into(),
                    (normal * normal.dot(front).signum()).as_vec3().into(),
                    to_eye.as_vec3().into(),
                    &KeyLight::USUAL.unshaded(Vec3::ZERO.into()),
                );
                Corner {
                    in_view: points[corner],
                    across: sheet.place(points[corner]).element_sum() / (spacing * 2f64.sqrt()),
                    darkness: (WHITE - f64::from(light.x)) / (WHITE - BLACK),
                }
            });
            let line_of =
                |ends| Line::new(LineKind::Hatching, Grade::Exact, Segment { ends, slack });
            strokes_across(corners, seen, view.is_perspective)
                .map(line_of)
                .collect()
        };
        strokes.par_extend(
            mesh.triangles
                .par_iter()
                .enumerate()
                .flat_map_iter(on_triangle),
        );
    }
    strokes
}

/// The parts of the lines across a triangle that are dark enough to be drawn.
fn strokes_across(
    mut corners: [Corner; 3],
    [first, last]: [f64; 2],
    is_perspective: bool,
) -> impl Iterator<Item = [DVec3; 2]> {
    corners.sort_by(|a, b| a.across.total_cmp(&b.across));
    let [low, middle, high] = corners;
    let lines = low.across.max(first).ceil() as i64..high.across.min(last).ceil() as i64;
    lines.filter_map(move |line| {
        let between = |from: Corner, to: Corner| {
            let mut share = (line as f64 - from.across) / (to.across - from.across);
            if is_perspective {
                share = share * from.in_view.z
                    / (share * from.in_view.z + (1.0 - share) * to.in_view.z);
            }
            (
                from.in_view.lerp(to.in_view, share),
                from.darkness + share * (to.darkness - from.darkness),
            )
        };
        let (start, at_start) = between(low, high);
        let (end, at_end) = if (line as f64) < middle.across {
            between(low, middle)
        } else {
            between(middle, high)
        };
        let threshold =
            (RANKS[line.rem_euclid(RANKS.len() as i64) as usize] + 0.5) / RANKS.len() as f64;
        let dark = positive_part([at_start - threshold], [at_end - threshold])?;
        Some(dark.map(|share| start.lerp(end, share)))
    })
}
