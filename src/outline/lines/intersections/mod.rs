//! The lines where surfaces pierce each other, within a mesh and between instances.

mod budget;
mod crossing;
mod search;

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use self::budget::Budget;
use self::search::{Search, Surface};
use super::faces::{Faces, PlacedInstance};
use super::segment::Segment;
use crate::{Bounds, Progress, Result, Scene};

#[derive(Default)]
pub struct Intersections {
    pub segments: Vec<Segment>,
    /// Whether the search ran out of budget. `segments` is then empty.
    pub are_too_many: bool,
}

impl Intersections {
    /// Finds a mesh's self-intersections, relative to the mesh's origin.
    pub fn within(faces: &Faces, progress: &Progress) -> Result<Self> {
        let budget = Budget::new(faces.topology.faces().len(), progress);
        let surface = Surface {
            faces,
            transform: None,
        };
        let search = Search {
            surfaces: [surface; 2],
            origin: DVec3::ZERO,
            slack: faces.mesh.slack(),
            budget: &budget,
        };
        Self::unless_given_up(search.run(), &budget, progress)
    }

    /// Finds the intersections between different instances, in world space. `faces` has an entry for each mesh.
    pub fn between(scene: &Scene, faces: &[Faces], progress: &Progress) -> Result<Self> {
        let mut instances = Vec::new();
        for instance in &scene.instances {
            instances.push(PlacedInstance::new(
                instance,
                scene.mesh_of(instance),
                DAffine3::IDENTITY,
            ));
        }
        let bounds_of = |index: u32| scene.box_of(&scene.instances[index as usize]);
        let tree = scene.tree();
        let budget = Budget::new(
            faces.iter().map(|faces| faces.topology.faces().len()).sum(),
            progress,
        );

        let with_later_ones = |first: u32| {
            let mut segments = Vec::new();
            let is_near = |bounds: Bounds| bounds.overlaps(bounds_of(first)) && budget.spend(1);
            tree.search(&is_near, &mut |second| {
                if second <= first || !is_near(bounds_of(second)) {
                    return;
                }
                let pair = [first, second].map(|index| &instances[index as usize]);
                let search = Search {
                    surfaces: pair.map(|placed| Surface {
                        faces: &faces[placed.mesh],
                        transform: Some(&placed.transform),
                    }),
                    origin: pair[0].bounds.centre(),
                    slack: pair[0].slack.max(pair[1].slack),
                    budget: &budget,
                };
                segments.extend(search.run());
            });
            segments
        };
        let all = (0..instances.len() as u32).into_par_iter();
        Self::unless_given_up(
            all.flat_map_iter(with_later_ones).collect(),
            &budget,
            progress,
        )
    }

    fn unless_given_up(
        segments: Vec<Segment>,
        budget: &Budget,
        progress: &Progress,
    ) -> Result<Self> {
        let are_too_many = !budget.is_left();
        progress.check()?;
        Ok(Self {
            segments: if are_too_many { Vec::new() } else { segments },
            are_too_many,
        })
    }
}
