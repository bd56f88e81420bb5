//! The faces of a repaired surface, and the file's triangles that each comes from.

use std::ops::Range;

use glam::{DVec3, Vec3};

/// A range of consecutive triangles, such as those of one polygon.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Run {
    pub first: u32,
    pub count: u32,
}

impl Run {
    pub fn single(first: u32) -> Self {
        Self { first, count: 1 }
    }

    /// The shortest run that contains all these triangles.
    pub fn spanning(triangles: &[u32]) -> Self {
        let first = triangles.iter().copied().fold(u32::MAX, u32::min);
        let last = triangles.iter().copied().fold(first, u32::max);
        Self {
            first,
            count: last - first + 1,
        }
    }

    pub fn range(self) -> Range<usize> {
        self.first as usize..(self.first + self.count) as usize
    }
}

/// The file's triangles that a repaired face represents.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FaceSource {
    /// The triangle that the face was made from.
    pub triangle: u32,
    /// Whether the face's winding is the reverse of that of `triangle`.
    pub is_flipped: bool,
    /// For a two-sided face, the file's triangles on the back of `triangle`.
    pub twin: Option<Run>,
}

impl FaceSource {
    /// The triangles that colour the face's front, and those that colour its back.
    pub fn sides(self) -> [Run; 2] {
        let own = Run::single(self.triangle);
        let other = self.twin.unwrap_or(own);
        if self.is_flipped {
            [other, own]
        } else {
            [own, other]
        }
    }
}

/// A face during crack repair.
#[derive(Clone, Copy)]
pub struct Face {
    pub vertices: [u32; 3],
    /// The index, in the whole mesh, of the face that this one was before the repair, or was split from.
    pub old_face: u32,
}

// `array::map` would be shorter, but is not always inlined.
#[inline(always)]
pub fn points_of<const N: usize>(positions: &[Vec3], vertices: [u32; N]) -> [DVec3; N] {
    let mut points = [DVec3::ZERO; N];
    for (point, vertex) in points.iter_mut().zip(&vertices) {
        *point = positions[*vertex as usize].as_dvec3();
    }
    points
}
