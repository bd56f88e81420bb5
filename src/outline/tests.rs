use std::process::Command;

use glam::{DVec3, IVec2, UVec2, dvec3, uvec2};

use super::*;
use crate::mesh::{Material, shapes};
use crate::raster::{self, Frame, Renderer};
use crate::testing::{cuboid, littered_cube, parallel, quad, shared, soup};
use crate::{Camera, Color, Difference, Gpu, Picture, Scene, Target};

const SIZE: UVec2 = UVec2::splat(200);

fn lines(width: f32) -> Settings {
    Settings {
        width: Some(width),
        shading: Shading::None,
        ..Settings::default()
    }
}

fn on_gpu(
    scene: &Scene,
    settings: &Settings,
    camera: &Camera,
    size: UVec2,
    samples: u32,
) -> Picture {
    let gpu = Gpu::headless().unwrap();
    let target = Target::new(&gpu, size, samples).unwrap();
    Outliner::new(scene)
        .unwrap()
        .draw(&gpu, settings, camera, Color::WHITE, &target)
        .unwrap();
    target.read().unwrap()
}

/// Through librsvg.
fn as_svg(scene: &Scene, settings: &Settings, camera: &Camera, size: UVec2) -> Picture {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("a.svg"),
        Outliner::new(scene)
            .unwrap()
            .svg(settings, camera, size, Some(Color::WHITE))
            .unwrap(),
    )
    .unwrap();
    let status = Command::new("rsvg-convert")
        .args(["a.svg", "-o", "a.png"])
        .current_dir(folder.path())
        .status();
    assert!(status.expect("tests/run installs rsvg-convert").success());
    Picture::load(folder.path().join("a.png")).unwrap()
}

fn both_ways(
    scene: impl Into<Scene>,
    settings: Settings,
    camera: Camera,
    size: UVec2,
) -> [Picture; 2] {
    let scene = scene.into();
    [
        on_gpu(&scene, &settings, &camera, size, 1),
        as_svg(&scene, &settings, &camera, size),
    ]
}

fn ink(picture: &Picture, pixels: impl Iterator<Item = (u32, u32)>) -> f64 {
    pixels
        .map(|pixel| f64::from(255 - picture.pixel(pixel.into())[0]) / 255.0)
        .sum()
}

fn all_ink(picture: &Picture) -> f64 {
    ink(
        picture,
        (0..picture.size().y).flat_map(|y| (0..picture.size().x).map(move |x| (x, y))),
    )
}

fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}

fn corner_view() -> Camera {
    Camera::new(dvec3(2.5, 2.0, 3.0), DVec3::splat(0.5))
}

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
fn a_line_has_its_width_near_and_far_at_any_scale_in_a_tall_picture() {
    let size = uvec2(160, 400);
    for (scale, distance) in [(1.0, 5.0), (1.0, 14.0), (1e-6, 5.0), (1e6, 14.0)] {
        let cube = soup(&cuboid(DVec3::splat(-0.5 * scale), DVec3::splat(scale)));
        let camera = Camera::new(DVec3::Z * distance * scale, DVec3::ZERO);
        for width in [1.0, 3.0, 10.0] {
            let by_depth = on_gpu(
                &cube.clone().into(),
                &Settings {
                    method: Method::Depth,
                    ..lines(width)
                },
                &camera,
                size,
                1,
            );
            let multisampled = on_gpu(&cube.clone().into(), &lines(width), &camera, size, 4);
            for picture in both_ways(cube.clone(), lines(width), camera, size)
                .into_iter()
                .chain([by_depth, multisampled])
            {
                assert_near(ink(&picture, (0..80).map(|x| (x, 200))), width.into(), 0.1);
                assert_near(ink(&picture, (0..200).map(|y| (80, y))), width.into(), 0.1);
            }
        }
    }
}

#[test]
fn a_curve_of_short_edges_has_its_width_too() {
    let point =
        |step: u32| glam::DVec2::from_angle((f64::from(step % 720) / 2.0).to_radians()).extend(0.0);
    let disc: Vec<_> = (0..720)
        .map(|step| [DVec3::ZERO, point(step), point(step + 1)])
        .collect();
    for width in [1.0, 3.0, 10.0] {
        for picture in both_ways(soup(&disc), lines(width), parallel(0.0, 0.0, 1.25), SIZE) {
            assert_near(
                all_ink(&picture) / (160.0 * std::f64::consts::PI),
                width.into(),
                0.1,
            );
        }
    }
}

