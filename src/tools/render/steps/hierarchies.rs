//! The tables and the marks of the two hierarchical z-buffers.

use std::sync::Arc;

use glam::{IVec2, UVec2};

use super::overlay::{FOCUS_COLOR, Overlay};
use crate::raster::watch::{
    DepthPyramid, HzbState, NodeVisit, OctreeState, PyramidTest, TestedCell, Visit,
};
use crate::raster::{Fate, depth_color};
use crate::scene::View;
use crate::tools::annotations::{Annotations, Cell, Inset, Table, TableRow};
use crate::tools::render::inspectors::{
    EDGE_COLOR, OPEN_CELL_COLOR, depth_bar, fate_color, fate_in_words,
};
use crate::{Color, Picture, Result};

const HIDING_COLOR: Color = Color::rgb(255, 150, 60);
const DECIDING_COLOR: Color = FOCUS_COLOR;
const LAST_FRAME_COLOR: Color = EDGE_COLOR;
/// The boxes of more leaves than this would hide the picture.
const MOST_BOXES: usize = 32;
/// The longer side of a level's inset, in pixels, unless the picture is very large.
const LEVEL_SIDE: u32 = 160;

pub fn of_hzb(state: &HzbState, view: &View) -> Result<Annotations> {
    let last = state.triangles.len().saturating_sub(1);
    let culled = state
        .triangles
        .iter()
        .filter(|(_, fate)| *fate != Fate::Drawn)
        .count();
    let triangles = Table::new(
        "triangles",
        format!("Triangles, {culled} culled"),
        &["step", "triangle", "fate"],
        &state.triangles,
        last,
        |index, &(triangle, fate)| {
            TableRow::new([
                Cell::index(index + 1),
                Cell::Triangle(Some(triangle)),
                Cell::Text(fate_in_words(Some(fate))),
            ])
            .colored(fate_color(Some(fate)))
            .current_if(index == last)
        },
    );
    let caption = match (state.triangles.last(), &state.test) {
        (None, _) => "The pyramid is empty, so it hides nothing.".into(),
        (Some(&(triangle, fate)), None) => format!(
            "Triangle {triangle} needs no test: it is {}.",
            fate_in_words(Some(fate))
        ),
        (Some(&(triangle, fate)), Some(test)) => format!(
            "Triangle {triangle} {}, so it is {}.",
            reason(test),
            fate_in_words(Some(fate))
        ),
    };
    with_pyramid(
        caption,
        vec![triangles],
        &state.pyramid,
        state.test.as_ref(),
        view,
    )
}

pub fn of_octree(state: &OctreeState, view: &View) -> Result<Annotations> {
    let last = state.visits.len().saturating_sub(1);
    let node_cells = |node: &NodeVisit| [node.instance, node.node, node.triangles].map(Cell::index);
    let visits = Table::new(
        "visits",
        "Nodes, in the order of their visits",
        &["mesh", "node", "triangles", "verdict"],
        &state.visits,
        last,
        |index, node| {
            TableRow::new(
                [
                    &node_cells(node)[..],
                    &[Cell::Text(visit_in_words(node.visit))],
                ]
                .concat(),
            )
            .colored(visit_color(node.visit))
            .current_if(index == last)
        },
    );
    let last_frame = Table::new(
        "last_frame",
        "Leaves that the last frame saw",
        &["mesh", "node", "triangles"],
        &state.last_frame,
        last,
        |index, leaf| {
            TableRow::new(node_cells(leaf))
                .past_if(index < last)
                .current_if(index + 1 == state.visits.len())
        },
    );
    let caption = match state.visits.last() {
        None => "The leaves that the last frame saw are drawn first, to fill the pyramid.".into(),
        Some(node) => caption_of_visit(node, state.test.as_ref()),
    };
    let mut annotations = with_pyramid(
        caption,
        vec![visits],
        &state.pyramid,
        state.test.as_ref(),
        view,
    )?;
    // The visits get a column to themselves.
    annotations.tables.push(last_frame);
    annotations.tables.swap(0, 1);
    Ok(annotations)
}

