//! The search for intersections between two surfaces. It descends the first one's bounding volume hierarchy, and
//! carries along the nodes of the second one's that still overlap. At a leaf only a few leaves remain, and their faces
//! are tested in pairs.

use glam::{DAffine3, DMat3, DVec3, Vec3A};

use super::budget::Budget;
use super::crossing::{Crossing, PlaneTriangle, crossing};
use crate::Bounds;
use crate::base::bits::set_bits;
use crate::base::work;
use crate::mesh::area_normal;
use crate::mesh::search::{BoxTree, CornerBoxes, largest_scale, nearest_point};
use crate::mesh::topology::points_of;
use crate::outline::lines::faces::Faces;
use crate::outline::lines::intervals::Intervals;
use crate::outline::lines::segment::Segment;

/// Two parts whose rounding errors are within this ratio simply share the greater.
const LIKE_SLACKS: f64 = 4.0;

#[derive(Clone, Copy)]
pub struct Surface<'a> {
    pub faces: &'a Faces<'a>,
    /// The transform into world space, or `None` if a mesh is searched against itself.
    pub transform: Option<&'a DAffine3>,
}

#[derive(Clone, Copy)]
struct Triangle {
    face: u32,
    vertices: [u32; 3],
    /// The corners of the triangle's bounding box, in single precision for speed.
    low: Vec3A,
    high: Vec3A,
}

impl Triangle {
    #[inline]
    fn is_near(&self, [low, high]: [Vec3A; 2]) -> bool {
        (self.low.cmple(high) & low.cmple(self.high)).all()
    }

    #[inline]
    fn shares_an_edge_with(&self, other: &Self) -> bool {
        let [a, b, c] = other.vertices;
        let [x, y, z] = self
            .vertices
            .map(|vertex| u32::from((vertex == a) | (vertex == b) | (vertex == c)));
        x + y + z >= 2
    }
}

impl Surface<'_> {
    #[inline]
    fn placed(&self, bounds: Bounds) -> Bounds {
        self.transform
            .map_or(bounds, |transform| bounds.transformed(transform))
    }

    /// A node's corner boxes after the transform. A node without any has its one box three times.
    fn corner_boxes(&self, node: &BoxTree) -> CornerBoxes {
        let boxes = node
            .corner_boxes()
            .copied()
            .unwrap_or(CornerBoxes([node.bounds(); 3]));
        self.transform
            .map_or(boxes, |transform| boxes.transformed(transform))
    }

    /// How far apart a node's faces are, after the transform. `bounds` is the node's box there.
    #[inline]
    fn spread(&self, node: &BoxTree, bounds: Bounds) -> f64 {
        match node.corner_boxes() {
            Some(_) => self.corner_boxes(node).spread(),
            None => bounds.size().element_sum(),
        }
    }

    #[inline]
    fn corners(&self, triangle: &Triangle) -> [DVec3; 3] {
        let corners = points_of(&self.faces.mesh.positions, triangle.vertices);
        match self.transform {
            Some(transform) => corners.map(|corner| transform.transform_point3(corner)),
            None => corners,
        }
    }

    /// How far rounding may have moved the vertices of a triangle's component, after the transform.
    #[inline]
    fn slack_of(&self, triangle: &Triangle) -> f64 {
        let component = self.faces.components.at(triangle.vertices[0]);
        component.slack * self.transform.map_or(1.0, largest_scale)
    }

    /// How far rounding may have moved a triangle along its normal, after the transform.
    fn slack_across(&self, triangle: &Triangle) -> f64 {
        let normal = area_normal(self.corners(triangle)).normalize_or_zero();
        let linear = self
            .transform
            .map_or(DMat3::IDENTITY, |transform| transform.matrix3);
        self.faces.slack_across(triangle.face, normal, linear)
    }

    /// A face with its bounding box. An instance's box is relative to `origin`, which keeps single precision accurate.
    #[inline]
    fn triangle(&self, face: u32, origin: DVec3) -> Triangle {
        let vertices = self.faces.vertices(face);
        let [low, high] = self.faces.mesh.box_of(vertices);
        let mut triangle = Triangle {
            face,
            vertices,
            low,
            high,
        };
        if self.transform.is_some() {
            let bounds = Bounds::around(self.corners(&triangle));
            triangle.low = (bounds.low - origin).as_vec3a();
            triangle.high = (bounds.high - origin).as_vec3a();
        }
        triangle
    }
}

/// The faces in one leaf of the first surface's hierarchy, prepared for testing against other faces.
struct Leaf {
    /// The faces, with bounding boxes that are grown by the rounding slack.
    triangles: Vec<Triangle>,
    planes: Vec<PlaneTriangle>,
}