#[test]
fn a_width_in_model_units_shrinks_with_distance() {
    let cube = soup(&cuboid(DVec3::splat(-0.5), DVec3::ONE)).into();
    let settings = Settings {
        width_unit: WidthUnit::Model,
        ..lines(0.1)
    };
    for distance in [3.0, 6.0] {
        let picture = on_gpu(
            &cube,
            &settings,
            &Camera::new(DVec3::Z * (distance + 0.5), DVec3::ZERO),
            SIZE,
            1,
        );
        assert_near(
            ink(&picture, (0..100).map(|x| (x, 100))),
            0.1 * 100.0 / 22.5f64.to_radians().tan() / distance,
            0.1,
        );
    }
}

#[test]
fn a_box_just_behind_a_thin_wall_shows_no_line_unless_asked() {
    let wall = cuboid(dvec3(-2.0, -2.0, 0.0), dvec3(4.0, 4.0, 0.002));
    let both = soup(&[wall.clone(), cuboid(dvec3(-0.5, -0.5, -1.002), DVec3::ONE)].concat());
    for camera in [
        Camera::new(DVec3::Z * 6.0, DVec3::ZERO),
        Camera::new(dvec3(0.6, 0.4, 6.0), DVec3::ZERO),
    ] {
        let middle = |picture: &Picture| {
            ink(
                picture,
                (150..450).flat_map(|y| (150..450).map(move |x| (x, y))),
            )
        };
        let ink_with = |settings| {
            both_ways(both.clone(), settings, camera, UVec2::splat(600))
                .map(|picture| middle(&picture))
        };
        assert_eq!(ink_with(lines(10.0)), [0.0; 2]);
        let solid = middle(&on_gpu(
            &soup(&cuboid(dvec3(-0.5, -0.5, -1.002), DVec3::ONE)).into(),
            &Settings {
                hidden: true,
                ..lines(2.0)
            },
            &camera,
            UVec2::splat(600),
            1,
        ));
        for style in [HiddenStyle::Dashed, HiddenStyle::Faint] {
            assert!(
                ink_with(Settings {
                    hidden: true,
                    hidden_style: style,
                    ..lines(2.0)
                })
                .iter()
                .all(|ink| (0.25..0.85).contains(&(ink / solid)))
            );
        }
    }
}

#[test]
fn a_parallel_camera_moved_along_its_axis_draws_the_same() {
    let knot: Scene = shapes::knot(2_000).into();
    let [near, far] = [0.5, 300.0].map(|z| {
        both_ways(
            knot.clone(),
            lines(2.0),
            Camera {
                eye: DVec3::Z * z,
                ..parallel(0.0, 0.0, 4.0)
            },
            SIZE,
        )
    });
    for (near, far) in near.iter().zip(&far) {
        assert!(
            all_ink(near) > 1500.0
                && Difference::between(near, far, 16).unwrap().differing_pixels < 5
        );
    }
}

