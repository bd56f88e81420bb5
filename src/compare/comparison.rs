//! The figures of a comparison.

use std::fmt;

use super::settings::Kind;

/// How two results differ. Errors are in the kind's own units: levels of 255, degrees, or the mesh's units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// What both results hold.
    pub kind: Kind,
    /// The share on which the two agree, of what either covers. For distances it is the share of all cells.
    pub agreement: f64,
    /// What both cover, over what either covers. For distances that is the inside.
    pub overlap: f64,
    /// The number of pixels or cells that differ by more than the tolerance. Meshes have none.
    pub differing: Option<u64>,
    /// The share that differs by more than the tolerance: of all pixels, of the cells that either grid fills, of all
    /// distances, or of both meshes' area.
    pub differing_share: f64,
    /// The number of pixels or cells that only the first result covers. Pictures and distances have none.
    pub missing: Option<u64>,
    /// The number of pixels or cells that only the second result covers.
    pub extra: Option<u64>,
    /// The greatest error, where both results have a value. Indices and voxels have none.
    pub max_error: Option<f64>,
    /// The mean of those errors.
    pub mean_error: Option<f64>,
    /// The median of those errors.
    pub median_error: Option<f64>,
    /// The peak signal-to-noise ratio in decibels, for pictures that are not equal.
    pub psnr_db: Option<f64>,
    /// The number of distances whose signs differ, leaving out those that are both within the tolerance of 0.
    pub wrong_signs: Option<u64>,
    /// For meshes, the greatest distance from the first to the second, and from the second to the first.
    pub max_errors: Option<[f64; 2]>,
    /// For meshes, the mean distance from the first to the second, and from the second to the first.
    pub mean_errors: Option<[f64; 2]>,
    /// The usual mistake that accounts for most of the difference, if one does.
    pub explanation: Option<Explanation>,
}

/// A mistake that accounts for most of a difference. `Display` gives it as a sentence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// What is wrong, such as "b.ppm is upside down".
    pub mistake: String,
    /// The agreement once the mistake is undone.
    pub agreement: f64,
}

impl Comparison {
    /// The figures of two results that are equal, and have none of the optional ones.
    pub(super) fn of_equals(kind: Kind) -> Self {
        Self {
            kind,
            agreement: 1.0,
            overlap: 1.0,
            differing: None,
            differing_share: 0.0,
            missing: None,
            extra: None,
            max_error: None,
            mean_error: None,
            median_error: None,
            psnr_db: None,
            wrong_signs: None,
            max_errors: None,
            mean_errors: None,
            explanation: None,
        }
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let percent = 100.0 * self.agreement;
        write!(
            f,
            "{}; with that undone, the agreement is {percent:.2}%.",
            self.mistake
        )
    }
}

/// The main figures on one line, without the explanation.
impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.kind == Kind::Picture && self.max_error == Some(0.0) {
            return write!(f, "the pictures are identical");
        }
        write!(
            f,
            "agreement {:.2}%, overlap {:.2}%",
            100.0 * self.agreement,
            100.0 * self.overlap
        )?;
        match (self.kind, self.differing) {
            (Kind::Voxels, _) => {
                let [missing, extra] = [self.missing, self.extra].map(Option::unwrap_or_default);
                write!(f, "; {missing} cells missing, {extra} extra")?;
            }
            (Kind::Distances, Some(count)) => write!(f, "; {count} cells differ")?,
            (_, Some(count)) => write!(f, "; {count} pixels differ")?,
            (_, None) => write!(f, "; the surfaces are apart")?,
        }
        if let Some(error) = self.max_error {
            write!(f, ", by up to {}{}", rounded(error), self.kind.unit())?;
        }
        if let Some(psnr) = self.psnr_db {
            write!(f, "; PSNR {psnr:.1} dB")?;
        }
        if let Some(count) = self.wrong_signs {
            write!(f, "; {count} wrong signs")?;
        }
        Ok(())
    }
}

impl Kind {
    /// The unit of the kind's errors, to follow a number. The mesh's own units have no name.
    pub(super) fn unit(self) -> &'static str {
        match self {
            Self::Picture => " levels",
            Self::Normals => "°",
            _ => "",
        }
    }
}

/// A number to four significant digits.
pub fn rounded(value: f64) -> f32 {
    format!("{value:.3e}").parse().unwrap_or(f32::NAN)
}
