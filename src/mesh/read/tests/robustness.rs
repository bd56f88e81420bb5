//! Damaged copies of small files must give a sound scene, or an error that names a file.

use super::*;
use crate::base::random::Random;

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

fn mutated(original: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..=random.below(3) {
        let start = random.below(bytes.len() + 1);
        let end = (start + random.below(8)).min(bytes.len());
        let replacement = match random.below(8) {
            0 => return bytes[..start].to_vec(),
            1 => Vec::new(),
            2 => bytes[start..end].repeat(3),
            3 | 4 => (start..end).map(|_| random.bits() as u8).collect(),
            _ => WORDS[random.below(WORDS.len())].into(),
        };
        bytes.splice(start..end, replacement);
    }
    bytes
}

#[test]
fn no_reader_panics_on_mutated_files() {
    let folder = TempDir::new().unwrap();
    let obj = "mtllib a.mtl\nv 0 0 0 1 0 0\nv 3 0 0\nv 1 1 0\nv 0 3 0\nvt 0 0\nvn 0 0 1\nusemtl m\nf 2/1/1 3/1/1 -1/1/1 1/1/1\nf 1 2 3\n";
    crate::mesh::shapes::cube()
        .save(folder.path().join("b.stl"))
        .unwrap();
    // Each file, and the one that is opened to reach it.
    let samples: [(&str, Vec<u8>, &str); 11] = [
        ("a.png", png(Color::WHITE), "a.obj"),
        ("a.mtl", "newmtl m\nKd 1 0.5 0\nmap_Kd -s 1 1 a.png\nbump a.png\n".into(), "a.obj"),
        ("a.obj", obj.into(), "a.obj"),
        ("a.txt", "background 0 0 0\ncamera 1 1 1 0 0 0\nmesh a.obj\ncolor 1 1 1\nrotate 9 1 0 0\nscale 2\nend\n".into(), "a.txt"),
        ("a.off", OFF.into(), "a.off"),
        ("a.ply", PLY.into(), "a.ply"),
        ("b.ply", others::binary_ply("big"), "b.ply"),
        ("a.stl", STL.into(), "a.stl"),
        ("b.stl", fs::read(folder.path().join("b.stl")).unwrap(), "b.stl"),
        ("a.gltf", gltf::document().to_string().into(), "a.gltf"),
        ("a.glb", gltf::glb(), "a.glb"),
    ];
    let restore = |(name, bytes, _): &(&str, Vec<u8>, &str)| {
        fs::write(folder.path().join(name), bytes).unwrap();
    };
    for sample in &samples {
        restore(sample);
    }
    let mut random = Random(9);
    for sample @ (name, original, opened) in &samples {
        let mut accepted = 0;
        for _ in 0..1500 {
            fs::write(folder.path().join(name), mutated(original, &mut random)).unwrap();
            match Scene::load(folder.path().join(opened)) {
                Ok(scene) => {
                    assert!(
                        scene.bounds().size().is_finite()
                            && !scene
                                .shaded_meshes(crate::mesh::shaded::Tangents::MikkTSpace)
                                .is_empty()
                    );
                    assert!(
                        (0..scene.triangle_count())
                            .all(|triangle| !scene.color_at(triangle, Vec3::X).is_nan())
                    );
                    accepted += 1;
                }
                Err(error) => assert!(matches!(error, Error::File { .. }), "{error}"),
            }
        }
        assert!(accepted > 10, "{name}");
        restore(sample);
    }
}
