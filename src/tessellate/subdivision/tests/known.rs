//! Limit surfaces whose points are known in closed form.

use std::f32::consts::TAU;

use super::*;

#[test]
fn a_cubes_corners_and_faces_go_to_their_limit_points() {
    for count in 1..=4 {
        let mesh = on_cpu(obj(CUBE), catmull_clark(count));
        let corner = assert_has_vertex(&mesh, Vec3::splat(0.5));
        assert!(mesh.normals[corner].abs_diff_eq(Vec3::ONE.normalize(), 1e-5));
        assert_has_vertex(&mesh, Vec3::Z * 68.0 / 81.0);
        assert_eq!(
            (mesh.file_polygons().len(), unpaired_sides(&mesh)),
            (6 << (2 * count), 0)
        );
    }
}

#[test]
fn an_octahedrons_corners_go_to_their_loop_limit_points() {
    let corners = vec![
        Vec3::X,
        Vec3::Y,
        Vec3::Z,
        Vec3::NEG_X,
        Vec3::NEG_Y,
        Vec3::NEG_Z,
    ];
    let faces = [
        [0, 1, 2],
        [1, 3, 2],
        [3, 4, 2],
        [4, 0, 2],
        [1, 0, 5],
        [3, 1, 5],
        [4, 3, 5],
        [0, 4, 5],
    ];
    for count in 1..=4 {
        let mesh = on_cpu(cage(corners.clone(), &faces), rounds(Surface::Loop, count));
        let top = assert_has_vertex(&mesh, Vec3::Z * 24.0 / 55.0);
        assert!(mesh.normals[top].abs_diff_eq(Vec3::Z, 1e-5));
        assert_eq!(
            (mesh.triangles.len(), unpaired_sides(&mesh)),
            (8 << (2 * count), 0)
        );
    }
}

#[test]
fn a_regular_grid_with_one_raised_point_gives_the_b_splines_basis_function() {
    // The cubic B-spline and its slope, as sums of truncated powers.
    let spline = |x: f32, power: i32| {
        let terms = [1.0, -4.0, 6.0, -4.0, 1.0].into_iter().zip(-2..);
        terms
            .map(|(factor, knot)| factor * (-x.abs() - knot as f32).max(0.0).powi(power))
            .sum::<f32>()
    };
    let height = |x| spline(x, 3) / 6.0;
    let slope = |x: f32| -x.signum() * spline(x, 2) / 2.0;
    let points = (0..49).map(|index| {
        vec3(
            (index % 7 - 3) as f32,
            (index / 7 - 3) as f32,
            f32::from(index == 24),
        )
    });
    let faces: Vec<_> = (0..42)
        .filter(|first| first % 7 < 6)
        .map(|first| [first, first + 1, first + 8, first + 7])
        .collect();
    let scene = Scene::from(cage(points.collect(), &faces));
    let at_odd_level = Settings {
        level: Some(5),
        ..catmull_clark(3)
    };
    for mesh in [
        on_cpu(scene.clone(), catmull_clark(3)),
        on_cpu(scene.clone(), at_odd_level),
        on_gpu(&scene, at_odd_level),
    ] {
        assert!(mesh.positions.len() >= 31 * 31);
        for (&Vec3 { x, y, z }, normal) in mesh.positions.iter().zip(&mesh.normals) {
            assert!((z - height(x) * height(y)).abs() < 1e-5, "{x} {y} {z}");
            let expected = vec3(-slope(x) * height(y), -height(x) * slope(y), 1.0).normalize();
            assert!(normal.abs_diff_eq(expected, 1e-4), "{x} {y} {normal}");
        }
    }
}

#[test]
fn a_crease_angle_keeps_a_cube_with_its_six_normals() {
    for surface in [Surface::CatmullClark, Surface::Loop] {
        let mesh = on_cpu(
            obj(CUBE),
            Settings {
                given_crease: Some(80.0),
                ..rounds(surface, 2)
            },
        );
        assert!((volume(&mesh) - 8.0).abs() < 1e-5);
        assert!(
            mesh.normals
                .iter()
                .all(|normal| normal.abs().max_element() > 0.99999)
        );
        assert_eq!((mesh.positions.len(), unpaired_sides(&mesh)), (6 * 25, 0));
    }
}

#[test]
fn a_sharp_loop_is_a_b_spline_curve_and_a_sharp_corner_stays() {
    let rim = |sharpness: f32| {
        format!("{CUBE}t crease 8/1/0 4 5 5 6 6 7 7 4 {sharpness}\nt corner 1/1/0 0 10\n")
    };
    let sharp = on_cpu(obj(&rim(10.0)), catmull_clark(3));
    assert_has_vertex(&sharp, vec3(2.0 / 3.0, 2.0 / 3.0, 1.0));
    assert_has_vertex(&sharp, Vec3::NEG_ONE);
    let volumes = [0.0, 0.3, 1.0, 1.7, 2.0, 10.0]
        .map(|sharpness| volume(&on_cpu(obj(&rim(sharpness)), catmull_clark(3))));
    assert!(
        volumes.is_sorted_by(|less, more| less < more),
        "{volumes:?}"
    );
    let warnings = on_cpu(obj(&rim(4.5)), catmull_clark(3)).warnings();
    assert_eq!(
        warnings,
        ["a crease of sharpness 4.5 stays fully sharp; it is rounded from --rounds 5 on"]
    );
}

#[test]
fn a_pole_of_valence_360_is_closed_and_symmetric() {
    let mut points: Vec<Vec3> = (0..360)
        .map(|step| glam::Vec2::from_angle(TAU * step as f32 / 360.0).extend(0.0))
        .collect();
    points.extend([Vec3::Z, Vec3::NEG_Z]);
    let faces: Vec<_> = (0..360)
        .flat_map(|step| [[step, (step + 1) % 360, 360], [(step + 1) % 360, step, 361]])
        .collect();
    let scene = Scene::from(cage(points, &faces));
    let meshes = [
        on_cpu(scene.clone(), catmull_clark(3)),
        on_gpu(&scene, catmull_clark(3)),
        on_cpu(scene, rounds(Surface::Loop, 3)),
    ];
    for mesh in meshes {
        let pole = nearest_vertex(&mesh, 9.0 * Vec3::Z);
        assert!(mesh.positions[pole].truncate().length() < 1e-5 && mesh.normals[pole].z > 0.9999);
        assert_eq!(unpaired_sides(&mesh), 0);
    }
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    for settings in [
        catmull_clark(4),
        rounds(Surface::Loop, 4),
        Settings {
            level: Some(12),
            ..catmull_clark(4)
        },
    ] {
        let [one, many] = [1, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            pool.install(|| on_cpu(mug(), settings))
        });
        assert!(
            one.positions == many.positions
                && one.normals == many.normals
                && one.triangles == many.triangles
        );
    }
}

#[test]
fn too_many_rounds_are_refused_and_work_can_be_cancelled() {
    let scene = mug();
    let camera = near_camera(&scene);
    let error = refine(&scene, &catmull_clark(12), &camera, SIZE)
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("triangles in an export") && error.ends_with("lower --rounds, which is 12"),
        "{error}"
    );
    let progress = crate::Progress::default();
    progress.cancel();
    let cancelled = crate::tessellate::refine_with_progress(
        &scene,
        &catmull_clark(3),
        &camera,
        SIZE,
        &progress,
    );
    assert_eq!(cancelled.unwrap_err(), crate::Error::Cancelled);
}
