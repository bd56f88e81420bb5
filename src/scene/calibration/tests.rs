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
        let Intrinsics { focal, centre } = camera.intrinsics(SIZE);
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
