//! In any scene, every algorithm gives the z-buffer's picture.

use fearless_simd::Simd;

use super::*;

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
