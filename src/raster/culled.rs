//! What can become of a triangle, and the counts of those that were never drawn.

/// In the order of the tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fate {
    Outside,
    BetweenPixels,
    BackFacing,
    Occluded,
    Drawn,
}

/// Triangles that were never drawn, each under the first test that rejected it or its node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Culled {
    /// Outside the picture or the clip planes.
    pub outside: u64,
    /// Seen from behind, with [`Cull::Back`](super::settings::Cull::Back).
    pub back_facing: u64,
    /// Without area, or with no pixel centre in their bounding box.
    pub between_pixels: u64,
    /// Behind what was drawn before, by the depth pyramid.
    pub occluded: u64,
}

impl Culled {
    /// All four together.
    pub fn total(&self) -> u64 {
        self.outside + self.back_facing + self.between_pixels + self.occluded
    }

    #[inline]
    pub(super) fn count(&mut self, fate: Fate, triangles: u32) {
        *match fate {
            Fate::Outside => &mut self.outside,
            Fate::BetweenPixels => &mut self.between_pixels,
            Fate::BackFacing => &mut self.back_facing,
            Fate::Occluded => &mut self.occluded,
            Fate::Drawn => return,
        } += u64::from(triangles);
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            outside: self.outside + other.outside,
            back_facing: self.back_facing + other.back_facing,
            between_pixels: self.between_pixels + other.between_pixels,
            occluded: self.occluded + other.occluded,
        }
    }
}
