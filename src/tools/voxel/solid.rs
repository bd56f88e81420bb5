//! The part of a Voxelize run that remeshes the solid, and draws it.

use super::figures::SolidFigures;
use super::options::VoxelOptions;
use crate::base::cache::get_or_make;
use crate::base::timing::timed;
use crate::scene::View;
use crate::tools::run::job::Job;
use crate::voxel::{self, GridLayout, RemeshSettings, Settings, SolidViewer};
use crate::{Mesh, Result, Scene, Target};

pub struct Remeshed {
    inputs: (Settings, RemeshSettings),
    pub mesh: Mesh,
    pub figures: SolidFigures,
    viewer: Option<SolidViewer>,
}

/// The job's solid, which is remeshed unless the cached one has the same inputs. Returns `None` if the job needs none.
pub fn solid_cached<'a>(
    cached: &'a mut Option<Remeshed>,
    scene: &Scene,
    options: &VoxelOptions,
    job: &Job,
) -> Result<Option<&'a mut Remeshed>> {
    if !options.needs_solid(job.products) {
        *cached = None;
        return Ok(None);
    }
    let inputs = (options.grid_settings(), options.solid_settings());
    cached.take_if(|cached| cached.inputs != inputs);
    let remesh = || {
        let (result, total_ms) =
            timed(|| voxel::remeshed(scene, &inputs.0, &inputs.1, job.progress));
        let (mesh, measured) = result?;
        let figures = SolidFigures {
            triangles: mesh.triangles().len(),
            remesh_ms: total_ms - measured.simplify_ms.unwrap_or(0.0),
            measured,
        };
        Ok(Remeshed {
            inputs,
            mesh,
            figures,
            viewer: None,
        })
    };
    get_or_make(cached, remesh).map(Some)
}

impl Remeshed {
    /// Draws the solid, and returns the frame time in milliseconds.
    pub fn draw(
        &mut self,
        options: &VoxelOptions,
        layout: GridLayout,
        job: &Job,
        target: &Target,
    ) -> Result<f64> {
        let viewer = get_or_make(&mut self.viewer, || {
            SolidViewer::new(job.gpu.get()?, &self.mesh, layout)
        })?;
        let view = View::new(
            &job.camera,
            layout.bounds().union(self.mesh.bounds),
            job.size,
        )?;
        viewer.draw(&options.view, &view, job.background, target)
    }
}
