//! Voxelize's inspectors, which paint what the report's rasterizer sees: its three projections, and the pixels of one
//! triangle.

use glam::{DVec2, DVec3, IVec2, UVec2, Vec3Swizzles};

use crate::base::choice::Choice;
use crate::voxel::probe::{Coverage, Fragments, Probe, Subject, TrianglePixels};
use crate::voxel::{AXIS_COLORS, Axis, Method};
use crate::{Color, Picture, Result};

const OTHER_CAMERA_COLOR: Color = Color::rgb(120, 120, 128);
const WINDOW_COLOR: Color = Color([128, 128, 128, 40]);
const GRID_COLOR: Color = Color([0, 0, 0, 70]);
pub const CELL_BORDER_COLOR: Color = Color::rgb(90, 220, 255);
/// Cells that are smaller than this in the picture, in pixels, would be all border.
const LEAST_CELL_SIDE: f64 = 4.0;
pub const COVERAGES: [(Coverage, Color, &str); 3] = [
    (
        Coverage::Ordinary,
        Color::rgb(80, 190, 100),
        "ordinary pixels",
    ),
    (
        Coverage::Conservative,
        Color::rgb(230, 80, 70),
        "added by conservative rasterization",
    ),
    (
        Coverage::Discarded,
        Color::rgb(240, 210, 70),
        "discarded, outside the triangle's box",
    ),
];

pub struct Inspection {
    pub picture: Picture,
    pub legend: Vec<(Color, String)>,
}

/// Paints the three axis projections side by side, at one scale. In each, the triangles that are voxelized along that
/// axis have the axis's colour, and the others are grey.
pub fn projections(probe: &Probe, subject: &Subject, mut picture: Picture) -> Result<Inspection> {
    let size = picture.size().as_dvec2();
    let box_size = subject.seen().size();
    // A minimum thickness keeps a flat mesh visible from the side, as a strip.
    let box_size = box_size.max(DVec3::splat(
        0.02 * box_size.max_element().max(f64::MIN_POSITIVE),
    ));
    let faces = [box_size.zy(), box_size.xz(), box_size.xy()];
    let total_width = faces[0].x + faces[1].x + faces[2].x;
    let tallest = faces[0].y.max(faces[1].y);
    let scale = 0.9 * (size.x / total_width).min(size.y / tallest);
    let gap = (size.x - scale * total_width) / 4.0;
    let sizes = faces.map(|face| (face * scale).as_uvec2().max(UVec2::ONE));

    let mut left = gap;
    let projections = probe.projections(subject, sizes)?;
    for (&axis, fragments) in Axis::ALL.iter().zip(&projections) {
        let own_size = sizes[axis as usize];
        let corner = DVec2::new(left, (size.y - f64::from(own_size.y)) / 2.0);
        picture.paste(
            corner.as_uvec2(),
            &projection(fragments, axis, subject, own_size)?,
        );
        left += f64::from(own_size.x) + gap;
    }

    let mut legend = Vec::new();
    for &axis in Axis::ALL {
        legend.push((
            AXIS_COLORS[axis as usize],
            format!("voxelized along {}", axis.name()),
        ));
    }
    legend.push((OTHER_CAMERA_COLOR, "left to another camera".into()));
    Ok(Inspection { picture, legend })
}

fn projection(
    fragments: &Fragments,
    axis: Axis,
    subject: &Subject,
    size: UVec2,
) -> Result<Picture> {
    let mut picture = Picture::new(size, WINDOW_COLOR)?;
    for y in 0..size.y {
        for x in 0..size.x {
            let pixel = UVec2::new(x, y);
            let Some(fragment) = fragments.at(pixel) else {
                continue;
            };
            let camera = match subject.settings.method {
                Method::SingleAxis => subject.settings.axis,
                _ => fragment.best_camera,
            };
            let color = if camera == axis {
                AXIS_COLORS[axis as usize]
            } else {
                OTHER_CAMERA_COLOR
            };
            picture.blend(
                pixel.as_ivec2(),
                Color::from_vec3(color.to_vec4().truncate() * fragment.facing),
            );
        }
    }
    Ok(picture)
}

/// Paints the pixels that one triangle covers in the report's window, magnified, with the cells' borders and the
/// triangle's outline on top.
pub fn triangle(found: &TrianglePixels, index: u32, mut picture: Picture) -> Inspection {
    let Some(corners) = found.corners else {
        let meaning = format!("triangle {index} has no fragment: it is edge-on or out of view");
        return Inspection {
            picture,
            legend: vec![(Color::WHITE, meaning)],
        };
    };
    let mut low = DVec2::MAX;
    let mut high = DVec2::MIN;
    for (pixel, _) in &found.pixels {
        low = low.min(pixel.as_dvec2());
        high = high.max(pixel.as_dvec2() + 1.0);
    }
    let size = picture.size().as_dvec2();
    let scale = 0.9 * (size / (high - low)).min_element();
    let placed = |point: DVec2| size / 2.0 + (point - low.midpoint(high)) * scale;

    let mut legend = vec![(
        Color::WHITE,
        format!("triangle {index}, seen along {}", found.camera.name()),
    )];
    for (coverage, color, meaning) in COVERAGES {
        let mut count = 0;
        for (pixel, _) in found.pixels.iter().filter(|(_, own)| *own == coverage) {
            let corner = placed(pixel.as_dvec2()).as_ivec2();
            let side = placed(pixel.as_dvec2() + 1.0).as_ivec2() - corner;
            picture.fill_rect(corner, side, color);
            if scale >= 5.0 {
                picture.fill_rect(corner, IVec2::new(side.x, 1), GRID_COLOR);
                picture.fill_rect(corner + IVec2::Y, IVec2::new(1, side.y - 1), GRID_COLOR);
            }
            count += 1;
        }
        legend.push((color, format!("{count} {meaning}")));
    }
    paint_cell_borders(
        &mut picture,
        placed(found.cell_corner),
        found.cell_size * scale,
    );
    legend.push((CELL_BORDER_COLOR, "the cells' borders".into()));
    let [a, b, c] = corners.map(placed);
    for side in [[a, b], [b, c], [c, a]] {
        picture.draw_line(side, Color::WHITE);
    }
    Inspection { picture, legend }
}

/// Paints a grid that has a corner at `corner`. That and the `cell_size` are in the picture's pixels.
fn paint_cell_borders(picture: &mut Picture, corner: DVec2, cell_size: DVec2) {
    if cell_size.min_element() < LEAST_CELL_SIDE {
        return;
    }
    let size = picture.size().as_ivec2();
    let first = corner.rem_euclid(cell_size);
    for (axis, across) in [IVec2::X, IVec2::Y].into_iter().enumerate() {
        let line = across + size * (1 - across);
        let mut place = first[axis];
        while place < f64::from(size[axis]) {
            picture.fill_rect(across * place as i32, line, CELL_BORDER_COLOR);
            place += cell_size[axis];
        }
    }
}
