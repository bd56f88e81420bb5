//! Tests of the COLMAP and NeRF camera readers.

use std::fs;

use glam::{dvec2, uvec2};
use serde_json::json;
use tempfile::TempDir;

use super::*;
use crate::{Color, Lens, Picture};

const LENSES: &str = "# a comment\n7 SIMPLE_RADIAL 640 480 500 320.5 240 0.01\n2 OPENCV 100 50 80 70 50 25 0 0 0 0\n";
/// A COLMAP pose: a quarter turn about z, and then a translation by (1, 2, 3). `ROWS` is the same as a matrix.
const POSE: &str = "1 0 0 1 1 2 3";
const ROWS: [[f64; 4]; 4] = [
    [0.0, -1.0, 0.0, 1.0],
    [1.0, 0.0, 0.0, 2.0],
    [0.0, 0.0, 1.0, 3.0],
    [0.0, 0.0, 0.0, 1.0],
];

fn load(files: &[(&str, &[u8])], size: Option<UVec2>) -> Result<CameraFile> {
    let folder = TempDir::new().unwrap();
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    Picture::new(uvec2(40, 20), Color::WHITE)
        .unwrap()
        .save(folder.path().join("train/r_0.png"))
        .unwrap();
    CameraFile::load(folder.path(), size)
}

fn text_model(lenses: &str, images: &str) -> Result<CameraFile> {
    load(
        &[
            ("cameras.txt", lenses.as_bytes()),
            ("images.txt", images.as_bytes()),
        ],
        None,
    )
}

fn names(file: &CameraFile) -> Vec<&str> {
    file.cameras
        .iter()
        .map(|camera| camera.name.as_str())
        .collect()
}

#[track_caller]
fn assert_posed(camera: &NamedCamera) {
    assert!(
        camera
            .extrinsics
            .0
            .abs_diff_eq(Extrinsics::from_rows(&ROWS).unwrap().0, 1e-12)
    );
}

fn binary_model() -> [Vec<u8>; 2] {
    let reals = |numbers: &[f64]| -> Vec<u8> {
        numbers
            .iter()
            .flat_map(|number| number.to_le_bytes())
            .collect()
    };
    let count = |count: u64| count.to_le_bytes().to_vec();
    let id = |id: u32| id.to_le_bytes().to_vec();
    let lenses = [
        count(1),
        id(7),
        id(1),
        count(640),
        count(480),
        reals(&[500.0, 400.0, 320.0, 240.0]),
    ];
    let pose = reals(&[1.0, 0.0, 0.0, 1.0, 1.0, 2.0, 3.0]);
    let images = [
        count(1),
        id(1),
        pose,
        id(7),
        b"a.jpg\0".to_vec(),
        count(1),
        vec![0; 24],
    ];
    [lenses.concat(), images.concat()]
}

#[test]
fn a_colmap_text_model_is_read_with_or_without_its_point_lines() {
    let images = format!(
        "1 {POSE} 7 c d.JPG\n1.5 2.5 -1 3 4 9\n2 {POSE} 2 b.png\n\n3 {POSE} 2 a.1\n4 {POSE} 2 12"
    );
    let file = text_model(LENSES, &images).unwrap();
    assert_eq!(names(&file), ["12", "a.1", "b", "c d"]);
    let last = &file.cameras[3];
    assert_posed(last);
    assert_eq!(last.size, uvec2(640, 480));
    assert_eq!(
        last.intrinsics.with_lens(None),
        Intrinsics::new(dvec2(500.0, 500.0), dvec2(320.5, 240.0)).unwrap()
    );
    assert_eq!(
        last.intrinsics.lens(),
        Lens::new("SIMPLE_RADIAL", &[0.01]).ok()
    );
    assert!(file.warnings.is_empty() && file.cameras[0].intrinsics.lens().is_none());
}

#[test]
fn a_colmap_binary_model_is_read_rescaled_and_refused_if_truncated() {
    let [lenses, images] = binary_model();
    let file = load(
        &[("cameras.bin", &lenses), ("images.bin", &images)],
        Some(uvec2(320, 120)),
    )
    .unwrap();
    assert_posed(&file.cameras[0]);
    assert_eq!(
        file.cameras[0].intrinsics,
        Intrinsics::new(dvec2(250.0, 100.0), dvec2(160.0, 60.0)).unwrap()
    );
    assert!(names(&file) == ["a"] && file.warnings.is_empty());
    for length in 0..images.len() {
        let error = load(
            &[("cameras.bin", &lenses), ("images.bin", &images[..length])],
            None,
        )
        .unwrap_err();
        assert!(
            error
                .to_string()
                .contains("images.bin: the file is cut off")
        );
    }
}

