//! A subdivision cage, and a height map for it.

use std::f32::consts::{PI, TAU};
use std::fmt::Write;
use std::fs;
use std::path::Path;

use rastrum::glam::{Vec2, Vec3, vec2, vec3};

use super::{CREDIT, Outcome};

const STEPS: usize = 12;
/// The radius and the height of each ring, from the foot up the outside and then down the inside.
const RINGS: [[f32; 2]; 8] = [
    [0.5, -0.6],
    [0.6, -0.44],
    [0.6, -0.2],
    [0.6, 0.14],
    [0.6, 0.38],
    [0.6, 0.6],
    [0.5, 0.6],
    [0.48, -0.48],
];
const OUTER_RINGS: usize = 6;
/// The rings above which a face gives way to the handle.
const HANDLE_RINGS: [usize; 2] = [1, 3];
/// The outer and the inner point of each section through the handle.
const HANDLE: [[Vec2; 2]; 3] = [
    [vec2(0.98, -0.4), vec2(0.88, -0.24)],
    [vec2(1.2, 0.0), vec2(1.03, 0.0)],
    [vec2(1.08, 0.44), vec2(0.94, 0.26)],
];

fn vertex(ring: usize, step: usize) -> usize {
    ring * STEPS + step % STEPS
}

/// A mug with quads and two larger polygons, extraordinary vertices, a sharp foot, a semi-sharp lip, and texture seams.
pub fn mug(folder: &Path) -> Outcome {
    let mut points = Vec::new();
    for [radius, height] in RINGS {
        for step in 0..STEPS {
            let angle = TAU * (step as f32 - 0.5) / STEPS as f32;
            points.push(vec3(radius * angle.cos(), height, -radius * angle.sin()));
        }
    }
    let mut loops = vec![[vertex(1, 0), vertex(1, 1), vertex(2, 1), vertex(2, 0)]];
    for [outer, inner] in HANDLE {
        loops.push(std::array::from_fn(|corner| points.len() + corner));
        points.extend([
            outer.extend(0.1),
            outer.extend(-0.1),
            inner.extend(-0.1),
            inner.extend(0.1),
        ]);
    }
    loops.push([vertex(4, 0), vertex(4, 1), vertex(3, 1), vertex(3, 0)]);

    let mut obj = format!("{CREDIT}o mug\n");
    for Vec3 { x, y, z } in &points {
        writeln!(obj, "v {x:.4} {y:.4} {z:.4}")?;
    }
    // The outer wall is unrolled into the texture's upper part. All else is projected into the strip below it.
    for Vec3 { x, y, z } in &points {
        writeln!(
            obj,
            "vt {:.4} {:.4}",
            0.4 + 0.4 * x,
            0.125 + 0.1 * z + 0.05 * y
        )?;
    }
    for [_, height] in &RINGS[..OUTER_RINGS] {
        for step in 0..=STEPS {
            writeln!(
                obj,
                "vt {:.4} {:.4}",
                step as f32 / STEPS as f32,
                0.625 + 0.625 * height
            )?;
        }
    }
    let on_wall =
        |ring: usize, step: usize| [vertex(ring, step), points.len() + ring * (STEPS + 1) + step];
    let plain = |vertex: usize| [vertex; 2];

    let mut faces: Vec<Vec<[usize; 2]>> = vec![
        (0..STEPS)
            .rev()
            .map(|step| plain(vertex(0, step)))
            .collect(),
    ];
    for ring in 0..RINGS.len() - 1 {
        for step in usize::from(HANDLE_RINGS.contains(&ring))..STEPS {
            let corners = [
                (ring, step),
                (ring, step + 1),
                (ring + 1, step + 1),
                (ring + 1, step),
            ];
            let is_wall = ring + 1 < OUTER_RINGS;
            faces.push(
                corners
                    .map(|(ring, step)| {
                        if is_wall {
                            on_wall(ring, step)
                        } else {
                            plain(vertex(ring, step))
                        }
                    })
                    .into(),
            );
        }
    }
    faces.push(
        (0..STEPS)
            .map(|step| plain(vertex(RINGS.len() - 1, step)))
            .collect(),
    );
    for [from, to] in loops.array_windows() {
        for [corner, next] in [[0, 1], [1, 2], [2, 3], [3, 0]] {
            faces.push(
                [from[corner], from[next], to[next], to[corner]]
                    .map(plain)
                    .into(),
            );
        }
    }
    for face in faces {
        let corners: Vec<String> = face
            .iter()
            .map(|[vertex, uv]| format!("{}/{}", vertex + 1, uv + 1))
            .collect();
        writeln!(obj, "f {}", corners.join(" "))?;
    }
    for (ring, sharpness) in [(0, 10.0), (5, 1.5), (7, 1.0)] {
        for step in 0..STEPS {
            writeln!(
                obj,
                "t crease 2/1/0 {} {} {sharpness}",
                vertex(ring, step),
                vertex(ring, step + 1)
            )?;
        }
    }
    Ok(fs::write(folder.join("cage.obj"), obj)?)
}

/// Rows of round studs for the mug's outer wall, in 16 bits. Everywhere else the height is a half.
pub fn studs(folder: &Path) -> Outcome {
    const SIZE: [u32; 2] = [384, 192];
    const STUDS: Vec2 = vec2(24.0, 10.0);
    let height_at = |column: u32, row: u32| {
        let place = vec2(column as f32 + 0.5, row as f32 + 0.5)
            / vec2(SIZE[0] as f32, SIZE[1] as f32)
            * STUDS;
        let is_studded = (1.0..6.0).contains(&place.y) && (3.0..STUDS.x - 1.0).contains(&place.x);
        let from_centre = (place.fract() - 0.5).length() / 0.45;
        let bump = if is_studded {
            0.25 + 0.25 * (PI * from_centre.min(1.0)).cos()
        } else {
            0.0
        };
        image::Luma([((0.5 + bump) * f32::from(u16::MAX)).round() as u16])
    };
    Ok(image::ImageBuffer::from_fn(SIZE[0], SIZE[1], height_at)
        .save(folder.join("cage_height.png"))?)
}
