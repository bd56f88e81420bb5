//! Files in gzip and ZIP.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::*;
use crate::formats::containers::archive;

pub fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let parts = Vec::from_iter(
        parts
            .iter()
            .map(|&(name, bytes)| (name.into(), bytes.into())),
    );
    let mut bytes = Vec::new();
    archive::write(&parts, &mut bytes).unwrap();
    bytes
}

pub fn gzipped(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_format_is_read_from_gzip_whatever_its_name_and_its_members() {
    for (name, text) in [
        ("a.obj.gz", OBJ),
        ("a.ply.GZ", PLY),
        ("a.gz", OFF),
        ("a.stl", STL),
    ] {
        assert_rectangle(&load(name, gzipped(text)));
        let (first, second) = text.split_at(50);
        assert_rectangle(&load(name, [gzipped(first), gzipped(second)].concat()));
    }
    let packed = gzipped(OBJ);
    assert_refused(
        &packed[..packed.len() - 12],
        "a.obj.gz: the gzip data is damaged",
    );
}

#[test]
fn a_folder_that_was_gzipped_file_by_file_keeps_its_materials() {
    let obj = format!("mtllib a.mtl\nusemtl m\n{OBJ}");
    let scene = load_all(&[
        ("a.obj.gz", &gzipped(obj)),
        ("a.mtl.gz", &gzipped("newmtl m\nKd 0 1 0\n")),
    ]);
    assert_eq!(scene.unwrap().color_at(0, Vec3::X), Vec3::Y);
}

#[test]
fn zipped_collada_takes_its_pictures_from_the_archive_and_never_from_the_disk() {
    let text = collada::PARTS.replace("file:///C:/art/", "../../");
    let whole = zipped(&[
        ("models/a.dae", text.as_bytes()),
        ("red-blue.png", collada::RED_BLUE),
    ]);
    assert_eq!(
        load_all(&[("a.zae", &whole)]).unwrap().color_at(2, Vec3::X),
        Vec3::X
    );

    let bare = zipped(&[("a.dae", text.as_bytes())]);
    let beside = ["red-blue.png", "x/red-blue.png", "x/y/red-blue.png"]
        .map(|name| (name, collada::RED_BLUE));
    let scene = load_all(&[("x/y/a.zae", &bare), beside[0], beside[1], beside[2]]).unwrap();
    assert!(scene.warnings()[0].contains("the archive has no part"));
    assert_eq!(scene.sources().len(), 1);
}

#[test]
fn a_part_has_to_be_as_long_as_it_declares_and_the_archive_able_to_hold_that() {
    let archive = zipped(&[("3D/3dmodel.model", three_mf::PARTS.as_bytes())]);
    let size_at = memchr::memmem::find(&archive, b"PK\x01\x02").unwrap() + 24;
    for (size, cause) in [
        (100u32, "cannot unpack it"),
        (4_000_000_000, "cannot unpack it: the archive is too small"),
    ] {
        let mut lying = archive.clone();
        lying[size_at..size_at + 4].copy_from_slice(&size.to_le_bytes());
        let error = load_all(&[("a.3mf", &lying)]).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert_refused(
        &archive[..archive.len() / 2],
        "a.3mf: the archive is damaged or cut off",
    );
    assert_refused(zipped(&[("a.txt", b"")]), "a.zip: this is a ZIP archive");
}
