//! The CPU renderer, and the stages of a frame: place the instances, bin them into tiles, let an algorithm find each
//! tile's keys, count what was culled, and shade.

use std::sync::{Arc, Mutex, PoisonError};

use fearless_simd::{Level, Simd, dispatch};
use glam::{DVec3, UVec2};
use rayon::prelude::*;

use super::algorithms::interval::IntervalSweep;
use super::algorithms::octree::OctreeWalk;
use super::algorithms::span::{Span, TileEdgeTable};
use super::algorithms::zbuffer::{self, ZBuffer};
use super::algorithms::{hzb, scanline};
use super::culled::Culled;
use super::frame::Frame;
use super::hierarchy::tree::Tree;
use super::original::{Input, Originals};
use super::see_through::{self, SeeThrough};
use super::settings::{Algorithm, Settings, Shading};
use super::setup::batch::Batch;
use super::setup::screen::{Projector, Screen};
use super::shading::flat::{self, InstanceInView};
use super::shading::lanes::LaneShader;
use super::shading::shade::{self, LAYER_COLOR};
use super::shading::smooth::SmoothShader;
use super::tiling::bins::{BinEntry, Bins, ProjectedScene, TreeInstance};
use super::tiling::ledger::{Ledger, Verdict};
use super::tiling::tile::Tile;
use crate::base::cache::SharedCache;
use crate::base::timing::timed;
use crate::mesh::shaded::{ShadedMesh, Tangents};
use crate::scene::paint::{Maps, Marks, Translucency};
use crate::{Camera, Color, Instance, Progress, Repair, Result, Scene};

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
    /// Milliseconds spent shading the samples, and meanwhile counting what was culled.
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
}

/// The scene, and what is built once for each of its meshes.
pub(super) struct SceneData {
    pub scene: Scene,
    trees: SharedCache<Vec<Tree>>,
    /// The meshes with normals and tangents, indexed by `Repair`.
    shaded: [SharedCache<Vec<ShadedMesh>>; 2],
    /// The meshes without computed normals, for flat shading. `None` if each triangle has one colour, and needs none.
    textured: Option<SharedCache<Vec<ShadedMesh>>>,
    /// The triangles that are left to the see-through pass, indexed by `Translucency` and then by mesh.
    left_out: [Vec<Option<Marks>>; 2],
    /// For each mesh, the triangles whose material is double-sided.
    double_sided: Vec<Option<Marks>>,
}

impl SceneData {
    pub fn trees(&self) -> &[Tree] {
        let meshes = self.scene.meshes.par_iter();
        self.trees
            .get_or_make(|| meshes.map(|mesh| Tree::new(mesh)).collect())
    }

    pub fn shaded(&self, repair: Repair) -> &[ShadedMesh] {
        self.shaded[repair as usize].get_or_make(|| {
            self.scene.make_mipmaps(Maps::Phong);
            self.scene.shaded_meshes(Tangents::MikkTSpace, repair)
        })
    }

    /// The meshes whose attributes are interpolated at each pixel, or `None` if the shading needs no attributes.
    fn interpolated(&self, settings: &Settings) -> Option<&[ShadedMesh]> {
        if settings.needs_normals() {
            return Some(self.shaded(settings.repair));
        }
        if !settings.reads_textures() {
            return None;
        }
        let meshes = self.textured.as_ref()?.get_or_make(|| {
            self.scene.make_mipmaps(Maps::Phong);
            let meshes = self.scene.meshes.iter();
            meshes.map(|mesh| ShadedMesh::as_read(mesh)).collect()
        });
        Some(meshes)
    }
}

