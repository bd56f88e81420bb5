//! Why a triangle is culled, and how many were culled for each reason.

/// What became of a triangle: the test that culled it, or that it was drawn. The variants are in the order of the
/// tests, so a greater fate got further.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fate {
    Outside,
    BetweenPixels,
    BackFacing,
    Occluded,
    Drawn,
}

/// Counts of the triangles that were never drawn. Each counts under the first test that rejected it or its octree node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Culled {
    /// Triangles outside the picture or the clip planes.
    pub outside: u64,
    /// Triangles seen from behind, with [`Cull::Back`](super::settings::Cull::Back) or as one side of a two-sided face.
    /// With [`Cull::Front`](super::settings::Cull::Front) it counts those seen from the front.
    pub back_facing: u64,
    /// Triangles without area, or with no pixel centre in their bounding box.
    pub between_pixels: u64,
    /// Triangles that the depth pyramid showed to be behind what was already drawn.
    pub occluded: u64,
}

impl Culled {
    /// The number of triangles culled for any reason.
    pub fn total(&self) -> u64 {
        self.outside + self.back_facing + self.between_pixels + self.occluded
    }

    /// Counts the triangles that have a fate.
    pub(super) fn of(fates: &[Option<Fate>]) -> Self {
        let mut culled = Self::default();
        for &fate in fates.iter().flatten() {
            culled.count(fate, 1);
        }
        culled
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
