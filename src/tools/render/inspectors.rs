//! Render's inspectors, which paint what the renderer's probes recorded: a row's spans, the depth pyramid, and the
//! octree's nodes.

use glam::{DVec2, IVec2, Vec3};

use super::pixel_grid::PixelGrid;
use crate::raster::probe::{NodeFate, RowTrace, SpanEnd};
use crate::raster::{Algorithm, Fate, Frame, depth_color, depth_shading_range};
use crate::scene::View;
use crate::tools::annotations::{Cell, ColorBar};
use crate::tools::run::marks::Marks;
use crate::{Color, Picture, Result};

pub const EDGE_COLOR: Color = Color::rgb(90, 220, 255);
pub const HIDDEN_SPAN_COLOR: Color = Color::rgb(130, 130, 140);
const VISIBLE_SPAN_COLOR: Color = Color::WHITE;
pub const BISECTION_COLOR: Color = Color::rgb(255, 70, 200);
pub const PLAN_COLOR: Color = Color::rgb(8, 8, 12);
pub const OPEN_CELL_COLOR: Color = Color::rgb(40, 60, 120);

fn translucent(Color([red, green, blue, _]): Color, alpha: u8) -> Color {
    Color([red, green, blue, alpha])
}

/// The colour of a fate. A triangle has none if the algorithm was stopped before it.
pub fn fate_color(fate: Option<Fate>) -> Color {
    match fate {
        Some(Fate::Drawn) => Color::rgb(80, 210, 110),
        Some(Fate::Occluded) => Color::rgb(240, 80, 70),
        Some(Fate::Outside) => Color::rgb(80, 140, 255),
        Some(Fate::BackFacing) => Color::rgb(200, 110, 240),
        Some(Fate::BetweenPixels) => Color::rgb(240, 210, 70),
        None => Color::rgb(150, 150, 150),
    }
}

pub fn fate_in_words(fate: Option<Fate>) -> &'static str {
    match fate {
        Some(Fate::Drawn) => "drawn",
        Some(Fate::Occluded) => "occluded",
        Some(Fate::Outside) => "outside",
        Some(Fate::BackFacing) => "back-facing",
        Some(Fate::BetweenPixels) => "between pixels",
        None => "not reached",
    }
}

pub fn fate_legend(is_stopped: bool) -> Vec<(Color, String)> {
    let fates = [
        Fate::Drawn,
        Fate::Occluded,
        Fate::Outside,
        Fate::BackFacing,
        Fate::BetweenPixels,
    ];
    let shown = fates
        .map(Some)
        .into_iter()
        .chain(is_stopped.then_some(None));
    shown
        .map(|fate| (fate_color(fate), fate_in_words(fate).into()))
        .collect()
}

/// The greys of depth shading and of the pyramid, from near to far.
pub fn depth_bar(view: &View) -> ColorBar {
    const SHADES: u32 = 64;
    let [near, far] = depth_shading_range(view);
    let shade = |index| {
        depth_color(
            view,
            near + (far - near) * f64::from(index) / f64::from(SHADES - 1),
        )
    };
    ColorBar {
        colors: (0..SHADES).map(shade).collect(),
        ends: [
            format!("depth {}", Cell::Depth(near * view.unit)),
            Cell::Depth(far * view.unit).to_string(),
        ],
    }
}

/// The boxes of the octree's nodes, coloured by fate. Those that passed the most culling tests are drawn last, and so
/// on top.
pub fn node_marks(mut nodes: Vec<NodeFate>, view: View) -> Marks {
    nodes.sort_by_key(|node| node.fate);
    let mut marks = Marks::new(view);
    for node in nodes {
        let to_world = |corner| node.world_from_local.transform_point3(corner);
        marks.add_box(
            node.bounds,
            to_world,
            translucent(fate_color(Some(node.fate)), 190),
        );
    }
    marks
}

