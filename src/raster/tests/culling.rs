//! The counts of what was culled.

use super::*;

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
    // The first triangle, which the wall hides, lies across four tiles.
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
    let camera = parallel(64.0, 64.0, 64.0);
    for &algorithm in Algorithm::ALL {
        let settings = Settings {
            algorithm,
            cull: Cull::Back,
            ..ID
        };
        let (_, stats) = draw(&scene, settings, &camera, UVec2::splat(128));
        let expected = Culled {
            outside: 1,
            between_pixels: 1,
            back_facing: 1,
            occluded: matches!(algorithm, Algorithm::Hzb | Algorithm::Octree).into(),
        };
        assert_eq!(stats.culled, expected, "{algorithm:?}");
    }
}

#[test]
fn the_octree_culls_most_of_a_crowd_and_counts_alike_on_any_thread_count() {
    let scene = Scene::load("sample:crowd.txt").unwrap();
    let camera = Camera::new(DVec3::Z * 6.0, DVec3::ZERO);
    let size = uvec2(640, 360);
    let counts = [1, 4].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let (_, stats) = pool.install(|| draw(&scene, Settings::default(), &camera, size));
        stats.culled
    });
    assert_eq!(counts[0], counts[1]);
    assert!(counts[0].occluded > u64::from(scene.triangle_count()) / 2);
}
