//! The steps of remeshing: contour the solid or its offset, hollow it, and simplify it.

use glam::DVec3;
use rayon::prelude::*;

use super::contour::contour;
use super::contour::edges::{CrossedEdges, Source};
use super::lattice::Lattice;
use super::losses::{Losses, rounded};
use super::offset::Offset;
use super::shell::Shell;
use super::signs::Signs;
use super::simplify::simplify;
use super::skin::Skin;
use super::{boundary, hollow};
use crate::base::error::require;
use crate::base::timing::timed;
use crate::voxel::distance::nearest::NearestSearch;
use crate::voxel::inside::body::Body;
use crate::voxel::settings::{RemeshSettings, Settings};
use crate::voxel::{visible, warnings};
use crate::{Mesh, Progress, Repair, Result, Scene};

/// Remeshes a scene's solid on the grid of `settings`, on all of rayon's threads and without OpenGL. The result is
/// closed, oriented and two-manifold, and does not pass through itself. Its [`Mesh::warnings`] name what was too fine
/// for the grid. The method and the fill of `settings` play no part.
///
/// ```
/// use rastrum::voxel::{self, RemeshSettings, Settings};
///
/// let scene = rastrum::Scene::load("sample:pawn.obj")?;
/// let mut settings = Settings::default();
/// settings.grid = 48;
/// let mut remeshing = RemeshSettings::default();
/// remeshing.hollow = Some(0.08);
/// let solid = voxel::remesh(&scene, &settings, &remeshing)?;
/// assert!(rastrum::Scene::from(solid).info().is_closed());
/// # Ok::<(), rastrum::Error>(())
/// ```
pub fn remesh(scene: &Scene, settings: &Settings, remeshing: &RemeshSettings) -> Result<Mesh> {
    remesh_with_progress(scene, settings, remeshing, &Progress::default())
}

/// Like [`remesh`], but reports its progress and can be cancelled.
pub fn remesh_with_progress(
    scene: &Scene,
    settings: &Settings,
    remeshing: &RemeshSettings,
    progress: &Progress,
) -> Result<Mesh> {
    Ok(remeshed(scene, settings, remeshing, progress)?.0)
}

/// What a remeshing has measured.
#[derive(Clone, Copy, Default)]
pub struct RemeshFigures {
    /// The least thickness of a hollowed solid's wall, before simplifying, in the mesh's units.
    pub thinnest_wall: Option<f64>,
    pub simplify_ms: Option<f64>,
}

pub fn remeshed(
    scene: &Scene,
    settings: &Settings,
    remeshing: &RemeshSettings,
    progress: &Progress,
) -> Result<(Mesh, RemeshFigures)> {
    scene.require_triangles()?;
    remeshing.check()?;
    require!(
        remeshing.offset > 0.0 || !remeshing.unsigned,
        "--unsigned thickens a sheet by --offset on each side, so --remesh needs an offset above 0"
    );
    let lattice = Lattice::new(settings, scene.bounds(), remeshing.offset)?;
    let mut job = Job {
        scene,
        lattice,
        progress,
        warnings: Vec::new(),
    };
    // From inside the pool, each parallel step starts at once instead of waking a thread.
    rayon::scope(|_| job.run(settings.repair, remeshing))
}

/// A closed surface for a body with holes, as near to it as the lattice allows.
pub fn closed_surface(
    body: &Body,
    lattice: &Lattice,
    progress: &Progress,
) -> Result<Vec<[DVec3; 3]>> {
    let signs = Signs::of_body(body, lattice.dims, progress)?;
    let edges = boundary::crossed_edges(body, &signs, lattice, progress)?;
    Ok(contour(&edges, None, progress)?.faces())
}

struct Job<'a> {
    scene: &'a Scene,
    lattice: Lattice,
    progress: &'a Progress,
    warnings: Vec<String>,
}