fn caption_of_visit(node: &NodeVisit, test: Option<&PyramidTest>) -> String {
    let name = format!("Node {}", node.node);
    let Some(test) = test else {
        return match node.visit {
            Visit::DrawnAhead => {
                format!("{name} showed in the last frame, so its triangles are drawn ahead.")
            }
            visit => format!("{name} needs no test: it is {}.", visit_in_words(visit)),
        };
    };
    let outcome = match node.visit {
        Visit::Culled(_) => "it is skipped with all that it holds",
        Visit::Opened => "its children are queued",
        Visit::Drawn | Visit::DrawnAhead => "its triangles are tested one by one",
        Visit::AlreadyDrawn => "it may show, but it was drawn ahead",
    };
    format!("{name} {}, so {outcome}.", reason(test))
}

/// The two depths that settled a test, in words that follow the name of what was tested.
fn reason(test: &PyramidTest) -> String {
    let nearest = Cell::Depth(test.nearest);
    let Some(&TestedCell { cell, farthest, .. }) = test.deciding_cell() else {
        return "covers no cell".into();
    };
    let depth = Cell::Depth(farthest);
    if test.is_hidden {
        format!("starts at depth {nearest}. The cells over it end at {depth} or nearer")
    } else if farthest.is_infinite() {
        format!(
            "starts at depth {nearest}, and pixel {},{} under it is empty",
            cell.x, cell.y
        )
    } else {
        format!(
            "starts at depth {nearest}, and pixel {},{} under it has {depth}",
            cell.x, cell.y
        )
    }
}

fn visit_in_words(visit: Visit) -> &'static str {
    match visit {
        Visit::DrawnAhead => "drawn ahead",
        Visit::Culled(fate) => fate_in_words(Some(fate)),
        Visit::Opened => "opened",
        Visit::Drawn => "drawn",
        Visit::AlreadyDrawn => "already drawn",
    }
}

fn visit_color(visit: Visit) -> Color {
    match visit {
        Visit::DrawnAhead | Visit::AlreadyDrawn => LAST_FRAME_COLOR,
        Visit::Culled(fate) => fate_color(Some(fate)),
        Visit::Opened => Color::WHITE,
        Visit::Drawn => fate_color(Some(Fate::Drawn)),
    }
}

/// Adds what both algorithms show: the cells of the last test, and every level of the pyramid.
fn with_pyramid(
    caption: String,
    mut tables: Vec<Table>,
    pyramid: &DepthPyramid,
    test: Option<&PyramidTest>,
    view: &View,
) -> Result<Annotations> {
    let cells = test.map_or(&[][..], |test| &test.cells);
    let deciding = test.and_then(PyramidTest::deciding_cell);
    let is_deciding = |cell: &TestedCell| Some(cell) == deciding;
    tables.push(Table::new(
        "tested_cells",
        "Cells tested",
        &["level", "x", "y", "farthest", "nearest", "hides"],
        cells,
        cells.iter().position(is_deciding).unwrap_or(0),
        |_, tested| {
            let [x, y] = tested
                .cell
                .to_array()
                .map(|index| Cell::Whole(index.into()));
            let nearest = test.map_or(f64::INFINITY, |test| test.nearest);
            let hides = Cell::Text(if tested.hides { "yes" } else { "no" });
            TableRow::new([
                Cell::index(tested.level),
                x,
                y,
                Cell::Depth(tested.farthest),
                Cell::Depth(nearest),
                hides,
            ])
            .current_if(is_deciding(tested))
        },
    ));

    let mut insets = Vec::new();
    for level in 0..pyramid.sizes().len() {
        insets.push(Inset {
            title: format!("Level {level}"),
            picture: Arc::new(level_picture(pyramid, level, test, view)?),
            abreast: 4,
        });
    }
    Ok(Annotations {
        steps: None,
        caption,
        color_bar: Some(depth_bar(view)),
        insets,
        tables,
    })
}

