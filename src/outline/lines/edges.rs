//! One record of 16 bytes for each edge, and the rule that says which edges are lines.
//! `outline/edge.glsl` is the same on the GPU.
//!
//! An edge is a silhouette if the far corners of its two faces lie on the same side of the plane
//! through the edge and the eye. That needs no normals, holds in perspective, and does not care how
//! the faces are wound.

use std::cmp::Ordering;

use bytemuck::{Pod, Zeroable};
use glam::DVec3;

use crate::mesh::has_area;
use crate::mesh::normals::least_smooth_cosine;
use crate::outline::settings::Settings;

/// The kinds of line, in order of precedence: a line of several kinds counts as the first. The kinds that lie on mesh
/// edges have a bit in [`Settings::kinds`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LineKind {
    Boundary,
    Junction,
    Silhouette,
    Crease,
    MaterialBorder,
    /// Intersections and suggestive contours run across faces, not along edges.
    Intersection,
    SuggestiveContour,
    /// The rest are only in vector drawings.
    Tangent,
    Hatching,
    Section,
}

impl LineKind {
    pub const ALL: [(Self, &str); 10] = [
        (Self::Boundary, "boundaries"),
        (Self::Junction, "junctions"),
        (Self::Silhouette, "silhouettes"),
        (Self::Crease, "creases"),
        (Self::MaterialBorder, "material-borders"),
        (Self::Intersection, "intersections"),
        (Self::SuggestiveContour, "suggestive-contours"),
        (Self::Tangent, "tangents"),
        (Self::Hatching, "hatching"),
        (Self::Section, "section"),
    ];

    pub fn bit(self) -> u32 {
        1 << self as u32
    }
}

impl Settings {
    /// The kinds of edge that are switched on, as a mask of `LineKind::bit` values.
    pub(in crate::outline) fn kinds(&self) -> u32 {
        let wanted = [
            self.boundaries,
            self.junctions,
            self.silhouettes,
            self.creases,
            self.material_borders,
        ];
        let mut kinds = 0;
        for ((kind, _), is_wanted) in LineKind::ALL.into_iter().zip(wanted) {
            if is_wanted {
                kinds |= kind.bit();
            }
        }
        kinds
    }

    pub(in crate::outline) fn least_smooth_cosine(&self) -> f32 {
        least_smooth_cosine(self.crease_angle())
    }
}

/// The least smooth cosine that makes a crease of every edge.
pub const NO_SMOOTH_COSINE: f32 = 2.0;

/// Four vertex indices: an edge's two ends, and the far corners of two of its faces. The top two bits of the last index
/// hold the edge's view-independent kind, as an index into `FIXED_KINDS`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct EdgeRecord([u32; 4]);

const FIXED_SHIFT: u32 = 30;
const FIXED_KINDS: [Option<LineKind>; 4] = [
    None,
    Some(LineKind::Boundary),
    Some(LineKind::Junction),
    Some(LineKind::MaterialBorder),
];

impl EdgeRecord {
    #[inline]
    pub fn new([a, b, c, d]: [u32; 4], fixed_kind: Option<LineKind>) -> Self {
        let code = FIXED_KINDS
            .iter()
            .position(|&kind| kind == fixed_kind)
            .unwrap_or(0);
        Self([a, b, c, d | ((code as u32) << FIXED_SHIFT)])
    }

    pub fn vertices(self) -> [u32; 4] {
        let [a, b, c, d] = self.0;
        [a, b, c, d & ((1 << FIXED_SHIFT) - 1)]
    }

    pub fn fixed_kind(self) -> Option<LineKind> {
        FIXED_KINDS[(self.0[3] >> FIXED_SHIFT) as usize]
    }
}

/// A face counts as edge-on if the volume that two of its sides span with the vector to the eye is at most this
/// fraction of the product of their lengths. A GPU's rounding leaves up to that much of a true zero.
pub const EDGE_ON: f64 = 3e-7;

/// An edge and its two faces in view space.
pub struct EdgeFaces {
    /// A vector from the edge's start towards the eye, of any length.
    pub to_eye: DVec3,
    /// The vectors from the edge's start to its end and to the two far corners.
    pub sides: [DVec3; 3],
}

impl EdgeFaces {
    /// The edge's first kind among those in the mask `wanted`, or `None` if it is not drawn. `fixed` is its
    /// view-independent kind. It is a crease if the cosine between its faces' normals is below `least_smooth_cosine`.
    #[inline]
    pub fn kind(
        &self,
        fixed: Option<LineKind>,
        wanted: u32,
        least_smooth_cosine: f64,
    ) -> Option<LineKind> {
        let mut kinds = fixed.map_or(0, LineKind::bit);
        if fixed != Some(LineKind::Boundary) {
            let [along, first, second] = self.sides;
            // The two faces are given consistent winding here, whatever they have in the mesh.
            let faces = [[DVec3::ZERO, along, first], [DVec3::ZERO, second, along]];
            let [left, right] = [along.cross(first), second.cross(along)];

            // A face that is edge-on makes a silhouette with both a front face and a back face.
            let is_silhouette = self.facing(left, first) != self.facing(right, second);
            let lengths = (left.length_squared() * right.length_squared()).sqrt();
            let is_crease = left.dot(right) < least_smooth_cosine * lengths;
            if (is_silhouette || is_crease) && faces.into_iter().all(has_area) {
                kinds |= u32::from(is_silhouette) * LineKind::Silhouette.bit();
                kinds |= u32::from(is_crease) * LineKind::Crease.bit();
            }
        }
        let first_wanted = (kinds & wanted).trailing_zeros() as usize;
        LineKind::ALL.get(first_wanted).map(|(kind, _)| *kind)
    }

    /// Whether a face turns to the eye, is edge-on, or turns away. `normal` is the cross product of the edge and
    /// `side`.
    #[inline]
    fn facing(&self, normal: DVec3, side: DVec3) -> Ordering {
        let volume = normal.dot(self.to_eye);
        let squares =
            self.sides[0].length_squared() * side.length_squared() * self.to_eye.length_squared();
        if volume * volume <= EDGE_ON * EDGE_ON * squares {
            Ordering::Equal
        } else {
            volume.total_cmp(&0.0)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shaders_have_the_same_bound_for_an_edge_on_face() {
        let shader = include_str!("../../../glsl/outline/edge.glsl");
        assert!(shader.contains(&format!("const float EDGE_ON = {EDGE_ON:e};")));
    }
}
