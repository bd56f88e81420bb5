//! A scene, and what the four techniques make of it.

use std::path::PathBuf;
use std::sync::Arc;

use numpy::{IntoPyArray, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rastrum::glam::DVec3;
use rastrum::outline::{self, LineArt};
use rastrum::tessellate::{self, Tessellator};
use rastrum::{Color, Gpu, Mesh, Picture, Result, raster, voxel};

use crate::cameras::{Pose, camera_settings};
use crate::keywords::Keywords;
use crate::shot::{Array, Renderers, Shot};
use crate::work;

/// That of the command line.
const BACKGROUND: Color = Color::rgb(26, 26, 26);

#[pyclass(frozen, module = "rastrum._native")]
pub struct Scene(Arc<Renderers>);

/// The cells' values, their counts along each axis, the grid's low corner and a cell's side.
type Cells<'py, Value> = (Array<'py, Value>, [u32; 3], [f64; 3], f64);

impl Scene {
    fn of(scene: rastrum::Scene) -> Result<Self> {
        Ok(Self(Arc::new(Renderers::new(scene)?)))
    }
}

/// The Python half has seen to it that there are three columns.
fn rows_of<N: numpy::Element + bytemuck::Pod, Row: bytemuck::Pod>(
    array: &PyReadonlyArray2<N>,
) -> PyResult<Vec<Row>> {
    Ok(bytemuck::pod_collect_to_vec(array.as_slice()?))
}

#[pymethods]
impl Scene {
    #[new]
    fn new(
        py: Python,
        vertices: PyReadonlyArray2<f64>,
        faces: PyReadonlyArray2<u32>,
        normals: Option<PyReadonlyArray2<f32>>,
        colors: Option<PyReadonlyArray2<f32>>,
    ) -> PyResult<Self> {
        let vertices: Vec<DVec3> = rows_of(&vertices)?;
        let faces = rows_of(&faces)?;
        let normals = normals.as_ref().map(rows_of).transpose()?;
        let colors = colors.as_ref().map(rows_of).transpose()?;
        work::run(py, move |_| {
            let mut mesh = Mesh::from_exact_positions(&vertices, faces)?;
            if let Some(normals) = normals {
                mesh.set_normals(normals)?;
            }
            if let Some(colors) = colors {
                mesh.set_colors(colors)?;
            }
            Self::of(mesh.into())
        })
    }

    #[staticmethod]
    fn load(
        py: Python,
        path: PathBuf,
        texture: Option<PathBuf>,
        normal_map: Option<PathBuf>,
    ) -> PyResult<Self> {
        work::run(py, move |progress| {
            let load = |path: Option<PathBuf>| {
                path.map(|path| Picture::load(path).map(Arc::new))
                    .transpose()
            };
            let mut scene = rastrum::Scene::load_with_progress(path, progress)?;
            scene.set_texture(load(texture)?)?;
            scene.set_normal_map(load(normal_map)?)?;
            Self::of(scene)
        })
    }

    /// Writes its first mesh, which is all of a tessellated scene.
    fn save_mesh(&self, py: Python, path: PathBuf) -> PyResult<()> {
        let own = self.0.clone();
        work::run(py, move |_| own.scene.meshes()[0].save(path))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.scene.warnings()
    }

    fn object_names(&self) -> Vec<&str> {
        self.0.scene.object_names().collect()
    }

    fn bounds(&self) -> [[f64; 3]; 2] {
        let bounds = self.0.scene.bounds();
        [bounds.low.into(), bounds.high.into()]
    }

    /// The vertices in the world and the faces, of one instance after another.
    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<(Array<'py, f64>, Array<'py, i64>)> {
        let own = self.0.clone();
        let (vertices, faces) = work::run(py, move |_| {
            let mut vertices = Vec::new();
            let mut faces = Vec::new();
            for instance in own.scene.instances() {
                let mesh = &own.scene.meshes()[instance.mesh];
                let vertices_before = vertices.len() as i64;
                for &vertex in mesh.triangles().as_flattened() {
                    faces.push(vertices_before + i64::from(vertex));
                }
                for position in mesh.exact_positions() {
                    vertices.push(
                        instance
                            .world_from_mesh
                            .transform_point3(position)
                            .to_array(),
                    );
                }
            }
            Ok((vertices.into_flattened(), faces))
        })?;
        Ok((vertices.into_pyarray(py), faces.into_pyarray(py)))
    }

    fn shot(&self, pose: Pose, keywords: &Bound<PyDict>) -> PyResult<Shot> {
        let mut keywords = Keywords::new(keywords)?;
        let mut settings = raster::Settings::default();
        let mut samples = 1;
        let mut background = self.0.scene.background().unwrap_or(BACKGROUND);
        keywords.read("algorithm", &mut settings.algorithm)?;
        keywords.read("form", &mut settings.form)?;
        keywords.read("cull", &mut settings.cull)?;
        keywords.read("shading", &mut settings.shading)?;
        keywords.read("repair", &mut settings.repair)?;
        keywords.read("samples", &mut samples)?;
        keywords.read("background", &mut background)?;
        let (camera, size) = camera_settings(pose, &mut keywords)?;
        keywords.finish()?;
        Ok(Shot {
            renderers: self.0.clone(),
            settings,
            camera: camera.camera(&self.0.scene, size),
            size,
            samples,
            background,
        })
    }

