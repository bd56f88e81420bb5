//! The CPU renderer, and the stages of a frame: place the instances, bin them into tiles, let an algorithm find each
//! tile's keys, count what was culled, and shade.

use std::sync::{Arc, Mutex, PoisonError};

use fearless_simd::{Level, dispatch};
use glam::{DVec3, UVec2};
use rayon::prelude::*;

use super::algorithms::scratch::ThreadScratch;
use super::algorithms::zbuffer::ZBuffer;
use super::culled::Culled;
use super::frame::Frame;
use super::hierarchy::tree::Tree;
use super::lens::{IrregularZBuffer, LensRays};
use super::lighting::{Casters, OcclusionMap};
use super::original::{Input, Originals};
use super::scene_data::SceneData;
use super::see_through::SeeThrough;
use super::settings::{Algorithm, Settings, Shading};
use super::setup::screen::{Projector, Screen};
use super::shading::coloring::Coloring;
use super::shading::flat::{self, InstanceInView};
use super::tiling::bins::{BinEntry, Bins, ProjectedScene, TreeInstance};
use super::tiling::ledger::{Ledger, Verdict};
use crate::base::memory;
use crate::base::timing::timed;
use crate::scene::View;
use crate::scene::paint::Marks;
use crate::{Camera, Color, Instance, Lights, Progress, Repair, Result, Scene};

/// The clusters that each tile saw in the last frame are forgotten once the view turns by more than about 25°, the
/// angle with this cosine. Most are then elsewhere or hidden, so drawing them first would be wasted.
const LEAST_COSINE_OF_A_TURN: f64 = 0.9;

/// A frame's statistics: how many triangles were culled, and how long each stage took.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The triangles that were never drawn.
    pub culled: Culled,
    /// Milliseconds spent on what is built once, when it is first needed: the octree, and normals.
    pub build_ms: f64,
    /// Milliseconds that it took, once, to repair as much of the meshes as this shading needs.
    pub repair_ms: f64,
    /// Milliseconds spent finding the triangle at each sample.
    pub visibility_ms: f64,
    /// Milliseconds spent shading the samples, with their shadows, and meanwhile counting what was culled.
    pub shading_ms: f64,
    /// The number of steps in the whole frame, if [`Settings::step`] has stopped an original at one of them.
    pub steps: Option<u32>,
}

impl Stats {
    /// Milliseconds for the whole frame, from clearing to finished colours, without what is built or repaired once.
    pub fn frame_ms(&self) -> f64 {
        self.visibility_ms + self.shading_ms
    }
}

/// Draws one scene, frame after frame, on all of rayon's threads. It needs no OpenGL.
///
/// A clone shares the octree, so several threads can each draw their own views from one:
///
/// ```
/// use rastrum::glam::uvec2;
/// use rastrum::raster::{Frame, Renderer, Settings};
/// use rastrum::{Camera, Color, Scene};
///
/// let scene = Scene::load("sample:knot.obj")?;
/// let renderer = Renderer::new(&scene)?;
/// let front = Camera::framing(scene.bounds(), uvec2(320, 240));
/// let threads = [0.0, 90.0].map(|degrees| {
///     let mut renderer = renderer.clone();
///     std::thread::spawn(move || {
///         let mut frame = Frame::new(uvec2(320, 240), 1)?;
///         renderer.draw(&Settings::default(), &front.orbited(degrees), Color::WHITE, &mut frame)?;
///         Ok::<_, rastrum::Error>(frame)
///     })
/// });
/// for thread in threads {
///     let frame = thread.join().unwrap()?;
///     assert!(frame.depth_array().iter().any(|depth| depth.is_finite()));
/// }
/// # Ok::<(), rastrum::Error>(())
/// ```
pub struct Renderer {
    pub(super) shared: Arc<SceneData>,
    /// The SIMD instruction set to draw with.
    pub(super) level: Level,
    /// `instances`, `projectors` and `in_view` have an entry for each instance of the scene.
    pub(super) instances: Vec<TreeInstance>,
    pub(super) projectors: Vec<Projector>,
    pub(super) in_view: Vec<InstanceInView>,
    pub(super) bins: Bins,
    /// For each tile, the clusters that passed the occlusion test in the last frame. The octree draws them first, which
    /// speeds it up and changes no pixel.
    pub(super) visible: Vec<Vec<BinEntry>>,
    /// The direction of view in the frame that filled `visible`.
    last_direction: DVec3,
    /// Working memory for each of rayon's threads.
    scratch: Vec<Mutex<ThreadScratch>>,
    zbuffer: ZBuffer,
    pub(super) originals: Originals,
    /// The shadow map and the floor, with a renderer of their own.
    pub(super) casters: Option<Box<Casters>>,
    occlusion: OcclusionMap,
    /// The rays of the last frame that had a lens.
    pub(super) lens_rays: Option<Arc<LensRays>>,
    pub(super) irregular_zbuffer: IrregularZBuffer,
    /// The triangles of every instance that are not to be drawn, for amodal masks.
    pub(super) hidden: Option<Marks>,
}

