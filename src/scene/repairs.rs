//! The counts and the timing of the repairs to a scene's meshes.

use super::solids::Solids;
use super::world::Scene;
use crate::base::timing::timed;
use crate::mesh::topology::Analysis;
use crate::{Progress, Repair, Repairs, Result};

#[derive(Clone, Copy, Debug, Default)]
pub struct RepairReport {
    pub repairs: Repairs,
    /// The milliseconds that the repairs took when they were computed, which may have been for an earlier caller.
    pub ms: f64,
}

impl Scene {
    /// The number of open edges. A mesh's count once for each of its instances.
    pub(crate) fn open_edges(&self, repair: Repair) -> usize {
        let meshes = self.meshes.iter();
        let by_mesh: Vec<usize> = meshes
            .map(|mesh| mesh.topology(repair).open_edges)
            .collect();
        self.total(|mesh| by_mesh[mesh])
    }

    /// Counts everything that [`Repair::On`] repairs in the scene's meshes. The repairs are computed once, and shared
    /// by all techniques.
    pub fn repairs(&self) -> Repairs {
        self.analyse_meshes(Repair::On, Analysis::Enclosure).repairs
    }

    /// Analyses each mesh ahead of time, where that can be cancelled, and fails if memory is short for it.
    pub(crate) fn analyse_with_progress(
        &self,
        repair: Repair,
        analysis: Analysis,
        progress: &Progress,
    ) -> Result<()> {
        if repair == Repair::On {
            for mesh in &self.meshes {
                mesh.analyse(analysis, progress)?;
            }
        }
        Ok(())
    }

    /// Analyses each mesh as far as `analysis` asks, unless the result is cached, and sums the repairs over the
    /// instances.
    pub(crate) fn analyse_meshes(&self, repair: Repair, analysis: Analysis) -> RepairReport {
        let mut account = RepairReport::default();
        if repair == Repair::Off {
            return account;
        }
        let by_mesh: Vec<_> = self
            .meshes
            .iter()
            .map(|mesh| mesh.repairs(analysis))
            .collect();
        for instance in &self.instances {
            let (repairs, _) = by_mesh[instance.mesh];
            account.repairs.add(repairs);
        }
        account.ms = by_mesh.iter().map(|(_, ms)| ms).sum();
        if analysis == Analysis::Enclosure {
            let (solids, ms) = timed(|| Solids::new(self, repair));
            account.repairs.inverted_parts -= solids.cavities_between_instances();
            account.ms += ms;
        }
        account
    }
}
