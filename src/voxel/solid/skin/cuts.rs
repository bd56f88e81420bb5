//! Cutting a face into convex pieces that no other face passes through or touches, so that each piece is either wholly
//! buried or wholly exposed. It is a binary space partition within the face's plane.

use glam::DVec3;

use crate::Bounds;
use crate::base::{hash, work};
use crate::voxel::surface::polygon::clipped_to_plane;

/// A piece this small, in cells, is not cut further. That bounds the work by the area, however many faces cross.
const SMALLEST: f64 = 1.0 / 16.0;

type Segment = [DVec3; 2];

/// A face, and the segments in which others meet it.
pub struct Cuts {
    corners: [DVec3; 3],
    normal: DVec3,
    /// For each side, the unit vector that points from it into the face.
    inward: [DVec3; 3],
    /// How far apart two points may be and still count as touching.
    slack: f64,
    segments: Vec<Segment>,
}

impl Cuts {
    pub fn new(corners: [DVec3; 3], normal: DVec3, slack: f64) -> Self {
        let inward = [0, 1, 2].map(|side| {
            normal
                .cross(corners[(side + 1) % 3] - corners[side])
                .normalize()
        });
        Self {
            corners,
            normal,
            inward,
            slack,
            segments: Vec::new(),
        }
    }

    /// Adds where another face meets this one's interior. If it lies in the same plane, that is along its sides.
    pub fn add(&mut self, other: [DVec3; 3]) {
        let heights = other.map(|corner| self.height(corner, self.corners[0], self.normal));
        if heights == [0.0; 3] {
            for side in 0..3 {
                self.add_segment([other[side], other[(side + 1) % 3]]);
            }
            return;
        }
        let mut ends = [DVec3::ZERO; 2];
        let mut count = 0;
        for (from, to) in [(0, 1), (1, 2), (2, 0)] {
            if heights[from] == 0.0 || heights[from] * heights[to] < 0.0 {
                let share = if heights[from] == 0.0 {
                    0.0
                } else {
                    heights[from] / (heights[from] - heights[to])
                };
                ends[count] = other[from].lerp(other[to], share);
                count += 1;
            }
        }
        if count == 2 {
            self.add_segment(ends);
        }
    }

    fn add_segment(&mut self, mut segment: Segment) {
        for (corner, inward) in self.corners.into_iter().zip(self.inward) {
            let Some(within) = self.part_ahead(segment, corner, inward) else {
                return;
            };
            segment = within;
        }
        if segment[0].distance(segment[1]) > self.slack {
            self.segments.push(segment);
        }
    }

    /// A point's height over a plane, or zero if it touches the plane.
    #[inline]
    fn height(&self, point: DVec3, on_plane: DVec3, normal: DVec3) -> f64 {
        let height = (point - on_plane).dot(normal);
        if height.abs() <= self.slack {
            0.0
        } else {
            height
        }
    }

    /// The part of a segment that lies ahead of a plane, unless it only touches the plane.
    #[inline]
    fn part_ahead(&self, segment: Segment, on_plane: DVec3, normal: DVec3) -> Option<Segment> {
        let [from, to] = segment;
        let [start, end] = segment.map(|point| self.height(point, on_plane, normal));
        if start <= 0.0 && end <= 0.0 {
            return None;
        }
        let crossing = || from.lerp(to, start / (start - end));
        Some([
            if start < 0.0 { crossing() } else { from },
            if end < 0.0 { crossing() } else { to },
        ])
    }

    /// Calls `take` with each piece.
    pub fn each_piece(mut self, take: &mut impl FnMut(&[DVec3])) {
        // Cutting in a random order makes few pieces (Paterson and Yao, 1990).
        let mut segments = std::mem::take(&mut self.segments);
        segments.sort_by_cached_key(|[from, to]| hash::mix((*from + *to).element_sum().to_bits()));
        self.cut(&self.corners, &segments, take);
    }

    fn cut(&self, polygon: &[DVec3], segments: &[Segment], take: &mut impl FnMut(&[DVec3])) {
        work::count(segments.len());
        let is_small = || Bounds::around(polygon.iter().copied()).size().max_element() < SMALLEST;
        let Some((&[from, to], rest)) = segments.split_first().filter(|_| !is_small()) else {
            return take(polygon);
        };
        let Some(across) = self.normal.cross(to - from).try_normalize() else {
            return self.cut(polygon, rest, take);
        };
        for normal in [across, -across] {
            let part = clipped_to_plane(polygon, from, normal);
            if part.len() >= 3 {
                let ahead: Vec<Segment> = rest
                    .iter()
                    .filter_map(|&segment| self.part_ahead(segment, from, normal))
                    .collect();
                self.cut(&part, &ahead, take);
            }
        }
    }
}
