//! Reports the repairs of a scene's meshes as figures.

use serde_json::{Map, Value};

use super::figure::Figure;
use crate::scene::RepairReport;

impl RepairReport {
    /// The counts of repairs, as `repaired`, and their time. Only the kinds of fault that were found are listed.
    pub fn figures(self) -> [Figure; 2] {
        let repairs = self.repairs;
        let counts = [
            ("joined_vertices", repairs.joined_vertices),
            ("t_junctions", repairs.t_junctions),
            ("slivers", repairs.slivers),
            ("repeated_faces", repairs.repeated_faces),
            ("two_sided_faces", repairs.two_sided_faces),
            ("flipped_faces", repairs.flipped_faces),
            ("inverted_parts", repairs.inverted_parts),
        ];
        let mut found = Map::new();
        for (name, count) in counts {
            if count > 0 {
                found.insert(name.into(), count.into());
            }
        }
        let repaired = if found.is_empty() {
            Figure::detail("repaired", Value::Object(found))
        } else {
            Figure::fact("repaired", found)
        };
        [repaired, Figure::time("repair", self.ms)]
    }
}
