//! Clipping in homogeneous space (Sutherland and Hodgman, "Reentrant Polygon Clipping", 1974), for
//! the few triangles that reach past the near or far plane or the guard band.

use glam::{DVec2, DVec4, Vec3, Vec4, Vec4Swizzles};

use super::screen::{GUARD_BAND, Projector, Rect, Screen, ScreenVertex, snap};
use super::triangle::Triangle;
use crate::raster::culled::Fate;

/// The most corners that a clipped triangle can have: its own three, and one more for each of the six planes.
const MOST_CORNERS: usize = 9;

/// The scalar setup, which takes any triangle: projects and clips it, and hands `draw` the pieces that may show in
/// `region`. `corners` are in local space, and `triangle` is the index in the mesh. Returns the greatest fate of any
/// piece.
#[inline(always)]
pub fn set_up(
    screen: &Screen,
    projector: &Projector,
    corners: [Vec3; 3],
    triangle: u32,
    region: Rect,
    mut draw: impl FnMut(&Triangle) -> Fate,
) -> Fate {
    let positions = corners.map(|corner| projector.clip_position(corner));
    let (polygon, count) = visible_polygon(screen, positions);
    let mut fate = Fate::Outside;
    for last in 2..count {
        let piece = [polygon[0], polygon[last - 1], polygon[last]];
        let rect = Triangle::bound(&piece, region);
        let piece = rect.and_then(|rect| Triangle::new(piece, rect, triangle, projector));
        let piece_fate = match piece {
            Ok(piece) => draw(&piece),
            Err(culled) => culled,
        };
        fate = fate.max(piece_fate);
    }
    fate
}

/// Clips a triangle in clip space. Returns the snapped corners of what is left, and how many there are.
fn visible_polygon(
    screen: &Screen,
    positions: [[f32; 4]; 3],
) -> ([ScreenVertex; MOST_CORNERS], usize) {
    let mut corners = [ScreenVertex::default(); MOST_CORNERS];
    let snapped = positions.map(|position| snap(screen, position));
    if let [Some(a), Some(b), Some(c)] = snapped {
        corners[..3].copy_from_slice(&[a, b, c]);
        return (corners, 3);
    }

    let far = f64::from(screen.far_nearness);
    let guard = f64::from(GUARD_BAND);
    let planes = [
        DVec4::new(0.0, 0.0, -1.0, 1.0),
        DVec4::new(0.0, 0.0, 1.0, -far),
        DVec4::new(1.0, 0.0, 0.0, guard),
        DVec4::new(-1.0, 0.0, 0.0, guard),
        DVec4::new(0.0, 1.0, 0.0, guard),
        DVec4::new(0.0, -1.0, 0.0, guard),
    ];
    let mut polygon = Polygon::default();
    for (position, snapped) in positions.into_iter().zip(snapped) {
        polygon.push(ClipVertex {
            position: Vec4::from(position).as_dvec4(),
            snapped,
        });
    }
    for plane in planes {
        polygon = polygon.clipped(plane);
    }
    for (corner, vertex) in corners.iter_mut().zip(polygon.vertices()) {
        let projected = vertex.position / vertex.position.w;
        if !projected.is_finite() {
            return (corners, 0);
        }
        let at = projected
            .xy()
            .clamp(DVec2::splat(-guard), DVec2::splat(guard));
        *corner = vertex.snapped.unwrap_or(ScreenVertex {
            at: at.round().as_ivec2() + screen.middle,
            nearness: (projected.z as f32).clamp(0.0, 1.0),
        });
    }
    (corners, polygon.count)
}

#[derive(Clone, Copy, Default)]
struct ClipVertex {
    position: DVec4,
    /// The snapped position, if the vertex needs no clipping. Unclipped triangles may share the vertex, so it must land
    /// exactly where theirs does.
    snapped: Option<ScreenVertex>,
}

impl ClipVertex {
    /// The signed distance from the plane, up to scale, and negative outside. A vertex that was snapped counts as
    /// inside, whatever rounding says here.
    fn signed_distance(&self, plane: DVec4) -> f64 {
        let distance = plane.dot(self.position);
        if self.snapped.is_some() {
            distance.max(0.0)
        } else {
            distance
        }
    }
}

#[derive(Default)]
struct Polygon {
    vertices: [ClipVertex; MOST_CORNERS],
    count: usize,
}

impl Polygon {
    fn vertices(&self) -> &[ClipVertex] {
        &self.vertices[..self.count]
    }

    /// Adds a vertex, or drops it if the polygon is full. Only rounding in a polygon without area can make too many.
    fn push(&mut self, vertex: ClipVertex) {
        if let Some(place) = self.vertices.get_mut(self.count) {
            *place = vertex;
            self.count += 1;
        }
    }

    fn clipped(self, plane: DVec4) -> Self {
        let distance = |vertex: &ClipVertex| vertex.signed_distance(plane);
        if self.vertices().iter().all(|vertex| distance(vertex) >= 0.0) {
            return self;
        }
        let mut kept = Self::default();
        for (place, from) in self.vertices().iter().enumerate() {
            let to = &self.vertices[(place + 1) % self.count];
            let from_is_in = distance(from) >= 0.0;
            let to_is_in = distance(to) >= 0.0;
            if from_is_in {
                kept.push(*from);
            }
            if from_is_in != to_is_in {
                // Interpolating always from the inside out gives the neighbour across this edge the same point.
                let (inner, outer) = if from_is_in { (from, to) } else { (to, from) };
                let share = distance(inner) / (distance(inner) - distance(outer));
                kept.push(ClipVertex {
                    position: inner.position + (outer.position - inner.position) * share,
                    snapped: None,
                });
            }
        }
        kept
    }
}
