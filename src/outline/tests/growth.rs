//! Tests that the work of a drawing grows with the mesh, and no faster.

use glam::DAffine3;

use super::*;
use crate::testing::awkward::{
    Triangles, assert_nearly_linear, cone, cylinder, gear, moved, nested_cubes, plates, tilt,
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
    assert_nearly_linear_at_any_angle("gear", 4000, gear);
}

#[test]
fn nested_shells_take_nearly_linear_work() {
    assert_nearly_linear("nested cubes", 300, |count| draw(&nested_cubes(count)));
}

#[test]
fn stacked_plates_take_nearly_linear_work() {
    assert_nearly_linear("plates", 200, |count| draw(&plates(count)));
}

#[test]
fn leaves_take_nearly_linear_work_and_leave_no_path_under_a_pixel() {
    assert_nearly_linear("leaves", 150, |count| {
        let place = |index: u32| {
            let [a, b, c] = [1.0, 2.3, 3.7].map(|rate| rate * f64::from(index));
            DAffine3::from_translation(2.0 * dvec3(a.sin(), b.sin(), c.sin()))
                * DAffine3::from_rotation_x(a)
                * DAffine3::from_rotation_y(c)
        };
        let places: Vec<DAffine3> = (0..count).map(place).collect();
        let scene = placed(painted_square(disc_material(0.45)), &places);
        let settings = Settings {
            intersections: false,
            ..lines(1.0)
        };
        let paths = paths_of(&scene, settings, parallel(0.0, 0.0, 4.0), SIZE);
        let length = |points: &[DVec2]| {
            points
                .array_windows()
                .map(|[a, b]| a.distance(*b))
                .sum::<f64>()
        };
        assert!(paths.len() > 50 && paths.iter().all(|path| length(&path.points) > 0.7));
    });
}
