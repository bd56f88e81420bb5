//! The view-independent data from which one mesh's lines are found.

use super::edges::EdgeRecord;
use super::intersections::Intersections;
use super::shallow::{shallow_creases, tangents};
use super::smooth::{Curvatures, EdgeClass, Parts, Scan, SmoothSurface};
use super::table::EdgeTable;
use crate::outline::settings::Settings;
use crate::{Mesh, Scene};

/// One mesh's edge table and analyses. `shallow_creases`, `tangents`, `intersections`, `scan` and `curvatures` are
/// `None` unless the latest settings asked for them.
pub struct MeshLines {
    pub table: EdgeTable,
    /// The edges that are creases whatever their angle. `table` has them too.
    pub shallow_creases: Option<Vec<EdgeRecord>>,
    /// The edges at which a fillet meets a plane.
    pub tangents: Option<Vec<EdgeRecord>>,
    pub intersections: Option<Intersections>,
    /// The mesh's noisy parts. It is `None` too if the mesh has none.
    pub scan: Option<Scan>,
    pub curvatures: Option<Curvatures>,
    /// The smoothed surface, which is built when `scan` or `curvatures` first needs it.
    pub surface: Option<SmoothSurface>,
    parts: Option<Parts>,
}

impl MeshLines {
    pub fn new(table: EdgeTable) -> Self {
        Self {
            table,
            shallow_creases: None,
            tangents: None,
            intersections: None,
            scan: None,
            curvatures: None,
            surface: None,
            parts: None,
        }
    }

    /// Updates the scan clean-up, the shallow creases, the tangents and the curvatures to match the settings. Returns
    /// whether the lines have changed.
    pub fn smooth(&mut self, scene: &Scene, mesh: &Mesh, settings: &Settings) -> bool {
        let mut has_changed = false;
        // A smooth line would run across the holes of a cut-out.
        let is_cut_out = mesh
            .parts()
            .any(|(_, material)| scene.paint_of_mesh(mesh, material).may_have_holes());
        let adjacency = &mesh.topology(settings.repair).adjacency;
        let records = &self.table.records;

        if settings.clean_scans && !is_cut_out {
            let parts = self
                .parts
                .get_or_insert_with(|| Parts::new(mesh, settings.repair));
            if self.scan.is_none() {
                self.scan = Scan::new(adjacency, records, parts);
            }
            if let Some(scan) = &mut self.scan {
                let surface = self
                    .surface
                    .get_or_insert_with(|| SmoothSurface::new(mesh, adjacency, parts));
                has_changed |= scan.classify_edges(mesh, records, surface, settings.crease_angle());
            }
        } else {
            has_changed |= self.scan.take().is_some();
        }

        if !settings.draws_shallow_creases() || is_cut_out {
            has_changed |= self.shallow_creases.take().is_some();
        } else if has_changed || self.shallow_creases.is_none() {
            let scans = self.parts.as_ref().filter(|_| settings.clean_scans);
            let cosine = settings.least_smooth_cosine();
            self.shallow_creases = Some(shallow_creases(mesh, settings.repair, cosine, scans));
            has_changed = true;
        }

        if !settings.tangents || is_cut_out {
            has_changed |= self.tangents.take().is_some();
        } else if has_changed || self.tangents.is_none() {
            let scans = self.parts.as_ref().filter(|_| settings.clean_scans);
            self.tangents = Some(tangents(mesh, settings.repair, scans));
            has_changed = true;
        }

        if !settings.suggestive || is_cut_out {
            has_changed |= self.curvatures.take().is_some();
        } else if self.curvatures.is_none() {
            let parts = self
                .parts
                .get_or_insert_with(|| Parts::new(mesh, settings.repair));
            let surface = self
                .surface
                .get_or_insert_with(|| SmoothSurface::new(mesh, adjacency, parts));
            self.curvatures = Some(Curvatures::new(mesh, adjacency, parts, surface));
            has_changed = true;
        }
        has_changed
    }

    #[inline]
    pub fn edge_class(&self, record: usize) -> EdgeClass {
        self.scan
            .as_ref()
            .map_or(EdgeClass::Real, |scan| scan.edge_classes[record])
    }
}