impl Leaf {
    fn new(faces: &[u32], search: &Search) -> Self {
        let surface = search.surfaces[0];
        let mut triangles = Vec::with_capacity(faces.len());
        let mut planes = Vec::with_capacity(faces.len());
        for &face in faces {
            let mut triangle = surface.triangle(face, search.origin);
            triangle.low -= search.slack as f32;
            triangle.high += search.slack as f32;
            planes.push(PlaneTriangle::new(surface.corners(&triangle)));
            triangles.push(triangle);
        }
        Self { triangles, planes }
    }

    /// A bit mask of the leaf's triangles whose boxes overlap that of `other`. A branch on each would often be
    /// mispredicted.
    #[inline]
    fn near(&self, other: &Triangle) -> u64 {
        let mut near = 0;
        for (index, triangle) in self.triangles.iter().enumerate() {
            near |= u64::from(other.is_near([triangle.low, triangle.high])) << index;
        }
        near
    }
}

/// An edge of one surface that lies on a face of the other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct EdgeOnFace {
    surface: usize,
    vertices: [u32; 2],
    face: u32,
}

/// A face with an edge that lies on a face of the other surface. That edge is an intersection only if it has faces both
/// above and below the face that it lies on.
struct Touch {
    place: EdgeOnFace,
    is_above: bool,
    segments: Vec<Segment>,
}

#[derive(Default)]
struct Findings {
    segments: Vec<Segment>,
    touches: Vec<Touch>,
    /// The box-pair tests that have not been charged to the budget yet.
    tries: usize,
}

/// A node of the first surface's hierarchy, for which the nodes of the second that it may meet are gathered.
struct PlacedNode<'a> {
    node: &'a BoxTree,
    /// The node's box after the transform, grown by the rounding slack.
    around: Bounds,
    /// The [spread](Surface::spread) above which the other nodes are split.
    widest: f64,
}

pub struct Search<'a> {
    pub surfaces: [Surface<'a>; 2],
    /// The origin of the single-precision boxes: a point near both instances, or zero within one mesh.
    pub origin: DVec3,
    /// The farthest that rounding may have moved any vertex of either surface.
    pub slack: f64,
    pub budget: &'a Budget<'a>,
}

