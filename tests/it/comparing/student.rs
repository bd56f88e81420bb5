//! A student's z-buffer in C++, with one mistake after another.

use crate::support::{Folder, number};

/// The view that `zbuffer.cpp` draws.
pub const RENDER: &str = "rastrum render scene.txt --eye 0,0,3 --target 0,0,0";

/// Each mistake's macro, the file that shows it, and words of its explanation. A reversed depth test has none.
pub const MISTAKES: [(&str, &str, Option<&str>); 5] = [
    ("BOTTOM_ROW_FIRST", "out.ppm", Some("is upside down")),
    ("BLUE_FIRST", "out.ppm", Some("has red and blue swapped")),
    (
        "PIXEL_CORNERS",
        "out.pfm",
        Some("is off by half a pixel, up and to the right"),
    ),
    (
        "DISTANCE_FOR_Z",
        "out.pfm",
        Some("the distance from the eye in place of z"),
    ),
    ("REVERSED_TEST", "out.pfm", None),
];

/// A folder in which the program has run without a mistake.
pub fn folder() -> Folder {
    let folder = Folder::new().with_tricky_inputs();
    folder.write(
        "scene.txt",
        "background 0 0 0\nmesh model.obj\ncolor 1 0.5 0.2\nend\n",
    );
    folder.run("rastrum tessellate sample:pawn.obj --level 1 -o pawn.stl");
    folder.python(
        "pawn = trimesh.load('pawn.stl')
pawn.apply_transform(trimesh.transformations.euler_matrix(0.4, 0.2, 0.6))
pawn.export('model.obj', include_normals=False)",
    );
    rebuild(&folder, "NONE");
    folder
}

pub fn rebuild(folder: &Folder, mistake: &str) {
    folder.run(&format!(
        "g++ -std=c++17 -O1 -D{mistake} zbuffer.cpp -o zbuffer && ./zbuffer model.obj"
    ));
}

#[test]
fn the_right_program_agrees_and_each_mistake_is_caught() {
    let folder = folder();
    for file in ["out.ppm", "out.pfm"] {
        let figures = folder.json(&format!("{RENDER} --reference {file}"));
        assert!(
            number(&figures, "agreement") > 0.995 && figures["explanation"].is_null(),
            "{figures}"
        );
    }
    for (mistake, file, words) in MISTAKES {
        rebuild(&folder, mistake);
        let figures = folder.json(&format!("{RENDER} --reference {file}"));
        assert!(number(&figures, "agreement") < 0.9, "{mistake}: {figures}");
        match words {
            Some(words) => assert!(
                figures["explanation"].to_string().contains(words),
                "{mistake}: {figures}"
            ),
            None => assert!(figures["explanation"].is_null(), "{figures}"),
        }
    }
}
