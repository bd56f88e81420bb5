//! The lines of a section, and those in which the camera's clip planes cut the model, in view space.

use glam::{DVec2, DVec3, DVec4};
use rayon::prelude::*;

use super::piece::Grade;
use super::sheet::Sheet;
use super::sources::Line;
use crate::Scene;
use crate::outline::cuts::region::sides_of;
use crate::outline::cuts::section::Section;
use crate::outline::cuts::slices::crossing;
use crate::outline::lines::edges::LineKind;
use crate::outline::lines::segment::Segment;
use crate::scene::View;

/// The distance between a section's hatching lines, in pixels. That is 2.1 mm on paper.
const HATCH_PIXELS: f64 = 8.0;
/// The least and the most hatching lines across an object.
const HATCH_LINES: [f64; 2] = [4.0, 2000.0];

/// The angle in degrees of each object's hatching. After the last they repeat.
const HATCH_ANGLES: [f64; 10] = [
    45.0, 135.0, 15.0, 105.0, 75.0, 165.0, 30.0, 120.0, 60.0, 150.0,
];

/// A section's loops and its hatching. `rest` is the scene that it leaves.
pub fn of_section(section: &Section, rest: &Scene, sheet: &Sheet) -> Vec<Line> {
    let view = &sheet.view;
    let slack = rest.slack() / view.unit;
    let line_of = |kind: LineKind, ends: [DVec2; 2]| {
        let ends = ends.map(|end| {
            view.view_from_world
                .transform_point3(section.frame.in_world(end))
        });
        Line::new(kind, Grade::Exact, Segment { ends, slack })
    };
    let sides = section.outline.loops().flat_map(sides_of);
    let mut lines: Vec<Line> = sides.map(|side| line_of(LineKind::Section, side)).collect();
    for (region, degrees) in section
        .by_object
        .iter()
        .zip(HATCH_ANGLES.into_iter().cycle())
    {
        let [widest, narrowest] = HATCH_LINES.map(|count| region.bounds().size().length() / count);
        let spacing = (HATCH_PIXELS * sheet.pixel() / sheet.scale())
            .max(narrowest)
            .min(widest);
        let strokes = region.hatching(DVec2::from_angle(degrees.to_radians()), spacing);
        lines.extend(
            strokes
                .into_iter()
                .map(|stroke| line_of(LineKind::Hatching, stroke)),
        );
    }
    lines
}

/// Removes the edges in which the meshes and the cap end, where the section's loops stand for them or the cap covers
/// them. Those of sheets stay.
pub fn drop_cut_edges(lines: &mut Vec<Line>, section: &Section, view: &View) {
    let world_from_view = view.view_from_world.inverse();
    let is_covered = section.outline.coverage(4.0 * section.gap);
    let is_cut_edge = |line: &Line| {
        let [from, to] = line
            .segment
            .ends
            .map(|end| section.frame.place(world_from_view.transform_point3(end)));
        line.kind == LineKind::Boundary
            && from.z.min(to.z) > -2.0 * section.gap
            && is_covered(from.midpoint(to).truncate())
    };
    *lines = std::mem::take(lines)
        .into_par_iter()
        .filter(|line| !is_cut_edge(line))
        .collect();
}

/// Where the near and the far plane cut the triangles.
pub fn of_clip_planes(scene: &Scene, view: &View) -> Vec<Line> {
    /// The lines lie this far between the planes, in view space, so that clipping keeps them.
    const INSET: f64 = 1e-9;
    let slack = scene.slack() / view.unit;
    let mut lines = Vec::new();
    for level in [-view.near - INSET, -view.far + INSET] {
        for triangle in scene.triangles_across(view.view_from_world.row(2) - DVec4::W * level) {
            let corners = scene
                .world_corners(triangle)
                .map(|corner| view.view_from_world.transform_point3(corner));
            let ends = crossing(corners, corners.map(|corner| corner.z >= level), level, 0.0);
            if ends[0] != ends[1] && !scene.painted(triangle).paint.is_absent() {
                let ends: [DVec3; 2] = ends.map(|end| end.extend(level));
                lines.push(Line::new(
                    LineKind::Section,
                    Grade::Exact,
                    Segment { ends, slack },
                ));
            }
        }
    }
    lines
}
