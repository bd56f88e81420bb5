use fearless_simd::{Level, Simd};
use glam::{DAffine3, DVec2, DVec3, UVec2, dvec3, uvec2};

use super::*;
use crate::base::choice::Choice;
use crate::base::random::Random;
use crate::mesh::{area_normal, shapes};
use crate::testing::{cuboid, littered_cube, parallel, placed, quad, soup};
use crate::{Camera, Color, Projection, Scene};

mod opengl;
#[cfg(feature = "app")]
mod probes;

const ID: Settings = Settings {
    algorithm: Algorithm::ZBuffer,
    cull: Cull::None,
    shading: Shading::Id,
};

fn draw(scene: &Scene, settings: Settings, camera: &Camera, size: UVec2) -> (Frame, Stats) {
    let mut frame = Frame::new(size, 1).unwrap();
    let stats = Renderer::new(scene)
        .unwrap()
        .draw(&settings, camera, Color::BLACK, &mut frame)
        .unwrap();
    (frame, stats)
}

/// Draws the cameras' frames one after another with each algorithm, and returns the z-buffer's last.
fn assert_all_agree_at(
    level: Level,
    scene: &Scene,
    cull: Cull,
    cameras: &[Camera],
    size: UVec2,
) -> Frame {
    let mut expected: Vec<Frame> = cameras
        .iter()
        .map(|camera| draw(scene, Settings { cull, ..ID }, camera, size).0)
        .collect();
    for &algorithm in Algorithm::ALL {
        let mut renderer = Renderer::new(scene).unwrap();
        let mut frame = Frame::new(size, 1).unwrap();
        renderer.level = level;
        for (camera, expected) in cameras.iter().zip(&expected) {
            let stats = renderer
                .draw(
                    &Settings {
                        algorithm,
                        cull,
                        ..ID
                    },
                    camera,
                    Color::BLACK,
                    &mut frame,
                )
                .unwrap();
            let is_same = frame.ids() == expected.ids()
                && frame.depths() == expected.depths()
                && frame.picture() == expected.picture();
            assert!(is_same, "{algorithm:?} at {level:?} from {camera:?}");
            let shown: std::collections::HashSet<u32> = frame
                .ids()
                .into_iter()
                .filter(|&id| id != Frame::NO_TRIANGLE)
                .collect();
            assert!(
                stats.culled.total() + shown.len() as u64 <= scene.triangle_count().into(),
                "{algorithm:?} counts {stats:?}"
            );
        }
    }
    expected.pop().unwrap()
}

fn assert_all_agree(triangles: &[[DVec3; 3]], camera: Camera, size: UVec2) -> Frame {
    assert_all_agree_at(
        Level::new(),
        &soup(triangles).into(),
        Cull::None,
        &[camera],
        size,
    )
}

/// One unit of the world is one pixel, with the origin at the picture's bottom left corner.
fn assert_picture(triangles: &[[DVec3; 3]], expected: &str) {
    let rows: Vec<&str> = expected.split_whitespace().collect();
    let size = uvec2(rows[0].len() as u32, rows.len() as u32);
    let half = size.as_dvec2() / 2.0;
    let ids = assert_all_agree(triangles, parallel(half.x, half.y, half.y), size).ids();
    let letters = |row: &[u32]| {
        row.iter()
            .map(|&id| {
                if id == Frame::NO_TRIANGLE {
                    '.'
                } else {
                    (b'a' + id as u8) as char
                }
            })
            .collect::<String>()
    };
    assert_eq!(
        ids.chunks(size.x as usize).map(letters).collect::<Vec<_>>(),
        rows
    );
}

#[test]
fn a_shared_edge_belongs_to_one_triangle() {
    let square = quad([
        [0.0, 0.0, 0.0],
        [4.0, 0.0, 0.0],
        [4.0, 4.0, 0.0],
        [0.0, 4.0, 0.0],
    ]);
    assert_picture(
        &square,
        "
        bbba
        bbaa
        baaa
        aaaa",
    );
}

