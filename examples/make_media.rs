//! Makes every file in `media/`: `cargo run --example make_media [FOLDER]`.

#[path = "make_media/cage.rs"]
mod cage;

use std::error::Error;
use std::f32::consts::{PI, TAU};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use rastrum::glam::{Quat, UVec2, Vec2, Vec3, vec2, vec3};
use rastrum::{Color, Picture};

type Outcome = Result<(), Box<dyn Error>>;

const CREDIT: &str = "# Made by examples/make_media.rs\n";
const TEXTURE_SIDE: u32 = 192;

fn main() -> Outcome {
    let folder = std::env::args_os()
        .nth(1)
        .map_or_else(|| "media".into(), PathBuf::from);
    fs::create_dir_all(&folder)?;
    knot(&folder)?;
    rope_textures(&folder)?;
    nozzle(&folder)?;
    pawn(&folder)?;
    dozen(&folder)?;
    cage::mug(&folder)?;
    cage::studs(&folder)?;
    scenes(&folder)
}

/// It closes as `t` goes from 0 to 2π.
fn trefoil(t: f32) -> Vec3 {
    let x = t.sin() + 2.0 * (2.0 * t).sin();
    let y = t.cos() - 2.0 * (2.0 * t).cos();
    let z = -1.15 * (3.0 * t).sin();
    0.235 * vec3(x, y, z)
}

/// Smooth, textured and normal-mapped, and it hides parts of itself: a rope tied in a trefoil.
fn knot(folder: &Path) -> Outcome {
    const ALONG: u32 = 144;
    const AROUND: u32 = 20;
    const REPEATS: f32 = 9.0;
    let mut obj = format!("{CREDIT}mtllib knot.mtl\nusemtl rope\n");
    for ring in 0..ALONG {
        let t = TAU * ring as f32 / ALONG as f32;
        let forward = (trefoil(t + 0.01) - trefoil(t - 0.01)).normalize();
        let side = forward.cross(Vec3::Z).normalize();
        for step in 0..AROUND {
            let turn = TAU * step as f32 / AROUND as f32;
            let normal = side * turn.cos() + forward.cross(side) * turn.sin();
            let point = trefoil(t) + 0.15 * normal;
            writeln!(obj, "v {:.4} {:.4} {:.4}", point.x, point.y, point.z)?;
            writeln!(obj, "vn {:.3} {:.3} {:.3}", normal.x, normal.y, normal.z)?;
        }
    }
    // The texture's seams need a ring and a column more than the positions do.
    for ring in 0..=ALONG {
        for step in 0..=AROUND {
            let u = REPEATS * ring as f32 / ALONG as f32;
            let v = step as f32 / AROUND as f32;
            writeln!(obj, "vt {u} {v}")?;
        }
    }
    let corner = |ring: u32, step: u32| {
        let vertex = (ring % ALONG) * AROUND + step % AROUND + 1;
        let uv = ring * (AROUND + 1) + step + 1;
        format!("{vertex}/{uv}/{vertex}")
    };
    for ring in 0..ALONG {
        for step in 0..AROUND {
            let corners = [
                corner(ring, step),
                corner(ring, step + 1),
                corner(ring + 1, step + 1),
                corner(ring + 1, step),
            ];
            writeln!(obj, "f {}", corners.join(" "))?;
        }
    }
    let mtl =
        format!("{CREDIT}newmtl rope\nKd 1 1 1\nmap_Kd knot_color.png\nnorm knot_normal.png\n");
    fs::write(folder.join("knot.obj"), obj)?;
    fs::write(folder.join("knot.mtl"), mtl)?;
    Ok(())
}

/// Six strands that wind around the rope, each twisted from finer yarns.
fn rope_textures(folder: &Path) -> Outcome {
    paint(&folder.join("knot_color.png"), rope_color)?;
    paint(&folder.join("knot_normal.png"), rope_normal)
}

/// It passes a whole number in the groove between two strands.
fn strand_at(uv: Vec2) -> f32 {
    6.0 * (uv.y + 0.5 * uv.x) + 6.0
}

/// From 0 in a groove to 1 on top of a strand.
fn bulge(uv: Vec2) -> f32 {
    (PI * strand_at(uv)).sin().abs().powf(0.7)
}

fn rope_height(uv: Vec2) -> f32 {
    let yarn = (TAU * (14.0 * uv.x - 10.0 * uv.y)).sin();
    bulge(uv) * (0.016 + 0.0014 * yarn)
}

