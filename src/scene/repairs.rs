//! The account of what was repaired in a scene's meshes.

use super::solids::Solids;
use super::world::Scene;
use crate::base::timing::timed;
use crate::mesh::topology::Reading;
use crate::{Repair, Repairs};

#[derive(Clone, Copy, Debug, Default)]
pub struct RepairAccount {
    pub repairs: Repairs,
    /// When the work was done, which may have been for an earlier caller.
    pub ms: f64,
}

impl Scene {
    /// All that [`Repair::On`] mends in its meshes. It is worked out once, and then serves every technique.
    pub fn repairs(&self) -> Repairs {
        self.read_meshes(Repair::On, Reading::Inside).repairs
    }

    /// Reads each mesh this far, unless that has been done.
    pub(crate) fn read_meshes(&self, repair: Repair, reading: Reading) -> RepairAccount {
        let mut account = RepairAccount::default();
        if repair == Repair::Off {
            return account;
        }
        let by_mesh: Vec<_> = self
            .meshes
            .iter()
            .map(|mesh| mesh.repairs(reading))
            .collect();
        for instance in &self.instances {
            let (repairs, _) = by_mesh[instance.mesh];
            account.repairs.add(repairs);
        }
        account.ms = by_mesh.iter().map(|(_, ms)| ms).sum();
        if reading == Reading::Inside {
            let (solids, ms) = timed(|| Solids::new(self, repair));
            account.repairs.inverted_parts -= solids.cavities_between_instances();
            account.ms += ms;
        }
        account
    }
}