impl Job<'_> {
    fn run(&mut self, repair: Repair, remeshing: &RemeshSettings) -> Result<(Mesh, RemeshFigures)> {
        let voxel_size = self.lattice.voxel_size;
        let offset = remeshing.offset / voxel_size;
        let edges = if remeshing.unsigned {
            self.edges_around_sheets(offset)?
        } else {
            self.edges_of_solid(repair, offset)?
        };
        let mut shell = self.outer_shell(&edges)?;
        drop(edges);

        let mut figures = RemeshFigures::default();
        if let Some(wall) = remeshing.hollow {
            figures.thinnest_wall = self.hollow(&mut shell, wall)?;
        }
        if let Some(distance) = remeshing.simplify {
            let (result, simplify_ms) =
                timed(|| simplify(&mut shell, distance / voxel_size, self.progress));
            result?;
            figures.simplify_ms = Some(simplify_ms);
        }
        let mut mesh = shell.into_mesh(&self.lattice)?;
        for warning in self
            .warnings
            .drain(..)
            .chain(warnings::of_cut_outs(self.scene))
        {
            mesh.warnings.add(warning);
        }
        Ok((mesh, figures))
    }

    fn visible_triangles(&self) -> Result<Vec<[DVec3; 3]>> {
        let placed = |triangle| {
            self.scene
                .world_corners(triangle)
                .map(|corner| self.lattice.place(corner))
        };
        Ok(visible::triangles(self.scene, size_of::<[DVec3; 3]>())?
            .into_par_iter()
            .map(placed)
            .collect())
    }

    fn edges_around_sheets(&mut self, distance: f64) -> Result<CrossedEdges> {
        if distance < 0.5 {
            let voxel_size = distance * self.lattice.voxel_size;
            self.warnings.push(format!(
                "the thickened sheets are thinner than a cell, and are lost or get holes; --voxel-size {} keeps them",
                rounded(voxel_size, voxel_size)
            ));
        }
        let search = NearestSearch::new(&self.visible_triangles()?);
        Offset {
            search: &search,
            distance,
            inside: None,
        }
        .crossed_edges(&self.lattice, self.progress)
    }

    fn edges_of_solid(&mut self, repair: Repair, distance: f64) -> Result<CrossedEdges> {
        let Self {
            scene,
            lattice,
            progress,
            ..
        } = *self;
        let body = Body::new(scene, repair, |point| lattice.place(point), progress)?;
        let signs = Signs::of_body(&body, lattice.dims, progress)?;
        self.warnings.extend(body.warning.clone());
        let is_whole = body.rims.is_none() && body.faces.len() == scene.triangle_count() as usize;
        if !is_whole || (0.0..0.5).contains(&distance) {
            let slack = scene.slack() / lattice.voxel_size;
            let losses = Losses {
                body: &body,
                signs: &signs,
                lattice: &lattice,
                slack,
            };
            self.warnings
                .extend(losses.warnings(&self.visible_triangles()?, distance));
        }
        if distance == 0.0 {
            return boundary::crossed_edges(&body, &signs, &lattice, progress);
        }
        // From outside a closed mesh, no buried face is ever the nearest.
        let search = if distance > 0.0 && body.rims.is_none() && !body.faces.is_empty() {
            NearestSearch::new(&body.faces)
        } else {
            NearestSearch::new(&Skin::new(scene, &body, &lattice, progress)?.triangles)
        };
        Offset {
            search: &search,
            distance,
            inside: Some((&body, &signs)),
        }
        .crossed_edges(&lattice, progress)
    }

    fn outer_shell(&mut self, edges: &CrossedEdges) -> Result<Shell> {
        let cause = self.warnings.last().map_or(
            "raise --offset or --grid, or check --bounds",
            String::as_str,
        );
        require!(
            !edges.list.is_empty(),
            "nothing is left of the solid: {cause}"
        );
        if edges.list.iter().any(|edge| edge.source == Source::Wall) {
            self.warnings
                .push("the solid reaches past --bounds, and is cut off there".into());
        }
        let mut shell = contour(edges, None, self.progress)?;
        let crumbs = shell.drop_crumbs();
        if crumbs > 0 {
            self.warnings.push(format!("loose pieces that are smaller than a cell are left out ({crumbs}); a finer grid keeps more"));
        }
        Ok(shell)
    }

    /// Adds the cavity to a shell. Returns the wall's least thickness, or `None` if there is no room for a cavity.
    fn hollow(&mut self, shell: &mut Shell, wall: f64) -> Result<Option<f64>> {
        let voxel_size = self.lattice.voxel_size;
        let cavity = hollow::cavity(shell, wall / voxel_size, &self.lattice, self.progress)?;
        if cavity.shell.triangles.is_empty() {
            self.warnings.push(format!(
                "the solid is nowhere thick enough for a cavity behind a wall of {wall}"
            ));
            return Ok(None);
        }
        let thinnest = cavity.thinnest_wall * voxel_size;
        if thinnest < hollow::LEAST_SHARE * wall {
            let finer = wall.min(voxel_size) / 2.0;
            self.warnings.push(format!(
                "the wall is only {} thick in places; --voxel-size {} evens it",
                rounded(thinnest, wall),
                rounded(finer, finer)
            ));
        }
        shell.add_cavity(cavity.shell);
        Ok(Some(thinnest))
    }
}
