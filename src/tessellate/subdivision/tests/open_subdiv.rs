//! Real cages against OpenSubdiv itself.

use std::process::Command;

use super::*;

#[test]
#[ignore = "needs ../shared"]
fn real_cages_have_open_subdivs_faces_vertices_and_texture_coordinates() {
    let folder = tempfile::tempdir().unwrap();
    let [program, output] = ["yardstick", "theirs.obj"].map(|name| folder.path().join(name));
    let source = shared("tools/opensubdiv_yardstick.cpp");
    assert!(
        Command::new("c++")
            .arg(source)
            .args(["-losdCPU", "-o"])
            .arg(&program)
            .status()
            .unwrap()
            .success()
    );

    let mut cases = vec![
        (shared("models/suzanne.obj"), "catmull-clark"),
        (shared("models/spot.obj"), "catmull-clark"),
        (shared("models/spot.obj"), "loop"),
    ];
    for entry in std::fs::read_dir(shared("models/cages"))
        .unwrap()
        .map(Result::unwrap)
    {
        let is_for_loop = entry.file_name().to_string_lossy().starts_with("loop");
        cases.push((
            entry.path(),
            if is_for_loop { "loop" } else { "catmull-clark" },
        ));
    }
    assert_eq!(cases.len(), 12);
    for (path, surface) in cases {
        assert!(
            Command::new(&program)
                .arg(&path)
                .args([surface, "3"])
                .arg(&output)
                .output()
                .unwrap()
                .status
                .success()
        );
        let cage = Mesh::load(&path).unwrap();
        let diagonal = cage.bounds.size().length() as f32;
        let ours = on_cpu(cage, rounds(surface.parse().unwrap(), 3));
        let [position, uv, _] = largest_differences(&ours, &Mesh::load(&output).unwrap());
        println!(
            "{}: {:.1e} of the diagonal, and {uv:.1e}",
            path.display(),
            position / diagonal
        );
        assert!(
            position < 1e-5 * diagonal && uv < 1e-5,
            "{}: {position}, {uv}",
            path.display()
        );
    }
}