/// Paints one level over the whole picture's area, with a border around each cell of it that was tested.
fn level_picture(
    pyramid: &DepthPyramid,
    level: usize,
    test: Option<&PyramidTest>,
    view: &View,
) -> Result<Picture> {
    let pixels = pyramid.sizes()[0].as_dvec2();
    let scale = f64::from(LEVEL_SIDE.max(view.size.y / 6)) / pixels.max_element();
    let size = (pixels * scale).as_uvec2().max(UVec2::ONE);
    let step = pixels / size.as_dvec2();
    let mut picture = Picture::new(size, OPEN_CELL_COLOR)?;
    for (index, color) in (0..).zip(picture.pixels_mut()) {
        let place = UVec2::new(index % size.x, index / size.x).as_dvec2() + 0.5;
        let farthest = pyramid.farthest(level, (place * step).as_ivec2() >> level as i32);
        if farthest.is_finite() {
            *color = depth_color(view, farthest / view.unit).0;
        }
    }
    let Some(test) = test else {
        return Ok(picture);
    };
    for cell in test.cells.iter().filter(|cell| cell.level == level) {
        let [low, high] =
            pixels_of(cell).map(|corner| (corner.as_dvec2().min(pixels) / step).round().as_ivec2());
        let color = if Some(cell) == test.deciding_cell() {
            DECIDING_COLOR
        } else if cell.hides {
            HIDING_COLOR
        } else {
            Color::WHITE
        };
        picture.frame_rect(low, (high - low).max(IVec2::splat(3)), 1, color);
    }
    Ok(picture)
}

/// A cell's first pixel, and the one past its last.
fn pixels_of(tested: &TestedCell) -> [IVec2; 2] {
    [tested.cell, tested.cell + 1].map(|corner| corner << tested.level as i32)
}

fn mark_test(test: Option<&PyramidTest>, overlay: &mut Overlay) {
    let Some(test) = test else {
        return;
    };
    for cell in test.cells.iter().filter(|cell| cell.hides) {
        let [low, high] = pixels_of(cell);
        overlay.border(low, high, HIDING_COLOR);
    }
    let [low, high] = test.pixels;
    overlay.frame(low, high, Color::WHITE);
    if let Some(cell) = test.deciding_cell() {
        let [low, high] = pixels_of(cell);
        overlay.frame(low, high, DECIDING_COLOR);
    }
}

fn legend(footprint: &'static str) -> Vec<(Color, &'static str)> {
    vec![
        (Color::WHITE, footprint),
        (HIDING_COLOR, "cells that hide it"),
        (DECIDING_COLOR, "the cell that decides"),
        (OPEN_CELL_COLOR, "cells that are not full"),
    ]
}

pub fn mark_hzb(state: &HzbState, overlay: &mut Overlay) -> Vec<(Color, &'static str)> {
    mark_test(state.test.as_ref(), overlay);
    if let Some(&(triangle, fate)) = state.triangles.last() {
        overlay.triangle(triangle, fate_color(Some(fate)));
    }
    legend("the triangle's box")
}

pub fn mark_octree(state: &OctreeState, overlay: &mut Overlay) -> Vec<(Color, &'static str)> {
    if state.last_frame.len() <= MOST_BOXES {
        let Color([red, green, blue, _]) = LAST_FRAME_COLOR;
        for leaf in state.last_frame.iter().skip(state.visits.len()) {
            overlay.node(leaf, Color([red, green, blue, 110]));
        }
    }
    mark_test(state.test.as_ref(), overlay);
    if let Some(node) = state.visits.last() {
        overlay.node(node, visit_color(node.visit));
    }
    let mut legend = legend("the node's footprint");
    legend.push((LAST_FRAME_COLOR, "seen in the last frame"));
    legend
}
