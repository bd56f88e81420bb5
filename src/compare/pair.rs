//! Two results, read as one kind and ready to be compared.

use glam::UVec2;

use super::comparison::{Comparison, Explanation};
use super::input::{Input, is_deep_grey};
use super::pictures::{Pictures, SlicePlace};
use super::rules::{Sides, depth, distances, indices, normals, picture, voxels};
use super::settings::{Kind, Settings};
use super::surfaces::Surfaces;
use crate::base::choice::Choice;
use crate::base::error::require;
use crate::formats::results::load::Stored;
use crate::settings::table::no_effect;
use crate::{Error, Mesh, Result};

/// What two results of any kind offer.
pub trait Comparable: Send + Sync {
    /// The figures, without an explanation.
    fn figures(&self) -> Comparison;

    fn explanation(&self) -> Option<Explanation>;

    fn pictures(&self, size: UVec2, slice: SlicePlace) -> Result<Pictures>;

    fn colored_mesh(&self) -> Option<Mesh> {
        None
    }
}

/// Two results of one kind and one size. The first is the reference, and explanations say what is wrong with the
/// second.
pub struct Pair {
    both: Box<dyn Comparable>,
    warnings: Vec<String>,
}

impl Pair {
    /// Reads both results as the likeliest kind that they have in common. It fails if they have none, or differ in
    /// size.
    pub fn new(first: &Input, second: &Input, settings: &Settings) -> Result<Self> {
        settings.check()?;
        let kind = common_kind([first, second], settings)?;
        let mut warnings = settings.warnings_for(kind);
        let both: Box<dyn Comparable> = match (&first.stored, &second.stored) {
            (Stored::Scene(a), Stored::Scene(b)) => {
                Box::new(Surfaces::new([a, b], &second.name, settings.tolerance))
            }
            (Stored::Array(a), Stored::Array(b)) => {
                if kind == Kind::Picture
                    && settings.kind.is_none()
                    && is_deep_grey(a)
                    && is_deep_grey(b)
                {
                    warnings.push(
                        "16-bit grey is compared as a picture; for depths, give --depth-scale"
                            .into(),
                    );
                }
                let sides = Sides {
                    inputs: [first, second],
                    arrays: [a, b],
                };
                match kind {
                    Kind::Picture => picture::pair(sides, settings)?,
                    Kind::Depth => depth::pair(sides, settings)?,
                    Kind::Indices => indices::pair(sides)?,
                    Kind::Normals => normals::pair(sides, settings)?,
                    Kind::Voxels => voxels::pair(sides, settings)?,
                    Kind::Distances => distances::pair(sides, settings)?,
                    Kind::Mesh => unreachable!("no array holds a mesh"),
                }
            }
            _ => unreachable!("an array and a scene have no kind in common"),
        };
        Ok(Self { both, warnings })
    }

    /// The figures of the two as they are, and an explanation if one is found.
    pub fn compare(&self) -> Comparison {
        let mut comparison = self.both.figures();
        if comparison.agreement < 1.0 {
            comparison.explanation = self.both.explanation();
        }
        comparison
    }

    /// The figures alone, which is quicker.
    #[cfg(feature = "app")]
    pub(crate) fn figures(&self) -> Comparison {
        self.both.figures()
    }

    /// A warning for each setting that has no effect on this kind, and for a kind that may not be the intended one.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    /// Pictures of both results and of their difference. Results that have pixels keep their own size. Grids and meshes
    /// are drawn at `size`, and distances are cut through their middle.
    pub fn pictures(&self, size: UVec2) -> Result<Pictures> {
        self.pictures_at(size, SlicePlace::MIDDLE)
    }

    pub(crate) fn pictures_at(&self, size: UVec2, slice: SlicePlace) -> Result<Pictures> {
        crate::picture::check_size(size)?;
        self.both.pictures(size, slice)
    }

    /// The second mesh in small triangles, coloured by their distance from the first. Other kinds give `None`.
    pub fn colored_mesh(&self) -> Option<Mesh> {
        self.both.colored_mesh()
    }
}

impl Input {
    /// The kinds that the result could be with these settings, the likeliest first.
    pub(crate) fn kinds_with(&self, settings: &Settings) -> Vec<Kind> {
        if let Some(kind) = settings.kind.filter(|&kind| self.can_hold(kind)) {
            return vec![kind];
        }
        let mut kinds = self.kinds.clone();
        if settings.depth_scale.is_some() && kinds[0] == Kind::Indices {
            kinds.push(Kind::Depth);
        }
        if settings.depth_scale.is_some() || settings.clip.is_some() {
            kinds.sort_by_key(|&kind| kind != Kind::Depth);
        }
        kinds
    }
}

fn common_kind([first, second]: [&Input; 2], settings: &Settings) -> Result<Kind> {
    let [of_first, of_second] = [first, second].map(|input| input.kinds_with(settings));
    let is_asked_for = |kind: Kind| settings.kind.is_none_or(|asked| asked == kind);
    let common = of_first
        .iter()
        .find(|&&kind| of_second.contains(&kind) && is_asked_for(kind));
    common.copied().ok_or_else(|| {
        let mut message = format!(
            "{} holds {}, and {} holds {}",
            first.name,
            of_first[0].in_words(),
            second.name,
            of_second[0].in_words()
        );
        match settings.kind {
            Some(asked) => message += &format!(", but the kind is given as {}", asked.name()),
            None => message += "; only results of one kind can be compared",
        }
        Error::Invalid(message)
    })
}

impl Settings {
    fn check(&self) -> Result<()> {
        if let Some(tolerance) = self.tolerance {
            require!(
                (0.0..f64::INFINITY).contains(&tolerance),
                "the tolerance is {tolerance}, but has to be 0 or more"
            );
        }
        if let Some(scale) = self.depth_scale {
            require!(
                scale > 0.0 && scale.is_finite(),
                "the depth scale is {scale}, but has to be above 0"
            );
        }
        if let Some([near, far]) = self.clip {
            require!(
                (near > 0.0 || self.is_parallel) && near < far && (far - near).is_finite(),
                "the clip planes are {near} and {far}, but have to be a distance above 0 and a greater one"
            );
        }
        Ok(())
    }

    fn warnings_for(&self, kind: Kind) -> Vec<String> {
        let mut warnings = Vec::new();
        for (flag, is_idle, lack) in [
            (
                "coverage",
                self.coverage && kind != Kind::Picture,
                "pictures",
            ),
            (
                "depth-scale",
                self.depth_scale.is_some() && kind != Kind::Depth,
                "depth maps",
            ),
            (
                "clip",
                self.clip.is_some() && kind != Kind::Depth,
                "depth maps",
            ),
            (
                "tolerance",
                self.tolerance.is_some() && kind == Kind::Indices,
                "another kind than indices",
            ),
        ] {
            if is_idle {
                warnings.push(no_effect(flag, lack));
            }
        }
        warnings
    }
}
