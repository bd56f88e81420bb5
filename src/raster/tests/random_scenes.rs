//! In any scene, every algorithm gives the z-buffer's picture.

use fearless_simd::Simd;
use proptest::array::uniform3;
use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::testing::properties::{between, check, check_with_seed, many, point};

#[derive(Debug)]
enum RandomMesh {
    Soup(Vec<[DVec3; 3]>),
    /// A knot of about this many triangles, which share their vertices.
    Knot(u32),
}

#[derive(Debug)]
struct RandomScene {
    mesh: RandomMesh,
    placements: Vec<DAffine3>,
}

impl RandomScene {
    fn build(&self) -> Scene {
        let mesh = match &self.mesh {
            RandomMesh::Soup(triangles) => soup(triangles),
            RandomMesh::Knot(triangles) => shapes::knot(*triangles),
        };
        placed(mesh, &self.placements)
    }
}

/// Triangles from far smaller than a pixel to larger than the picture, and mostly small.
fn triangle() -> impl Strategy<Value = [DVec3; 3]> {
    let largest = select(&[0.003, 0.03, 0.03, 0.3, 3.0]);
    let size = (largest, between(0.0, 1.0)).prop_map(|(largest, share)| largest * share.powi(3));
    let parts = (point(1.0), size, uniform3(point(1.0)));
    parts.prop_map(|(centre, size, offsets)| offsets.map(|offset| centre + size * offset))
}

/// A third of the soups lie on a lattice, where edges coincide and depths tie.
fn triangle_soup() -> impl Strategy<Value = RandomMesh> {
    (many(triangle(), 2500), weighted(1.0 / 3.0)).prop_map(|(mut triangles, is_on_lattice)| {
        if is_on_lattice {
            for corner in triangles.as_flattened_mut() {
                *corner = (*corner * 16.0).round() / 16.0;
            }
        }
        RandomMesh::Soup(triangles)
    })
}

/// The transforms of up to three instances: the second is stretched and perhaps mirrored, and the third coincides with
/// the first, so that depths tie.
fn placements() -> impl Strategy<Value = Vec<DAffine3>> {
    (1..=3usize, point(1.0), point(1.5)).prop_map(|(count, shift, scale)| {
        let other = DAffine3::from_translation(shift)
            * DAffine3::from_rotation_x(1.0)
            * DAffine3::from_scale(scale);
        [DAffine3::IDENTITY, other, DAffine3::IDENTITY][..count].to_vec()
    })
}

fn scene() -> impl Strategy<Value = RandomScene> {
    let mesh = prop_oneof![
        3 => triangle_soup(),
        1 => (1..=30_000u32).prop_map(RandomMesh::Knot),
    ];
    (mesh, placements()).prop_map(|(mesh, placements)| RandomScene { mesh, placements })
}

/// Cameras inside the scene or far from it.
fn camera() -> impl Strategy<Value = Camera> {
    let reach = select(&[0.5, 2.0, 6.0, 40.0]);
    let projection = prop_oneof![
        3 => between(1.0, 150.0).prop_map(Projection::Perspective),
        1 => between(0.01, 3.0).prop_map(Projection::Parallel),
    ];
    let clip = option::weighted(1.0 / 3.0, (between(0.001, 0.5), between(0.6, 2.0)));
    let parts = (reach, point(1.0), point(0.7), projection, clip);
    let cameras = parts.prop_map(|(reach, eye, target, projection, clip)| Camera {
        projection,
        clip: clip.map(|(near, far)| [near * reach, far * reach]),
        ..Camera::new(eye * reach, target)
    });
    cameras.prop_filter("looks nowhere", |camera| camera.eye != camera.target)
}

/// Three cameras: any one, a small move from it, and a jump to another.
fn camera_path() -> impl Strategy<Value = [Camera; 3]> {
    (camera(), camera()).prop_map(|(first, jump)| [first, first.orbited(1.0), jump])
}

pub fn simd_levels() -> Vec<Level> {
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
    const SCENES: usize = 96;
    const THREAD_COUNTS: [usize; 3] = [1, 2, 5];
    let levels = simd_levels();
    let cases = SCENES.div_ceil(THREAD_COUNTS.len() * levels.len()) as u32;
    let size = (1..=260u32, 1..=170u32).prop_map(UVec2::from);
    let inputs = (scene(), camera_path(), select(Cull::ALL), size);

    let mut seed = 0;
    let mut covered = 0;
    for threads in THREAD_COUNTS {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        for &level in &levels {
            seed += 1;
            check_with_seed(seed, cases, &inputs, |(scene, cameras, cull, size)| {
                let scene = scene.build();
                let frame =
                    pool.install(|| assert_all_agree_at(level, &scene, cull, &cameras, size));
                let depths = frame.depths();
                covered += depths.iter().filter(|depth| depth.is_finite()).count();
            });
        }
    }
    assert!(covered > 100_000, "{covered}");
}

#[test]
fn many_triangles_at_one_point_and_detail_in_a_vast_scene_build_a_tree() {
    let triangle_at =
        |corner: DVec3, side: f64| [corner, corner + side * DVec3::X, corner + side * DVec3::Y];
    let camera = Camera {
        clip: Some([0.1, 10.0]),
        ..Camera::new(DVec3::Z * 3.0, DVec3::ZERO)
    };
    check(1, vec(point(1.0), 3000), |corners| {
        let mut triangles = vec![triangle_at(DVec3::ZERO, 1.0); 3000];
        triangles.extend(corners.into_iter().map(|corner| triangle_at(corner, 0.05)));
        triangles.push(triangle_at(DVec3::splat(1e5), 1.0));
        let ids = assert_all_agree(&triangles, camera, UVec2::splat(90)).ids();
        assert!(ids.contains(&0));
        assert!(!ids.iter().any(|id| (1..3000).contains(id)));
    });
}