#[test]
fn colmap_text_errors_name_their_line_and_cause() {
    let image = format!("1 {POSE} 7 a.jpg");
    for (lenses, images, message) in [
        (
            "7 PINHOLE 640 480 500 320 240",
            image.as_str(),
            "cameras.txt:1: PINHOLE has 4 parameters, not 3",
        ),
        (
            "7 EQUIRECTANGULAR 640 480 640 480",
            &image,
            "is no camera model that has a focal length",
        ),
        (
            "7 SIMPLE_PINHOLE 0 480 500 320 240",
            &image,
            "cameras.txt:1: ",
        ),
        (
            LENSES,
            "\n1 1 0 0 0 0 0 0 9 a.jpg",
            "images.txt:2: the image",
        ),
        (
            LENSES,
            "1 0 0 0 0 0 0 0 7 a.jpg",
            "its quaternion is no rotation",
        ),
        (LENSES, "1 1 0 0 0 0,5 0 0 7 a.jpg", "has a comma"),
        (LENSES, "# nothing", "it holds no posed camera"),
    ] {
        let error = text_model(lenses, images).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn camera_names_are_unique_and_cannot_escape_the_output_folder() {
    let paths = [
        "left/1.jpg",
        "right/1.jpg",
        "../../x:y.png",
        "LEFT\\1.png",
        "..",
    ];
    let images = paths.map(|path| format!("1 {POSE} 7 {path}\n\n")).concat();
    assert_eq!(
        names(&text_model(LENSES, &images).unwrap()),
        ["0", "x_y", "LEFT_1", "left_1_3", "right_1"]
    );
}

#[test]
fn nerf_frames_take_their_size_from_the_file_the_caller_or_the_photograph() {
    let world_from_eye = [[0, -1, 0, -2], [-1, 0, 0, 1], [0, 0, -1, -3], [0, 0, 0, 1]];
    let mut transforms = json!({
        "camera_angle_x": std::f64::consts::FRAC_PI_2,
        "frames": [
            {"file_path": "./train/r_0", "transform_matrix": world_from_eye},
            {"file_path": "b.jpg", "transform_matrix": world_from_eye, "w": 80.0, "h": 60,
             "fl_x": 9, "fl_y": 8, "cx": 7, "k1": 0.1, "k2": 0},
        ],
    });
    let read = |transforms: &serde_json::Value, size| {
        load(
            &[("transforms.json", transforms.to_string().as_bytes())],
            size,
        )
    };
    let numbers = |camera: &NamedCamera| {
        let Intrinsics { focal, centre, .. } = camera.intrinsics;
        [focal.x, focal.y, centre.x, centre.y].map(|number| number as f32)
    };
    let file = read(&transforms, None).unwrap();
    assert_eq!(names(&file), ["r_0", "b"]);
    assert_posed(&file.cameras[0]);
    assert_eq!(numbers(&file.cameras[0]), [20.0, 20.0, 20.0, 10.0]);
    assert_eq!(numbers(&file.cameras[1]), [9.0, 8.0, 7.0, 30.0]);
    let mut models = file
        .cameras
        .iter()
        .filter_map(|camera| Some(camera.intrinsics.lens()?.model()));
    assert!(file.warnings.is_empty() && models.next_back() == Some("OPENCV"));

    transforms["frames"][0]["file_path"] = "missing".into();
    assert_eq!(
        numbers(&read(&transforms, Some(uvec2(8, 6))).unwrap().cameras[0]),
        [4.0, 4.0, 4.0, 3.0]
    );
    assert!(
        read(&transforms, None)
            .unwrap_err()
            .to_string()
            .contains("frames[0]: it has no w and h")
    );
    transforms["frames"][1]["transform_matrix"][0][1] = 2.into();
    let error = read(&transforms, Some(uvec2(8, 6)))
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("frames[1]: the matrix is not rigid"),
        "{error}"
    );
}
