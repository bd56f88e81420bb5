//! How finely each part's curves are sampled.
//!
//! An exporter samples every curve of a part to one chord tolerance and one greatest angle. Neither is in the file, but
//! the evident curves show both.

use rayon::prelude::*;

use super::curves::Evidence;
use super::folds::Folds;

/// A part's tolerance is what this share of its evident curves keeps to, by area.
const QUANTILE: f64 = 0.9;
/// About this many folds at most are sampled for the tolerances.
const MOST_SAMPLES: usize = 200_000;

/// How finely the curves of one connected part are sampled. All is zero for a part without any.
#[derive(Clone, Copy, Default)]
pub struct Sampling {
    /// The chord tolerance, in local space.
    pub sag: f32,
    /// The angle between neighbouring facets, in radians.
    pub step: f32,
}

struct Sample {
    part: usize,
    is_coarse: bool,
    sampling: Sampling,
    area: f64,
}

/// The sampling of each part. Coarse arcs count only in a part that has no other curve.
pub fn find_samplings(folds: &Folds, evidence: &[Evidence]) -> Vec<Sampling> {
    let is_evident = |edge: &usize| evidence[*edge] != Evidence::None;
    let stride = (0..evidence.len()).filter(is_evident).count() / MOST_SAMPLES + 1;
    let mut samples = Vec::new();
    for index in (0..evidence.len()).filter(is_evident).step_by(stride) {
        let Some(fold) = folds.by_edge[index] else {
            continue;
        };
        samples.push(Sample {
            part: folds.surface.part_of_edge(index),
            is_coarse: evidence[index] == Evidence::CoarseArc,
            sampling: Sampling {
                sag: fold.greater_sag(),
                step: fold.bend,
            },
            area: folds.area_at(index, fold),
        });
    }
    samples.par_sort_by_key(|sample| (sample.part, sample.is_coarse));

    let mut samplings = vec![Sampling::default(); folds.surface.part_count()];
    for of_part in samples.chunk_by_mut(|a, b| a.part == b.part) {
        let count = of_part.partition_point(|sample| sample.is_coarse == of_part[0].is_coarse);
        let alike = &mut of_part[..count];
        samplings[alike[0].part] = Sampling {
            sag: quantile(alike, |sampling| sampling.sag),
            step: quantile(alike, |sampling| sampling.step),
        };
    }
    samplings
}

fn quantile(samples: &mut [Sample], value_of: impl Fn(Sampling) -> f32) -> f32 {
    samples.sort_by(|a, b| value_of(a.sampling).total_cmp(&value_of(b.sampling)));
    let mut left = QUANTILE * samples.iter().map(|sample| sample.area).sum::<f64>();
    let mut value = 0.0;
    for sample in samples {
        value = value_of(sample.sampling);
        left -= sample.area;
        if left <= 0.0 {
            break;
        }
    }
    value
}
