//! Which texture coordinates a material's maps use.
//!
//! In glTF each map names a set of coordinates, and may transform them (`KHR_texture_transform`). A `Mesh` holds two
//! sets: those of the first two maps that differ, with their transforms baked in, so that an export needs no
//! transform. Any other map on the same set gets a transform relative to the baked coordinates.

use glam::{Affine2, DAffine2, DMat2, DVec2};

use super::file::schema::TextureInfo;
use crate::mesh::material::UvSet;

/// Flips v, which runs down the picture in glTF and up in a `Mesh`.
pub const FLIP: DAffine2 = DAffine2 {
    matrix2: DMat2::from_diagonal(DVec2::new(1.0, -1.0)),
    translation: DVec2::Y,
};

/// The texture coordinates that one map uses: a stored set, and the transform to apply to it.
#[derive(Clone, Copy, PartialEq)]
pub struct Coordinates {
    /// The number after `TEXCOORD_`.
    pub set: u32,
    pub ours_from_stored: DAffine2,
}

impl Coordinates {
    pub fn of(info: &TextureInfo) -> Self {
        let Some(transform) = &info.extensions.transform else {
            return Self {
                set: info.tex_coord,
                ours_from_stored: FLIP,
            };
        };
        // The rotation is counter-clockwise in a picture whose v runs down.
        let moved_from_stored = DAffine2::from_scale_angle_translation(
            transform.scale.map_or(DVec2::ONE, DVec2::from),
            -transform.rotation,
            transform.offset.into(),
        );
        Self {
            set: transform.tex_coord.unwrap_or(info.tex_coord),
            ours_from_stored: FLIP * moved_from_stored,
        }
    }

    /// The transform from the coordinates `held` to `self`. Returns `None` if they come from different sets, or if
    /// the transform of `held` cannot be inverted.
    fn relative_to(self, held: Self) -> Option<Affine2> {
        if self == held {
            return Some(Affine2::IDENTITY);
        }
        let transform = (self.ours_from_stored * held.ours_from_stored.inverse()).as_affine2();
        (self.set == held.set && transform.is_finite()).then_some(transform)
    }
}

#[derive(Clone, Copy)]
pub struct CoordinateSets {
    pub first: Coordinates,
    pub second: Option<Coordinates>,
}

impl CoordinateSets {
    pub const PLAIN: Self = Self {
        first: Coordinates {
            set: 0,
            ours_from_stored: FLIP,
        },
        second: None,
    };

    /// Returns the mesh's UV set from which a map gets the `wanted` coordinates, and the transform from that set to
    /// them. Claims the second set if need be. Returns `None` if a third set would be needed.
    pub fn find(&mut self, wanted: Coordinates) -> Option<(UvSet, Affine2)> {
        if let Some(transform) = wanted.relative_to(self.first) {
            return Some((UvSet::First, transform));
        }
        let transform = wanted.relative_to(*self.second.get_or_insert(wanted))?;
        Some((UvSet::Second, transform))
    }
}