#[test]
fn top_and_left_edges_hold_their_pixel_centres() {
    let square = quad([
        [0.5, 0.5, 0.0],
        [2.5, 0.5, 0.0],
        [2.5, 2.5, 0.0],
        [0.5, 2.5, 0.0],
    ]);
    assert_picture(
        &square,
        "
        ....
        bb..
        ba..
        ....",
    );
}

#[test]
fn three_triangles_pierce_within_one_span_and_the_first_wins_a_tie() {
    let wall = |left: f64, right: f64| {
        [
            dvec3(0.0, -9.0, left),
            dvec3(24.0, 1.0, left + 2.0 * (right - left)),
            dvec3(0.0, 11.0, left),
        ]
    };
    assert_picture(
        &[
            wall(2.0, -4.0),
            wall(0.0, 0.0),
            wall(-4.0, 2.0),
            wall(0.0, 0.0),
        ],
        "
        aaaabbbbcccc
        aaaabbbbcccc",
    );
}

#[test]
fn a_one_pixel_gap_between_occluders_shows_what_is_behind() {
    let sheet = |left: f64, right: f64, z: f64| {
        quad([
            [left, -1.0, z],
            [right, -1.0, z],
            [right, 200.0, z],
            [left, 200.0, z],
        ])
    };
    let scene = [
        sheet(1.0, 70.0, 1.0),
        sheet(71.0, 200.0, 1.0),
        sheet(69.0, 72.0, 0.0),
        sheet(-5.0, 3.0, 0.0),
    ]
    .concat();
    let frame = assert_all_agree(&scene, parallel(64.0, 64.0, 64.0), UVec2::splat(128));
    for row in frame.ids().chunks(128) {
        assert_eq!([0, 1, 69, 70, 71].map(|x| row[x] / 2), [3, 0, 0, 2, 1]);
    }
}

#[test]
fn a_cyclic_overlap_shows_each_triangle_over_the_next() {
    let turned = |turns: f64| {
        let turn = |x: f64, y: f64, z: f64| {
            DVec2::from_angle(turns * std::f64::consts::TAU / 3.0)
                .rotate(DVec2::new(x, y))
                .extend(z)
        };
        [
            turn(-3.0, -1.6, 1.0),
            turn(4.0, -1.0, -1.0),
            turn(-3.0, -0.4, 1.0),
        ]
    };
    let ids = assert_all_agree(
        &[0.0, 1.0, 2.0].map(turned),
        parallel(0.0, 0.0, 4.0),
        UVec2::splat(80),
    )
    .ids();
    // The corners of the ring are at (-1.73, -1), (1.73, -1) and (0, 2).
    assert_eq!(
        [(22, 50), (57, 50), (40, 20)].map(|(x, y)| ids[80 * y + x]),
        [0, 1, 2]
    );
}

#[test]
fn a_fan_and_a_grid_on_pixel_centres_cover_each_pixel_once() {
    let at = |x: i32, y: i32| dvec3(f64::from(x) + 0.5, f64::from(y) + 0.5, 0.0);
    let corners = [at(-8, -8), at(88, -8), at(88, 88), at(-8, 88)];
    let rim: Vec<DVec3> = (0..=16)
        .map(|step| {
            corners[step / 4 % 4].lerp(corners[(step / 4 + 1) % 4], (step % 4) as f64 / 4.0)
        })
        .collect();
    let fan: Vec<_> = rim
        .windows(2)
        .map(|pair| [at(40, 40), pair[0], pair[1]])
        .collect();
    let cell = |index: i32| {
        let x = index % 30 * 3 - 3;
        let y = index / 30 * 3 - 3;
        quad([at(x, y), at(x + 3, y), at(x + 3, y + 3), at(x, y + 3)].map(Into::into))
    };
    for triangles in [fan, (0..900).flat_map(cell).collect()] {
        assert_all_agree(&triangles, parallel(40.0, 40.0, 40.0), UVec2::splat(80));
        let (frame, _) = draw(
            &soup(&triangles).into(),
            Settings {
                shading: Shading::Overdraw,
                ..ID
            },
            &parallel(40.0, 40.0, 40.0),
            UVec2::splat(80),
        );
        assert!(
            frame
                .picture()
                .pixels()
                .iter()
                .all(|&pixel| pixel == shading::shade::LAYER_COLOR.0)
        );
    }
}

