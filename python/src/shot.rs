//! The per-pixel arrays of one camera's view. Each is rendered on demand and returned flat, and the Python half of the
//! package reshapes it.

use std::sync::{Arc, Mutex, PoisonError};

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use rastrum::glam::UVec2;
use rastrum::raster::{Frame, Renderer, Settings, Shading};
use rastrum::{Camera, Color, Picture, Projection, Result, Scene};

use crate::cameras::{LensValues, Rows, lens_of};
use crate::work;

pub type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// A scene with a pool of renderers, so that several threads can draw it at once. The renderers share the scene's
/// octree, and each keeps its buffers for the next frame.
pub struct Renderers {
    pub scene: Arc<Scene>,
    /// The renderer that is cloned when none is idle. It never draws.
    prototype: Renderer,
    /// The renderers that no thread is using. The mutex is locked only while the GIL is held, so never during a fork.
    idle: Mutex<Vec<IdleRenderer>>,
}

/// A pooled renderer with its last frame, which is reused if the next size and sample count are the same.
struct IdleRenderer {
    renderer: Renderer,
    /// The scene that the renderer was last given.
    scene: Arc<Scene>,
    frame: Frame,
    samples: u32,
}

impl Renderers {
    pub fn new(scene: Scene) -> Result<Self> {
        Ok(Self {
            prototype: Renderer::new(&scene)?,
            scene: Arc::new(scene),
            idle: Mutex::default(),
        })
    }

    /// Runs a job on a renderer that has been given the shot's scene.
    fn run<T: Send + 'static>(
        &self,
        py: Python,
        shot: &Shot,
        samples: u32,
        prepared_for: Settings,
        job: impl FnOnce(&mut Renderer, &mut Frame) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let size = shot.size;
        let scene = shot.scene.clone();
        let (mut renderer, last_scene, frame) = match idle().pop() {
            Some(last) => {
                let fits = last.frame.size() == size && last.samples == samples;
                (last.renderer, last.scene, fits.then_some(last.frame))
            }
            None => (self.prototype.clone(), self.scene.clone(), None),
        };
        let (value, last) = work::run(py, move |progress| {
            if !Arc::ptr_eq(&scene, &last_scene) {
                renderer.set_scene(&scene)?;
            }
            renderer.prepare_with_progress(&prepared_for, progress)?;
            let mut frame = frame.map_or_else(|| Frame::new(size, samples), Ok)?;
            let value = job(&mut renderer, &mut frame)?;
            Ok((
                value,
                IdleRenderer {
                    renderer,
                    scene,
                    frame,
                    samples,
                },
            ))
        })?;
        idle().push(last);
        Ok(value)
    }
}

#[pyclass(frozen, module = "rastrum._native")]
#[derive(Clone)]
pub struct Shot {
    pub renderers: Arc<Renderers>,
    pub settings: Settings,
    pub camera: Camera,
    pub size: UVec2,
    pub samples: u32,
    pub background: Color,
    /// The renderers' scene, or that with other poses or another environment.
    pub scene: Arc<Scene>,
}

impl Shot {
    /// Draws a frame that has only ids and depths, and hands it to `read`, which may need what `shading` does.
    fn unshaded<T: Send + 'static>(
        &self,
        py: Python,
        shading: Shading,
        read: fn(&Self, &Renderer, &Frame) -> Result<T>,
    ) -> PyResult<T> {
        let shot = self.clone();
        let mut prepared_for = self.settings;
        prepared_for.shading = shading;
        self.renderers
            .run(py, self, 1, prepared_for, move |renderer, frame| {
                renderer.draw_unshaded(&shot.settings, &shot.camera, frame)?;
                read(&shot, renderer, frame)
            })
    }
}