impl Clone for Renderer {
    fn clone(&self) -> Self {
        Self::sharing(self.shared.clone())
    }
}

impl Renderer {
    /// A renderer for a scene that holds at least one mesh.
    pub fn new(scene: &Scene) -> Result<Self> {
        scene.require_triangles()?;
        Ok(Self::sharing(Arc::new(SceneData::new(scene))))
    }

    /// Draws another scene from now on. If that has the same meshes, as a [posed](Scene::posed) one has, or a clone
    /// with another environment, nothing is built again.
    pub fn set_scene(&mut self, scene: &Scene) -> Result<()> {
        scene.require_triangles()?;
        let shared = self.shared.for_scene(scene);
        let own = &self.shared.scene;
        let mesh_of = |instance: &Instance| instance.mesh;
        let has_same_instances = own
            .instances
            .iter()
            .map(mesh_of)
            .eq(scene.instances.iter().map(mesh_of));
        if has_same_instances && Arc::ptr_eq(&shared.meshes, &self.shared.meshes) {
            let mut pairs = own.instances.iter().zip(&scene.instances);
            if pairs.any(|(old, new)| old.world_from_mesh != new.world_from_mesh) {
                self.originals = Originals::default();
                self.casters = None;
            }
            self.shared = shared.into();
        } else {
            *self = Self {
                lens_rays: self.lens_rays.take(),
                irregular_zbuffer: std::mem::take(&mut self.irregular_zbuffer),
                scratch: std::mem::take(&mut self.scratch),
                ..Self::sharing(shared.into())
            };
        }
        Ok(())
    }

    fn sharing(shared: Arc<SceneData>) -> Self {
        Self {
            shared,
            level: Level::new(),
            instances: Vec::new(),
            projectors: Vec::new(),
            in_view: Vec::new(),
            bins: Bins::default(),
            visible: Vec::new(),
            last_direction: DVec3::ZERO,
            scratch: Vec::new(),
            zbuffer: ZBuffer::default(),
            originals: Originals::default(),
            casters: None,
            occlusion: OcclusionMap::default(),
            lens_rays: None,
            irregular_zbuffer: IrregularZBuffer::default(),
            hidden: None,
        }
    }

    /// Builds ahead of time what the first frame with these settings would build: the octree, and normals. Call it
    /// before clones draw inside a rayon loop, where each would otherwise start to build its own.
    pub fn prepare(&mut self, settings: &Settings) {
        if settings.runs_an_original() {
            self.originals.prepare(settings, &self.shared.scene);
        } else if settings.algorithm != Algorithm::ZBuffer && self.instances.is_empty() {
            self.instances = tree_instances(&self.shared.scene, self.shared.trees());
        }
        settings.analyse_meshes(&self.shared.scene);
        self.shared.interpolated(settings);
        if settings.shading == Shading::Pbr {
            self.shared.scene.environment.atlas();
        }
    }

    /// Like [`Self::prepare`], but the meshes' repair can be cancelled, and a lack of memory is an error.
    pub fn prepare_with_progress(
        &mut self,
        settings: &Settings,
        progress: &Progress,
    ) -> Result<()> {
        let scene = &self.shared.scene;
        scene.analyse_with_progress(settings.repair, settings.analysis(scene), progress)?;
        if settings.reads_textures() {
            scene.require_memory_for_textures(settings.shading.maps())?;
        }
        progress.check()?;
        self.prepare(settings);
        Ok(())
    }

    /// Replaces what `frame` holds with the scene as `camera` sees it.
    pub fn draw(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        background: Color,
        frame: &mut Frame,
    ) -> Result<Stats> {
        let screen = self.screen(camera, frame.samples.size())?;
        let repair_ms = settings.analyse_meshes(&self.shared.scene).ms;
        let ((), build_ms) = timed(|| self.prepare(settings));
        let lights = settings.lights_in_effect();
        lights.check()?;
        // Inside rayon's pool, each parallel step starts at once instead of waking a thread.
        rayon::scope(|_| {
            let (shadows, shadows_ms) =
                timed(|| self.draw_shadows(&lights, camera, &screen.view, frame.size()));
            shadows?;
            let (counted, algorithm_ms) = timed(|| self.find_keys(settings, &screen, frame));
            let mut instances = std::mem::take(&mut self.instances);
            let mut occlusion = std::mem::take(&mut self.occlusion);
            let (see_through, see_through_ms) =
                timed(|| self.draw_cut_outs(settings, &screen, frame));
            let count =
                || counted.unwrap_or_else(|| count_culled(self.shared.trees(), &mut instances));
            let coloring = Coloring {
                renderer: self,
                settings,
                screen: &screen,
                up: camera.up,
                background,
            };
            let shade = || coloring.shade(see_through, &mut occlusion, frame);
            let ((culled, ()), shading_ms) = timed(|| rayon::join(count, shade));
            self.instances = instances;
            self.occlusion = occlusion;
            Ok(Stats {
                culled,
                build_ms,
                repair_ms,
                visibility_ms: algorithm_ms + see_through_ms,
                shading_ms: shading_ms + shadows_ms,
                steps: self.steps(),
            })
        })
    }

