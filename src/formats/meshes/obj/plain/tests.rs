//! Tests of the OBJ fast path, with tobj as the oracle.

use std::fmt::Write;
use std::path::Path;

use proptest::array::uniform3;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;
use crate::Progress;
use crate::formats::meshes::obj::{split_into_chunks, through_tobj};
use crate::testing::properties::check;

/// Asserts that the fast path either reads `file` as tobj does, or gives up. Returns whether it read the file.
fn assert_agrees_with_tobj(file: &str, chunk_bytes: usize) -> bool {
    let text = Text::new(Path::new("a.obj"), file.into()).unwrap();
    let chunks = split_into_chunks(&text.bytes, chunk_bytes);
    let Some(mut lists) = Lists::read(
        Source::Memory(file.as_bytes()),
        chunk_bytes,
        &Progress::default(),
    ) else {
        return false;
    };
    let other_lines = lists.take_other_lines(&text.path);
    let Some(ours) = lists.into_contents(&other_lines) else {
        return false;
    };
    let tobjs = through_tobj::read(&text, &chunks, &Progress::default()).unwrap();
    let [ours, tobjs] = [ours, tobjs].map(|mut contents| {
        contents.mesh.merge_equal_vertices();
        let as_in_the_file = (
            contents.mesh.file_positions(),
            contents.mesh.file_polygons(),
        );
        let Mesh {
            origin,
            positions,
            normals,
            uvs,
            colors,
            triangles,
            ..
        } = contents.mesh;
        let warnings: Vec<String> = contents.metadata.warnings.lines().collect();
        let metadata = (
            as_in_the_file,
            contents.labels,
            contents.points,
            contents.metadata.libraries,
            warnings,
        );
        (origin, positions, normals, uvs, colors, triangles, metadata)
    });
    assert_eq!(ours, tobjs, "{file}");
    true
}

#[derive(Clone, Debug)]
struct Style {
    has_uvs: bool,
    has_normals: bool,
    has_colors: bool,
    is_relative: bool,
    offset: f64,
    decimals: usize,
    gap: &'static str,
    line_end: &'static str,
}

fn style() -> impl Strategy<Value = Style> {
    let layout = (
        select(&[" ", "  ", "\t"][..]),
        select(&["\n", "\r\n", " \n\n"][..]),
    );
    let numbers = (select(&[0.0, 4.5e6][..]), 0..20usize);
    (any::<[bool; 4]>(), numbers, layout).prop_map(
        |([has_uvs, has_normals, has_colors, is_relative], (offset, decimals), (gap, line_end))| {
            Style {
                has_uvs,
                has_normals,
                has_colors,
                is_relative,
                offset,
                decimals,
                gap,
                line_end,
            }
        },
    )
}

/// A group of an OBJ file: new vertices, and then faces that may use any vertex so far.
type Group = (Vec<[i8; 3]>, Vec<Vec<[Index; 3]>>);

fn groups() -> impl Strategy<Value = Vec<Group>> {
    let faces = vec(vec(uniform3(any::<Index>()), 3..7), 1..8);
    vec((vec(uniform3(-9..9i8), 1..8), faces), 1..5)
}

fn written(groups: &[Group], style: &Style) -> String {
    let mut file = String::from("# test\nmtllib a.mtl\n");
    let mut count = 0;
    for (group, (vertices, faces)) in groups.iter().enumerate() {
        for vertex in vertices {
            let [x, y, z] = vertex.map(|steps| f64::from(steps) / 7.0);
            write!(
                file,
                "v {:.*} {y:e} {z:+}",
                style.decimals,
                x + style.offset
            )
            .unwrap();
            if style.has_colors {
                write!(file, " {} 0.5 1 1", x.abs()).unwrap();
            }
            if style.has_uvs {
                write!(file, "\nvt {y} {z} 0").unwrap();
            }
            if style.has_normals {
                write!(file, "\nvn {z} {x} {y}").unwrap();
            }
            file += "\n";
        }
        count += vertices.len() as i64;
        writeln!(file, "g part\nl 1 1\nusemtl m{group}").unwrap();
        for face in faces {
            file += "f";
            for corner in face {
                let first = if style.is_relative { -count } else { 1 };
                let [v, t, n] = corner.map(|index| first + index.index(count as usize) as i64);
                file += &match (style.has_uvs, style.has_normals) {
                    (false, false) => format!(" {v}"),
                    (true, false) => format!(" {v}/{t}"),
                    (false, true) => format!(" {v}//{n}"),
                    (true, true) => format!(" {v}/{t}/{n}"),
                };
            }
            file += "\n";
        }
    }
    file.replace(' ', style.gap).replace('\n', style.line_end)
}

