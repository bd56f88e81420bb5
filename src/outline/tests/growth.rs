//! Tests that the work of a drawing grows with the mesh, and no faster.

use glam::DAffine3;

use super::*;
use crate::base::work;
use crate::testing::awkward::{
    Triangles, assert_nearly_linear, cone, cylinder, gear, moved, nested_balls, nested_cubes,
    plates, tilt,
};
use crate::testing::{disc_material, painted_square, placed};

fn draw(triangles: &Triangles) {
    let scene = Scene::from(soup(triangles));
    let camera = Camera {
        projection: crate::Projection::Perspective(45.0),
        ..Camera::new(dvec3(2.0, 2.5, 3.0), DVec3::ZERO)
    };
    let mut line_art = LineArt::new(&scene).unwrap();
    let svg = line_art
        .svg(&Settings::default(), &camera, FULL_SIZE, None)
        .unwrap();
    assert!(svg.contains("<path") && !svg.contains("intersections"));
    assert_eq!(line_art.warnings(), [""; 0]);
}

fn assert_nearly_linear_at_any_angle(name: &str, size: u32, shape: fn(u32) -> Triangles) {
    for transform in [DAffine3::IDENTITY, tilt()] {
        assert_nearly_linear(name, size, |size| draw(&moved(&shape(size), transform)));
    }
}

#[test]
fn a_cylinder_of_slivers_and_fans_takes_nearly_linear_work() {
    assert_nearly_linear_at_any_angle("cylinder", 1000, cylinder);
}

#[test]
fn a_cone_takes_nearly_linear_work() {
    assert_nearly_linear_at_any_angle("cone", 2000, cone);
}

#[test]
fn a_gear_takes_nearly_linear_work() {
    // As in `benches/shapes.py`, the smaller run counts as a tenth of a second at least. Without that the gear grows by
    // about 20, since finer teeth put more faces near each line.
    const STEPS_IN_A_TENTH_OF_A_SECOND: usize = 2_000_000;
    for transform in [DAffine3::IDENTITY, tilt()] {
        let [small, large] =
            [6000, 60_000].map(|size| work::of(|| draw(&moved(&gear(size), transform))));
        let bound = 15 * small.max(STEPS_IN_A_TENTH_OF_A_SECOND);
        assert!(
            small > 0 && large <= bound,
            "{small} steps, and then {large}"
        );
    }
}

#[test]
fn nested_shells_take_nearly_linear_work() {
    assert_nearly_linear("nested cubes", 300, |count| draw(&nested_cubes(count)));
    assert_nearly_linear("nested balls", 160, |count| draw(&nested_balls(count)));
}

#[test]
fn stacked_plates_take_nearly_linear_work() {
    assert_nearly_linear("plates", 200, |count| draw(&plates(count)));
}

#[test]
fn distant_leaves_cost_fewer_searches_than_near_ones_and_leave_no_path_under_a_pixel() {
    let place = |index: u32| {
        let [a, b, c] = [1.0, 2.3, 3.7].map(|rate| rate * f64::from(index));
        DAffine3::from_translation(2.0 * dvec3(a.sin(), b.sin(), c.sin()))
            * DAffine3::from_rotation_x(a)
            * DAffine3::from_rotation_y(c)
    };
    let places: Vec<DAffine3> = (0..600).map(place).collect();
    let scene = placed(painted_square(disc_material(0.45)), &places);
    let settings = Settings {
        intersections: false,
        ..lines(1.0)
    };
    let [distant, near] = [200, 12_000].map(|side| {
        work::of(|| {
            let paths = paths_of(
                &scene,
                settings,
                parallel(0.0, 0.0, 4.0),
                UVec2::splat(side),
            );
            let length = |points: &[DVec2]| {
                points
                    .array_windows()
                    .map(|[a, b]| a.distance(*b))
                    .sum::<f64>()
            };
            assert!(paths.len() > 50 && paths.iter().all(|path| length(&path.points) > 0.7));
        })
    });
    assert!(distant < near / 3, "{distant} {near}");
}