/// Marks the row and its active edges in `picture`. In the other half of the picture it paints a plan view of the row,
/// with every span at its depth and the nearest lowest.
pub fn paint_row(
    trace: &RowTrace,
    frame: &Frame,
    grid: PixelGrid,
    inspected: u32,
    picture: &mut Picture,
) {
    let size = picture.size().as_ivec2();
    let row = grid.place(DVec2::splat(f64::from(inspected) + 0.5)).y as i32;
    let x_of = |column: i32| grid.place(DVec2::splat(column.into())).x.round() as i32;
    let plan_height = size.y * 3 / 10;
    let plan_top = if row > size.y / 2 {
        0
    } else {
        size.y - plan_height
    };
    let mut nearest = f64::MAX;
    let mut farthest = f64::MIN;
    for end in trace.spans.as_flattened() {
        nearest = nearest.min(end.distance);
        farthest = farthest.max(end.distance);
    }
    let range = (farthest - nearest).max(1e-6);
    let y_in_plan = |distance: f64| {
        f64::from(plan_top) + f64::from(plan_height) * (0.92 - 0.84 * (distance - nearest) / range)
    };
    let vertical_line = |picture: &mut Picture, x: i32, top: i32, height: i32, color: Color| {
        picture.fill_rect(IVec2::new(x, top), IVec2::new(1, height), color);
    };

    picture.fill_rect(
        IVec2::new(0, plan_top),
        IVec2::new(size.x, plan_height),
        translucent(PLAN_COLOR, 235),
    );
    picture.fill_rect(
        IVec2::new(0, row),
        IVec2::new(size.x, 1),
        translucent(Color::WHITE, 170),
    );
    for &column in &trace.bisections {
        vertical_line(
            picture,
            x_of(column),
            plan_top,
            plan_height,
            translucent(BISECTION_COLOR, 110),
        );
    }
    for ends in &trace.spans {
        let in_plan = |end: SpanEnd| DVec2::new(x_of(end.column).into(), y_in_plan(end.distance));
        picture.draw_line(ends.map(in_plan), HIDDEN_SPAN_COLOR);
    }
    for x in 0..size.x {
        let distance = frame.distance_at(grid.pixel_at(IVec2::new(x, row).as_uvec2()).as_ivec2());
        if distance.is_finite() {
            vertical_line(
                picture,
                x,
                y_in_plan(distance) as i32,
                2,
                VISIBLE_SPAN_COLOR,
            );
        }
    }
    for edge in trace.edges() {
        vertical_line(picture, x_of(edge.column), row - 4, 9, EDGE_COLOR);
        vertical_line(
            picture,
            x_of(edge.column),
            y_in_plan(edge.distance) as i32 - 2,
            5,
            EDGE_COLOR,
        );
    }
    for &column in &trace.bisections {
        vertical_line(picture, x_of(column), row - 9, 19, BISECTION_COLOR);
    }
}

pub fn row_legend(trace: &RowTrace, row: u32, algorithm: Algorithm) -> Vec<(Color, String)> {
    let mut legend = vec![
        (
            EDGE_COLOR,
            format!("{} active edges on row {row}", trace.edges().len()),
        ),
        (VISIBLE_SPAN_COLOR, "nearest span, seen from above".into()),
        (HIDDEN_SPAN_COLOR, "hidden spans".into()),
    ];
    if algorithm == Algorithm::Interval {
        legend.push((
            BISECTION_COLOR,
            format!("{} bisections", trace.bisections.len()),
        ));
    }
    legend
}

/// Paints the level of the depth pyramid whose cells are `side` pixels wide.
pub fn pyramid_picture(frame: &Frame, view: &View, side: i32) -> Result<Picture> {
    let size = frame.size().as_ivec2();
    let gap = i32::from(side > 2 && frame.size() == view.size);
    let mut picture = Picture::new(frame.size(), Color::BLACK)?;
    for y in (0..size.y).step_by(side as usize) {
        for x in (0..size.x).step_by(side as usize) {
            let corner = IVec2::new(x, y);
            let color = cell_color(frame, view, corner, (corner + side).min(size));
            picture.fill_rect(corner, IVec2::splat(side - gap), color);
        }
    }
    Ok(picture)
}

fn cell_color(frame: &Frame, view: &View, low: IVec2, high: IVec2) -> Color {
    let mut nearest = f64::INFINITY;
    let mut farthest = f64::NEG_INFINITY;
    for y in low.y..high.y {
        for x in low.x..high.x {
            let distance = frame.distance_at(IVec2::new(x, y));
            nearest = nearest.min(distance);
            farthest = farthest.max(distance);
        }
    }
    if farthest.is_finite() {
        depth_color(view, farthest)
    } else if nearest.is_finite() {
        OPEN_CELL_COLOR
    } else {
        Color::from_vec3(Vec3::splat(0.04))
    }
}

pub fn pyramid_legend() -> Vec<(Color, String)> {
    vec![
        (
            Color::WHITE,
            "farthest depth in the cell: white is near".into(),
        ),
        (OPEN_CELL_COLOR, "partly open: hides nothing".into()),
    ]
}
