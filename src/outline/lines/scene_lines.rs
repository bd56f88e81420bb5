//! All that is known of a scene's lines whatever the view. It is worked out once, and kept.

use rayon::prelude::*;

use super::faces::{Faces, tree_of_faces};
use super::holes::Holes;
use super::table::EdgeTable;
use crate::base::cache::SharedCache;
use crate::base::timing::timed;
use crate::mesh::box_tree::BoxTree;
use crate::outline::settings::EdgeSearch;
use crate::{Progress, Repair, Result, Scene};

pub struct SceneLines {
    pub scene: Scene,
    pub search: EdgeSearch,
    pub repair: Repair,
    /// One for each of the scene's meshes.
    pub meshes: Vec<MeshLines>,
    /// What finding the edges took.
    pub edges_ms: f64,
}

pub struct MeshLines {
    pub table: EdgeTable,
    tree: SharedCache<BoxTree>,
}

impl SceneLines {
    pub fn new(
        scene: &Scene,
        search: EdgeSearch,
        repair: Repair,
        progress: &Progress,
    ) -> Result<Self> {
        let mut meshes = Vec::new();
        let mut edges_ms = 0.0;
        for mesh in &scene.meshes {
            // The mesh keeps its topology, so that may have been worked out for someone else.
            if search == EdgeSearch::Sorting || repair == Repair::On {
                edges_ms += mesh.timed_topology(repair).1;
            }
            let (table, ms) = timed(|| EdgeTable::new(scene, mesh, search, repair, progress));
            meshes.push(MeshLines {
                table: table?,
                tree: SharedCache::default(),
            });
            edges_ms += ms;
        }
        Ok(Self {
            scene: scene.clone(),
            search,
            repair,
            meshes,
            edges_ms,
        })
    }

    /// Of each mesh.
    pub fn faces(&self) -> Vec<Faces<'_>> {
        let meshes = self.scene.meshes.par_iter().zip(&self.meshes);
        meshes
            .map(|(mesh, lines)| {
                let topology = mesh.topology(self.repair);
                Faces {
                    mesh,
                    topology,
                    tree: lines.tree.get_or_make(|| tree_of_faces(mesh, topology)),
                    holes: Holes::new(&self.scene, mesh),
                }
            })
            .collect()
    }
}
