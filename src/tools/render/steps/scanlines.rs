//! The tables and the marks of the two scanline algorithms.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{DVec2, IVec2, UVec2};

use super::overlay::{FOCUS_COLOR, Overlay};
use crate::raster::watch::{EdgeEntry, IntervalState, PairEntry, Run, ScanlineState};
use crate::tools::annotations::{Annotations, Cell, Inset, Table, TableRow};
use crate::tools::render::inspectors::{
    BISECTION_COLOR, EDGE_COLOR, HIDDEN_SPAN_COLOR, PLAN_COLOR,
};
use crate::{Color, Picture, Result};

const OUTLINE_COLOR: Color = Color([255, 255, 255, 200]);
/// The outlines of more active triangles than this would hide the picture.
const MOST_OUTLINES: usize = 16;
const PLAN_SIZE: UVec2 = UVec2::new(720, 120);

/// "1 edge" or "3 edges".
fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

fn edge_cells(edge: &EdgeEntry) -> [Cell; 3] {
    [
        Cell::Real(edge.x),
        Cell::Real(edge.dx),
        Cell::index(edge.last_row),
    ]
}

fn pair_cells([left, right]: &PairEntry) -> Vec<Cell> {
    [
        &[Cell::Triangle(left.triangle)][..],
        &edge_cells(left),
        &edge_cells(right),
    ]
    .concat()
}

/// A row of an edge table, which starts with the picture's row that the entry is kept under.
fn edge_table_row(first_row: usize, cells: &[Cell], current: Option<usize>) -> TableRow {
    TableRow::new([&[Cell::index(first_row)], cells].concat())
        .past_if(Some(first_row) < current)
        .current_if(Some(first_row) == current)
}

pub fn of_scanline(state: &ScanlineState, drawn: &Picture) -> Result<Annotations> {
    let row = state.row;
    let next_entry = state
        .edge_table
        .partition_point(|[left, _]| Some(left.first_row) < row);
    let edge_table = Table::new(
        "edge_table",
        "Edge table",
        &[
            "row", "triangle", "xl", "dxl", "last l", "xr", "dxr", "last r",
        ],
        &state.edge_table,
        next_entry,
        |_, pair| edge_table_row(pair[0].first_row, &pair_cells(pair), row),
    );
    let is_new = |pair: &PairEntry| pair.iter().all(|edge| Some(edge.first_row) == row);
    let active = Table::new(
        "active_pairs",
        "Active edge pairs",
        &["triangle", "xl", "dxl", "last l", "xr", "dxr", "last r"],
        &state.active,
        0,
        |_, pair| TableRow::new(pair_cells(pair)).current_if(is_new(pair)),
    );
    let depths = Table::new(
        "row_depths",
        "The row's z-buffer",
        &["first", "last", "triangle", "z first", "z last"],
        &state.nearest,
        0,
        |_, run| {
            let [first, last] = [run.columns.start, run.columns.end - 1].map(Cell::index);
            let [first_depth, last_depth] = run.depths.map(Cell::Depth);
            TableRow::new([
                first,
                last,
                Cell::Triangle(run.triangle),
                first_depth,
                last_depth,
            ])
        },
    );

    let caption = match row {
        None => format!(
            "The edge table holds {}, each under its first row.",
            counted(state.edge_table.len(), "pair")
        ),
        Some(row) => format!(
            "Row {row} has {}, {} of them new. Their spans make {}.",
            counted(state.active.len(), "active pair"),
            state.active.iter().filter(|pair| is_new(pair)).count(),
            counted(
                state.spans.iter().map(|span| span.columns.len()).sum(),
                "depth test"
            ),
        ),
    };
    let plan = Inset {
        title: "The row from above, with the eye below".into(),
        picture: Arc::new(plan_of_row(state, drawn)?),
        abreast: 1,
    };
    Ok(Annotations {
        caption,
        insets: vec![plan],
        tables: vec![active, edge_table, depths],
        ..Annotations::default()
    })
}

/// Paints each span at its depth in grey, and over them the row's z-buffer in its pixels' colours.
fn plan_of_row(state: &ScanlineState, drawn: &Picture) -> Result<Picture> {
    let mut plan = Picture::new(PLAN_SIZE, PLAN_COLOR)?;
    let Some(row) = state.row else {
        return Ok(plan);
    };
    let depths = state.spans.iter().flat_map(|span| span.depths);
    let nearest = depths.clone().fold(f64::INFINITY, f64::min);
    let range = (depths.fold(f64::NEG_INFINITY, f64::max) - nearest)
        .max(1e-3 * nearest.abs())
        .max(f64::MIN_POSITIVE);
    let size = PLAN_SIZE.as_dvec2();
    let ends_of = |run: &Run| {
        let place = |column: usize, depth: f64| {
            DVec2::new(
                column as f64 / f64::from(drawn.size().x),
                0.9 - 0.8 * (depth - nearest) / range,
            ) * size
        };
        [
            place(run.columns.start, run.depths[0]),
            place(run.columns.end, run.depths[1]),
        ]
    };
    for span in &state.spans {
        plan.draw_line(ends_of(span), HIDDEN_SPAN_COLOR);
    }
    for run in &state.nearest {
        let [red, green, blue, _] = drawn.pixel(UVec2::new(run.columns.start as u32, row as u32));
        for offset in -2..=2 {
            let ends = ends_of(run).map(|end| end + DVec2::Y * f64::from(offset));
            plan.draw_line(ends, Color::rgb(red, green, blue));
        }
    }
    Ok(plan)
}

