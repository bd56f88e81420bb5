//! The view-independent data from which a scene's lines are found. It is computed once and cached.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::faces::Faces;
use super::holes::Holes;
use super::intersections::Intersections;
use super::mesh_lines::MeshLines;
use super::table::EdgeTable;
use crate::base::timing::timed;
use crate::mesh::topology::Analysis;
use crate::outline::cuts::plane::PlaneFrame;
use crate::outline::cuts::section::Section;
use crate::outline::settings::{EdgeSearch, Settings};
use crate::{Progress, Repair, Result, Scene};

pub struct SceneLines {
    /// The scene that is drawn. With a section, it is what that leaves.
    pub scene: Scene,
    pub section: Option<Section>,
    pub search: EdgeSearch,
    pub repair: Repair,
    /// The lines of each of the scene's meshes, in the same order.
    pub meshes: Vec<MeshLines>,
    /// Milliseconds spent building the edge tables.
    pub edges_ms: f64,
    /// The intersections between instances, in world space.
    pub intersections: Option<Intersections>,
    /// Milliseconds spent in the latest [`Self::analyse`] that changed the lines.
    pub analysis_ms: f64,
    /// A number that changes whenever the lines do, so that a stale copy on the GPU can be detected.
    pub revision: u64,
}

/// A revision number that is unique in the process, so that rebuilt lines never repeat an earlier one.
fn next_revision() -> u64 {
    static LATEST: AtomicU64 = AtomicU64::new(0);
    LATEST.fetch_add(1, Relaxed)
}

impl SceneLines {
    pub fn new(
        scene: &Scene,
        plane: Option<PlaneFrame>,
        search: EdgeSearch,
        repair: Repair,
        progress: &Progress,
    ) -> Result<Self> {
        let cut = plane
            .map(|plane| Section::new(scene, plane, repair, progress))
            .transpose()?;
        let (section, rest) = cut.unzip();
        let scene = rest.as_ref().unwrap_or(scene);
        scene.analyse_with_progress(repair, Analysis::Topology, progress)?;
        let mut meshes = Vec::new();
        let mut edges_ms = 0.0;
        for mesh in &scene.meshes {
            // The mesh caches its topology, which another caller may have built already. Count its time either way.
            if search == EdgeSearch::Sorting || repair == Repair::On {
                edges_ms += mesh.timed_topology(repair).1;
            }
            let (table, ms) = timed(|| EdgeTable::new(scene, mesh, search, repair, progress));
            meshes.push(MeshLines::new(table?));
            edges_ms += ms;
        }
        Ok(Self {
            scene: scene.clone(),
            section,
            search,
            repair,
            meshes,
            edges_ms,
            intersections: None,
            analysis_ms: 0.0,
            revision: next_revision(),
        })
    }

    /// Computes what these settings need besides the edges, and drops what they do not need.
    pub fn analyse(&mut self, settings: &Settings, progress: &Progress) -> Result<()> {
        let revision = self.revision;
        let (result, ms) = timed(|| {
            self.smooth(settings);
            self.find_intersections(settings.intersections, progress)
        });
        if self.revision != revision {
            self.analysis_ms = ms;
        }
        result
    }

    fn smooth(&mut self, settings: &Settings) {
        let meshes = self.meshes.par_iter_mut().zip(&self.scene.meshes);
        let changed =
            meshes.map(|(lines, mesh)| usize::from(lines.smooth(&self.scene, mesh, settings)));
        if changed.sum::<usize>() > 0 {
            self.revision = next_revision();
        }
    }

    fn find_intersections(&mut self, are_wanted: bool, progress: &Progress) -> Result<()> {
        if are_wanted == self.intersections.is_some() {
            return Ok(());
        }
        let mut between = None;
        let mut within = Vec::new();
        if are_wanted {
            progress.begin("finding intersections", self.meshes.len() + 1);
            let faces = self.faces();
            for faces in &faces {
                within.push(Intersections::within(faces, progress)?);
                progress.step()?;
            }
            between = Some(Intersections::between(&self.scene, &faces, progress)?);
            progress.step()?;
        }
        self.intersections = between;
        let mut within = within.into_iter();
        for mesh in &mut self.meshes {
            mesh.intersections = within.next();
        }
        self.revision = next_revision();
        Ok(())
    }

    pub fn plane(&self) -> Option<PlaneFrame> {
        self.section.as_ref().map(|section| section.frame)
    }

    pub fn has_too_many_intersections(&self) -> bool {
        let within = self.meshes.iter().flat_map(|mesh| &mesh.intersections);
        within
            .chain(&self.intersections)
            .any(|found| found.are_too_many)
    }

    /// The searchable faces of each mesh. A mesh's bounding volume hierarchy is built on first use.
    pub fn faces(&self) -> Vec<Faces<'_>> {
        let meshes = self.scene.meshes.par_iter();
        meshes
            .map(|mesh| {
                let topology = mesh.topology(self.repair);
                Faces {
                    mesh,
                    topology,
                    components: mesh.components(self.repair),
                    tree: mesh.face_tree(self.repair),
                    holes: Holes::new(&self.scene, mesh),
                }
            })
            .collect()
    }
}
