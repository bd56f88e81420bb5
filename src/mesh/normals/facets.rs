//! Keeps wide, flat faces flat when normals are smoothed.
//!
//! A *facet* is a patch of coplanar faces, such as a polygon before triangulation. Where a facet meets a much narrower
//! one, the narrow one is a chamfer or a step of a fillet, and the wide one *leads*: the vertices between them take its
//! normal, and only the narrow facet's shading curves. Facets of similar width, such as a cylinder's, average their
//! normals as usual.
//!
//! ```text
//!     ↑             ↑                    ↖   ↑   ↗
//!     ●─────────────●                      ╱‾‾‾╲
//!                    ╲                  ← ●     ● →
//!                     ● →
//! ```

use std::collections::{HashMap, HashSet};

use glam::{DMat3, DVec3, Vec3};
use rayon::prelude::*;

use crate::base::sets::Sets;
use crate::mesh::adjacency::{Adjacency, Edge};
use crate::mesh::area_normal;
use crate::mesh::topology::points_of;

/// Faces count as coplanar if their normals have at least this cosine, which is about a quarter of a degree.
const LEAST_FLAT_COSINE: f32 = 1.0 - 1e-5;

/// How many times as wide as its neighbour a facet has to be to lead it. A lone triangle needs a higher ratio, because
/// it is less likely to be meant as flat.
const LEAD_OF_POLYGON: f64 = 2.0;
const LEAD_OF_TRIANGLE: f64 = 8.0;

/// A facet that touches a leader only at a vertex contributes to the normal there if it has at least this fraction of
/// the leader's area.
const LEAST_AREA_SHARE: f64 = 0.25;

/// The area moments of some faces: the integrals of 1, x and x·xᵀ, with x relative to one of their vertices.
#[derive(Clone, Copy)]
struct Moments {
    area: f64,
    first: DVec3,
    second: DMat3,
    normal_sum: DVec3,
}

impl Moments {
    fn of_triangle(corners: [DVec3; 3], reference: DVec3) -> Self {
        let [a, b, c] = corners.map(|corner| corner - reference);
        let normal_sum = area_normal(corners) / 2.0;
        let area = normal_sum.length();
        let sum = a + b + c;
        let square = |v: DVec3| DMat3::from_cols(v * v.x, v * v.y, v * v.z);
        Self {
            area,
            first: sum * (area / 3.0),
            second: (square(a) + square(b) + square(c) + square(sum)) * (area / 12.0),
            normal_sum,
        }
    }

    fn add(&mut self, more: Self) {
        self.area += more.area;
        self.first += more.first;
        self.second += more.second;
        self.normal_sum += more.normal_sum;
    }

    /// Whether the patch is flat as a whole. Small bends between neighbouring faces can add up to a curved patch.
    fn is_flat(&self) -> bool {
        self.normal_sum.length() >= f64::from(LEAST_FLAT_COSINE) * self.area
    }

    /// The facet's width perpendicular to the direction `along`: the width of a rectangle whose area has the same
    /// variance across that direction.
    fn width_across(&self, along: DVec3) -> f64 {
        let across = self.normal_sum.cross(along).normalize_or_zero();
        let mean = self.first.dot(across) / self.area;
        let variance = across.dot(self.second * across) / self.area - mean * mean;
        (12.0 * variance.max(0.0)).sqrt()
    }
}

pub struct Facets<'a> {
    positions: &'a [Vec3],
    adjacency: &'a Adjacency,
    /// For each face, the first face of its facet. That index identifies the facet.
    firsts: Vec<u32>,
    /// The moments of the facets that have more than one face, keyed by their first face.
    polygons: HashMap<u32, Moments>,
}