#[test]
fn clipping_leaves_no_gap_inside_a_closed_room() {
    let mut random = Random(4);
    let room: Scene = soup(&cuboid(DVec3::splat(-1.0), DVec3::splat(2.0))).into();
    for _ in 0..20 {
        let camera = Camera::new(random.point(0.99), random.point(3.0));
        assert!(
            !assert_all_agree_at(Level::new(), &room, Cull::None, &[camera], uvec2(333, 77))
                .ids()
                .contains(&Frame::NO_TRIANGLE)
        );
    }
}

#[test]
fn a_floor_under_the_camera_has_the_depths_of_its_plane() {
    let floor = quad([
        [-100.0, 0.0, 100.0],
        [100.0, 0.0, 100.0],
        [100.0, 0.0, -100.0],
        [-100.0, 0.0, -100.0],
    ]);
    let camera = Camera {
        projection: Projection::Perspective(90.0),
        ..Camera::new(DVec3::Y, DVec3::Y - DVec3::Z)
    };
    let depths = assert_all_agree(&floor, camera, uvec2(100, 100)).depths();
    assert!(depths[..100 * 50].iter().all(|depth| depth.is_infinite()));
    for row in 52..100 {
        let expected = 50.0 / (row as f32 + 0.5 - 50.0);
        assert!(
            (depths[100 * row + 30] / expected - 1.0).abs() < 2e-3,
            "row {row}"
        );
    }
}

#[test]
fn any_scale_and_place_is_framed_alike() {
    let cover = |low: DVec3, side: f64, size| {
        let cube = cuboid(low, DVec3::splat(side));
        let camera = Camera::framing(soup(&cube).bounds, size);
        assert_all_agree(&cube, camera, size)
            .ids()
            .iter()
            .filter(|&&id| id != Frame::NO_TRIANGLE)
            .count()
    };
    let expected = cover(DVec3::ZERO, 1.0, uvec2(160, 90));
    assert!(expected > 2000);
    for (low, side) in [
        (0.0, 1e-6),
        (0.0, 1e6),
        (1e4, 1.0),
        (0.0, 1e-25),
        (0.0, 1e25),
    ] {
        assert_eq!(
            cover(DVec3::splat(low), side, uvec2(160, 90)),
            expected,
            "side {side}"
        );
    }
    assert_eq!(cover(DVec3::ZERO, 1.0, UVec2::ONE), 1);
}

#[test]
fn looking_straight_down_works_and_looking_nowhere_is_refused() {
    let cube = cuboid(DVec3::splat(-0.5), DVec3::ONE);
    let frame = assert_all_agree(
        &cube,
        Camera::new(DVec3::Y * 3.0, DVec3::ZERO),
        UVec2::splat(9),
    );
    assert!((frame.depths()[40] - 2.5).abs() < 1e-6);
    let refused = Renderer::new(&soup(&cube).into()).unwrap().draw(
        &ID,
        &Camera::new(DVec3::ONE, DVec3::ONE),
        Color::BLACK,
        &mut Frame::new(UVec2::ONE, 1).unwrap(),
    );
    assert!(refused.unwrap_err().to_string().contains("same point"));
}