#[pymethods]
impl Shot {
    /// K, whether that is of a parallel projection, and the extrinsics.
    fn matrices(&self) -> (Rows<3>, bool, Rows<4>) {
        let is_parallel = matches!(self.camera.projection, Projection::Parallel(_));
        (
            self.camera.intrinsics(self.size).rows(),
            is_parallel,
            self.camera.extrinsics().rows(),
        )
    }

    fn lens(&self) -> Option<LensValues> {
        lens_of(&self.camera.intrinsics(self.size))
    }

    fn warnings_of_lens(&self) -> Vec<String> {
        self.camera.intrinsics(self.size).warnings(self.size)
    }

    fn amodal<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, bool>> {
        let Self {
            mut settings,
            camera,
            size,
            ..
        } = *self;
        settings.shading = Shading::Id;
        let masks = self
            .renderers
            .run(py, self, 1, settings, move |renderer, _| {
                renderer.amodal_masks(&settings, &camera, size)
            })?;
        Ok(masks.into_pyarray(py))
    }

    fn depth<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, f32>> {
        Ok(self
            .unshaded(py, Shading::Id, |_, _, frame| Ok(frame.depths()))?
            .into_pyarray(py))
    }

    fn steps(&self, py: Python) -> PyResult<Option<u32>> {
        let Self {
            mut settings,
            camera,
            ..
        } = *self;
        settings.step = Some(0);
        settings.shading = Shading::Id;
        self.renderers
            .run(py, self, 1, settings, move |renderer, frame| {
                Ok(renderer.draw_unshaded(&settings, &camera, frame)?.steps)
            })
    }

    fn ids<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, u32>> {
        Ok(self
            .unshaded(py, Shading::Id, |_, _, frame| Ok(frame.ids()))?
            .into_pyarray(py))
    }

    fn objects<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, u32>> {
        let objects = self.unshaded(py, Shading::Id, |shot, _, frame| {
            Ok(shot.scene.objects_of(frame.id_array()))
        })?;
        Ok(objects.into_pyarray(py))
    }

    fn normals<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, f32>> {
        let normals = self.unshaded(py, Shading::Normal, |shot, renderer, frame| {
            renderer.normals(&shot.settings, &shot.camera, shot.size, frame.id_array())
        })?;
        Ok(bytemuck::cast_vec(normals).into_pyarray(py))
    }

    fn barycentrics<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, f32>> {
        let weights = self.unshaded(py, Shading::Id, |shot, renderer, frame| {
            renderer.barycentrics(&shot.camera, shot.size, frame.id_array())
        })?;
        Ok(bytemuck::cast_vec(weights).into_pyarray(py))
    }

    /// The picture and its warnings. It has an alpha channel only if the background is not opaque.
    fn color<'py>(&self, py: Python<'py>) -> PyResult<(Array<'py, u8>, Vec<String>)> {
        let Self {
            settings,
            camera,
            background,
            ..
        } = *self;
        let scene = self.scene.clone();
        let (bytes, warnings) =
            self.renderers
                .run(py, self, self.samples, settings, move |renderer, frame| {
                    let known = scene.warnings();
                    renderer.draw(&settings, &camera, background, frame)?;
                    let picture = frame.picture();
                    let has_alpha = background.0[3] < u8::MAX;
                    // A texture is decoded when it is first drawn, and may turn out to be damaged only then.
                    let mut warnings = scene.warnings();
                    warnings.retain(|warning| !known.contains(warning));
                    warnings.extend(picture.warnings(background));
                    Ok((pixel_bytes(picture, has_alpha), warnings))
                })?;
        Ok((bytes.into_pyarray(py), warnings))
    }
}

fn pixel_bytes(picture: &Picture, has_alpha: bool) -> Vec<u8> {
    if has_alpha {
        return picture.pixels().as_flattened().to_vec();
    }
    let without_alpha = |&[red, green, blue, _]: &[u8; 4]| [red, green, blue];
    let opaque: Vec<[u8; 3]> = picture.pixels().iter().map(without_alpha).collect();
    opaque.into_flattened()
}
