//! Shows the triangle that the report's voxelizer has drawn last: its camera, and its pixels over the cells' borders.

use std::sync::Arc;

use glam::UVec2;

use super::inspectors::{self, CELL_BORDER_COLOR, COVERAGES};
use crate::base::choice::Choice;
use crate::mesh::area_normal;
use crate::tools::annotations::{Annotations, Cell, Inset, Steps, Table, TableRow};
use crate::voxel::probe::{Coverage, Probe, Subject};
use crate::voxel::{AXIS_COLORS, Axis, Method, Settings};
use crate::{Color, Picture, Result};

pub const TRIANGLE_COLOR: Color = Color::rgb(255, 225, 70);
const INSET_SIZE: UVec2 = UVec2::new(640, 480);
const INSET_COLOR: Color = Color::rgb(8, 8, 12);

/// `filled` is the number of cells so far.
pub fn annotations(
    probe: &Probe,
    subject: &Subject,
    steps: Steps,
    filled: u64,
) -> Result<Annotations> {
    let mut picture = Picture::new(INSET_SIZE, INSET_COLOR)?;
    let mut caption =
        "The grid is empty. Each triangle will be drawn by one of three cameras.".to_owned();
    let mut cameras = Vec::new();
    let mut pixels = Vec::new();
    if let Some(triangle) = steps.done.checked_sub(1) {
        let mut found = probe.triangle_pixels(subject, triangle)?;
        found
            .pixels
            .retain_mut(|(_, coverage)| apply_settings(subject.settings, coverage));
        if found.pixels.is_empty() {
            found.corners = None;
            caption = format!("Triangle {triangle} gets no pixel. {filled} cells are filled.");
        } else {
            caption = format!(
                "Triangle {triangle} is drawn along {}, and each of its pixels fills a cell. {filled} cells are filled.",
                found.camera.name()
            );
        }
        let normal = area_normal(subject.scene.world_corners(triangle)).normalize_or_zero();
        for &axis in Axis::ALL {
            let facing = Cell::Real(normal[axis as usize].abs());
            let row = TableRow::new([Cell::Text(axis.name()), facing])
                .colored(AXIS_COLORS[axis as usize]);
            cameras.push(row.current_if(axis == found.camera && found.corners.is_some()));
        }
        for (coverage, color, _) in COVERAGES {
            let count = found
                .pixels
                .iter()
                .filter(|(_, own)| *own == coverage)
                .count();
            pixels.push(
                TableRow::new([Cell::Text(name_of(coverage)), Cell::index(count)]).colored(color),
            );
        }
        picture = inspectors::triangle(&found, triangle, picture).picture;
    }

    let copy = |_, row: &TableRow| row.clone();
    let inset = Inset {
        title: "The triangle's pixels, as its camera sees them".into(),
        picture: Arc::new(picture),
        abreast: 1,
    };
    Ok(Annotations {
        steps: Some(steps),
        caption,
        color_bar: None,
        insets: vec![inset],
        tables: vec![
            Table::new(
                "cameras",
                "Cameras",
                &["along", "facing"],
                &cameras,
                0,
                copy,
            ),
            Table::new("pixels", "Pixels", &["kind", "count"], &pixels, 0, copy),
        ],
    })
}

pub fn legend() -> [(Color, String); 2] {
    [
        (TRIANGLE_COLOR, "the triangle".into()),
        (CELL_BORDER_COLOR, "the cells' borders".into()),
    ]
}

/// The probe finds the pixels of the final method. This changes one to what it is with these settings, and returns
/// whether it exists with them.
fn apply_settings(settings: &Settings, coverage: &mut Coverage) -> bool {
    if *coverage == Coverage::Discarded && !settings.discard {
        *coverage = Coverage::Conservative;
    }
    *coverage == Coverage::Ordinary || settings.method == Method::Conservative
}

fn name_of(coverage: Coverage) -> &'static str {
    match coverage {
        Coverage::Ordinary => "ordinary",
        Coverage::Conservative => "conservative",
        Coverage::Discarded => "discarded",
    }
}