fn random_scene(random: &mut Random) -> Scene {
    let on_lattice = random.below(3) == 0;
    let triangle = |random: &mut Random| {
        let centre = random.point(1.0);
        let size =
            [0.003, 0.03, 0.03, 0.3, 3.0][random.below(5)] * random.between(0.0, 1.0).powi(3);
        [(); 3].map(|()| centre + random.point(size)).map(|corner| {
            if on_lattice {
                (corner * 16.0).round() / 16.0
            } else {
                corner
            }
        })
    };
    let triangles: Vec<_> = (0..1 + random.below(2500))
        .map(|_| triangle(random))
        .collect();
    let mesh = if random.below(4) == 0 {
        shapes::knot(1 + random.below(30_000) as u32)
    } else {
        soup(&triangles)
    };
    let other = DAffine3::from_translation(random.point(1.0))
        * DAffine3::from_rotation_x(1.0)
        * DAffine3::from_scale(random.point(1.5));
    placed(
        mesh,
        &[DAffine3::IDENTITY, other, DAffine3::IDENTITY][..1 + random.below(3)],
    )
}

/// A small move and then a jump, from inside the scene or from afar.
fn random_cameras(random: &mut Random) -> [Camera; 3] {
    let [first, jump] = [(); 2].map(|()| {
        let reach = [0.5, 2.0, 6.0, 40.0][random.below(4)];
        let projection = if random.below(4) == 0 {
            Projection::Parallel(random.between(0.01, 3.0))
        } else {
            Projection::Perspective(random.between(1.0, 150.0))
        };
        let clip = (random.below(3) == 0).then(|| {
            [
                random.between(0.001, 0.5) * reach,
                random.between(0.6, 2.0) * reach,
            ]
        });
        Camera {
            projection,
            clip,
            ..Camera::new(random.point(reach), random.point(0.7))
        }
    });
    [first, first.orbited(1.0), jump]
}

fn simd_levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let lesser = [
        best.as_avx2().map(Simd::level),
        best.as_sse4_2().map(Simd::level),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let lesser = [best.as_neon().map(Simd::level)];
    [best, Level::baseline()]
        .into_iter()
        .chain(lesser.into_iter().flatten())
        .collect()
}

#[test]
fn random_scenes_agree_on_any_thread_count_and_instruction_set() {
    let mut random = Random(5);
    let levels = simd_levels();
    let mut covered = 0;
    let pools = [1, 2, 5].map(|threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
    });
    for round in 0..96 {
        let scene = random_scene(&mut random);
        let cameras = random_cameras(&mut random);
        let cull = Cull::ALL[random.below(2)];
        let size = uvec2(1 + random.below(260) as u32, 1 + random.below(170) as u32);
        let frame = pools[round % 3].install(|| {
            assert_all_agree_at(levels[round % levels.len()], &scene, cull, &cameras, size)
        });
        covered += frame
            .depths()
            .iter()
            .filter(|depth| depth.is_finite())
            .count();
    }
    assert!(covered > 100_000);
}

#[test]
fn many_triangles_at_one_point_and_detail_in_a_vast_scene_build_a_tree() {
    let mut random = Random(6);
    let mut triangles = vec![[DVec3::ZERO, DVec3::X, DVec3::Y]; 3000];
    triangles.extend(
        (0..3000)
            .map(|_| random.point(1.0))
            .map(|centre| [centre, centre + 0.05 * DVec3::X, centre + 0.05 * DVec3::Y]),
    );
    triangles.push([
        DVec3::splat(1e5),
        DVec3::splat(1e5) + DVec3::X,
        DVec3::splat(1e5) + DVec3::Y,
    ]);
    let camera = Camera {
        clip: Some([0.1, 10.0]),
        ..Camera::new(DVec3::Z * 3.0, DVec3::ZERO)
    };
    let ids = assert_all_agree(&triangles, camera, UVec2::splat(90)).ids();
    assert!(ids.contains(&0) && !ids.iter().any(|id| (1..3000).contains(id)));
}

#[test]
fn litter_changes_nothing() {
    let camera = Camera::new(dvec3(2.0, -1.0, -3.0), DVec3::splat(0.5));
    let [clean, littered] = [shapes::cube(), littered_cube(1.0)].map(|mesh| {
        assert_all_agree_at(
            Level::new(),
            &mesh.into(),
            Cull::None,
            &[camera],
            UVec2::splat(64),
        )
        .ids()
    });
    assert_eq!(clean, littered);
}