/// One thread's working memory. It is kept from frame to frame, so that drawing allocates nothing once the buffers have
/// grown.
#[derive(Default)]
pub(super) struct ThreadScratch {
    pub batch: Batch,
    pub edges: TileEdgeTable,
    pub spans: Vec<Span>,
    pub sweep: IntervalSweep,
    walk: OctreeWalk,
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
        Ok(Self::sharing(Arc::new(SceneData {
            scene: scene.clone(),
            trees: SharedCache::default(),
            shaded: Default::default(),
            textured: scene
                .has_textures_or_vertex_colors()
                .then(SharedCache::default),
            double_sided: scene.marks_by_paint(|paint| paint.material.is_double_sided),
            left_out: [Translucency::Shown, Translucency::Ignored]
                .map(|translucency| see_through::left_out(scene, translucency)),
        })))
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
            scene.require_memory_for_textures(Maps::Phong)?;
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
        // Inside rayon's pool, each parallel step starts at once instead of waking a thread.
        Ok(rayon::scope(|_| {
            let (counted, algorithm_ms) = timed(|| self.find_keys(settings, &screen, frame));
            let mut instances = std::mem::take(&mut self.instances);
            let (see_through, see_through_ms) =
                timed(|| self.draw_cut_outs(settings, &screen, frame));
            let count =
                || counted.unwrap_or_else(|| count_culled(self.shared.trees(), &mut instances));
            let shade = || self.shade(settings, &screen, see_through, background, frame);
            let ((culled, ()), shading_ms) = timed(|| rayon::join(count, shade));
            self.instances = instances;
            Stats {
                culled,
                build_ms,
                repair_ms,
                visibility_ms: algorithm_ms + see_through_ms,
                shading_ms,
                steps: self.steps(),
            }
        }))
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
        Screen::new(&self.shared.scene, camera, size)
    }

    /// Works out each instance's transforms for this view: its projector, and its pose in view space.
    pub(super) fn place(&mut self, settings: &Settings, screen: &Screen) {
        let scene = &self.shared.scene;
        let left_out = &self.shared.left_out[settings.shading.translucency() as usize];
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
                .clone_from(&self.shared.double_sided[instance.mesh]);
            projector.left_out.clone_from(&left_out[instance.mesh]);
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
    /// in the ledgers for `count_culled`.
    pub(super) fn find_keys(
        &mut self,
        settings: &Settings,
        screen: &Screen,
        frame: &mut Frame,
    ) -> Option<Culled> {
        frame.begin(*screen);
        self.originals.trace = None;
        self.place(settings, screen);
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
        let see_through =
            SeeThrough::new(&self.shared.scene, screen, &self.projectors, &self.in_view)?;
        see_through.draw_cut_outs(&mut frame.tiles, settings.shading.translucency());
        Some(see_through)
    }

    fn shade(
        &self,
        settings: &Settings,
        screen: &Screen,
        see_through: Option<SeeThrough>,
        background: Color,
        frame: &mut Frame,
    ) {
        let shading = settings.shading;
        let scene = &self.shared.scene;
        let view = &screen.view;
        match (shading, self.shared.interpolated(settings)) {
            (Shading::Id, _) => {
                frame.shade_triangles(self.level, screen, background, |triangles| {
                    for triangle in triangles {
                        *triangle = u32::from_ne_bytes(shade::random_color(*triangle).0);
                    }
                });
            }
            (Shading::Depth, _) => frame.shade_pixels(background, |_, key| {
                shade::depth_color(view, screen.distance_of(key))
            }),
            (Shading::Flat | Shading::Smooth | Shading::Normal, None) => {
                frame.shade_triangles(self.level, screen, background, |triangles| {
                    flat::recolor(scene, &self.in_view, triangles);
                });
            }
            (Shading::Flat | Shading::Smooth | Shading::Normal, Some(meshes)) => {
                let shader = SmoothShader::new(scene, meshes, &self.in_view, view);
                let in_lanes = LaneShader {
                    shader: &shader,
                    screen,
                    shading,
                    background,
                };
                in_lanes.shade(self.level, frame);
                if let (Shading::Smooth, Some(see_through)) = (shading, see_through) {
                    see_through.blend(&shader, frame);
                }
            }
            (Shading::Overdraw, _) => {
                let mut layers = zbuffer::count_layers(scene, screen, &self.projectors);
                if let Some(see_through) = see_through {
                    see_through.count_layers(&frame.tiles, &mut layers, view.size.x);
                }
                frame.shade_pixels(background, |pixel, _| {
                    let layers = layers[(pixel.y * view.size.x + pixel.x) as usize].min(255);
                    Color(
                        LAYER_COLOR
                            .0
                            .map(|level| (u32::from(level) * layers).min(255) as u8),
                    )
                });
            }
        }
        frame.average_samples();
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

impl ThreadScratch {
    /// Clears the tile and draws it with a tuned algorithm. Each algorithm is compiled as a function of its own, for
    /// each instruction set.
    #[inline(always)]
    fn draw_tile<S: Simd>(
        &mut self,
        simd: S,
        algorithm: Algorithm,
        projected: ProjectedScene,
        entries: &mut [BinEntry],
        visible: &mut Vec<BinEntry>,
        tile: &mut Tile,
    ) {
        let Self {
            batch,
            edges,
            spans,
            sweep,
            walk,
        } = self;
        tile.clear();
        match algorithm {
            Algorithm::Octree => simd.vectorize(
                #[inline(always)]
                || walk.draw(simd, projected, batch, entries, visible, tile),
            ),
            Algorithm::Hzb => simd.vectorize(
                #[inline(always)]
                || hzb::draw(simd, projected, batch, entries, tile),
            ),
            Algorithm::Scanline => {
                edges.fill(simd, projected, batch, entries, tile.rect);
                simd.vectorize(
                    #[inline(always)]
                    || scanline::draw(simd, edges, spans, tile),
                );
            }
            Algorithm::Interval => {
                edges.fill(simd, projected, batch, entries, tile.rect);
                simd.vectorize(
                    #[inline(always)]
                    || sweep.draw(edges, spans, tile, &mut ()),
                );
            }
            Algorithm::ZBuffer => unreachable!("it uses no tiles"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clone_uses_the_octree_that_another_built() {
        let renderer = Renderer::new(&crate::mesh::shapes::cube().into()).unwrap();
        let mut clone = renderer.clone();
        assert!(renderer.shared.trees.get().is_none());
        clone.prepare(&Settings::default());
        assert!(renderer.shared.trees.get().is_some());
    }
}
