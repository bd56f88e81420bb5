//! GLB and 3MF that we write, read again.

use std::path::Path;

use glam::{DAffine3, uvec2};

use super::*;
use crate::Camera;
use crate::raster::{Frame, Renderer, Settings, Shading};

/// The scene after it has been through a file, and the writer's warnings.
fn through(scene: &Scene, name: &str) -> (Scene, Vec<String>) {
    let folder = TempDir::new().unwrap();
    let warnings = scene.save(folder.path().join(name)).unwrap();
    let again = Scene::load(folder.path().join(name)).unwrap();
    assert!(again.warnings().is_empty(), "{:?}", again.warnings());
    (again, warnings)
}

#[track_caller]
fn assert_same_picture(scenes: [&Scene; 2], shading: Shading, name: &str) {
    let size = uvec2(120, 120);
    let camera = Camera::framing(scenes[0].bounds(), size).orbited(20.0);
    let [before, after] = scenes.map(|scene| {
        let mut frame = Frame::new(size, 1).unwrap();
        let settings = Settings {
            shading,
            ..Settings::default()
        };
        Renderer::new(scene)
            .unwrap()
            .draw(&settings, &camera, Color::BLACK, &mut frame)
            .unwrap();
        frame.picture().clone()
    });
    let pairs = before.pixels().iter().zip(after.pixels());
    let differing = pairs
        .filter(|(a, b)| (0..3).any(|channel| a[channel].abs_diff(b[channel]) > 2))
        .count();
    assert!(differing <= 10, "{name}: {differing} pixels in {shading:?}");
}

#[test]
fn our_samples_come_back_with_the_same_picture_and_objects() {
    let files = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files");
    let mut paths: Vec<std::path::PathBuf> =
        ["knot.obj", "nozzle.obj", "piercing.txt", "dozen.obj"]
            .map(|name| format!("sample:{name}").into())
            .to_vec();
    paths.push(files.join("parts.dae"));
    for path in paths {
        let scene = Scene::load(&path).unwrap();
        let name = path.display().to_string();
        let (glb, warnings) = through(&scene, "a.glb");
        assert!(warnings.is_empty(), "{warnings:?}");
        assert_same_picture([&scene, &glb], Shading::Smooth, &name);
        assert_same_picture([&scene, &glb], Shading::Pbr, &name);
        let (three_mf, _) = through(&scene, "a.3mf");
        assert_same_picture([&scene, &three_mf], Shading::Unlit, &name);
        for again in [glb, three_mf] {
            assert!(again.object_names().eq(scene.object_names()), "{name}");
            assert_eq!(again.info().is_closed(), scene.info().is_closed(), "{name}");
        }
    }
    let (_, warnings) = through(&Scene::load("sample:knot.obj").unwrap(), "a.3mf");
    assert_eq!(warnings, [".3mf cannot hold a normal map"]);
}

#[test]
fn names_stay_text_and_map_coordinates_keep_their_detail() {
    let name = r#"<a href="x">&amp; 'b' \ ü"#;
    let mut mesh = crate::mesh::shapes::cube();
    mesh.objects.begin(0, name.into());
    let far = DAffine3::from_translation(DVec3::new(500_000.123, 4_500_000.456, 0.0));
    let scene = crate::testing::placed(mesh, &[far]);
    for file in ["a.glb", "a.3mf"] {
        let (again, warnings) = through(&scene, file);
        assert!(
            warnings.is_empty() && again.object_names().eq([name]),
            "{file}"
        );
        assert!(
            again.bounds().low.abs_diff_eq(scene.bounds().low, 1e-6),
            "{file}"
        );
    }
}
