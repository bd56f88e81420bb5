//! Tests of a vector drawing's paths, and of its SVG.

use super::*;

fn with_hidden() -> Settings {
    Settings {
        hidden: true,
        ..lines(2.0)
    }
}

#[test]
fn a_cube_from_straight_on_is_stroked_once() {
    let paths = paths_of(
        &file("cube.obj"),
        with_hidden(),
        parallel(0.5, 0.5, 0.75),
        uvec2(400, 300),
    );
    assert_near(length_of(&paths, ""), 800.0, 0.01);
    assert_eq!(length_of(&paths, "hidden"), 0.0);
}

#[test]
fn two_cavities_behind_each_other_have_one_layer_of_dashes() {
    let paths = paths_of(
        &file("two-cavities.obj"),
        with_hidden(),
        parallel(1.0, 1.0, 1.4),
        uvec2(280, 280),
    );
    assert_near(length_of(&paths, "hidden"), 400.0, 0.01);
    assert_near(length_of(&paths, ""), 1200.0, 0.01);
}

#[test]
fn a_thin_sheet_is_a_few_paths() {
    let scene = file("sheet.obj");
    let camera = Camera {
        turn: 35.0,
        ..Camera::new(DVec3::Z, DVec3::ZERO)
    };
    let paths = paths_of(
        &scene,
        lines(2.0),
        camera.framed(scene.bounds().centre(), 0.71, FULL_SIZE),
        FULL_SIZE,
    );
    assert!((1..=9).contains(&paths.len()) && length_of(&paths, "") > 1500.0);
}

/// The fraction of the strokes' length that lies within a twentieth of a pixel of an earlier stroke.
fn share_drawn_twice(paths: &[Path]) -> f64 {
    let segments: Vec<[DVec2; 2]> = paths.iter().flat_map(Path::segments).collect();
    let mut twice = 0.0;
    for (index, [from, to]) in segments.iter().enumerate() {
        let is_drawn = |&step: &u32| {
            let point = from.lerp(*to, (f64::from(step) + 0.5) / 50.0);
            segments[..index].iter().any(|&[start, end]| {
                let share = (point - start).dot(end - start) / start.distance_squared(end);
                point.distance(start.lerp(end, share.clamp(0.0, 1.0))) < 0.05
            })
        };
        twice += from.distance(*to) * (0..50).filter(is_drawn).count() as f64 / 50.0;
    }
    twice / length_of(paths, "")
}

#[test]
#[ignore = "needs ../shared"]
fn real_parts_from_straight_on_are_stroked_once() {
    for name in ["angle_block", "featuretype", "plate_holes"] {
        let scene = Scene::load(shared(&format!("models/parts/{name}.STL"))).unwrap();
        let centre = scene.bounds().centre();
        for side in DVec3::AXES {
            let camera = Camera {
                projection: crate::Projection::Parallel(crate::scene::radius(scene.bounds())),
                ..Camera::new(centre + side, centre)
            };
            let paths = paths_of(&scene, with_hidden(), camera, FULL_SIZE);
            let twice = share_drawn_twice(&paths);
            println!("{name} from {side}: {:.2}% is drawn twice", 100.0 * twice);
            assert!(twice < 0.02 && length_of(&paths, "") > 1000.0);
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
        group("silhouettes").matches('L').count() == 5
            && group("silhouettes").contains('Z')
            && group("hidden-creases").contains("stroke-dasharray")
            && !svg.contains("<rect")
    );
}

#[test]
#[ignore = "needs ../shared"]
fn the_lifted_pen_travels_less_than_the_ink_is_long() {
    for name in [
        "models/stanford-bunny.obj",
        "models/spot.obj",
        "models/ogre.obj",
        "reference/outline/bs_ears.obj",
    ] {
        let scene = Scene::load(shared(name)).unwrap();
        for turn in [0.0, 40.0, 90.0] {
            let camera = Camera::framing(scene.bounds(), FULL_SIZE).orbited(turn);
            let paths = paths_of(&scene, lines(2.0), camera, FULL_SIZE);
            let lifted = |pair: &[Path]| pair[0].points.last().unwrap().distance(pair[1].points[0]);
            let share = paths.windows(2).map(lifted).sum::<f64>() / length_of(&paths, "");
            println!("{name} at {turn}°: the pen travels {share:.2} of the ink's length");
            assert!(share < 1.0);
        }
    }
}
