//! The adaptive patches, on both devices, against the uniform rounds.

use super::*;
use crate::testing::properties::check;

#[test]
fn patches_at_a_power_of_two_are_the_uniform_rounds() {
    let uniform = on_cpu(mug(), catmull_clark(3));
    let by_level = Settings {
        level: Some(8),
        ..catmull_clark(3)
    };
    for patches in [on_cpu(mug(), by_level), on_gpu(&mug(), by_level)] {
        let [position, uv, normal] = largest_differences(&patches, &uniform);
        assert!(
            position < 1e-5 && uv < 1e-5 && normal < 1e-3,
            "{position} {uv} {normal}"
        );
        assert_eq!(patches.positions.len(), uniform.positions.len());
    }
}

#[test]
fn adaptive_levels_are_closed_and_the_same_on_both_devices() {
    let fine = Scene::from(on_cpu(mug(), catmull_clark(6)));
    let by_pixels = Settings {
        edge_pixels: Some(7.0),
        ..catmull_clark(4)
    };
    let by_depth = Settings {
        by_depth: true,
        near_depth: 0.5,
        far_depth: 2.5,
        level: Some(13),
        ..catmull_clark(3)
    };
    for settings in [
        by_pixels,
        by_depth,
        Settings {
            level: Some(1),
            ..catmull_clark(5)
        },
    ] {
        let [cpu, gpu] = [on_cpu(mug(), settings), on_gpu(&mug(), settings)];
        assert_eq!([unpaired_sides(&cpu), unpaired_sides(&gpu)], [0, 0]);
        assert!(cpu.triangles.len().abs_diff(gpu.triangles.len()) <= cpu.triangles.len() / 1000);
        assert!(fine.greatest_distance(&gpu.exact_positions()) < 1e-4);
        assert!(fine.greatest_distance(&cpu.exact_positions()) < 1e-4);
    }
}

#[test]
fn patches_of_any_cage_are_its_uniform_rounds() {
    check(300, troubled_cages(), |text| {
        let uniform = on_cpu(obj(&text), catmull_clark(3));
        let patches = on_cpu(
            obj(&text),
            Settings {
                level: Some(8),
                ..catmull_clark(3)
            },
        );
        let [position, ..] = largest_differences(&patches, &uniform);
        assert!(position < 1e-5, "{position}");
        assert!(
            on_cpu(obj(&text), rounds(Surface::Loop, 2))
                .normals
                .iter()
                .all(|normal| normal.is_normalized())
        );
    });
}

#[test]
#[ignore = "needs ../shared"]
fn the_gpus_vertices_of_real_cages_lie_on_the_limit_surface() {
    let mut paths = vec![shared("models/suzanne.obj")];
    paths.extend(
        std::fs::read_dir(shared("models/cages"))
            .unwrap()
            .map(|entry| entry.unwrap().path()),
    );
    for path in paths {
        let scene = Scene::load(&path).unwrap();
        let finest = (2_000_000.0 / f64::from(scene.triangle_count()))
            .log(4.0)
            .min(8.0) as u32;
        let fine = Scene::from(on_cpu(scene.clone(), catmull_clark(finest)));
        let adaptive = on_gpu(
            &scene,
            Settings {
                edge_pixels: Some(9.0),
                ..catmull_clark(3)
            },
        );
        let apart =
            fine.greatest_distance(&adaptive.exact_positions()) / scene.bounds().size().length();
        println!("{}: {apart:.1e} of the diagonal", path.display());
        assert!(apart < 1e-3, "{}: {apart}", path.display());
        let [cage, surface] =
            [scene, Scene::from(adaptive)].map(|scene| scene.info().boundary_edges);
        assert_eq!(cage == 0, surface == 0, "{}", path.display());
    }
}

#[test]
fn instances_that_are_drawn_together_look_as_they_do_one_by_one() {
    let gpu = Gpu::headless().unwrap();
    let place = |index: i32| {
        glam::DAffine3::from_translation(3.0 * dvec3((index % 13).into(), (index / 13).into(), 0.0))
    };
    let [few, many] = [120, 130]
        .map(|count| crate::testing::placed(obj(CUBE), &(0..count).map(place).collect::<Vec<_>>()));
    let camera = Camera::new(dvec3(6.0, 6.0, 15.0), dvec3(6.0, 6.0, 0.0));
    let target = crate::Target::new(&gpu, SIZE, 1).unwrap();
    for settings in [catmull_clark(2), rounds(Surface::Loop, 1)] {
        let [one_by_one, together] = [&few, &many].map(|scene| {
            Tessellator::new(&gpu, scene)
                .unwrap()
                .draw(&settings, &camera, crate::Color::BLACK, &target)
                .unwrap();
            target.read().unwrap()
        });
        let difference = crate::Difference::between(&one_by_one, &together, 2).unwrap();
        assert!(difference.differing_pixels < 20 && together.pixel(SIZE / 2) != [0, 0, 0, 255]);
    }
}