impl Search<'_> {
    fn is_of_one_mesh(&self) -> bool {
        self.surfaces[0].transform.is_none()
    }

    pub fn run(&self) -> Vec<Segment> {
        let [first, second] = self.surfaces.map(|surface| surface.faces.tree);
        let others: &[&BoxTree] = if self.is_of_one_mesh() {
            &[]
        } else {
            &[second]
        };
        let Findings {
            mut segments,
            mut touches,
            tries,
        } = self.descend(first, others);
        self.budget.spend(tries);

        touches.sort_by_key(|touch| touch.place);
        for at_one_place in touches.chunk_by(|a, b| a.place == b.place) {
            let first = &at_one_place[0];
            if at_one_place
                .iter()
                .any(|touch| touch.is_above != first.is_above)
            {
                segments.extend(&first.segments);
            }
        }
        segments
    }

    /// Tests the faces under `node` against those under `others`. Within one mesh, it also tests them against each
    /// other.
    fn descend(&self, node: &BoxTree, others: &[&BoxTree]) -> Findings {
        let around = self.surfaces[0].placed(node.bounds()).grown(self.slack);
        // Culling works best between nodes of similar size, so larger ones are split. For a leaf, all are split down to
        // leaves.
        let widest = match node.children() {
            Some(_) => self.surfaces[0].spread(node, around),
            None => f64::NEG_INFINITY,
        };
        let own = PlacedNode {
            node,
            around,
            widest,
        };
        let mut near = Vec::with_capacity(32);
        for other in others {
            self.gather(other, &own, &mut near);
        }
        if (near.is_empty() && !self.is_of_one_mesh()) || !self.budget.is_left() {
            return Findings::default();
        }
        let Some([low, high]) = node.children() else {
            return self.search_leaf(node, &near);
        };

        let count = near.len();
        if self.is_of_one_mesh() {
            // The low child is tested against the high one but not the reverse, so that each pair comes up once.
            near.push(high);
        }
        let (mut findings, of_high) = rayon::join(
            || self.descend(low, &near),
            || self.descend(high, &near[..count]),
        );
        findings.segments.extend(of_high.segments);
        findings.touches.extend(of_high.touches);
        findings.tries += of_high.tries + count;
        // All threads share the budget, so it is charged in large batches to avoid contention.
        if findings.tries > 100_000 {
            self.budget.spend(std::mem::take(&mut findings.tries));
        }
        findings
    }

    /// Adds to `near` the subtrees of `node`, in the second surface, that may meet `own`.
    fn gather<'a>(&self, node: &'a BoxTree, own: &PlacedNode, near: &mut Vec<&'a BoxTree>) {
        work::count(1);
        let bounds = self.surfaces[1].placed(node.bounds());
        if !bounds.overlaps(own.around) {
            return;
        }
        let has_corner_boxes = own.node.corner_boxes().is_some() || node.corner_boxes().is_some();
        if has_corner_boxes && self.are_apart([own.node, node]) {
            return;
        }
        match node.children() {
            Some([low, high]) if self.surfaces[1].spread(node, bounds) > own.widest => {
                self.gather(low, own, near);
                self.gather(high, own, near);
            }
            _ => near.push(node),
        }
    }

    /// Whether the corner boxes of a node of each surface rule out a line between them. A fan's tip is no line.
    #[inline(never)]
    fn are_apart(&self, [first, second]: [&BoxTree; 2]) -> bool {
        let first = self.surfaces[0].corner_boxes(first);
        let second = self.surfaces[1].corner_boxes(second);
        first.is_apart_but_for_tip(&second, self.slack)
    }

    fn search_leaf(&self, leaf: &BoxTree, others: &[&BoxTree]) -> Findings {
        let own = Leaf::new(leaf.items(), self);
        let mut findings = Findings::default();
        let itself = self.is_of_one_mesh().then_some(&leaf);
        for other in others.iter().chain(itself) {
            self.try_leaves(&own, other.items(), &mut findings);
            findings.tries += leaf.items().len() * other.items().len();
        }
        work::count(findings.tries);
        let found = findings.segments.len() + findings.touches.len();
        if found > 0 {
            self.budget.count_segments(found);
        }
        findings
    }

    #[inline]
    fn try_leaves(&self, own: &Leaf, other_leaf: &[u32], findings: &mut Findings) {
        let second = self.surfaces[1];
        let is_same_leaf = self.is_of_one_mesh()
            && other_leaf.first() == own.triangles.first().map(|triangle| &triangle.face);
        for (place, &face) in other_leaf.iter().enumerate() {
            let other = second.triangle(face, self.origin);
            let mut near = own.near(&other);
            if is_same_leaf {
                near &= (1 << place) - 1;
            }
            if near == 0 {
                continue;
            }
            let corners = second.corners(&other);
            for index in set_bits(near) {
                let triangle = &own.triangles[index];
                let plane = &own.planes[index];
                if self.is_of_one_mesh() && triangle.shares_an_edge_with(&other) {
                    continue;
                }
                let pair = [triangle, &other];
                let slack = self.slack_of(pair);
                if let Some(crossing) = crossing(plane, corners, slack) {
                    self.record(&crossing, slack, pair, findings);
                }
            }
        }
    }

    /// The distance within which a corner of one triangle counts as lying on the other. Where a small part meets a
    /// large one, it is the small part's.
    #[inline]
    fn slack_of(&self, [first, second]: [&Triangle; 2]) -> f64 {
        let [one, other] = &self.surfaces;
        if self.is_of_one_mesh() && one.faces.components.all.len() == 1 {
            return self.slack;
        }
        let slacks = [one.slack_of(first), other.slack_of(second)];
        let least = slacks[0].min(slacks[1]);
        let most = slacks[0].max(slacks[1]);
        if most <= LIKE_SLACKS * least {
            return most;
        }
        least
            .max(one.slack_across(first))
            .max(other.slack_across(second))
    }

    #[cold]
    fn record(
        &self,
        crossing: &Crossing,
        slack: f64,
        pair: [&Triangle; 2],
        findings: &mut Findings,
    ) {
        let ends = crossing.ends;
        let segments = self.without_holes(Segment { ends, slack }, pair);
        if crossing.contacts.iter().all(Option::is_none) {
            findings.segments.extend(&segments);
        }
        for (own, contact) in crossing.contacts.into_iter().enumerate() {
            let Some(contact) = contact else {
                continue;
            };
            let [from, to] = [1, 2].map(|step| pair[own].vertices[(contact.apex + step) % 3]);
            findings.touches.push(Touch {
                place: EdgeOnFace {
                    surface: if self.is_of_one_mesh() { 0 } else { own },
                    vertices: [from.min(to), from.max(to)],
                    face: pair[1 - own].face,
                },
                is_above: contact.is_above,
                segments: segments.clone(),
            });
        }
    }

    fn without_holes(&self, whole: Segment, pair: [&Triangle; 2]) -> Vec<Segment> {
        let ends = whole.ends;
        let mut solid = Intervals::whole();
        for (surface, triangle) in self.surfaces.iter().zip(pair) {
            let weights_at =
                |share| nearest_point(surface.corners(triangle), ends[0].lerp(ends[1], share)).0;
            if let Some(own) = surface.faces.solid_intervals(triangle.face, weights_at) {
                solid = solid.intersection(&own);
            }
        }
        solid.iter().map(|interval| whole.part(interval)).collect()
    }
}