impl<'a> Facets<'a> {
    pub fn new(
        positions: &'a [Vec3],
        adjacency: &'a Adjacency,
        normals: &[Vec3],
        smooth_edges: &[&Edge],
    ) -> Self {
        let mut sets = Sets::new(normals.len());
        for edge in smooth_edges {
            let [left, right] = edge.sides.map(|side| side / 3);
            if normals[left as usize].dot(normals[right as usize]) >= LEAST_FLAT_COSINE {
                sets.unite(left, right);
            }
        }
        let mut firsts = sets.into_roots();

        let corners_of = |face: u32| points_of(positions, adjacency.triangles[face as usize]);
        let mut polygons: HashMap<u32, Moments> = HashMap::new();
        for (face, &first) in (0..).zip(&firsts) {
            if face != first {
                let [reference, ..] = corners_of(first);
                let moments_of = |face| Moments::of_triangle(corners_of(face), reference);
                polygons
                    .entry(first)
                    .or_insert_with(|| moments_of(first))
                    .add(moments_of(face));
            }
        }
        polygons.retain(|_, moments| moments.is_flat());
        firsts.par_iter_mut().enumerate().for_each(|(face, first)| {
            if *first != face as u32 && !polygons.contains_key(first) {
                *first = face as u32;
            }
        });
        Self {
            positions,
            adjacency,
            firsts,
            polygons,
        }
    }

    fn facet_of(&self, corner: u32) -> u32 {
        self.firsts[corner as usize / 3]
    }

    /// A facet's moments, and how many times as wide as a neighbour it has to be to lead that neighbour.
    fn moments_and_lead(&self, facet: u32) -> (Moments, f64) {
        if let Some(&moments) = self.polygons.get(&facet) {
            return (moments, LEAD_OF_POLYGON);
        }
        let corners = points_of(self.positions, self.adjacency.triangles[facet as usize]);
        (Moments::of_triangle(corners, corners[0]), LEAD_OF_TRIANGLE)
    }

    /// Returns the edge with the leading facet's half-edge first, or `None` if neither facet leads the other.
    fn with_leader_first(&self, edge: &Edge) -> Option<Edge> {
        let facets = edge.sides.map(|side| self.facet_of(side));
        if facets[0] == facets[1] {
            return None;
        }
        let [from, to] = points_of(self.positions, self.adjacency.ends(edge.sides[0]));
        let [(left, left_lead), (right, right_lead)] =
            facets.map(|facet| self.moments_and_lead(facet));
        let left_width = left.width_across(to - from);
        let right_width = right.width_across(to - from);
        if left_width == 0.0 || right_width == 0.0 {
            None
        } else if left_width >= left_lead * right_width {
            Some(*edge)
        } else if right_width >= right_lead * left_width {
            Some(Edge {
                sides: [edge.sides[1], edge.sides[0]],
                ..*edge
            })
        } else {
            None
        }
    }

    /// Finds which facets lead, and which are led, in each fan. `fans` gives each corner's fan.
    pub fn leads(&self, smooth_edges: &[&Edge], fans: &[u32]) -> Leads<'_> {
        let uneven: Vec<Edge> = smooth_edges
            .par_iter()
            .filter_map(|edge| self.with_leader_first(edge))
            .collect();
        let mut leading = Vec::new();
        let mut led = HashSet::new();
        for [leader, follower] in uneven.iter().flat_map(Edge::corners_at_ends) {
            let fan = fans[leader as usize];
            if fan == fans[follower as usize] {
                leading.push((fan, self.facet_of(leader)));
                led.insert((fan, self.facet_of(follower)));
            }
        }
        let mut leader_areas: HashMap<u32, f64> = HashMap::new();
        for (fan, facet) in leading {
            if !led.contains(&(fan, facet)) {
                let (moments, _) = self.moments_and_lead(facet);
                let largest = leader_areas.entry(fan).or_default();
                *largest = largest.max(moments.area);
            }
        }
        Leads {
            facets: self,
            leader_areas,
            led,
        }
    }
}

pub struct Leads<'a> {
    facets: &'a Facets<'a>,
    /// The area of each fan's largest leader, keyed by fan. Leaders that are themselves led in that fan do not count.
    leader_areas: HashMap<u32, f64>,
    /// The pairs (fan, facet) where another facet of the fan leads that facet.
    led: HashSet<(u32, u32)>,
}

impl Leads<'_> {
    /// Whether `corner` is left out of its fan's normal, in favour of a leading facet.
    pub fn overrules(&self, corner: u32, fan: u32) -> bool {
        let Some(leader_area) = self.leader_areas.get(&fan) else {
            return false;
        };
        let facet = self.facets.facet_of(corner);
        let (moments, _) = self.facets.moments_and_lead(facet);
        self.led.contains(&(fan, facet)) || moments.area < LEAST_AREA_SHARE * leader_area
    }

    pub fn into_led_fans(self) -> HashSet<u32> {
        self.leader_areas.into_keys().collect()
    }
}
