//! Tests of which edges become lines.

use super::*;

#[test]
fn cubes_of_8_24_and_36_vertices_have_one_outline() {
    let mut of_36 = shapes::cube();
    of_36.separate_corners();
    let mut of_24 = of_36.clone();
    of_24.normals = (0..36)
        .map(|corner| crate::mesh::area_normal(of_24.exact_corners(corner / 3)).as_vec3())
        .collect();
    of_24.uvs = of_24
        .normals
        .iter()
        .map(|normal| normal.truncate())
        .collect();
    of_24.merge_equal_vertices();
    assert_eq!(of_24.positions.len(), 24);
    let expected = both_ways(shapes::cube(), lines(3.0), corner_view(), SIZE);
    assert!(expected.iter().all(|picture| all_ink(picture) > 1200.0));
    for mesh in [of_24, of_36] {
        for (picture, expected) in both_ways(mesh, lines(3.0), corner_view(), SIZE)
            .iter()
            .zip(&expected)
        {
            assert!(
                Difference::between(picture, expected, 40)
                    .unwrap()
                    .differing_pixels
                    < 20
            );
        }
    }
}

#[test]
fn a_texture_seam_is_no_boundary() {
    let stats = Outliner::new(&Scene::load("sample:knot.obj").unwrap())
        .unwrap()
        .prepare(&Settings::default(), &Default::default())
        .unwrap();
    assert_eq!(
        (stats.edges, stats.boundary_edges),
        (stats.triangles * 3 / 2, 0)
    );
}

#[test]
fn a_quad_is_outlined_from_either_side() {
    let square = soup(&quad([
        [-0.5, -0.5, 0.0],
        [0.5, -0.5, 0.0],
        [0.5, 0.5, 0.0],
        [-0.5, 0.5, 0.0],
    ]));
    for turn in [0.0, 180.0] {
        for picture in both_ways(
            square.clone(),
            lines(2.0),
            Camera {
                turn,
                ..parallel(0.0, 0.0, 1.0)
            },
            SIZE,
        ) {
            assert_near(all_ink(&picture), 800.0, 8.0);
        }
    }
}

#[test]
fn each_kind_of_line_can_be_switched() {
    // Two leaves side by side, and a third behind them on their common edge, which is 100 pixels long.
    let leaf =
        |x: f64, z: f64| quad([[0.0, -0.5, 0.0], [x, -0.5, z], [x, 0.5, z], [0.0, 0.5, 0.0]]);
    let mut two_materials = soup(&[leaf(0.5, 0.0), leaf(-0.5, 0.0)].concat());
    two_materials.materials = vec![Material::default()].into();
    two_materials.use_material(2, Some(0));
    let none = Settings {
        silhouettes: false,
        boundaries: false,
        junctions: false,
        creases: false,
        material_borders: false,
        ..lines(2.0)
    };
    let cases = [
        (
            soup(&[leaf(0.5, 0.0), leaf(-0.5, 0.0), leaf(0.2, -0.5)].concat()),
            Settings {
                junctions: true,
                ..none
            },
        ),
        (
            two_materials,
            Settings {
                material_borders: true,
                ..none
            },
        ),
        (
            soup(&[leaf(0.5, -0.1), leaf(0.5, -0.5)].concat()),
            Settings {
                silhouettes: true,
                ..none
            },
        ),
        (
            soup(&[leaf(0.5, -0.3), leaf(-0.5, -0.3)].concat()),
            Settings {
                creases: true,
                ..none
            },
        ),
        (
            soup(&[leaf(0.5, 0.9), leaf(-0.5, 0.9)].concat()),
            Settings {
                creases: true,
                ..none
            },
        ),
    ];
    for (mesh, settings) in cases {
        for picture in both_ways(mesh.clone(), settings, parallel(0.003, 0.0, 1.0), SIZE) {
            assert_near(all_ink(&picture), 203.0, 4.0);
        }
        let is_blank = |settings| {
            both_ways(mesh.clone(), settings, parallel(0.003, 0.0, 1.0), SIZE)
                .iter()
                .all(|picture| all_ink(picture) == 0.0)
        };
        assert!(
            is_blank(none)
                && (!settings.creases
                    || is_blank(Settings {
                        crease: 130.0,
                        ..settings
                    }))
        );
    }
}

#[test]
fn litter_and_extreme_scales_leave_the_outline_alone() {
    let expected = all_ink(&on_gpu(
        &shapes::cube().into(),
        &lines(2.0),
        &corner_view(),
        SIZE,
        1,
    ));
    for scale in [1.0, 1e-25, 1e25] {
        let camera = Camera::new(corner_view().eye * scale, corner_view().target * scale);
        for picture in both_ways(littered_cube(scale as f32), lines(2.0), camera, SIZE) {
            assert_near(all_ink(&picture) / expected, 1.0, 0.03);
        }
    }
}

#[test]
fn the_normal_method_inks_a_band_inside_the_contour() {
    let knot = shapes::knot(5_000).into();
    let camera = parallel(0.0, 0.0, 4.0);
    let [narrow, wide] = [15.0, 40.0].map(|grazing| {
        all_ink(&on_gpu(
            &knot,
            &Settings {
                method: Method::Normal,
                grazing,
                ..lines(1.0)
            },
            &camera,
            SIZE,
            1,
        ))
    });
    // On a tube, the band within an angle of edge-on covers the fraction 1 - cos(angle) of the tube's width.
    assert_near(
        wide / narrow,
        (1.0 - 40f64.to_radians().cos()) / (1.0 - 15f64.to_radians().cos()),
        1.5,
    );
}
