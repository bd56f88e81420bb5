//! Ordinary shapes on which careless algorithms are quadratic, at any size.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3, dvec3};

use super::{cuboid, flipped, triangles_of};
use crate::base::work;
use crate::mesh::shapes;
use crate::mesh::source::{self, Polygons};

pub type Triangles = Vec<[DVec3; 3]>;

/// A rotation that leaves no axis on an axis.
pub fn tilt() -> DAffine3 {
    DAffine3::from_axis_angle(dvec3(1.0, 2.0, 3.0).normalize(), 0.9)
}

pub fn moved(triangles: &[[DVec3; 3]], transform: DAffine3) -> Triangles {
    let place = |corners: &[DVec3; 3]| corners.map(|corner| transform.transform_point3(corner));
    triangles.iter().map(place).collect()
}

/// One of `count` points on the unit circle around the y axis.
fn on_ring(index: u32, count: u32) -> DVec3 {
    let angle = TAU * f64::from(index % count) / f64::from(count);
    dvec3(angle.cos(), 0.0, -angle.sin())
}

/// A cylinder of radius 1 from y = 0 to 1, as CAD programs export one: slivers around it, and a fan on each cap.
pub fn cylinder(sides: u32) -> Triangles {
    let mut triangles = Vec::new();
    for side in 0..sides {
        let [a, b] = [side, side + 1].map(|index| on_ring(index, sides));
        let [c, d] = [b, a].map(|point| point + DVec3::Y);
        triangles.extend([[a, b, c], [a, c, d], [b, a, DVec3::ZERO], [d, c, DVec3::Y]]);
    }
    triangles
}

/// An open cone of radius 1, with its tip at y = 1.
pub fn cone(sides: u32) -> Triangles {
    let triangle = |side: u32| [on_ring(side, sides), on_ring(side + 1, sides), DVec3::Y];
    (0..sides).map(triangle).collect()
}

/// One flat polygon with a tooth for every four corners.
pub fn gear(corners: u32) -> Triangles {
    let radius = |index: u32| if index % 4 < 2 { 1.0 } else { 0.9 };
    let positions: Vec<_> = (0..corners)
        .map(|index| (radius(index) * on_ring(index, corners)).as_vec3())
        .collect();
    let mut triangles = Vec::new();
    source::split(
        &positions,
        &Vec::from_iter(0..corners),
        &mut triangles,
        &mut Polygons::default(),
    );
    triangles_of(&crate::Mesh::new(positions, triangles).unwrap())
}

/// Tilted cubes within each other, which face out and in by turns.
pub fn nested_cubes(count: u32) -> Triangles {
    let centred = tilt() * DAffine3::from_translation(DVec3::splat(-0.5));
    nested(&moved(&triangles_of(&shapes::cube()), centred), count)
}

/// The same with balls of 48 triangles, where several faces of each outer one share in hiding an edge.
pub fn nested_balls(count: u32) -> Triangles {
    let mut ball = Vec::new();
    for corners in triangles_of(&shapes::cube()) {
        let [a, b, c] = corners.map(|corner| corner - 0.5);
        let [ab, bc, ca] = [a + b, b + c, c + a];
        let quarters = [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]];
        ball.extend(quarters.map(|quarter| quarter.map(DVec3::normalize)));
    }
    nested(&ball, count)
}

fn nested(outermost: &[[DVec3; 3]], count: u32) -> Triangles {
    let mut triangles = Vec::new();
    for index in 0..count {
        let size = 1.0 - 0.9 * f64::from(index) / f64::from(count);
        let shell = moved(outermost, DAffine3::from_scale(DVec3::splat(size)));
        triangles.extend(if index % 2 == 0 {
            shell
        } else {
            flipped(&shell)
        });
    }
    triangles
}

/// Plates that fill the lower half of each of `count` layers of the unit cube.
pub fn plates(count: u32) -> Triangles {
    let pitch = 1.0 / f64::from(count);
    let plate = |index: u32| {
        cuboid(
            DVec3::Y * pitch * f64::from(index),
            dvec3(1.0, pitch / 2.0, 1.0),
        )
    };
    (0..count).flat_map(plate).collect()
}

/// Asserts that a job on ten times the size counts at most fifteen times the steps, where a quadratic one counts a
/// hundred times. `benches/shapes.py` shows the same in seconds.
#[track_caller]
pub fn assert_nearly_linear(name: &str, size: u32, job: impl Fn(u32) + Sync) {
    let [small, large] = [size, 10 * size].map(|size| work::of(|| job(size)));
    assert!(
        small > 0 && large <= 15 * small,
        "{name}: {small} steps, and then {large}"
    );
}