    fn voxelize<'py>(
        &self,
        py: Python<'py>,
        keywords: &Bound<PyDict>,
    ) -> PyResult<Cells<'py, bool>> {
        let mut keywords = Keywords::new(keywords)?;
        let mut settings = grid_settings(&mut keywords)?;
        keywords.read("fill", &mut settings.fill)?;
        keywords.finish()?;
        let own = self.0.clone();
        let (cells, grid) = work::run(py, move |progress| {
            let grid = voxel::voxelize_with_progress(&own.scene, &settings, progress)?;
            Ok((grid.to_array()?, grid))
        })?;
        Ok((
            cells.into_pyarray(py),
            grid.dims().into(),
            grid.origin().into(),
            grid.voxel_size(),
        ))
    }

    fn distance<'py>(
        &self,
        py: Python<'py>,
        keywords: &Bound<PyDict>,
    ) -> PyResult<Cells<'py, f32>> {
        let mut keywords = Keywords::new(keywords)?;
        let settings = grid_settings(&mut keywords)?;
        let mut distances = voxel::DistanceSettings::default();
        keywords.read("band", &mut distances.band)?;
        keywords.read("unsigned", &mut distances.unsigned)?;
        keywords.finish()?;
        let own = self.0.clone();
        let (values, field) = work::run(py, move |progress| {
            let field =
                voxel::distance_field_with_progress(&own.scene, &settings, &distances, progress)?;
            Ok((field.to_array()?, field))
        })?;
        Ok((
            values.into_pyarray(py),
            field.dims().into(),
            field.origin().into(),
            field.voxel_size(),
        ))
    }

    /// The document, and whether it lacks intersections because there are too many.
    fn outline(
        &self,
        py: Python,
        pose: Pose,
        is_dxf: bool,
        keywords: &Bound<PyDict>,
    ) -> PyResult<(String, bool)> {
        let mut keywords = Keywords::new(keywords)?;
        let settings = outline_settings(&mut keywords)?;
        let mut background = self.0.scene.background();
        keywords.read("background", &mut background)?;
        let (camera, size) = camera_settings(pose, &mut keywords)?;
        keywords.finish()?;
        let own = self.0.clone();
        work::run(py, move |progress| {
            let camera = camera.camera(&own.scene, size);
            let mut line_art = LineArt::new(&own.scene)?;
            let stats = line_art.prepare(&settings, progress)?;
            let document = if is_dxf {
                line_art.dxf(&settings, &camera, size)?
            } else {
                line_art.svg(&settings, &camera, size, background)?
            };
            Ok((document, stats.has_too_many_intersections))
        })
    }

    fn tessellate(&self, py: Python, pose: Pose, keywords: &Bound<PyDict>) -> PyResult<Self> {
        let mut keywords = Keywords::new(keywords)?;
        let settings = tessellate_settings(&mut keywords)?;
        let (camera, size) = camera_settings(pose, &mut keywords)?;
        keywords.finish()?;
        let own = self.0.clone();
        work::run(py, move |progress| {
            let camera = camera.camera(&own.scene, size);
            let gpu = Gpu::headless()?;
            let mesh = Tessellator::new(&gpu, &own.scene)?
                .capture_with_progress(&settings, &camera, size, progress)?;
            Self::of(mesh.into())
        })
    }
}

fn grid_settings(keywords: &mut Keywords) -> PyResult<voxel::Settings> {
    let mut settings = voxel::Settings::default();
    keywords.read("grid", &mut settings.grid)?;
    keywords.read("voxel_size", &mut settings.voxel_size)?;
    keywords.read("bounds", &mut settings.bounds)?;
    keywords.read("anchor", &mut settings.anchor)?;
    keywords.read("padding", &mut settings.padding)?;
    keywords.read("repair", &mut settings.repair)?;
    Ok(settings)
}

fn outline_settings(keywords: &mut Keywords) -> PyResult<outline::Settings> {
    let mut settings = outline::Settings::default();
    keywords.read("width", &mut settings.width)?;
    keywords.read("width_unit", &mut settings.width_unit)?;
    keywords.read("color", &mut settings.color)?;
    keywords.read("silhouettes", &mut settings.silhouettes)?;
    keywords.read("boundaries", &mut settings.boundaries)?;
    keywords.read("junctions", &mut settings.junctions)?;
    keywords.read("material_borders", &mut settings.material_borders)?;
    keywords.read("intersections", &mut settings.intersections)?;
    keywords.read("creases", &mut settings.creases)?;
    keywords.read("crease", &mut settings.crease)?;
    keywords.read("suggestive", &mut settings.suggestive)?;
    keywords.read("suggestive_threshold", &mut settings.suggestive_threshold)?;
    keywords.read("clean_scans", &mut settings.clean_scans)?;
    keywords.read("hidden", &mut settings.hidden)?;
    keywords.read("hidden_style", &mut settings.hidden_style)?;
    keywords.read("mm_per_unit", &mut settings.mm_per_unit)?;
    keywords.read("tolerance", &mut settings.tolerance)?;
    keywords.read("repair", &mut settings.repair)?;
    Ok(settings)
}

fn tessellate_settings(keywords: &mut Keywords) -> PyResult<tessellate::Settings> {
    let mut settings = tessellate::Settings::default();
    keywords.read("surface", &mut settings.surface)?;
    keywords.read("level", &mut settings.level)?;
    keywords.read("edge_pixels", &mut settings.edge_pixels)?;
    keywords.read("by_depth", &mut settings.by_depth)?;
    keywords.read("near_depth", &mut settings.near_depth)?;
    keywords.read("far_depth", &mut settings.far_depth)?;
    keywords.read("far_level", &mut settings.far_level)?;
    keywords.read("spacing", &mut settings.spacing)?;
    keywords.read("crease", &mut settings.crease)?;
    keywords.read("repair", &mut settings.repair)?;
    Ok(settings)
}