pub fn of_interval(state: &IntervalState) -> Annotations {
    let row = state.row;
    let named_cells =
        |edge: &EdgeEntry| [&[Cell::Triangle(edge.triangle)][..], &edge_cells(edge)].concat();
    let edge_table = Table::new(
        "edge_table",
        "ET, the edge table",
        &["row", "polygon", "x", "dx", "last row"],
        &state.edge_table,
        state
            .edge_table
            .partition_point(|edge| Some(edge.first_row) < row),
        |_, edge| edge_table_row(edge.first_row, &named_cells(edge), row),
    );
    let active_edges = Table::new(
        "active_edges",
        "AEL, the active edges",
        &["polygon", "x", "dx", "last row"],
        &state.active_edges,
        state.right_edge,
        |index, edge| {
            let bounds_interval = index == state.right_edge || index + 1 == state.right_edge;
            TableRow::new(named_cells(edge))
                .past_if(index < state.right_edge)
                .current_if(bounds_interval)
        },
    );
    let polygons = &state.active_polygons;
    let nearest_at = |end: usize| {
        polygons.iter().min_by(|a, b| {
            a.depths[end]
                .total_cmp(&b.depths[end])
                .then(a.triangle.cmp(&b.triangle))
        })
    };
    let nearest = [0, 1].map(|end| nearest_at(end).map(|polygon| polygon.triangle));
    let active_polygons = Table::new(
        "active_polygons",
        "IPL, the polygons over the interval",
        &["polygon", "z left", "z right"],
        polygons,
        0,
        |_, polygon| {
            let [left, right] = polygon.depths.map(Cell::Depth);
            TableRow::new([Cell::Triangle(polygon.triangle), left, right])
                .current_if(nearest.contains(&Some(polygon.triangle)))
        },
    );
    let bisections = Table::new(
        "bisections",
        "Bisections",
        &["first", "last", "at first", "at last", "cut before"],
        &state.bisections,
        0,
        |_, cut| {
            let [first, last, middle] =
                [cut.columns.start, cut.columns.end - 1, cut.middle].map(Cell::index);
            let [at_first, at_last] = cut.nearest.map(Cell::Triangle);
            TableRow::new([first, last, at_first, at_last, middle])
        },
    );
    Annotations {
        caption: caption_of_interval(state, nearest[0].flatten()),
        tables: vec![active_edges, edge_table, active_polygons, bisections],
        ..Annotations::default()
    }
}

fn caption_of_interval(state: &IntervalState, nearest: Option<u32>) -> String {
    let Some(row) = state.row else {
        return format!(
            "ET holds {}, each under its first row. Two are the background's, BG.",
            counted(state.edge_table.len(), "edge")
        );
    };
    let verdict = match (state.bisections.first(), nearest) {
        (Some(cut), _) => {
            let [left, right] = cut.nearest.map(Cell::Triangle);
            format!(
                "{left} is nearest at the left and {right} at the right, which takes {}",
                counted(state.bisections.len(), "bisection")
            )
        }
        (None, Some(triangle)) => format!("{triangle} is nearest at both ends, and fills it"),
        (None, None) => "only the background is there".into(),
    };
    format!(
        "Row {row}, columns {} to {}: {verdict}.",
        state.interval.start,
        state.interval.end - 1
    )
}

fn mark_row(row: usize, edges: &[EdgeEntry], overlay: &mut Overlay) {
    let width = overlay.grid.size.x as i32;
    overlay.tint(
        IVec2::new(0, row as i32),
        IVec2::new(width, row as i32 + 1),
        Color::WHITE,
    );
    let triangles: BTreeSet<u32> = edges.iter().filter_map(|edge| edge.triangle).collect();
    if triangles.len() <= MOST_OUTLINES {
        for triangle in triangles {
            overlay.triangle(triangle, OUTLINE_COLOR);
        }
    }
    for edge in edges.iter().filter(|edge| edge.triangle.is_some()) {
        overlay.tick(edge.x, row, EDGE_COLOR);
    }
}

pub fn mark_scanline(state: &ScanlineState, overlay: &mut Overlay) -> Vec<(Color, &'static str)> {
    if let Some(row) = state.row {
        mark_row(row, state.active.as_flattened(), overlay);
    }
    vec![
        (Color::WHITE, "the row and its triangles"),
        (EDGE_COLOR, "active edges"),
    ]
}

pub fn mark_interval(state: &IntervalState, overlay: &mut Overlay) -> Vec<(Color, &'static str)> {
    if let Some(row) = state.row {
        mark_row(row, &state.active_edges, overlay);
        let low = IVec2::new(state.interval.start as i32, row as i32);
        overlay.frame(
            low,
            IVec2::new(state.interval.end as i32, low.y + 1),
            FOCUS_COLOR,
        );
        for cut in &state.bisections {
            overlay.tick(cut.middle as f64 - 0.5, row, BISECTION_COLOR);
        }
    }
    vec![
        (Color::WHITE, "the row and its triangles"),
        (EDGE_COLOR, "active edges"),
        (FOCUS_COLOR, "the interval"),
        (BISECTION_COLOR, "bisections"),
    ]
}