#[test]
fn an_edge_with_an_end_behind_the_camera_is_straight_and_of_its_width() {
    let road = soup(&quad([
        [-1.0, 0.0, 50.0],
        [1.0, 0.0, 50.0],
        [1.0, 0.0, -50.0],
        [-1.0, 0.0, -50.0],
    ]));
    for picture in both_ways(
        road,
        lines(3.0),
        Camera::new(DVec3::Y, DVec3::Y - DVec3::Z),
        SIZE,
    ) {
        for row in 125..195 {
            // The left edge runs down at 45° from the middle.
            let weights =
                || (0..100).map(|x| (f64::from(x) + 0.5, ink(&picture, [(x, row)].into_iter())));
            let total: f64 = weights().map(|(_, ink)| ink).sum();
            assert_near(total / 2f64.sqrt(), 3.0, 0.15);
            assert_near(
                weights().map(|(x, ink)| x * ink).sum::<f64>() / total,
                199.5 - f64::from(row),
                0.1,
            );
        }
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
fn a_cubes_svg_is_a_few_straight_paths_grouped_by_kind() {
    let svg = Outliner::new(&shapes::cube().into())
        .unwrap()
        .svg(
            &Settings {
                hidden: true,
                ..lines(1.0)
            },
            &corner_view(),
            SIZE,
            None,
        )
        .unwrap();
    let group = |name: &str| {
        svg.split(&format!("id=\"{name}\""))
            .nth(1)
            .unwrap()
            .split("</g>")
            .next()
            .unwrap()
    };
    assert_eq!(
        (
            group("silhouettes").matches("<path").count(),
            group("creases").matches("<path").count()
        ),
        (1, 2)
    );
    assert!(
        group("silhouettes").matches('L').count() == 6
            && group("hidden-creases").contains("stroke-dasharray")
            && !svg.contains("<rect")
    );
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
    // On a tube, the band within an angle of edge-on is 1 - cos of its width.
    assert_near(
        wide / narrow,
        (1.0 - 40f64.to_radians().cos()) / (1.0 - 15f64.to_radians().cos()),
        1.5,
    );
}

/// The least share, over several sides, of the contour that has a line within two pixels: on the GPU,
/// and in the SVG.
fn contour_shares(scene: &Scene, size: UVec2) -> [f64; 2] {
    let mut renderer = Renderer::new(scene).unwrap();
    let mut frame = Frame::new(size, 1).unwrap();
    let mut least = [1.0f64; 2];
    let centre = scene.bounds().centre();
    let radius = crate::scene::radius(scene.bounds());
    for direction in [
        DVec3::Z,
        dvec3(1.0, 0.4, 0.5),
        dvec3(-0.7, 0.9, -0.6),
        dvec3(-0.5, -0.8, 0.4),
        DVec3::NEG_X,
    ] {
        let camera = Camera::new(centre + direction.normalize() * 2.2 * radius, centre);
        renderer
            .draw(
                &raster::Settings::default(),
                &camera,
                Color::WHITE,
                &mut frame,
            )
            .unwrap();
        let depths = frame.depths();
        let depth = |at: IVec2| f64::from(depths[(at.y * size.x as i32 + at.x) as usize]);
        let inner = (2..size.y as i32 - 2)
            .flat_map(|y| (2..size.x as i32 - 2).map(move |x| IVec2::new(x, y)));
        let contour: Vec<IVec2> = inner
            .filter(|&at| {
                [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y]
                    .iter()
                    .any(|&step| depth(at + step) - depth(at) > 0.15 * radius)
            })
            .collect();
        assert!(contour.len() > 300);
        for (least, picture) in
            least
                .iter_mut()
                .zip(both_ways(scene.clone(), lines(3.0), camera, size))
        {
            let nearby = || {
                (-2..=2)
                    .flat_map(|y| (-2..=2).map(move |x| IVec2::new(x, y)))
                    .filter(|step| step.length_squared() <= 4)
            };
            let drawn = contour
                .iter()
                .filter(|&&at| nearby().any(|step| picture.pixel((at + step).as_uvec2())[0] < 75))
                .count();
            *least = least.min(drawn as f64 / contour.len() as f64);
        }
    }
    least
}

#[test]
fn the_samples_contours_are_drawn_under_perspective() {
    for name in [
        "sample:knot.obj",
        "sample:nozzle.obj",
        "sample:piercing.txt",
    ] {
        let shares = contour_shares(&Scene::load(name).unwrap(), uvec2(480, 360));
        assert!(
            shares.iter().all(|&share| share >= 0.995),
            "{name}: {shares:?}"
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn real_models_contours_are_drawn_under_perspective() {
    for name in [
        "reference/outline/bs_ears.obj",
        "models/fandisk.obj",
        "models/teapot.obj",
        "models/suzanne.obj",
        "models/stanford-bunny.obj",
    ] {
        let shares = contour_shares(&Scene::load(shared(name)).unwrap(), uvec2(1280, 720));
        println!("{name}: {shares:?} of the contour");
        assert!(shares.iter().all(|&share| share >= 0.995));
    }
}
