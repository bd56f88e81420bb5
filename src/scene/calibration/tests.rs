use glam::{DQuat, DVec3, dvec2, dvec3, uvec2};

use super::*;
use crate::mesh::shapes;
use crate::scene::View;
use crate::testing::properties::{check, point};
use crate::{Camera, CameraSettings, Projection, Scene, Up};

const SIZE: UVec2 = uvec2(640, 480);

fn pixel_of(camera: &Camera, scene: &Scene, size: UVec2, point: DVec3) -> DVec2 {
    let view = View::new(camera, scene.bounds(), size).unwrap();
    view.pixel_of(view.clip_from_world() * point.extend(1.0))
}

#[test]
fn a_point_lands_where_the_two_matrices_put_it() {
    let scene = Scene::from(shapes::cube());
    let intrinsics = Intrinsics::new(dvec2(500.0, 430.0), dvec2(290.5, 261.25)).unwrap();
    check(
        64,
        (point(3.0), point(9.0), point(1.0)),
        |(axis, shift, offset)| {
            // The second camera looks straight down, where the up axis does not determine the roll.
            let down = DQuat::from_rotation_z(axis.x)
                * DQuat::from_rotation_x(-std::f64::consts::FRAC_PI_2);
            for (rotation, up) in [(DQuat::from_scaled_axis(axis), Up::Z), (down, Up::Y)] {
                let matrix = DMat4::from_rotation_translation(rotation, shift);
                let settings = CameraSettings {
                    intrinsics: Some(intrinsics),
                    extrinsics: Some(
                        Extrinsics::from_rows(&matrix.transpose().to_cols_array_2d()).unwrap(),
                    ),
                    up,
                    ..CameraSettings::default()
                };
                let camera = settings.camera(&scene, SIZE);
                let in_camera = offset + 3.0 * DVec3::Z;
                let expected =
                    dvec2(500.0, 430.0) * in_camera.truncate() / in_camera.z + dvec2(290.5, 261.25);
                let in_world = matrix.inverse().transform_point3(in_camera);
                assert!(pixel_of(&camera, &scene, SIZE, in_world).abs_diff_eq(expected, 1e-8));
                assert!(
                    pixel_of(&camera, &scene, 3 * SIZE, in_world).abs_diff_eq(3.0 * expected, 1e-8)
                );
                assert!(camera.extrinsics().0.abs_diff_eq(matrix, 1e-12));
                assert_eq!(camera.intrinsics(SIZE), intrinsics);
            }
        },
    );
}

#[test]
fn any_camera_gives_the_matrices_that_it_draws_with() {
    let scene = Scene::from(shapes::cube());
    let corner = dvec3(0.5, 0.25, -0.5);
    for projection in [Projection::Perspective(50.0), Projection::Parallel(2.0)] {
        let camera = Camera {
            projection,
            turn: 40.0,
            roll: 25.0,
            ..Camera::new(dvec3(1.0, 2.0, 5.0), DVec3::X)
        };
        let in_camera = camera.extrinsics().0.transform_point3(corner);
        let distance = if projection == Projection::Parallel(2.0) {
            1.0
        } else {
            in_camera.z
        };
        let Intrinsics { focal, centre, .. } = camera.intrinsics(SIZE);
        let expected = focal * in_camera.truncate() / distance + centre;
        assert!(pixel_of(&camera, &scene, SIZE, corner).abs_diff_eq(expected, 1e-9));
    }
}

#[test]
fn intrinsics_alone_frame_the_model_inside_the_picture() {
    let scene = Scene::from(shapes::cube());
    for viewpoint in [None, Some(crate::Viewpoint::Iso)] {
        let settings = CameraSettings {
            intrinsics: Some(Intrinsics::new(dvec2(900.0, 400.0), dvec2(200.0, 300.0)).unwrap()),
            viewpoint,
            ..CameraSettings::default()
        };
        let camera = settings.camera(&scene, SIZE);
        for corner in scene.bounds().corners() {
            let pixel = pixel_of(&camera, &scene, SIZE, corner);
            assert!(
                pixel.min_element() > 0.0 && pixel.cmplt(SIZE.as_dvec2()).all(),
                "{pixel}"
            );
        }
    }
}

