//! Makes every file in `media/`: `cargo run --example make_media [FOLDER]`.

use std::error::Error;
use std::f32::consts::{PI, TAU};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use rastrum::glam::{Quat, UVec2, Vec2, Vec3, vec2, vec3};
use rastrum::{Color, Picture};

type Outcome = Result<(), Box<dyn Error>>;

const CREDIT: &str = "# Made by examples/make_media.rs\n";

fn main() -> Outcome {
    let folder = std::env::args_os()
        .nth(1)
        .map_or_else(|| "media".into(), PathBuf::from);
    fs::create_dir_all(&folder)?;
    knot(&folder)?;
    rope_textures(&folder)?;
    nozzle(&folder)?;
    pawn(&folder)?;
    scenes(&folder)
}

/// Smooth, textured and normal-mapped, and it hides parts of itself: a rope tied in a trefoil.
fn knot(folder: &Path) -> Outcome {
    const ALONG: u32 = 144;
    const AROUND: u32 = 20;
    const REPEATS: f32 = 9.0;
    let spine = |t: f32| {
        0.235
            * vec3(
                t.sin() + 2.0 * (2.0 * t).sin(),
                t.cos() - 2.0 * (2.0 * t).cos(),
                -1.15 * (3.0 * t).sin(),
            )
    };
    let mut obj = format!("{CREDIT}mtllib knot.mtl\nusemtl rope\n");
    for index in 0..ALONG * AROUND {
        let t = TAU * (index / AROUND) as f32 / ALONG as f32;
        let turn = TAU * (index % AROUND) as f32 / AROUND as f32;
        let forward = (spine(t + 0.01) - spine(t - 0.01)).normalize();
        let side = forward.cross(Vec3::Z).normalize();
        let normal = side * turn.cos() + forward.cross(side) * turn.sin();
        let point = spine(t) + 0.15 * normal;
        writeln!(
            obj,
            "v {:.4} {:.4} {:.4}\nvn {:.3} {:.3} {:.3}",
            point.x, point.y, point.z, normal.x, normal.y, normal.z
        )?;
    }
    // The texture's seams need a ring and a column more than the positions do.
    for index in 0..(ALONG + 1) * (AROUND + 1) {
        writeln!(
            obj,
            "vt {} {}",
            REPEATS * (index / (AROUND + 1)) as f32 / ALONG as f32,
            (index % (AROUND + 1)) as f32 / AROUND as f32
        )?;
    }
    for (ring, step) in (0..ALONG * AROUND).map(|index| (index / AROUND, index % AROUND)) {
        obj.push('f');
        for (ring, step) in [
            (ring, step),
            (ring, step + 1),
            (ring + 1, step + 1),
            (ring + 1, step),
        ] {
            let vertex = ring % ALONG * AROUND + step % AROUND + 1;
            let uv = ring * (AROUND + 1) + step + 1;
            write!(obj, " {vertex}/{uv}/{vertex}")?;
        }
        obj.push('\n');
    }
    fs::write(folder.join("knot.obj"), obj)?;
    Ok(fs::write(
        folder.join("knot.mtl"),
        format!("{CREDIT}newmtl rope\nKd 1 1 1\nmap_Kd knot_color.png\nnorm knot_normal.png\n"),
    )?)
}

/// Six strands that wind around the rope, each twisted from finer yarns.
fn rope_textures(folder: &Path) -> Outcome {
    const SIDE: u32 = 192;
    const STRANDS: [Vec3; 3] = [
        vec3(0.98, 0.5, 0.28),
        vec3(0.99, 0.89, 0.7),
        vec3(0.2, 0.68, 0.7),
    ];
    let strand_at = |uv: Vec2| 6.0 * (uv.y + 0.5 * uv.x) + 6.0;
    let bulge = |uv: Vec2| (PI * strand_at(uv)).sin().abs().powf(0.7);
    let height =
        |uv: Vec2| bulge(uv) * (0.016 + 0.0014 * (TAU * (14.0 * uv.x - 10.0 * uv.y)).sin());
    let paint = |name: &str, color: &dyn Fn(Vec2) -> Vec3| -> Outcome {
        let mut picture = Picture::new(UVec2::splat(SIDE), Color::BLACK)?;
        for (index, pixel) in (0..).zip(picture.pixels_mut()) {
            let uv = vec2(
                (index % SIDE) as f32 + 0.5,
                (SIDE - index / SIDE) as f32 - 0.5,
            ) / SIDE as f32;
            *pixel = (color(uv).extend(1.0) * 255.0)
                .round()
                .as_u8vec4()
                .to_array();
        }
        Ok(picture.save(folder.join(name))?)
    };
    paint("knot_color.png", &|uv| {
        STRANDS[strand_at(uv) as usize % 3] * (0.7 + 0.3 * bulge(uv))
    })?;
    paint("knot_normal.png", &|uv| {
        let slope = |axis: Vec2| {
            (height(uv + axis / SIDE as f32) - height(uv - axis / SIDE as f32)) * SIDE as f32 / 2.0
        };
        0.5 + 0.5 * vec3(-slope(Vec2::X), -slope(Vec2::Y), 1.0).normalize()
    })
}