fn rope_color(uv: Vec2) -> Vec3 {
    const STRANDS: [Vec3; 3] = [
        vec3(0.98, 0.5, 0.28),
        vec3(0.99, 0.89, 0.7),
        vec3(0.2, 0.68, 0.7),
    ];
    STRANDS[strand_at(uv) as usize % 3] * (0.7 + 0.3 * bulge(uv))
}

/// As a colour, with each component from 0 to 1.
fn rope_normal(uv: Vec2) -> Vec3 {
    let side = TEXTURE_SIDE as f32;
    let slope = |axis: Vec2| {
        let texel = axis / side;
        (rope_height(uv + texel) - rope_height(uv - texel)) * side / 2.0
    };
    let normal = vec3(-slope(Vec2::X), -slope(Vec2::Y), 1.0).normalize();
    0.5 + 0.5 * normal
}

fn paint(path: &Path, color_at: fn(Vec2) -> Vec3) -> Outcome {
    let mut picture = Picture::new(UVec2::splat(TEXTURE_SIDE), Color::BLACK)?;
    for (index, pixel) in (0..).zip(picture.pixels_mut()) {
        let column = index % TEXTURE_SIDE;
        let row = index / TEXTURE_SIDE;
        // Rows run down the picture, and v runs up.
        let centre = vec2(column as f32 + 0.5, (TEXTURE_SIDE - row) as f32 - 0.5);
        let color = color_at(centre / TEXTURE_SIDE as f32).extend(1.0);
        *pixel = (color * 255.0).round().as_u8vec4().to_array();
    }
    picture.save(path)?;
    Ok(())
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
        for step in 0..steps {
            let angle = TAU * step as f32 / around as f32;
            let hexagon = (PI / 6.0).cos() / (angle % (PI / 3.0) - PI / 6.0).cos();
            let reach = radius * (hexagon + (1.0 - hexagon) * roundness);
            let point = pose * vec3(reach * angle.sin(), height, reach * angle.cos());
            writeln!(vertices, "v {:.5} {:.5} {:.5}", point.x, point.y, point.z)?;
        }
        let ring: Vec<usize> = (0..=around).map(|step| count + step % steps + 1).collect();
        rings.push(ring);
        count += steps;
    }
    let bands = rings
        .array_windows()
        .map(|[lower, upper]| band(lower, upper));
    Ok((vertices, bands.collect()))
}

/// The faces between two rings of vertices, each of which ends with its first vertex again.
fn band(lower: &[usize], upper: &[usize]) -> String {
    let mut faces = String::new();
    for step in 0..lower.len() - 1 {
        let mut corners = vec![lower[step], lower[step + 1], upper[step + 1], upper[step]];
        // Where a ring is one point, the face is a triangle.
        corners.dedup();
        let corners: Vec<String> = corners.iter().map(usize::to_string).collect();
        faces += &format!("f {}\n", corners.join(" "));
    }
    faces
}

/// Open at both ends, with creases and two materials.
fn nozzle(folder: &Path) -> Outcome {
    let mut profile = vec![
        [0.2, -0.8, 1.0],
        [0.2, -0.62, 1.0],
        [0.42, -0.62, 0.0],
        [0.42, -0.36, 0.0],
        [0.27, -0.36, 1.0],
        [0.27, -0.26, 1.0],
        [0.33, -0.26, 1.0],
        [0.33, -0.18, 1.0],
        [0.17, -0.18, 1.0],
    ];
    let steel_bands = profile.len() - 1;
    // The bell.
    for step in 1..=14 {
        let t = step as f32 / 14.0;
        profile.push([0.17 + 0.36 * t.powf(2.6), -0.18 + 0.88 * t, 1.0]);
    }
    let pose =
        Quat::from_rotation_z(-0.9) * Quat::from_rotation_x(0.42) * Quat::from_rotation_y(0.2);
    let (vertices, bands) = lathe(&profile, 48, pose)?;
    let steel = bands[..steel_bands].concat();
    let brass = bands[steel_bands..].concat();
    let obj =
        format!("{CREDIT}mtllib nozzle.mtl\n{vertices}usemtl steel\n{steel}usemtl brass\n{brass}");
    let mtl =
        format!("{CREDIT}newmtl steel\nKd 0.72 0.78 0.86\n\nnewmtl brass\nKd 0.95 0.75 0.35\n");
    fs::write(folder.join("nozzle.obj"), obj)?;
    fs::write(folder.join("nozzle.mtl"), mtl)?;
    Ok(())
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
    let obj = format!("{CREDIT}{vertices}{}", bands.concat());
    fs::write(folder.join("pawn.obj"), obj)?;
    Ok(())
}

