//! Upper bounds on the tessellation levels of whole clusters of patches, so that a frame need not visit each patch on
//! the CPU.

use std::ops::Range;

use glam::{DMat3, DMat4, DVec3};
use rayon::prelude::*;

use super::corners::PatchCorner;
use crate::Bounds;
use crate::tessellate::levels::Levels;

/// The number of consecutive patches in a cluster. Patches that follow each other in a file mostly lie side by side.
const PATCHES_A_CLUSTER: usize = 256;

/// The bounding sphere and the longest edge of some patches, in local space. That is enough to bound their levels.
#[derive(Clone, Copy)]
pub struct PatchBounds {
    /// The centre of the bounding sphere.
    centre: DVec3,
    radius: f64,
    longest_edge: f64,
}

pub struct Clusters {
    /// The bounds of all the mesh's patches together.
    pub whole: PatchBounds,
    /// The bounds of each cluster.
    each: Vec<PatchBounds>,
}

impl PatchBounds {
    fn of(patches: &[[PatchCorner; 3]]) -> Self {
        let corners = patches.as_flattened().iter();
        let bounds = Bounds::around(corners.map(|corner| corner.position.as_dvec3()));
        let mut longest_edge = 0.0f64;
        for corners in patches {
            let [a, b, c] = corners.map(|corner| corner.position.as_dvec3());
            longest_edge = longest_edge
                .max(a.distance(b))
                .max(b.distance(c))
                .max(c.distance(a));
        }
        Self {
            centre: bounds.centre(),
            radius: bounds.size().length() / 2.0,
            longest_edge,
        }
    }

    /// An upper bound on the number of segments on any edge of these patches.
    pub fn most_segments(&self, levels: &Levels, view_from_local: DMat4) -> u32 {
        let stretch = most_stretch(DMat3::from_mat4(view_from_local));
        let centre = view_from_local.transform_point3(self.centre);
        levels.most_segments_within(centre, stretch * self.radius, stretch * self.longest_edge)
    }
}

/// An upper bound on the factor by which a matrix lengthens any vector, exact for a rotation with a uniform scale. It
/// is the square root of Gershgorin's bound on the largest eigenvalue of MᵀM, with a little added for rounding.
fn most_stretch(linear: DMat3) -> f64 {
    let square = linear.transpose() * linear;
    let row_sums = square.abs() * DVec3::ONE;
    row_sums.max_element().sqrt() * (1.0 + 1e-12)
}

impl Clusters {
    pub fn new(patches: &[[PatchCorner; 3]]) -> Self {
        Self {
            whole: PatchBounds::of(patches),
            each: patches
                .par_chunks(PATCHES_A_CLUSTER)
                .map(PatchBounds::of)
                .collect(),
        }
    }

    /// Splits a range of patches at the ends of clusters. Each run comes with an upper bound on the number of segments
    /// on its edges.
    pub fn most_segments(
        &self,
        patches: Range<u32>,
        levels: &Levels,
        view_from_local: DMat4,
    ) -> Vec<(Range<u32>, u32)> {
        let mut runs = Vec::new();
        let mut first = patches.start;
        while first < patches.end {
            let cluster = first as usize / PATCHES_A_CLUSTER;
            let end = patches.end.min(((cluster + 1) * PATCHES_A_CLUSTER) as u32);
            runs.push((
                first..end,
                self.each[cluster].most_segments(levels, view_from_local),
            ));
            first = end;
        }
        runs
    }
}

/// The largest number of segments on any edge of any instance, by branch and bound: only clusters that could beat the
/// best so far are opened, the most promising first. `instances` has each one's patches, their clusters and its
/// `view_from_local`.
pub fn highest_segment_count(
    instances: &[(&[[PatchCorner; 3]], &Clusters, DMat4)],
    levels: &Levels,
) -> u32 {
    let mut highest = 0;
    let whole_bounds = instances
        .iter()
        .map(|&(_, clusters, matrix)| clusters.whole.most_segments(levels, matrix));
    for (bound, instance) in highest_first(whole_bounds) {
        if bound <= highest {
            break;
        }
        let (patches, clusters, view_from_local) = instances[instance];
        let bounds = clusters
            .each
            .iter()
            .map(|cluster| cluster.most_segments(levels, view_from_local));
        for (bound, cluster) in highest_first(bounds) {
            if bound <= highest {
                break;
            }
            for patch in patches[cluster * PATCHES_A_CLUSTER..]
                .iter()
                .take(PATCHES_A_CLUSTER)
            {
                highest = highest.max(levels.segments_of_patch(patch, view_from_local));
            }
        }
    }
    highest
}

/// Pairs each bound with its index, and sorts the pairs by descending bound.
fn highest_first(bounds: impl Iterator<Item = u32>) -> Vec<(u32, usize)> {
    let mut numbered: Vec<(u32, usize)> = bounds.zip(0..).collect();
    numbered.sort_by_key(|&(bound, _)| std::cmp::Reverse(bound));
    numbered
}

#[cfg(test)]
mod tests {
    use glam::{DQuat, UVec2, Vec3, dvec3};

    use super::*;
    use crate::Camera;
    use crate::scene::View;
    use crate::tessellate::Settings;

    /// A strip that winds about, with triangles of many sizes.
    fn strip() -> Vec<[PatchCorner; 3]> {
        let corner = |step: usize| {
            let along = step as f32 / 3000.0;
            let width = 0.02 * (1.1 + (31.0 * along).sin()) * (step % 2) as f32;
            PatchCorner {
                position: Vec3::new(
                    (9.0 * along).cos(),
                    2.0 * along - 1.0 + width,
                    (14.0 * along).sin(),
                ),
                ..PatchCorner::default()
            }
        };
        (0..3000)
            .map(|step| [step, step + 1, step + 2].map(corner))
            .collect()
    }

    #[test]
    fn bounds_hold_and_the_search_finds_what_a_visit_to_every_patch_does() {
        let patches = strip();
        let clusters = Clusters::new(&patches);
        let bounds = Bounds::around([DVec3::NEG_ONE, DVec3::ONE]);
        let mut levels_seen = std::collections::BTreeSet::new();
        for step in 0..60 {
            let step = f64::from(step);
            let camera = Camera::new(dvec3(1.0, 0.3, 1.0 + 0.5 * step), DVec3::ZERO);
            let view = View::new(&camera, bounds, UVec2::splat(800)).unwrap();
            let settings = Settings {
                level: Some(64),
                by_depth: true,
                edge_pixels: (step % 3.0 > 0.0).then_some(0.7),
                ..Settings::default()
            };
            let levels = Levels::new(
                &settings,
                crate::settings::Surroundings::UNKNOWN,
                1.0,
                &view,
            )
            .unwrap();
            let mut instances = Vec::new();
            let mut highest = 0;
            for scale in [DVec3::ONE, dvec3(0.3, 1.5, -1.0)] {
                let turn = DQuat::from_rotation_x(step);
                let matrix = view.view_from_world
                    * DMat4::from_scale_rotation_translation(scale, turn, scale);
                instances.push((&patches[..], &clusters, matrix));
                for (run, bound) in clusters.most_segments(0..3000, &levels, matrix) {
                    for patch in run {
                        let segments = levels.segments_of_patch(&patches[patch as usize], matrix);
                        assert!(
                            segments <= bound
                                && segments <= clusters.whole.most_segments(&levels, matrix)
                        );
                        highest = highest.max(segments);
                    }
                }
            }
            assert_eq!(highest_segment_count(&instances, &levels), highest);
            levels_seen.insert(highest);
        }
        assert!(levels_seen.len() > 15);
    }
}