/// Turns a profile of (radius, height, roundness) about the y axis. A roundness of 0 makes its ring a
/// hexagon, and a radius of 0 closes the surface. Returns the vertices, and the faces of each band.
fn lathe(
    profile: &[[f32; 3]],
    around: usize,
    pose: Quat,
) -> Result<(String, Vec<String>), std::fmt::Error> {
    let mut vertices = String::new();
    let mut rings = Vec::new();
    let mut count = 0;
    for &[radius, height, roundness] in profile {
        let steps = if radius == 0.0 { 1 } else { around };
        for angle in (0..steps).map(|step| TAU * step as f32 / around as f32) {
            let hexagon = (PI / 6.0).cos() / (angle % (PI / 3.0) - PI / 6.0).cos();
            let reach = radius * (hexagon + (1.0 - hexagon) * roundness);
            let point = pose * vec3(reach * angle.sin(), height, reach * angle.cos());
            writeln!(vertices, "v {:.5} {:.5} {:.5}", point.x, point.y, point.z)?;
        }
        rings.push(
            (0..=around)
                .map(|step| count + step % steps + 1)
                .collect::<Vec<_>>(),
        );
        count += steps;
    }
    let band = |pair: &[Vec<usize>]| {
        let face = |step: usize| {
            let mut ring = vec![
                pair[0][step],
                pair[0][step + 1],
                pair[1][step + 1],
                pair[1][step],
            ];
            ring.dedup();
            format!(
                "f {}\n",
                ring.iter()
                    .map(usize::to_string)
                    .collect::<Vec<_>>()
                    .join(" ")
            )
        };
        (0..around).map(face).collect()
    };
    Ok((vertices, rings.windows(2).map(band).collect()))
}

/// Open at both ends, with creases and two materials.
fn nozzle(folder: &Path) -> Outcome {
    let mut profile = vec![
        [0.2, -0.8, 1.0],
        [0.2, -0.62, 1.0],
        [0.42, -0.62, 0.0],
        [0.42, -0.36, 0.0],
        [0.27, -0.36, 1.0],
    ];
    profile.extend(
        [[0.27, -0.26], [0.33, -0.26], [0.33, -0.18], [0.17, -0.18]]
            .map(|[radius, height]| [radius, height, 1.0]),
    );
    let steel = profile.len() - 1;
    profile.extend(
        (1..=14)
            .map(|step| step as f32 / 14.0)
            .map(|t| [0.17 + 0.36 * t.powf(2.6), -0.18 + 0.88 * t, 1.0]),
    );
    let (vertices, bands) = lathe(
        &profile,
        48,
        Quat::from_rotation_z(-0.9) * Quat::from_rotation_x(0.42) * Quat::from_rotation_y(0.2),
    )?;
    let faces = format!(
        "usemtl steel\n{}usemtl brass\n{}",
        bands[..steel].concat(),
        bands[steel..].concat()
    );
    fs::write(
        folder.join("nozzle.obj"),
        format!("{CREDIT}mtllib nozzle.mtl\n{vertices}{faces}"),
    )?;
    Ok(fs::write(
        folder.join("nozzle.mtl"),
        format!("{CREDIT}newmtl steel\nKd 0.72 0.78 0.86\n\nnewmtl brass\nKd 0.95 0.75 0.35\n"),
    )?)
}

/// Closed and coarse, for the tessellator to round off. Its foot and collar have creases.
fn pawn(folder: &Path) -> Outcome {
    let body = [
        [0.0, -0.8],
        [0.5, -0.8],
        [0.5, -0.66],
        [0.3, -0.56],
        [0.18, -0.3],
        [0.14, 0.12],
        [0.32, 0.12],
        [0.32, 0.2],
        [0.13, 0.22],
    ];
    let head = [[0.27, 0.38], [0.28, 0.58], [0.17, 0.75], [0.0, 0.8]];
    let profile: Vec<_> = body
        .into_iter()
        .chain(head)
        .map(|[radius, height]| [radius, height, 1.0])
        .collect();
    let (vertices, bands) = lathe(&profile, 8, Quat::IDENTITY)?;
    Ok(fs::write(
        folder.join("pawn.obj"),
        format!("{CREDIT}{vertices}{}", bands.concat()),
    )?)
}

fn scenes(folder: &Path) -> Outcome {
    const COLORS: [&str; 5] = [
        "0.98 0.55 0.3",
        "0.3 0.75 0.78",
        "0.99 0.85 0.45",
        "0.72 0.55 0.92",
        "0.55 0.82 0.45",
    ];
    let mut piercing =
        format!("{CREDIT}# Three pawns through one another.\ncamera 1.1 1.4 3.1  0 0.25 0\n");
    for (color, turn) in COLORS.iter().zip(["0 0 0 1", "70 0 0.3 1", "-65 1 0 0.6"]) {
        writeln!(
            piercing,
            "\nmesh pawn.obj\ncolor {color}\nrotate {turn}\ntranslate 0 0.3 0\nend"
        )?;
    }
    fs::write(folder.join("piercing.txt"), piercing)?;

    let mut crowd =
        format!("{CREDIT}# Rows of knots, most of them hidden.\ncamera 3.2 2.2 7.6  0 0 0.5\n");
    for index in 0..96 {
        let place = vec3(
            (index % 6) as f32 - 2.5,
            (index / 6 % 4) as f32 - 1.5,
            (index / 24) as f32 - 1.5,
        ) * 1.25;
        writeln!(
            crowd,
            "\nmesh knot.obj\ncolor {}\ntranslate {} {} {}\nrotate {} 1 2 3\nend",
            COLORS[index * 7 % 5],
            place.x,
            place.y,
            place.z,
            index * 47 % 360
        )?;
    }
    Ok(fs::write(folder.join("crowd.txt"), crowd)?)
}