/// Twelve triangles, so few that every table of an algorithm can be read. Seen from the front they have a case of each
/// thing that the algorithms deal with.
fn dozen(folder: &Path) -> Outcome {
    // Each line is a colour and three corners.
    const TRIANGLES: [(&str, [[f32; 3]; 3]); 12] = [
        // A wall, whose halves share an edge.
        (
            "0.35 0.55 0.95",
            [[-2.0, -0.5, 0.5], [-0.3, -0.6, 0.5], [-1.9, 1.3, 0.5]],
        ),
        (
            "0.5 0.68 1",
            [[-0.3, -0.6, 0.5], [-0.4, 1.2, 0.5], [-1.9, 1.3, 0.5]],
        ),
        // Three that the wall hides, and that the pyramid can cull.
        (
            "0.95 0.35 0.35",
            [[-1.8, 0.5, -0.6], [-1.3, 0.5, -0.6], [-1.6, 1.0, -0.5]],
        ),
        (
            "0.95 0.5 0.7",
            [[-1.3, 0.3, -0.7], [-0.8, 0.5, -0.7], [-1.0, 1.0, -0.6]],
        ),
        (
            "0.8 0.4 0.5",
            [[-1.7, -0.3, -0.4], [-0.9, -0.2, -0.5], [-1.4, 0.3, -0.4]],
        ),
        // Two that pierce each other.
        (
            "0.98 0.55 0.3",
            [[0.2, -0.1, 0.5], [2.1, 0.3, -0.5], [0.9, 1.4, 0.1]],
        ),
        (
            "0.3 0.75 0.78",
            [[0.1, 0.9, -0.5], [1.7, -0.3, 0.5], [1.9, 1.1, 0.5]],
        ),
        // One that the wall hides in part.
        (
            "0.55 0.82 0.45",
            [[-1.1, -1.3, -0.2], [0.5, -0.7, -0.2], [-0.7, 0.1, -0.2]],
        ),
        // One that is drawn in vain, since the next covers it.
        (
            "0.6 0.6 0.65",
            [[1.0, -1.1, -0.3], [1.6, -1.1, -0.3], [1.3, -0.7, -0.3]],
        ),
        (
            "0.99 0.85 0.45",
            [[0.4, -1.3, 0.3], [2.0, -1.2, 0.3], [1.2, -0.3, 0.3]],
        ),
        // One that is seen from behind, and a sliver.
        (
            "0.72 0.55 0.92",
            [[-2.1, -1.3, 0.0], [-1.8, -0.8, 0.0], [-1.3, -1.2, 0.0]],
        ),
        (
            "0.9 0.9 0.9",
            [[-0.1, -0.3, 0.6], [0.05, 1.35, 0.6], [-0.1, 1.3, 0.6]],
        ),
    ];
    let mut obj = format!("{CREDIT}mtllib dozen.mtl\n");
    let mut mtl = CREDIT.to_owned();
    for (index, (color, corners)) in TRIANGLES.into_iter().enumerate() {
        writeln!(mtl, "newmtl triangle{index}\nKd {color}")?;
        for [x, y, z] in corners {
            writeln!(obj, "v {x} {y} {z}")?;
        }
        writeln!(obj, "usemtl triangle{index}\nf -3 -2 -1")?;
    }
    fs::write(folder.join("dozen.obj"), obj)?;
    fs::write(folder.join("dozen.mtl"), mtl)?;
    Ok(())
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
        let column = (index % 6) as f32;
        let row = (index / 6 % 4) as f32;
        let layer = (index / 24) as f32;
        let place = vec3(column - 2.5, row - 1.5, layer - 1.5) * 1.25;
        writeln!(crowd, "\nmesh knot.obj")?;
        writeln!(crowd, "color {}", COLORS[index * 7 % 5])?;
        writeln!(crowd, "translate {} {} {}", place.x, place.y, place.z)?;
        writeln!(crowd, "rotate {} 1 2 3", index * 47 % 360)?;
        writeln!(crowd, "end")?;
    }
    fs::write(folder.join("crowd.txt"), crowd)?;
    Ok(())
}
