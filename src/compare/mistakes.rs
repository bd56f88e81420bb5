//! What the explanations of all kinds share: the ways to mix up three axes, and the rule that picks a mistake.

use std::ops::Neg;

const NAMES: [&str; 3] = ["x", "y", "z"];

/// One of the 48 ways to permute and mirror three axes. A wrong result's axis i is the right one's `sources[i]`.
#[derive(Clone, Copy, PartialEq)]
pub struct Axes {
    pub sources: [usize; 3],
    pub is_mirrored: [bool; 3],
}

impl Axes {
    pub const RIGHT: Self = Self {
        sources: [0, 1, 2],
        is_mirrored: [false; 3],
    };

    /// All but the right one, the simplest first.
    pub fn wrong_ones() -> Vec<Self> {
        let mut all = Vec::new();
        for mirrors in [0, 1, 2, 4, 3, 5, 6, 7] {
            for sources in [
                [0, 1, 2],
                [2, 1, 0],
                [0, 2, 1],
                [1, 0, 2],
                [1, 2, 0],
                [2, 0, 1],
            ] {
                let is_mirrored = [1, 2, 4].map(|bit| mirrors & bit != 0);
                all.push(Self {
                    sources,
                    is_mirrored,
                });
            }
        }
        all.retain(|&axes| axes != Self::RIGHT);
        all.sort_by_key(|axes| axes.sources != Self::RIGHT.sources);
        all
    }

    /// Makes the mistake on a vector.
    pub fn applied<T: Copy + Neg<Output = T>>(self, right: [T; 3]) -> [T; 3] {
        [0, 1, 2].map(|axis| {
            let value = right[self.sources[axis]];
            if self.is_mirrored[axis] {
                -value
            } else {
                value
            }
        })
    }

    /// Undoes the mistake on a vector.
    pub fn undone<T: Copy + Neg<Output = T>>(self, wrong: [T; 3]) -> [T; 3] {
        let mut right = wrong;
        for (axis, value) in wrong.into_iter().enumerate() {
            right[self.sources[axis]] = if self.is_mirrored[axis] {
                -value
            } else {
                value
            };
        }
        right
    }

    /// What follows a result's name in a sentence, such as "is mirrored in y".
    pub fn in_words(self) -> String {
        if self.sources == Self::RIGHT.sources {
            let mirrored = (0..3).filter(|&axis| self.is_mirrored[axis]);
            let names: Vec<&str> = mirrored.map(|axis| NAMES[axis]).collect();
            return format!("is mirrored in {}", names.join(" and "));
        }
        format!("has its axes permuted, to {}", self.listed())
    }

    /// The axes as a list, such as "(x, -z, y)".
    pub fn listed(self) -> String {
        let names = [0, 1, 2].map(|axis| {
            let sign = if self.is_mirrored[axis] { "-" } else { "" };
            format!("{sign}{}", NAMES[self.sources[axis]])
        });
        format!("({})", names.join(", "))
    }
}

/// Picks the mistake that accounts for most of a disagreement, if one does. `candidates` come the simplest first, each
/// with the disagreement that remains once it is undone. A later one wins only by halving what an earlier one leaves.
pub fn likeliest<T>(
    disagreement: f64,
    candidates: impl IntoIterator<Item = (T, f64)>,
) -> Option<T> {
    let mut to_halve = disagreement;
    let mut chosen = None;
    for (candidate, remaining) in candidates {
        if remaining < to_halve / 2.0 {
            to_halve = remaining;
            chosen = Some(candidate);
        }
    }
    chosen
}
