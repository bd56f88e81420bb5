//! The native `Scene` class: building or loading a scene, and running the four techniques on it.

use std::path::PathBuf;
use std::sync::Arc;

use numpy::{IntoPyArray, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rastrum::glam::{DAffine3, DVec3, UVec2};
use rastrum::{Color, Gpu, HeightMap, Mesh, Picture, Result, tessellate, voxel};

use crate::settings::Settings;
use crate::shot::{Array, Renderers, Shot};
use crate::{environments, work};

#[pyclass(frozen, module = "rastrum._native")]
pub struct Scene(Arc<Renderers>);

/// A voxel grid as returned to Python: the cells' values as a flat array, the number of cells along each axis, the
/// grid's low corner, the voxel size, and the warnings.
pub type Cells<'py, Value> = (Array<'py, Value>, [u32; 3], [f64; 3], f64, Vec<String>);

impl Scene {
    pub fn inner(&self) -> &rastrum::Scene {
        &self.0.scene
    }

    /// The scene, for work that outlives this borrow.
    pub fn shared(&self) -> Arc<Renderers> {
        self.0.clone()
    }

    fn of(scene: rastrum::Scene) -> Result<Self> {
        Ok(Self(Arc::new(Renderers::new(scene)?)))
    }
}

/// Copies the rows of an array of shape (n, 3). The Python half of the package has already checked the shape.
pub fn rows_of<N: numpy::Element + bytemuck::Pod, Row: bytemuck::Pod>(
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

    fn save_mesh(&self, py: Python, path: PathBuf) -> PyResult<()> {
        if !matches!(self.0.scene.instances(), [only] if only.world_from_mesh == DAffine3::IDENTITY)
        {
            return Err(PyValueError::new_err(
                "only a scene of one mesh can be saved, such as one that tessellate() made",
            ));
        }
        let shared = self.0.clone();
        work::run(py, move |_| shared.scene.meshes()[0].save(path))
    }

    fn greatest_distance(&self, py: Python, points: PyReadonlyArray2<f64>) -> PyResult<f64> {
        let points: Vec<DVec3> = rows_of(&points)?;
        let shared = self.0.clone();
        work::run(py, move |_| Ok(shared.scene.greatest_distance(&points)))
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

    /// The file's vertices in the world, and the triangles, of one instance after another.
    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<(Array<'py, f64>, Array<'py, i64>)> {
        let shared = self.0.clone();
        let (vertices, faces) = work::run(py, move |_| {
            let mut vertices = Vec::new();
            let mut faces = Vec::new();
            for instance in shared.scene.instances() {
                let mesh = &shared.scene.meshes()[instance.mesh];
                let vertices_before = vertices.len() as i64;
                for &vertex in mesh.file_triangles().as_flattened() {
                    faces.push(vertices_before + i64::from(vertex));
                }
                for position in mesh.file_positions() {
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

    /// The file's faces, with the same vertex numbers as in `arrays`.
    fn polygons(&self, py: Python) -> PyResult<Vec<Vec<i64>>> {
        let shared = self.0.clone();
        work::run(py, move |_| {
            let mut polygons = Vec::new();
            let mut vertices_before = 0;
            for instance in shared.scene.instances() {
                let mesh = &shared.scene.meshes()[instance.mesh];
                for ring in mesh.file_polygons() {
                    polygons.push(
                        ring.iter()
                            .map(|&vertex| vertices_before + i64::from(vertex))
                            .collect(),
                    );
                }
                vertices_before += mesh.file_positions().len() as i64;
            }
            Ok(polygons)
        })
    }

    fn shot(&self, py: Python, settings: &Settings) -> PyResult<Shot> {
        let scene = &self.0.scene;
        let settings = &settings.0;
        Ok(Shot {
            environment: settings
                .environment()
                .map(|name| environments::load(py, name))
                .transpose()?,
            renderers: self.0.clone(),
            settings: settings.raster,
            camera: settings.camera(scene),
            size: settings.size,
            samples: settings.samples,
            background: settings.background(scene).unwrap_or(Color::TRANSPARENT),
        })
    }

    fn voxelize<'py>(&self, py: Python<'py>, settings: &Settings) -> PyResult<Cells<'py, bool>> {
        let needs_opengl = settings.voxelizes_with_opengl();
        let settings = settings.0.voxel;
        let shared = self.0.clone();
        let (cells, warnings, grid) = work::run(py, move |progress| {
            let grid = if needs_opengl {
                let mut voxelizer = voxel::GpuVoxelizer::new(&Gpu::headless()?);
                voxelizer.voxelize_with_progress(&shared.scene, &settings, progress)?
            } else {
                voxel::voxelize_with_progress(&shared.scene, &settings, progress)?
            };
            Ok((grid.to_array()?, grid.warnings(), grid))
        })?;
        Ok((
            cells.into_pyarray(py),
            grid.dims().into(),
            grid.origin().into(),
            grid.voxel_size(),
            warnings,
        ))
    }

    fn distance<'py>(&self, py: Python<'py>, settings: &Settings) -> PyResult<Cells<'py, f32>> {
        let settings = settings.0.clone();
        let shared = self.0.clone();
        let (values, field) = work::run(py, move |progress| {
            let field = voxel::distance_field_with_progress(
                &shared.scene,
                &settings.voxel,
                &settings.distances,
                progress,
            )?;
            Ok((field.to_array()?, field))
        })?;
        Ok((
            values.into_pyarray(py),
            field.dims().into(),
            field.origin().into(),
            field.voxel_size(),
            field.warnings(),
        ))
    }

    fn remesh(&self, py: Python, settings: &Settings) -> PyResult<Self> {
        let settings = settings.0.clone();
        let shared = self.0.clone();
        work::run(py, move |progress| {
            let solid = voxel::remesh_with_progress(
                &shared.scene,
                &settings.voxel,
                &settings.remeshing,
                progress,
            )?;
            Self::of(solid.into())
        })
    }

    /// The height map comes from `file` or from `heights`, if either is given.
    fn tessellate(
        &self,
        py: Python,
        settings: &Settings,
        file: Option<PathBuf>,
        heights: Option<PyReadonlyArray2<f32>>,
    ) -> PyResult<Self> {
        let settings = settings.0.clone();
        let mut scene = self.0.scene.clone();
        let mut given = None;
        if let Some(heights) = heights {
            let (rows, columns) = heights.as_array().dim();
            given = Some((
                UVec2::new(columns as u32, rows as u32),
                heights.as_slice()?.to_vec(),
            ));
        }
        work::run(py, move |progress| {
            let height_map = file
                .map(HeightMap::load)
                .or(given.map(|(size, heights)| HeightMap::new(size, heights)));
            scene.set_height_map(height_map.transpose()?.map(Arc::new));
            let camera = settings.camera(&scene);
            let mesh = tessellate::refine_with_progress(
                &scene,
                &settings.tessellate,
                &camera,
                settings.size,
                progress,
            )?;
            Self::of(mesh.into())
        })
    }
}