    /// Replaces the ids and the depths that `frame` holds, and leaves its picture as it is. That is quicker than
    /// [`Self::draw`], and ignores [`Settings::shading`].
    pub fn draw_unshaded(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        frame: &mut Frame,
    ) -> Result<Stats> {
        let settings = &Settings {
            shading: Shading::Id,
            ..*settings
        };
        let screen = self.screen(camera, frame.samples.size())?;
        let repair_ms = settings.analyse_meshes(&self.shared.scene).ms;
        let ((), build_ms) = timed(|| self.prepare(settings));
        let (culled, visibility_ms) = timed(|| {
            rayon::scope(|_| {
                let counted = self.find_keys(settings, &screen, frame);
                self.draw_cut_outs(settings, &screen, frame);
                counted.unwrap_or_else(|| count_culled(self.shared.trees(), &mut self.instances))
            })
        });
        Ok(Stats {
            culled,
            build_ms,
            repair_ms,
            visibility_ms,
            shading_ms: 0.0,
            steps: self.steps(),
        })
    }

    fn steps(&self) -> Option<u32> {
        self.originals.trace.as_ref().map(|trace| trace.total)
    }

    pub(super) fn screen(&self, camera: &Camera, size: UVec2) -> Result<Screen> {
        if camera.has_lens() && self.lens_rays.as_ref().is_none_or(|rays| rays.size != size) {
            memory::require(
                LensRays::BYTES_A_PIXEL * size.as_u64vec2().element_product(),
                "the lens's rays",
            )?;
        }
        Screen::new(&self.shared.scene, camera, size)
    }

    /// Works out each instance's transforms for this view: its projector, and its pose in view space.
    pub(super) fn place(&mut self, settings: &Settings, screen: &Screen) {
        let scene = &self.shared.scene;
        let left_out = &self.shared.meshes.left_out[settings.shading.translucency() as usize];
        let projector = |instance: &Instance| {
            let world_from_local = scene.world_from_local(instance);
            let mut projector = Projector::new(
                screen,
                world_from_local,
                instance.first_triangle,
                settings.cull,
                scene.mesh_of(instance).two_sided(settings.repair).cloned(),
            );
            projector
                .double_sided
                .clone_from(&self.shared.meshes.double_sided[instance.mesh]);
            projector.left_out.clone_from(&left_out[instance.mesh]);
            projector.hidden.clone_from(&self.hidden);
            projector
        };
        let instances = scene.instances.par_iter().with_min_len(256);
        instances
            .map(projector)
            .collect_into_vec(&mut self.projectors);
        flat::pose(scene, &screen.view, &mut self.in_view);
    }

