//! Pictures of a comparison, and the scale of their heat maps.

use glam::Vec3;

use super::comparison::rounded;
use super::settings::Kind;
use crate::picture::heat_color;
use crate::{Color, Picture};

/// The colour of a pixel or cell that only one of the two results covers.
pub const ONLY_IN_ONE: Color = Color::WHITE;

/// Three pictures of one size.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pictures {
    /// The first result.
    pub first: Picture,
    /// The second result, on the same scale of colours.
    pub second: Picture,
    /// Where the two differ.
    pub difference: Picture,
    /// The colours of `difference`, each with what it means.
    pub legend: Vec<(Color, String)>,
}

/// Where a grid of distances is cut for its picture.
#[derive(Clone, Copy)]
pub struct SlicePlace {
    /// The axis that the slice is square to.
    pub axis: usize,
    /// The slice's place along that axis, from 0 to 1.
    pub share: f32,
}

impl SlicePlace {
    pub const MIDDLE: Self = Self {
        axis: 2,
        share: 0.5,
    };
}

/// The colour of an error, on a scale that ends at `greatest`. The square root keeps small errors apart.
pub fn error_color(error: f32, greatest: f32) -> Color {
    heat_color((error / greatest.max(f32::MIN_POSITIVE)).sqrt())
}

/// The legend of [`error_color`]. Its last entry has the unit.
pub fn heat_legend(kind: Kind, greatest: f32) -> Vec<(Color, String)> {
    let entry = |share: f32| {
        let mut error = share * greatest;
        if kind == Kind::Picture {
            error = error.round();
        }
        let unit = if share == 1.0 { kind.unit() } else { "" };
        let label = format!("{}{unit}", rounded(error.into()));
        (error_color(error, greatest), label)
    };
    [1.0 / 256.0, 1.0 / 16.0, 0.25, 9.0 / 16.0, 1.0]
        .map(entry)
        .into()
}

/// The dim grey in which a heat map shows what does not differ.
pub fn dimmed(color: Color) -> Color {
    let sum = color.premultiplied().truncate().element_sum();
    Color::from_vec3(Vec3::splat(sum / 15.0))
}
