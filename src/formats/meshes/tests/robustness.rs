//! Mutation fuzzing: damaged copies of small files must give a valid scene, or an error that names a file.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;
use crate::mesh::shaded::Tangents;
use crate::mesh::shapes;
use crate::testing::properties::check_with_seed;

const WORDS: [&str; 16] = [
    "0",
    "-1",
    "4294967295",
    "99999999999999999999",
    "1e38",
    "nan",
    "\n",
    " ",
    "/",
    "\\\n",
    "#",
    "\0",
    "[",
    "\"",
    "-0",
    "3",
];

const LONGEST_EDIT: usize = 7;

/// What happens to a few bytes of a file.
#[derive(Clone, Debug)]
enum Damage {
    Deleted,
    Tripled,
    /// The file is truncated where the edit starts.
    CutOff,
    Word(&'static str),
    Noise([u8; LONGEST_EDIT]),
}

#[derive(Debug)]
struct FileEdit {
    start: Index,
    length: usize,
    damage: Damage,
}

fn file_edit() -> impl Strategy<Value = FileEdit> {
    let damage = prop_oneof![
        1 => Just(Damage::Deleted),
        1 => Just(Damage::Tripled),
        1 => Just(Damage::CutOff),
        3 => select(&WORDS).prop_map(Damage::Word),
        2 => any::<[u8; LONGEST_EDIT]>().prop_map(Damage::Noise),
    ];
    let parts = (any::<Index>(), 0..=LONGEST_EDIT, damage);
    parts.prop_map(|(start, length, damage)| FileEdit {
        start,
        length,
        damage,
    })
}

fn mutated(original: &[u8], edits: &[FileEdit]) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for edit in edits {
        let start = edit.start.index(bytes.len() + 1);
        let end = (start + edit.length).min(bytes.len());
        let replacement = match edit.damage {
            Damage::Deleted => Vec::new(),
            Damage::Tripled => bytes[start..end].repeat(3),
            Damage::CutOff => return bytes[..start].to_vec(),
            Damage::Word(word) => word.into(),
            Damage::Noise(noise) => noise[..end - start].to_vec(),
        };
        bytes.splice(start..end, replacement);
    }
    bytes
}

fn binary_stl_cube() -> Vec<u8> {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("cube.stl");
    shapes::cube().save(&path).unwrap();
    fs::read(path).unwrap()
}

/// Each file's name and bytes, and the file that is opened to reach it.
fn samples() -> [(&'static str, Vec<u8>, &'static str); 15] {
    let mtl = "newmtl m\nKd 1 0.5 0\nmap_Kd -s 1 1 a.png\nbump a.png\n";
    let obj = "mtllib a.mtl\nv 0 0 0 1 0 0\nv 3 0 0\nv 1 1 0\nv 0 3 0\nvt 0 0\nvn 0 0 1\n\
        usemtl m\nf 2/1/1 3/1/1 -1/1/1 1/1/1\nf 1 2 3\n";
    let scene = "background 0 0 0\ncamera 1 1 1 0 0 0\n\
        mesh a.obj\ncolor 1 1 1\nrotate 9 1 0 0\nscale 2\nend\n";
    let (draco, draco_data) = gltf_packed::draco();
    [
        ("a.png", png(Color::WHITE), "a.obj"),
        ("a.mtl", mtl.into(), "a.obj"),
        ("a.obj", obj.into(), "a.obj"),
        ("a.txt", scene.into(), "a.txt"),
        ("a.off", OFF.into(), "a.off"),
        ("a.ply", PLY.into(), "a.ply"),
        ("b.ply", others::binary_ply("big"), "b.ply"),
        ("a.stl", STL.into(), "a.stl"),
        ("b.stl", binary_stl_cube(), "b.stl"),
        ("a.gltf", gltf::document().to_string().into(), "a.gltf"),
        ("a.glb", gltf::glb(), "a.glb"),
        ("draco.gltf", draco.to_string().into(), "draco.gltf"),
        ("a.bin", draco_data, "draco.gltf"),
        ("a.dae", collada::PARTS.into(), "a.dae"),
        ("meshopt.glb", gltf_packed::MESHOPT.into(), "meshopt.glb"),
    ]
}

fn assert_sound(scene: &Scene) {
    assert!(scene.bounds().size().is_finite());
    assert!(
        !scene
            .shaded_meshes(Tangents::MikkTSpace, crate::Repair::On)
            .is_empty()
    );
    for triangle in 0..scene.triangle_count() {
        assert!(!scene.color_at(triangle, Vec3::X).is_nan());
    }
}

#[test]
fn no_reader_panics_on_mutated_files() {
    let folder = TempDir::new().unwrap();
    let write = |name: &str, bytes: &[u8]| fs::write(folder.path().join(name), bytes).unwrap();
    let samples = samples();
    for (name, original, _) in &samples {
        write(name, original);
    }
    for (seed, (name, original, opened)) in (0..).zip(&samples) {
        println!("damaging {name}");
        let mut accepted = 0;
        check_with_seed(seed, 1500, vec(file_edit(), 1..=3), |edits| {
            write(name, &mutated(original, &edits));
            match Scene::load(folder.path().join(opened)) {
                Ok(scene) => {
                    assert_sound(&scene);
                    accepted += 1;
                }
                Err(error) => assert!(matches!(error, Error::File { .. }), "{error}"),
            }
        });
        assert!(accepted > 10, "{name}");
        write(name, original);
    }
}