    /// Runs the chosen algorithm, which leaves the nearest key of each sample in the frame's tiles. The plain z-buffer
    /// and the originals return their counts of culled triangles. The tuned algorithms return `None`, and leave theirs
    /// in the ledgers for `count_culled`. A lens has an algorithm of its own, which counts nothing.
    pub(super) fn find_keys(
        &mut self,
        settings: &Settings,
        screen: &Screen,
        frame: &mut Frame,
    ) -> Option<Culled> {
        frame.begin(*screen);
        self.originals.trace = None;
        self.place(settings, screen);
        if screen.view.lens.is_some() {
            self.find_keys_through_lens(screen, frame);
            return Some(Culled::default());
        }
        let algorithm = settings.algorithm;
        if settings.runs_an_original() {
            let input = Input {
                scene: &self.shared.scene,
                screen,
                projectors: &self.projectors,
            };
            return Some(self.originals.draw(settings, input, &mut frame.tiles));
        }
        if algorithm == Algorithm::ZBuffer {
            let scene = &self.shared.scene;
            return Some(
                self.zbuffer
                    .draw(scene, screen, &self.projectors, &mut frame.tiles),
            );
        }

        let projected = ProjectedScene {
            screen,
            trees: self.shared.trees(),
            instances: &self.instances,
            projectors: &self.projectors,
        };
        if algorithm == Algorithm::Octree {
            self.bins.fill_with_roots(self.level, projected);
        } else {
            self.bins.fill_with_clusters(self.level, projected);
        }

        let direction = screen.view.view_from_world.row(2).truncate().normalize();
        if direction.dot(self.last_direction) < LEAST_COSINE_OF_A_TURN {
            for clusters in &mut self.visible {
                clusters.clear();
            }
        }
        self.last_direction = direction;
        self.visible.resize_with(frame.tiles.len(), Vec::new);
        self.scratch
            .resize_with(rayon::current_num_threads(), Mutex::default);
        let tiles = frame
            .tiles
            .par_iter_mut()
            .zip(&mut self.bins.by_tile)
            .zip(&mut self.visible);
        tiles
            .with_max_len(1)
            .for_each(|((tile, entries), visible)| {
                if entries.is_empty() {
                    visible.clear();
                    tile.clear();
                    return;
                }
                let thread = rayon::current_thread_index().unwrap_or(0) % self.scratch.len();
                let mut scratch = self.scratch[thread]
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner);
                dispatch!(self.level, simd => {
                    scratch.draw_tile(simd, algorithm, projected, entries, visible, tile);
                });
            });
        None
    }

    /// Draws the triangles with holes, which the algorithm left out. Returns all the see-through triangles, for
    /// blending and counting layers, or `None` if the picture has none or the algorithm was stopped early.
    fn draw_cut_outs<'a>(
        &'a self,
        settings: &Settings,
        screen: &'a Screen,
        frame: &mut Frame,
    ) -> Option<SeeThrough<'a>> {
        if self
            .originals
            .trace
            .as_ref()
            .is_some_and(|trace| trace.done < trace.total)
        {
            return None;
        }
        let scene = &self.shared.scene;
        let see_through = if screen.view.lens.is_some() {
            let fragments = self.irregular_zbuffer.fragments();
            SeeThrough::of_fragments(
                scene,
                screen,
                fragments,
                &self.in_view,
                self.pixel_rays(&screen.view),
            )?
        } else {
            SeeThrough::new(scene, screen, &self.projectors, &self.in_view)?
        };
        see_through.draw_cut_outs(&mut frame.tiles, settings.shading.translucency());
        Some(see_through)
    }

    /// Draws the depths of whatever casts a shadow: all but the holes, and the glass that lets most light through.
    pub(super) fn draw_casters(&mut self, camera: &Camera, frame: &mut Frame) -> Result<()> {
        let mut settings = Settings {
            shading: Shading::Id,
            repair: Repair::Off,
            ..Settings::default()
        };
        let screen = self.screen(camera, frame.samples.size())?;
        self.prepare(&settings);
        // In this shading the algorithm leaves the glass out.
        settings.shading = Shading::Smooth;
        self.find_keys(&settings, &screen, frame);
        if let Some(see_through) =
            SeeThrough::new(&self.shared.scene, &screen, &self.projectors, &self.in_view)
        {
            see_through.draw_casters(&mut frame.tiles);
        }
        count_culled(self.shared.trees(), &mut self.instances);
        Ok(())
    }

    /// Brings the shadow map and the floor up to date, if the frame has either.
    fn draw_shadows(
        &mut self,
        lights: &Lights,
        camera: &Camera,
        view: &View,
        size: UVec2,
    ) -> Result<()> {
        if lights.shadows || lights.ground {
            let shared = &self.shared;
            let casters = self
                .casters
                .get_or_insert_with(|| Casters::new(Self::sharing(shared.clone()), 0.0).into());
            casters.update(lights, camera.up, view, size)?;
        }
        Ok(())
    }
}

/// Counts the culled triangles from the instances' ledgers, and clears those for the next frame.
fn count_culled(trees: &[Tree], instances: &mut [TreeInstance]) -> Culled {
    let count = |instance: &mut TreeInstance| {
        let tree = &trees[instance.mesh];
        let mut culled = Culled::default();
        let mut add = |verdict: Verdict| verdict.count_into(tree, &mut culled);
        instance.ledger.settle(tree, &mut add);
        culled
    };
    let counts = instances.par_iter_mut().with_min_len(16).map(count);
    counts.reduce(Culled::default, Culled::plus)
}

fn tree_instances(scene: &Scene, trees: &[Tree]) -> Vec<TreeInstance> {
    let mut instances = Vec::with_capacity(scene.instances.len());
    let mut nodes_before = 0;
    let mut clusters_before = 0;
    for instance in &scene.instances {
        let tree = &trees[instance.mesh];
        instances.push(TreeInstance {
            mesh: instance.mesh,
            ledger: Ledger::new(tree),
            nodes_before,
            clusters_before,
        });
        nodes_before += tree.nodes.len();
        clusters_before += tree.clusters.len();
    }
    instances
}