#[test]
fn each_culled_triangle_counts_once_under_its_reason() {
    let small = |x: f64, z: f64, side: f64| {
        [
            dvec3(x, 60.0, z),
            dvec3(x + side, 60.0, z),
            dvec3(x, 60.0 + side, z),
        ]
    };
    let wall = [
        dvec3(-200.0, -10.0, 1.0),
        dvec3(400.0, -10.0, 1.0),
        dvec3(64.0, 900.0, 1.0),
    ];
    let [a, b, c] = small(30.0, 2.0, 20.0);
    let mut scene = Scene::default();
    // The first, which the wall hides, lies across four tiles.
    for triangle in [
        small(50.0, 0.0, 30.0),
        wall,
        small(500.0, 0.0, 9.0),
        small(20.0, 0.0, 0.2),
        [a, c, b],
    ] {
        scene
            .add(&soup(&[triangle]).into(), DAffine3::IDENTITY, None)
            .unwrap();
    }
    for &algorithm in Algorithm::ALL {
        let culled = draw(
            &scene,
            Settings {
                algorithm,
                cull: Cull::Back,
                ..ID
            },
            &parallel(64.0, 64.0, 64.0),
            UVec2::splat(128),
        )
        .1
        .culled;
        let occluded = matches!(algorithm, Algorithm::Hzb | Algorithm::Octree).into();
        assert_eq!(
            culled,
            Culled {
                outside: 1,
                between_pixels: 1,
                back_facing: 1,
                occluded
            },
            "{algorithm:?}"
        );
    }
}

#[test]
fn the_octree_culls_most_of_a_crowd_and_counts_alike_on_any_thread_count() {
    let scene = Scene::load("sample:crowd.txt").unwrap();
    let counts = [1, 4].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            draw(
                &scene,
                Settings::default(),
                &Camera::new(DVec3::Z * 6.0, DVec3::ZERO),
                uvec2(640, 360),
            )
            .1
            .culled
        })
    });
    assert_eq!(counts[0], counts[1]);
    assert!(counts[0].occluded > u64::from(scene.triangle_count()) / 2);
}

#[test]
fn flat_shading_is_the_colour_times_the_cosine() {
    let corners = [
        dvec3(-1.0, -1.0, 0.0),
        dvec3(2.0, -1.0, -2.0),
        dvec3(-1.0, 2.0, 0.5),
    ];
    let mut scene = Scene::default();
    let eye = dvec3(0.0, 0.0, 4.0);
    scene
        .add(
            &soup(&[corners]).into(),
            DAffine3::IDENTITY,
            Some(Color::rgb(255, 100, 0)),
        )
        .unwrap();
    let cosine = area_normal(corners)
        .normalize()
        .dot((eye - corners.iter().sum::<DVec3>() / 3.0).normalize())
        .abs();
    let (frame, _) = draw(
        &scene,
        Settings::default(),
        &Camera::new(eye, DVec3::ZERO),
        UVec2::splat(9),
    );
    assert_eq!(
        frame.picture().pixel(uvec2(4, 4)),
        [
            (255.0 * cosine).round() as u8,
            (100.0 * cosine).round() as u8,
            0,
            255
        ]
    );
}

#[test]
fn supersampling_over_nothing_keeps_the_colour_and_shares_the_alpha() {
    let scene = soup(&quad([
        [0.0, -9.0, 0.0],
        [1.5, -9.0, 0.0],
        [1.5, 9.0, 0.0],
        [0.0, 9.0, 0.0],
    ]))
    .into();
    let mut frame = Frame::new(uvec2(3, 1), 4).unwrap();
    Renderer::new(&scene)
        .unwrap()
        .draw(
            &Settings {
                shading: Shading::Normal,
                ..ID
            },
            &parallel(1.5, 0.0, 0.5),
            Color::TRANSPARENT,
            &mut frame,
        )
        .unwrap();
    assert_eq!(
        frame.picture().pixels(),
        [[128, 128, 255, 255], [128, 128, 255, 128], [0; 4]]
    );
}
