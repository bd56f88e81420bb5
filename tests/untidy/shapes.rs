//! Clean shapes, as separate triangles that a test can spoil.

use std::f64::consts::TAU;

use rastrum::glam::{DVec2, DVec3, dvec2, dvec3};
use rastrum::{Mesh, Scene};

pub type Soup = Vec<[DVec3; 3]>;

pub fn mesh(soup: &[[DVec3; 3]]) -> Mesh {
    let triangles = (0..soup.len() as u32).map(|index| [0, 1, 2].map(|k| 3 * index + k));
    Mesh::from_exact_positions(soup.as_flattened(), triangles.collect()).unwrap()
}

pub fn scene(soup: &[[DVec3; 3]]) -> Scene {
    mesh(soup).into()
}

pub fn soup_of(mesh: &Mesh) -> Soup {
    let positions = mesh.exact_positions();
    let corners = |triangle: &[u32; 3]| triangle.map(|vertex| positions[vertex as usize]);
    mesh.triangles().iter().map(corners).collect()
}

/// Other people's models, which lie beside the checkout. Tests that need them are ignored.
pub fn shared(name: &str) -> Soup {
    let path = format!("{}/../shared/models/{name}", env!("CARGO_MANIFEST_DIR"));
    soup_of(&Mesh::load(path).unwrap())
}

pub const REAL_PARTS: [&str; 3] = [
    "parts/angle_block.STL",
    "parts/featuretype.STL",
    "parts/plate_holes.STL",
];

pub fn flipped(soup: &[[DVec3; 3]]) -> Soup {
    soup.iter().map(|&[a, b, c]| [a, c, b]).collect()
}

pub fn two_sided(soup: &[[DVec3; 3]]) -> Soup {
    [flipped(soup), soup.to_vec()].concat()
}

pub fn moved(soup: &[[DVec3; 3]], shift: DVec3) -> Soup {
    soup.iter()
        .map(|corners| corners.map(|corner| corner + shift))
        .collect()
}

pub fn quad([a, b, c, d]: [DVec3; 4]) -> Soup {
    vec![[a, b, c], [a, c, d]]
}

/// Splits a triangle at a share of its first side, and leaves its neighbour as it is.
pub fn with_t_junction([a, b, c]: [DVec3; 3], share: f64) -> Soup {
    let point = a.lerp(b, share);
    vec![[a, point, c], [point, b, c]]
}

/// The walls from z = 0 up, facing out of a counter-clockwise outline.
pub fn walls(outline: &[DVec2], height: f64) -> Soup {
    let mut soup = Vec::new();
    for (index, from) in outline.iter().enumerate() {
        let to = outline[(index + 1) % outline.len()];
        soup.extend(quad([
            from.extend(0.0),
            to.extend(0.0),
            to.extend(height),
            from.extend(height),
        ]));
    }
    soup
}

/// Of a convex outline.
pub fn prism(outline: &[DVec2], height: f64) -> Soup {
    let mut soup = walls(outline, height);
    for pair in outline[1..].windows(2) {
        soup.push([outline[0], pair[1], pair[0]].map(|point| point.extend(0.0)));
        soup.push([outline[0], pair[0], pair[1]].map(|point| point.extend(height)));
    }
    soup
}

pub fn cuboid(low: DVec3, size: DVec3) -> Soup {
    let outline =
        [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|corner| corner * size.truncate());
    moved(&prism(&outline, size.z), low)
}

pub fn cube() -> Soup {
    cuboid(DVec3::ZERO, DVec3::ONE)
}

pub fn circle(radius: f64, sides: u32) -> Vec<DVec2> {
    let point = |side| radius * DVec2::from_angle(TAU * f64::from(side) / f64::from(sides));
    (0..sides).map(point).collect()
}

/// 40 x 10 x 20, with a chamfer of 1 on its four edges along z.
pub fn chamfered_bar() -> Soup {
    let outline = [
        (1, 0),
        (39, 0),
        (40, 1),
        (40, 9),
        (39, 10),
        (1, 10),
        (0, 9),
        (0, 1),
    ];
    prism(&outline.map(|(x, y)| dvec2(x.into(), y.into())), 20.0)
}

/// 100 x 40 x 5, with corners of radius 4 in four steps.
pub fn rounded_plate() -> Soup {
    let centres = [
        dvec2(96.0, 36.0),
        dvec2(4.0, 36.0),
        dvec2(4.0, 4.0),
        dvec2(96.0, 4.0),
    ];
    let ring = circle(4.0, 16);
    let mut outline = Vec::new();
    for (corner, centre) in centres.into_iter().enumerate() {
        for step in 0..=4 {
            outline.push(centre + ring[(4 * corner + step) % 16]);
        }
    }
    prism(&outline, 5.0)
}

/// With radii of 1 and 0.5, and 0.5 high: its outer faces, and its bore.
pub fn washer() -> [Soup; 2] {
    let outer = circle(1.0, 12);
    let inner = circle(0.5, 12);
    let mut soup = walls(&outer, 0.5);
    for own in 0..12 {
        let next = (own + 1) % 12;
        let ring = [inner[own], outer[own], outer[next], inner[next]];
        soup.extend(quad(ring.map(|point| point.extend(0.5))));
        soup.extend(flipped(&quad(ring.map(|point| point.extend(0.0)))));
    }
    [soup, flipped(&walls(&inner, 0.5))]
}

/// 80 triangles on the unit sphere: an icosahedron with each face in four.
pub fn ball() -> Soup {
    let around = |step: u32, z: f64| {
        (2.0 * DVec2::from_angle(TAU * f64::from(step % 10) / 10.0))
            .extend(z)
            .normalize()
    };
    let mut soup = Vec::new();
    for step in (0..10).step_by(2) {
        let upper = [around(step, 1.0), around(step + 2, 1.0)];
        let lower = [around(step + 1, -1.0), around(step + 3, -1.0)];
        let faces = [
            [DVec3::Z, upper[0], upper[1]],
            [upper[0], lower[0], upper[1]],
            [upper[1], lower[0], lower[1]],
            [DVec3::NEG_Z, lower[1], lower[0]],
        ];
        for [a, b, c] in faces {
            let [ab, bc, ca] = [a + b, b + c, c + a].map(DVec3::normalize);
            soup.extend([[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]);
        }
    }
    soup
}

pub const MAP_PLACE: DVec3 = dvec3(500_000.0, 4_500_000.0, 100.0);