#[test]
fn the_error_for_a_non_rigid_matrix_names_the_cause() {
    let rigid = [
        [0.707, -0.707, 0.0, 1.0],
        [0.707, 0.707, 0.0, 2.0],
        [0.0, 0.0, 1.0, 3.0],
        [0.0, 0.0, 0.0, 1.0],
    ];
    assert!(Extrinsics::from_rows(&rigid).is_ok() && Extrinsics::from_rows(&rigid[..3]).is_ok());
    for (row, numbers, cause) in [
        (2, [0.0, 0.0, 2.0, 3.0], "it scales"),
        (2, [0.6, 0.0, 0.8, 3.0], "it shears"),
        (2, [0.0, 0.0, -1.0, 3.0], "it mirrors"),
        (2, [0.0, 0.0, 1.0, f64::NAN], "not finite"),
        (3, [1.0, 2.0, 3.0, 1.0], "row by row"),
    ] {
        let mut rows = rigid;
        rows[row] = numbers;
        let message = Extrinsics::from_rows(&rows).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

/// Where pycolmap 4.2.1 puts the point (0.5, -0.3, 1), with the values of [`lens_to_test`].
const COLMAPS_PIXELS: [(&str, [f64; 2]); 17] = [
    ("SIMPLE_PINHOLE", [570.0, 90.0]),
    ("PINHOLE", [570.0, 105.0]),
    ("SIMPLE_RADIAL", [553.0, 100.2]),
    ("RADIAL", [554.445, 99.333]),
    ("OPENCV", [553.155, 114.3717]),
    ("OPENCV_FISHEYE", [534.609963, 124.110620]),
    ("FULL_OPENCV", [551.730675, 115.140836]),
    ("FOV", [567.397365, 106.405423]),
    ("SIMPLE_RADIAL_FISHEYE", [533.719146, 111.768512]),
    ("RADIAL_FISHEYE", [534.597998, 111.241201]),
    ("THIN_PRISM_FISHEYE", [533.059606, 125.499589]),
    ("RAD_TAN_THIN_PRISM_FISHEYE", [532.856183, 125.564879]),
    ("SIMPLE_DIVISION", [554.981203, 99.011278]),
    ("DIVISION", [554.981203, 113.110150]),
    ("SIMPLE_FISHEYE", [546.333863, 104.199682]),
    ("FISHEYE", [546.333863, 117.779714]),
    ("EUCM", [546.591618, 117.640526]),
];

fn lens_to_test(model: &lens_model::LensModel) -> Intrinsics {
    let mut coefficients = [
        -0.2, 0.05, 0.003, -0.002, 0.01, 0.02, -0.004, 0.005, 0.001, -0.003, 0.002, -0.001,
    ];
    if matches!(model.name, "FOV" | "EUCM") {
        coefficients[..2].copy_from_slice(&[0.6, 1.1]);
    }
    let focal = &[500.0, 450.0][..model.focal_lengths];
    let values = [focal, &[320.0, 240.0], &coefficients[..model.coefficients]].concat();
    Lens::new(model.name, &values)
        .unwrap()
        .intrinsics()
        .unwrap()
}

#[test]
fn every_lens_model_projects_as_colmap_does_and_finds_the_ray_again() {
    let slopes = dvec2(0.5, -0.3);
    for model in &lens_model::COLMAP_MODELS {
        let (_, expected) = COLMAPS_PIXELS
            .into_iter()
            .find(|(name, _)| *name == model.name)
            .unwrap();
        let optics = Optics::new(lens_to_test(model));
        let place = optics.place_of(slopes).unwrap();
        assert!(
            place.abs_diff_eq(expected.into(), 1e-6),
            "{}: {place}",
            model.name
        );
        let ray = optics.rays_to([place].into_iter()).next().unwrap().unwrap();
        assert!(ray.abs_diff_eq(slopes, 1e-7), "{}: {ray}", model.name);
    }
}

#[test]
fn a_lens_that_folds_over_has_rays_only_inside_the_fold() {
    // r (1 - r²/3) is greatest at r = 1, where it is 2/3.
    let lens = Lens::new("SIMPLE_RADIAL", &[300.0, 320.0, 240.0, -1.0 / 3.0]).unwrap();
    let intrinsics = lens.intrinsics().unwrap();
    let optics = Optics::new(intrinsics);
    let places = (0..320).map(|x| dvec2(320.5 + f64::from(x), 240.0));
    for (x, ray) in optics.rays_to(places).enumerate() {
        assert_eq!(ray.is_some(), x < 200, "{x}");
        assert!(ray.is_none_or(|ray| (0.0..1.0).contains(&ray.x)), "{x}");
    }
    assert_eq!(optics.place_of(dvec2(1.1, 0.0)), None);
    assert!(intrinsics.warnings(SIZE)[0].contains("folds over"));
    let narrow = Intrinsics::new(dvec2(700.0, 700.0), dvec2(320.0, 240.0)).unwrap();
    assert!(
        narrow
            .with_lens(intrinsics.lens())
            .warnings(SIZE)
            .is_empty()
    );
}

#[test]
fn a_lens_is_refused_with_the_values_that_it_takes() {
    for (model, values, cause) in [
        (
            "OPENCV",
            &[1.0; 5][..],
            "OPENCV takes 8 values, or 4 without",
        ),
        ("BROWN", &[], "there is no lens model"),
        ("RADIAL", &[0.1, f64::NAN], "not finite"),
        (
            "RADIAL",
            &[-5.0, 1.0, 1.0, 0.0, 0.0],
            "the focal lengths are -5",
        ),
    ] {
        let error = Lens::new(model, values).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
