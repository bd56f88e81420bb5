//! What Python gets of a solid for a simulation: labels, fractions, surface particles, mass, and distances of any
//! points.

use std::sync::Arc;

use numpy::{Element, IntoPyArray, PyReadonlyArray2};
use pyo3::prelude::*;
use rastrum::glam::DVec3;
use rastrum::voxel::{self, CellArray};

use crate::scene::{Cells, Scene, rows_of};
use crate::settings::Settings;
use crate::shot::Array;
use crate::work;

fn cells_of<Value: Element + Copy>(py: Python<'_>, array: CellArray<Value>) -> Cells<'_, Value> {
    let (dims, origin, voxel_size, warnings) = (
        array.dims(),
        array.origin(),
        array.voxel_size(),
        array.warnings(),
    );
    (
        array.into_values().into_pyarray(py),
        dims.into(),
        origin.into(),
        voxel_size,
        warnings,
    )
}

#[pyfunction]
pub fn labels<'py>(
    py: Python<'py>,
    scene: &Scene,
    settings: &Settings,
) -> PyResult<Cells<'py, u32>> {
    let (shared, settings) = (scene.shared(), settings.0.voxel);
    let labels = work::run(py, move |progress| {
        let grid = voxel::voxelize_with_progress(&shared.scene, &settings, progress)?;
        voxel::labels_with_progress(&shared.scene, &grid, progress)
    })?;
    Ok(cells_of(py, labels))
}

#[pyfunction]
pub fn fractions<'py>(
    py: Python<'py>,
    scene: &Scene,
    settings: &Settings,
) -> PyResult<Cells<'py, f32>> {
    let (shared, settings) = (scene.shared(), settings.0.voxel);
    let fractions = work::run(py, move |progress| {
        voxel::fractions_with_progress(&shared.scene, &settings, progress)
    })?;
    Ok(cells_of(py, fractions))
}

/// The positions, the normals and the warnings.
#[pyfunction]
pub fn surface_particles<'py>(
    py: Python<'py>,
    scene: &Scene,
    settings: &Settings,
) -> PyResult<(Array<'py, f64>, Array<'py, f32>, Vec<String>)> {
    let (shared, settings) = (scene.shared(), settings.0.voxel);
    let particles = work::run(py, move |progress| {
        voxel::surface_particles_with_progress(&shared.scene, &settings, progress)
    })?;
    Ok((
        bytemuck::cast_slice(particles.positions())
            .to_vec()
            .into_pyarray(py),
        bytemuck::cast_slice(particles.normals())
            .to_vec()
            .into_pyarray(py),
        particles.warnings(),
    ))
}

/// The volume, the centre of mass, the inertia tensor, and whether they are estimates.
type Mass = (f64, [f64; 3], [[f64; 3]; 3], bool);

#[pyfunction]
pub fn mass_properties(py: Python, scene: &Scene, settings: &Settings) -> PyResult<Mass> {
    let (shared, repair) = (scene.shared(), settings.0.voxel.repair);
    let mass = work::run(py, move |progress| {
        voxel::mass_properties_with_progress(&shared.scene, repair, progress)
    })?;
    Ok((
        mass.volume,
        mass.centre_of_mass.into(),
        mass.inertia.to_cols_array_2d(),
        mass.is_estimate,
    ))
}

#[pyclass(frozen, module = "rastrum._native")]
pub struct SignedDistance(Arc<voxel::SignedDistance>);

/// The distances, the nearest points, their triangles and the gradients.
type Answers<'py> = (
    Array<'py, f64>,
    Array<'py, f64>,
    Array<'py, u32>,
    Array<'py, f64>,
);

#[pymethods]
impl SignedDistance {
    #[new]
    fn new(py: Python, scene: &Scene, settings: &Settings) -> PyResult<Self> {
        let (shared, settings) = (scene.shared(), settings.0.clone());
        work::run(py, move |progress| {
            let prepared = voxel::SignedDistance::new_with_progress(
                &shared.scene,
                &settings.voxel,
                &settings.distances,
                progress,
            )?;
            Ok(Self(Arc::new(prepared)))
        })
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn at<'py>(&self, py: Python<'py>, points: PyReadonlyArray2<f64>) -> PyResult<Answers<'py>> {
        let points: Vec<DVec3> = rows_of(&points)?;
        let prepared = self.0.clone();
        let found = work::run(py, move |progress| {
            prepared.at_with_progress(&points, progress)
        })?;
        let distances: Vec<f64> = found.iter().map(|found| found.distance).collect();
        let nearest: Vec<[f64; 3]> = found.iter().map(|found| found.nearest.into()).collect();
        let triangles: Vec<u32> = found
            .iter()
            .map(|found| found.triangle.unwrap_or(u32::MAX))
            .collect();
        let gradients: Vec<[f64; 3]> = found.iter().map(|found| found.gradient.into()).collect();
        Ok((
            distances.into_pyarray(py),
            nearest.into_flattened().into_pyarray(py),
            triangles.into_pyarray(py),
            gradients.into_flattened().into_pyarray(py),
        ))
    }
}
