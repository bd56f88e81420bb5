//! The analyses that a mesh computes on first use and caches: its two-sided faces, its topology, its half-edges, its
//! components, its regions and its enclosure.

use std::sync::Arc;

use super::components::Components;
use super::half_edges::{HalfEdgeTable, HalfEdges};
use super::inside::enclosure::Enclosure;
use super::repair::twins::find_twins;
use super::repairs::{Repair, Repairs};
use super::surface::Topology;
use crate::base::cache::SharedCache;
use crate::base::memory;
use crate::base::timing::timed;
use crate::mesh::regions::Regions;
use crate::{Mesh, Progress, Result};

/// The least memory that repair needs at its peak: the faces, and their half-edges twice while those are sorted.
const REPAIR_BYTES_A_TRIANGLE: u64 = 12 + 2 * 3 * 8;

/// How much analysis of a mesh a technique needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Analysis {
    /// Only the two-sided faces: triangles that have another on their back. Finding them needs no adjacency.
    TwoSidedFaces,
    /// The repaired [`Topology`].
    Topology,
    /// The repaired topology and the [`Enclosure`].
    Enclosure,
}

/// A mesh's cached analyses. Those that count as repair come with the milliseconds that they took.
#[derive(Debug, Default)]
pub struct AnalysisCache {
    sides: SharedCache<(Sides, f64)>,
    unrepaired: SharedCache<(Topology, f64)>,
    repaired: SharedCache<(Topology, f64)>,
    enclosure: SharedCache<(Enclosure, f64)>,
    unrepaired_half_edges: SharedCache<HalfEdgeTable>,
    repaired_half_edges: SharedCache<HalfEdgeTable>,
    unrepaired_components: SharedCache<Components>,
    repaired_components: SharedCache<Components>,
    unrepaired_regions: SharedCache<Regions>,
    repaired_regions: SharedCache<Regions>,
}

/// For each of a mesh's triangles, whether it is one side of a two-sided face.
pub type TwoSided = Arc<[bool]>;

#[derive(Debug)]
struct Sides {
    two_sided: TwoSided,
    /// The number of triangles that are the back of a two-sided face.
    backs: usize,
}

impl Sides {
    fn new(mesh: &Mesh) -> Self {
        let twins = find_twins(&mesh.positions, &mesh.triangles);
        let mut is_two_sided = vec![false; mesh.triangles.len()];
        let mut backs = 0;
        for twin in twins.iter().filter(|twin| twin.is_reversed) {
            if !is_two_sided[twin.original.first as usize] {
                is_two_sided[twin.original.range()].fill(true);
                backs += twin.copy.count as usize;
            }
        }
        for twin in &twins {
            if is_two_sided[twin.original.first as usize] {
                is_two_sided[twin.copy.range()].fill(true);
            }
        }
        Self {
            two_sided: is_two_sided.into(),
            backs,
        }
    }
}

impl Mesh {
    pub(crate) fn topology(&self, repair: Repair) -> &Topology {
        &self.timed_topology(repair).0
    }

    /// The mesh's topology, and the milliseconds that it took to compute.
    pub(crate) fn timed_topology(&self, repair: Repair) -> &(Topology, f64) {
        let analyses = &self.derived.analyses;
        match repair {
            Repair::On => match analyses.repaired.get() {
                Some(known) => known,
                None => Progress::unwatched(|progress| self.repair(progress)),
            },
            Repair::Off => analyses
                .unrepaired
                .get_or_make(|| timed(|| Topology::unrepaired(self))),
        }
    }

    fn repair(&self, progress: &Progress) -> Result<&(Topology, f64)> {
        self.derived.analyses.repaired.get_or_try(|| {
            let (topology, ms) = timed(|| Topology::repaired(self, progress));
            Ok((topology?, ms))
        })
    }

    /// Works out ahead of time what `analysis` names, where that can be cancelled, and fails if memory is short for it.
    pub(crate) fn analyse(&self, analysis: Analysis, progress: &Progress) -> Result<()> {
        if analysis == Analysis::TwoSidedFaces {
            return Ok(());
        }
        if self.derived.analyses.repaired.get().is_none() {
            memory::require(
                REPAIR_BYTES_A_TRIANGLE * self.triangles.len() as u64,
                "the mesh's edges",
            )?;
        }
        self.repair(progress)?;
        if analysis == Analysis::Enclosure {
            self.enclose(progress)?;
        }
        Ok(())
    }

