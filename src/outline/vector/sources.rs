//! All the lines of a view, before anything hides them.

use rayon::prelude::*;

use crate::outline::lines::SceneLines;
use crate::outline::lines::edges::{EdgeFaces, LineKind};
use crate::outline::lines::faces::Placed;
use crate::outline::lines::segment::Segment;
use crate::outline::settings::Settings;
use crate::scene::View;

/// In view space.
pub struct Line {
    pub kind: LineKind,
    pub segment: Segment,
}

pub fn lines_in_view(
    lines: &SceneLines,
    instances: &[Placed],
    settings: &Settings,
    view: &View,
) -> Vec<Line> {
    let edges = instances
        .par_iter()
        .flat_map(|placed| edges_of(lines, placed, settings, view));
    let mut all: Vec<Line> = edges.collect();

    let mut add_intersection = |segment| {
        all.push(Line {
            kind: LineKind::Intersection,
            segment,
        });
    };
    for placed in instances {
        if let Some(within) = &lines.meshes[placed.mesh].intersections {
            for segment in &within.segments {
                add_intersection(placed.segment(segment.ends));
            }
        }
    }
    if let Some(between) = &lines.intersections {
        for segment in &between.segments {
            add_intersection(Segment {
                ends: segment
                    .ends
                    .map(|end| view.view_from_world.transform_point3(end)),
                slack: segment.slack / view.unit,
            });
        }
    }
    all
}

/// The edges of one instance that are lines.
fn edges_of<'a>(
    lines: &'a SceneLines,
    placed: &'a Placed,
    settings: &Settings,
    view: &'a View,
) -> impl ParallelIterator<Item = Line> + use<'a> {
    let mesh = &lines.scene.meshes[placed.mesh];
    let table = &lines.meshes[placed.mesh].table;
    let wanted = settings.kinds();
    let least_smooth_cosine = f64::from(settings.least_smooth_cosine());
    table.records.par_iter().filter_map(move |record| {
        let [from, to, first, second] =
            record.vertices().map(|vertex| table.position(mesh, vertex));
        let start = placed.transform.transform_point3(from);
        let sides = [to, first, second].map(|point| placed.transform.matrix3 * (point - from));
        let faces = EdgeFaces::new(start, sides, view.is_perspective);
        Some(Line {
            kind: faces.kind(record.fixed_kind(), wanted, least_smooth_cosine)?,
            segment: placed.segment([from, to]),
        })
    })
}
