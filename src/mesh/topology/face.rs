//! The triangles of a repaired surface, and where in the file each comes from.

use std::ops::Range;

use glam::{DVec3, Vec3};

/// Triangles that follow each other, such as those of one polygon.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Run {
    pub first: u32,
    pub count: u32,
}

impl Run {
    pub fn single(first: u32) -> Self {
        Self { first, count: 1 }
    }

    /// From the least of some triangles to the greatest.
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

/// The file's triangles that a face stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FaceSource {
    /// The one that it was made from.
    pub triangle: u32,
    /// Whether it is now wound against that.
    pub is_flipped: bool,
    /// For a two-sided face, what the file has on the back of `triangle`.
    pub twin: Option<Run>,
}

impl FaceSource {
    /// What gives the face's front its colour, and what gives its back.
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

/// A face that is being mended.
#[derive(Clone, Copy)]
pub struct Face {
    pub vertices: [u32; 3],
    /// The one that it was, or is a piece of.
    pub old_face: u32,
}

#[inline]
pub fn points_of<const N: usize>(positions: &[Vec3], vertices: [u32; N]) -> [DVec3; N] {
    vertices.map(|vertex| positions[vertex as usize].as_dvec3())
}