#[test]
fn plain_files_of_every_style_are_read_as_tobj_reads_them() {
    check(
        300,
        (groups(), style(), 1..400usize),
        |(groups, style, chunk_bytes)| {
            assert!(assert_agrees_with_tobj(
                &written(&groups, &style),
                chunk_bytes
            ));
        },
    );
}

#[test]
fn a_damaged_file_falls_back_or_is_read_as_tobj_reads_it() {
    let words = [
        "",
        " ",
        "\n",
        "/",
        "-",
        "0",
        "99",
        "4294967297",
        "e",
        "#",
        "nan",
        "1e39",
        "v ",
        "f ",
        "\n#MRGB ff102030\n",
    ];
    let mut read = 0;
    let mut given_up = 0;
    check(
        3000,
        (
            groups(),
            style(),
            any::<Index>(),
            0..3usize,
            select(words.to_vec()),
        ),
        |(groups, style, place, length, word)| {
            let mut file = written(&groups, &style);
            let start = place.index(file.len());
            file.replace_range(start..file.len().min(start + length), word);
            if assert_agrees_with_tobj(&file, 100) {
                read += 1;
            } else {
                given_up += 1;
            }
        },
    );
    assert!(read > 300 && given_up > 300, "{read} {given_up}");
}

#[test]
fn decimals_near_an_f32_midpoint_are_not_rounded_twice() {
    // 1 + 2^-24 lies halfway between two `f32`s, and both of these long numbers round to it as an `f64`.
    let file =
        "v 1.000000059604644775390626 0 0\nv 0 1.000000059604644775390624 0\nv 0 0 0\nf 1 2 3\n";
    assert!(assert_agrees_with_tobj(file, 100));
}

#[test]
fn indices_of_any_length_are_read() {
    for length in 1..=9 {
        let digits = &"987654321"[..length];
        let line = format!("f {digits} {digits}/{digits} 0{digits}\n");
        let text = Text::new(Path::new("a.obj"), line.into()).unwrap();
        let mut chunk = lines::PlainChunk::default();
        chunk.read(&text.bytes).unwrap();
        assert_eq!(chunk.indices[0], [digits.parse::<u32>().unwrap(); 3]);
    }
}

#[test]
fn decimals_are_read_as_the_standard_library_reads_them() {
    check(
        20_000,
        (any::<bool>(), any::<u64>(), 1..10usize, 0..18usize),
        |(is_negative, noise, whole, decimals)| {
            let digits = format!("{noise:020}{noise}")
                .chars()
                .rev()
                .collect::<String>()
                .repeat(2);
            let sign = if is_negative { "-" } else { "" };
            let word = format!(
                "{sign}{}.{}",
                &digits[..whole],
                &digits[whole..][..decimals]
            );
            let line = format!("{word}{:20}", "");
            let read = cursor::Cursor(line.as_bytes()).parse_f64().unwrap();
            assert_eq!(read as f32, word.parse::<f32>().unwrap());
            let exact: f64 = word.parse().unwrap();
            assert!((exact.next_down()..=exact.next_up()).contains(&read));
        },
    );
}

#[test]
fn a_large_file_is_the_same_mesh_however_it_is_saved() {
    let mut plain = String::from("mtllib none.mtl\n");
    for index in 0..30_000 {
        let _ = write!(
            plain,
            "g part{}\nv {index} 0 0.5\nv {index} 1 0.25\nv {index} 0 1\nf -3 -2 -1\n",
            index / 7000
        );
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.obj");
    let utf16: Vec<u8> = plain.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        plain.clone().into_bytes(),
        plain.replace('\n', "\r\n").into_bytes(),
        plain.replace('\n', "\r").into_bytes(),
        plain.replace("f -3 ", "f -3 \\\n").into_bytes(),
        format!("\u{FEFF}{plain}").into_bytes(),
        format!("{plain}\0\0\0").into_bytes(),
        utf16,
    ] {
        std::fs::write(&path, bytes).unwrap();
        let scene = crate::Scene::load(&path).unwrap();
        assert_eq!(scene.triangle_count(), 30_000);
        assert_eq!(scene.object_names().count(), 5);
        assert_eq!(
            scene.world_corners(29_999)[1].to_array(),
            [29_999.0, 1.0, 0.25]
        );
        assert!(
            scene.sources() == [path.clone()] && scene.warnings().len() == 1,
            "{:?}",
            scene.warnings()
        );
    }
}
