//! Tests of the scene file reader.

use super::*;

fn scene(text: impl AsRef<[u8]>) -> Result<Scene> {
    load_all(&[
        ("assets/scene.txt", text.as_ref()),
        ("assets/my mesh.obj", OBJ.as_bytes()),
    ])
}

#[test]
fn transforms_multiply_on_the_right_and_meshes_are_shared() {
    let text = "background 0.2 0.4 0.6 1.0\n\
        mesh ../assets/my mesh.obj\nrotate 90 0 0 2\ntranslate 1 0 0\nscale 2 1 1\nend\n\
        mesh my mesh.obj\ncolor 0 1 0 1\nend";
    let scene = scene(text).unwrap();
    assert!(scene.world_corners(0)[1].abs_diff_eq(DVec3::new(0.0, 5.0, 0.0), 1e-12));
    assert_eq!(scene.meshes.len(), 1);
    assert_eq!(scene.triangle_count(), 4);
    assert_eq!(scene.background(), Some(Color::rgb(51, 102, 153)));
    assert_eq!(
        [0, 2].map(|triangle| scene.color_at(triangle, Vec3::X)),
        [Vec3::X, Vec3::Y]
    );
}

#[test]
fn scene_files_tolerate_case_quotes_comments_and_encodings() {
    let text = "\u{FEFF}# mine\r\nCAMERA 1 2 3  0 0 0  60\r\n\r\n  \
        Mesh \"..\\Assets\\My Mesh.OBJ\" # quoted\r\n\tColour 0 0 1 // blue\r\nSCALE 2\r\n";
    for bytes in [
        text.as_bytes().to_vec(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ] {
        let scene = scene(bytes).unwrap();
        assert_eq!(scene.bounds().high, DVec3::new(4.0, 3.0, 0.0));
        assert_eq!(scene.color_at(0, Vec3::X), Vec3::Z);
        let camera = scene.camera().unwrap();
        assert_eq!(camera.eye, DVec3::new(1.0, 2.0, 3.0));
        assert_eq!(camera.projection, crate::Projection::Perspective(60.0));
    }
}

#[test]
fn errors_name_their_line_and_the_nearest_keyword() {
    for (line, message) in [
        (
            "tranlsate 1 2 3",
            "scene.txt:2: 'tranlsate' is no keyword; did you mean 'translate'?",
        ),
        (
            "rotate 90 0 1",
            "scene.txt:2: 'rotate' takes degrees and an axis x y z, but has 3 numbers",
        ),
        (
            "rotate 90 0 0 0",
            "scene.txt:2: the axis of 'rotate' has no length",
        ),
        (
            "color 255 0 0",
            "scene.txt:2: the numbers of 'color' run from 0 to 1",
        ),
        ("scale 1,5", "scene.txt:2: '1,5' has a comma"),
        (
            "scale 1e30\nscale 1e30",
            "scene.txt:1: the transform takes the mesh out of the range of numbers",
        ),
        (
            "end\nscale 2",
            "scene.txt:3: 'scale' belongs between a 'mesh' and its 'end'",
        ),
        (
            "mesh absent.obj",
            "scene.txt:2: cannot find the mesh 'absent.obj'",
        ),
        ("mesh scene.txt", "scene.txt:2: 'scene.txt' is not a mesh"),
    ] {
        let error = scene(format!("mesh my mesh.obj\n{line}\n"))
            .unwrap_err()
            .to_string();
        assert!(error.contains(message), "{error}");
    }
}