    /// The surface's half-edges, for walking from face to face and around vertices. The table is built on first use,
    /// and kept.
    pub fn half_edges(&self, repair: Repair) -> HalfEdges<'_> {
        let topology = self.topology(repair);
        let cache = match repair {
            Repair::On => &self.derived.analyses.repaired_half_edges,
            Repair::Off => &self.derived.analyses.unrepaired_half_edges,
        };
        HalfEdges {
            topology,
            table: cache.get_or_make(|| HalfEdgeTable::new(topology)),
        }
    }

    /// The surface's connected components.
    pub(crate) fn components(&self, repair: Repair) -> &Components {
        let topology = self.topology(repair);
        let cache = match repair {
            Repair::On => &self.derived.analyses.repaired_components,
            Repair::Off => &self.derived.analyses.unrepaired_components,
        };
        cache.get_or_make(|| Components::new(self, topology))
    }

    /// The surface's planes and curved regions.
    pub(crate) fn regions(&self, repair: Repair) -> &Regions {
        let cache = match repair {
            Repair::On => &self.derived.analyses.repaired_regions,
            Repair::Off => &self.derived.analyses.unrepaired_regions,
        };
        cache.get_or_make(|| Regions::inferred(self, repair))
    }

    /// The solids and cavities that the repaired surface encloses.
    pub(crate) fn enclosure(&self) -> &Enclosure {
        &self.timed_enclosure().0
    }

    fn timed_enclosure(&self) -> &(Enclosure, f64) {
        match self.derived.analyses.enclosure.get() {
            Some(known) => known,
            None => Progress::unwatched(|progress| self.enclose(progress)),
        }
    }

    fn enclose(&self, progress: &Progress) -> Result<&(Enclosure, f64)> {
        let (topology, _) = self.repair(progress)?;
        self.derived.analyses.enclosure.get_or_try(|| {
            let (enclosure, ms) = timed(|| Enclosure::new(self, topology, progress));
            Ok((enclosure?, ms))
        })
    }

    /// Flags the triangles of two-sided faces, which are to be drawn only from their fronts. Returns `None` if there
    /// are none, if repair is off, or if both sides would look the same.
    pub(crate) fn two_sided(&self, repair: Repair) -> Option<&TwoSided> {
        if repair == Repair::Off {
            return None;
        }
        let (sides, _) = self.timed_two_sided_faces()?;
        (sides.backs > 0).then_some(&sides.two_sided)
    }

    /// The two-sided faces, and the milliseconds that finding them took. Returns `None` if both sides of any face would
    /// look the same, which spares most large meshes the search.
    fn timed_two_sided_faces(&self) -> Option<&(Sides, f64)> {
        if self.looks_the_same_all_over() {
            return None;
        }
        Some(
            self.derived
                .analyses
                .sides
                .get_or_make(|| timed(|| Sides::new(self))),
        )
    }

    pub(crate) fn looks_the_same_all_over(&self) -> bool {
        let has_attributes =
            !(self.colors.is_empty() && self.uvs.is_empty() && self.normals.is_empty());
        !has_attributes && self.parts().nth(1).is_none()
    }

    /// Analyses the mesh as far as `analysis` asks. Returns the counts of repairs, and the milliseconds that they took.
    pub(crate) fn repairs(&self, analysis: Analysis) -> (Repairs, f64) {
        match analysis {
            Analysis::TwoSidedFaces => match self.timed_two_sided_faces() {
                Some((sides, ms)) => (
                    Repairs {
                        two_sided_faces: sides.backs,
                        ..Repairs::default()
                    },
                    *ms,
                ),
                None => (Repairs::default(), 0.0),
            },
            Analysis::Topology => {
                let (topology, ms) = self.timed_topology(Repair::On);
                (topology.repairs, *ms)
            }
            Analysis::Enclosure => {
                let (repairs, edges_ms) = self.repairs(Analysis::Topology);
                let (enclosure, ms) = self.timed_enclosure();
                let inverted =
                    (0..enclosure.hulls.len()).filter(|&hull| enclosure.is_inverted(hull));
                (
                    Repairs {
                        inverted_parts: inverted.count(),
                        ..repairs
                    },
                    edges_ms + ms,
                )
            }
        }
    }
}
