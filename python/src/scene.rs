//! The native `Scene` class: building or loading a scene, and running the four techniques on it.

use std::path::PathBuf;
use std::sync::Arc;

use numpy::{IntoPyArray, PyReadonlyArray2, PyReadonlyArray3};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rastrum::glam::{DAffine3, DMat4, DVec3, UVec2};
use rastrum::{
    Color, Environment, Gpu, HeightMap, Material, Mesh, Picture, Progress, Repair, Result,
    tessellate, voxel,
};

use crate::errors::exception;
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

fn picture_of(array: &PyReadonlyArray3<u8>) -> PyResult<Picture> {
    let (rows, columns, _) = array.as_array().dim();
    let [width, height] = [columns, rows].map(|side| u32::try_from(side).unwrap_or(u32::MAX));
    let mut picture = Picture::new(UVec2::new(width, height), Color::WHITE).map_err(exception)?;
    picture
        .pixels_mut()
        .copy_from_slice(array.as_slice()?.as_chunks().0);
    Ok(picture)
}

#[pymethods]
impl Scene {
    /// Users' pickles call this without the last two arguments. `texture` has red, green, blue and alpha.
    #[new]
    #[pyo3(signature = (vertices, faces, normals, colors, uvs=None, texture=None))]
    fn new(
        py: Python,
        vertices: PyReadonlyArray2<f64>,
        faces: PyReadonlyArray2<u32>,
        normals: Option<PyReadonlyArray2<f32>>,
        colors: Option<PyReadonlyArray2<f32>>,
        uvs: Option<PyReadonlyArray2<f32>>,
        texture: Option<PyReadonlyArray3<u8>>,
    ) -> PyResult<Self> {
        let vertices: Vec<DVec3> = rows_of(&vertices)?;
        let faces = rows_of(&faces)?;
        let normals = normals.as_ref().map(rows_of).transpose()?;
        let colors = colors.as_ref().map(rows_of).transpose()?;
        let uvs = uvs.as_ref().map(rows_of).transpose()?;
        let texture = texture.as_ref().map(picture_of).transpose()?;
        work::run(py, move |_| {
            let mut mesh = Mesh::from_exact_positions(&vertices, faces)?;
            if let Some(normals) = normals {
                mesh.set_normals(normals)?;
            }
            if let Some(colors) = colors {
                mesh.set_colors(colors)?;
            }
            if let Some(uvs) = uvs {
                mesh.set_texture_coordinates(uvs)?;
            }
            if let Some(texture) = texture {
                let mut material = Material::default();
                material.texture = Some(Arc::new(texture));
                mesh.set_materials(vec![material], &vec![Some(0); mesh.triangles().len()])?;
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

    #[staticmethod]
    fn from_objects(py: Python, objects: Vec<PyRef<Self>>) -> PyResult<Self> {
        let scenes: Vec<_> = objects
            .iter()
            .map(|object| object.0.scene.clone())
            .collect();
        work::run(py, move |_| {
            Self::of(rastrum::Scene::from_objects(
                scenes.iter().map(Arc::as_ref),
            )?)
        })
    }

    /// Returns warnings of what the format loses.
    fn save(&self, py: Python, path: PathBuf) -> PyResult<Vec<String>> {
        let shared = self.0.clone();
        work::run(py, move |_| shared.scene.save(path))
    }

    fn info<'py>(&self, py: Python<'py>, repair: bool) -> PyResult<Bound<'py, PyDict>> {
        let shared = self.0.clone();
        let repair = if repair { Repair::On } else { Repair::Off };
        let info = work::run(py, move |_| Ok(shared.scene.info_with(repair)))?;
        let fields = PyDict::new(py);
        fields.set_item("format", info.format)?;
        fields.set_item("area", info.area)?;
        for (name, count) in [
            ("meshes", info.meshes),
            ("instances", info.instances),
            ("vertices", info.vertices),
            ("triangles", info.triangles),
            ("boundary_edges", info.boundary_edges),
            ("non_manifold_edges", info.non_manifold_edges),
            ("degenerate_triangles", info.degenerate_triangles),
            ("materials", info.materials),
            ("textures", info.textures),
        ] {
            fields.set_item(name, count)?;
        }
        for (name, holds) in [
            ("closed", info.is_closed()),
            ("normals", info.has_normals),
            ("texture_coordinates", info.has_texture_coordinates),
            ("vertex_colors", info.has_vertex_colors),
        ] {
            fields.set_item(name, holds)?;
        }
        Ok(fields)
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

    /// `poses` has the first three rows of each object's matrix. Without a camera, the posed scene is framed.
    fn shot(
        &self,
        py: Python,
        settings: &Settings,
        poses: Option<Vec<[[f64; 4]; 3]>>,
    ) -> PyResult<Shot> {
        let settings = &settings.0;
        let mut scene = self.0.scene.clone();
        if let Some(poses) = poses {
            let transform_of = |[x, y, z]: [[f64; 4]; 3]| {
                DAffine3::from_mat4(
                    DMat4::from_cols_array_2d(&[x, y, z, [0.0, 0.0, 0.0, 1.0]]).transpose(),
                )
            };
            let poses: Vec<DAffine3> = poses.into_iter().map(transform_of).collect();
            scene = work::run(py, move |_| scene.posed(&poses).map(Arc::new))?;
        }
        if let Some(name) = settings.environment() {
            let environment = environments::load(py, name)?;
            Arc::make_mut(&mut scene).set_environment(Environment::clone(&environment));
        }
        Ok(Shot {
            renderers: self.0.clone(),
            settings: settings.raster,
            camera: settings.camera(&scene),
            size: settings.size,
            samples: settings.samples,
            background: settings.background(&scene).unwrap_or(Color::TRANSPARENT),
            scene,
        })
    }

    fn voxelize<'py>(&self, py: Python<'py>, settings: &Settings) -> PyResult<Cells<'py, bool>> {
        let needs_opengl = settings.voxelizes_with_opengl();
        let settings = settings.0.voxel;
        let shared = self.0.clone();
        let job = move |progress: &Progress| {
            let grid = if needs_opengl {
                let mut voxelizer = voxel::GpuVoxelizer::new(&Gpu::headless()?);
                voxelizer.voxelize_with_progress(&shared.scene, &settings, progress)?
            } else {
                voxel::voxelize_with_progress(&shared.scene, &settings, progress)?
            };
            Ok((grid.to_array()?, grid.warnings(), grid))
        };
        let (cells, warnings, grid) = if needs_opengl {
            work::run_with_opengl(py, job)?
        } else {
            work::run(py, job)?
        };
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
        let mut scene = self.inner().clone();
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
