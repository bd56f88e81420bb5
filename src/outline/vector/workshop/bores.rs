//! Finds a part's bores along the three axes: the concave curved walls that lie on one circle, and go well over half
//! the way around it. A slot's end or an inner fillet does not.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use glam::{DMat2, DVec2, DVec3};

use crate::base::sets::Sets;
use crate::mesh::area_normal;
use crate::mesh::regions::EdgeShape;
use crate::mesh::topology::Outside;
use crate::outline::cuts::plane::PlaneFrame;
use crate::outline::vector::files::arcs::Circle;
use crate::{Instance, Repair, Scene};

/// A wall runs along an axis if the cosine between the axis and its normal is below this.
const MOST_LEAN: f64 = 0.02;
/// How far most of a wall's vertices may lie off its circle, as a share of the radius.
const MOST_MISS: f64 = 0.01;
/// The least angle that a bore's wall goes around.
const LEAST_SPAN: f64 = 0.55 * TAU;
/// The fewest facets of a bore.
const LEAST_FACETS: usize = 6;

#[derive(Clone, Copy, Debug)]
pub struct Bore {
    /// A point on the bore's axis.
    pub centre: DVec3,
    pub radius: f64,
}

/// A face of a wall, seen along the axis.
struct WallFace {
    corners: [DVec2; 3],
    outward: DVec2,
}

/// The bores along an axis. Those that lie one behind the other and are equally wide count once.
pub fn bores_along(scene: &Scene, axis: DVec3, repair: Repair) -> Vec<Bore> {
    let frame = PlaneFrame::new(scene.bounds().centre(), axis);
    let walls = scene
        .instances
        .iter()
        .flat_map(|instance| walls_of(scene, instance, &frame, repair));
    let mut circles: Vec<Circle> = walls.filter_map(|wall| circle_of(&wall)).collect();
    circles.sort_by(|a, b| a.centre.x.total_cmp(&b.centre.x));
    let mut kept: Vec<Circle> = Vec::new();
    for circle in circles {
        let near = MOST_MISS * circle.radius;
        let mut neighbours = kept
            .iter()
            .rev()
            .take_while(|other| circle.centre.x - other.centre.x < near);
        if !neighbours.any(|other| {
            other.centre.distance(circle.centre) < near
                && (other.radius - circle.radius).abs() < near
        }) {
            kept.push(circle);
        }
    }
    kept.into_iter()
        .map(|circle| Bore {
            centre: frame.in_world(circle.centre),
            radius: circle.radius,
        })
        .collect()
}

/// The curved faces that run along the frame's normal, in groups that join without a crease.
fn walls_of(
    scene: &Scene,
    instance: &Instance,
    frame: &PlaneFrame,
    repair: Repair,
) -> Vec<Vec<WallFace>> {
    let mesh = scene.mesh_of(instance);
    let topology = mesh.topology(repair);
    let regions = mesh.regions(repair);
    let wall_face = |(face, vertices): (u32, &[u32; 3])| {
        let corners = vertices.map(|vertex| {
            frame.place(
                instance
                    .world_from_mesh
                    .transform_point3(mesh.exact_position(vertex)),
            )
        });
        let normal = area_normal(corners).try_normalize()?;
        let is_turned =
            repair == Repair::On && mesh.enclosure().role_of(face).outside == Outside::Back;
        let outward = if is_turned == instance.is_mirrored() {
            normal
        } else {
            -normal
        };
        let is_wall = normal.z.abs() < MOST_LEAN && regions.plane_at(3 * face).is_none();
        is_wall.then(|| WallFace {
            corners: corners.map(DVec3::truncate),
            outward: outward.truncate(),
        })
    };
    let faces: Vec<Option<WallFace>> = (0..).zip(topology.faces()).map(wall_face).collect();
    let mut sets = Sets::new(faces.len());
    for (edge, &shape) in topology.adjacency.edges.iter().zip(&regions.edges) {
        let [left, right] = edge.sides.map(|side| side / 3);
        if shape != EdgeShape::Sharp
            && faces[left as usize].is_some()
            && faces[right as usize].is_some()
        {
            sets.unite(left, right);
        }
    }
    let mut walls: BTreeMap<u32, Vec<WallFace>> = BTreeMap::new();
    for (face, root) in faces.into_iter().zip(sets.into_roots()) {
        if let Some(face) = face {
            walls.entry(root).or_default().push(face);
        }
    }
    walls.into_values().collect()
}

/// The circle of a wall that is a bore.
fn circle_of(wall: &[WallFace]) -> Option<Circle> {
    let all: Vec<DVec2> = wall.iter().flat_map(|face| face.corners).collect();
    let rough = fitted(&all)?;
    // Where another feature cuts a bore, it adds vertices on the chords. The outer ones are on the circle.
    let miss = |circle: Circle, point: DVec2| {
        (point.distance(circle.centre) - circle.radius) / circle.radius
    };
    let outer: Vec<DVec2> = all
        .iter()
        .copied()
        .filter(|&point| miss(rough, point) > -1e-4)
        .collect();
    let circle = fitted(&outer)
        .filter(|circle| circle.centre.distance(rough.centre) < MOST_MISS * rough.radius)
        .unwrap_or(rough);

    let is_round = all
        .iter()
        .all(|&point| (-6.0 * MOST_MISS..MOST_MISS).contains(&miss(circle, point)));
    let is_concave = wall
        .iter()
        .all(|face| face.outward.dot(face.corners[0] - circle.centre) < 0.0);
    let mut angles: Vec<f64> = all
        .iter()
        .map(|&point| (point - circle.centre).to_angle())
        .collect();
    angles.sort_by(f64::total_cmp);
    angles.dedup_by(|a, b| *a - *b < 1e-3);
    let gaps = angles.windows(2).map(|pair| pair[1] - pair[0]);
    let widest_gap = gaps.fold(angles[0] + TAU - angles[angles.len() - 1], f64::max);
    (is_round && is_concave && angles.len() > LEAST_FACETS && TAU - widest_gap > LEAST_SPAN)
        .then_some(circle)
}

/// The circle that fits points best, by Kåsa's method of least squares.
fn fitted(points: &[DVec2]) -> Option<Circle> {
    let count = points.len() as f64;
    let mean = points.iter().sum::<DVec2>() / count;
    let mut spread = DMat2::ZERO;
    let mut pull = DVec2::ZERO;
    for point in points {
        let offset = point - mean;
        spread += DMat2::from_cols(offset * offset.x, offset * offset.y);
        pull += offset * offset.length_squared() / 2.0;
    }
    let centre = mean + spread.try_inverse()? * pull;
    let radius = points
        .iter()
        .map(|point| point.distance(centre))
        .sum::<f64>()
        / count;
    radius.is_normal().then_some(Circle { centre, radius })
}
