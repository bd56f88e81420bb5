//! A frame from start to finish: place the instances, sort them into tiles, let an algorithm find
//! each tile's keys, count what was culled, and shade.

use std::sync::{Mutex, PoisonError};

use fearless_simd::{Level, Simd, dispatch};
use glam::Vec3;
use rayon::prelude::*;

use super::algorithms::interval::IntervalSweep;
use super::algorithms::octree::OctreeWalk;
use super::algorithms::span::{Span, TileEdgeTable};
use super::algorithms::zbuffer::{self, ZBuffer};
use super::algorithms::{hzb, scanline};
use super::culled::Culled;
use super::frame::Frame;
use super::hierarchy::tree::Tree;
use super::settings::{Algorithm, Settings, Shading};
use super::setup::batch::Batch;
use super::setup::screen::{Projector, Screen};
use super::shading::flat::{self, InstanceInView};
use super::shading::shade::{self, LAYER_COLOR};
use super::shading::smooth::SmoothShader;
use super::tiling::bins::{BinEntry, Bins, ProjectedScene, TreeInstance};
use super::tiling::ledger::{Ledger, Verdict};
use super::tiling::tile::Tile;
use crate::base::timing::timed;
use crate::mesh::shaded::{ShadedMesh, Tangents};
use crate::scene::View;
use crate::{Camera, Color, Result, Scene};

/// What a frame left out, and where its time went.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The triangles that were never drawn.
    pub culled: Culled,
    /// Milliseconds spent on what is built once, when it is first needed: the octree, and normals.
    pub build_ms: f64,
    /// Milliseconds spent finding the triangle at each sample.
    pub visibility_ms: f64,
    /// Milliseconds spent colouring them, and meanwhile counting what was culled.
    pub shading_ms: f64,
}

impl Stats {
    /// From clearing to finished colours.
    pub fn frame_ms(&self) -> f64 {
        self.visibility_ms + self.shading_ms
    }
}

/// Draws one scene, frame after frame, on all of rayon's threads. It needs no OpenGL.
pub struct Renderer {
    pub(super) scene: Scene,
    pub(super) level: Level,
    /// For each mesh; empty until they are needed.
    pub(super) trees: Vec<Tree>,
    shaded: Vec<ShadedMesh>,
    /// For each instance.
    pub(super) instances: Vec<TreeInstance>,
    pub(super) projectors: Vec<Projector>,
    pub(super) posed: Vec<InstanceInView>,
    pub(super) bins: Bins,
    /// For each tile, the clusters that it last saw.
    visible: Vec<Vec<BinEntry>>,
    /// For each thread.
    scratch: Vec<Mutex<ThreadScratch>>,
    zbuffer: ZBuffer,
}

/// Kept from frame to frame, so that drawing allocates nothing once these have grown.
#[derive(Default)]
pub(super) struct ThreadScratch {
    pub batch: Batch,
    pub edges: TileEdgeTable,
    pub spans: Vec<Span>,
    pub sweep: IntervalSweep,
    walk: OctreeWalk,
}

impl Renderer {
    /// A renderer for a scene that holds at least one mesh.
    pub fn new(scene: &Scene) -> Result<Self> {
        scene.require_triangles()?;
        Ok(Self {
            scene: scene.clone(),
            level: Level::new(),
            trees: Vec::new(),
            shaded: Vec::new(),
            instances: Vec::new(),
            projectors: Vec::new(),
            posed: Vec::new(),
            bins: Bins::default(),
            visible: Vec::new(),
            scratch: Vec::new(),
            zbuffer: ZBuffer::default(),
        })
    }

    /// Replaces what `frame` holds with the scene as `camera` sees it.
    pub fn draw(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        background: Color,
        frame: &mut Frame,
    ) -> Result<Stats> {
        let screen = self.screen(camera, frame)?;
        let ((), build_ms) = timed(|| self.build(settings));
        // From inside the pool, each parallel step starts at once instead of waking a thread.
        Ok(rayon::scope(|_| {
            let (counted, visibility_ms) = timed(|| self.find_keys(settings, &screen, frame));
            let mut instances = std::mem::take(&mut self.instances);
            let ((culled, ()), shading_ms) = timed(|| {
                let count = || counted.unwrap_or_else(|| self.count_culled(&mut instances));
                rayon::join(count, || {
                    self.shade(settings.shading, &screen, background, frame);
                })
            });
            self.instances = instances;
            Stats {
                culled,
                build_ms,
                visibility_ms,
                shading_ms,
            }
        }))
    }

    pub(super) fn screen(&self, camera: &Camera, frame: &Frame) -> Result<Screen> {
        Ok(Screen::new(
            View::new(camera, self.scene.bounds(), frame.samples.size())?,
            self.scene.triangle_count(),
        ))
    }

    pub(super) fn build(&mut self, settings: &Settings) {
        if self.trees.is_empty() && settings.algorithm != Algorithm::ZBuffer {
            self.trees = self
                .scene
                .meshes
                .par_iter()
                .map(|mesh| Tree::new(mesh))
                .collect();
            let mut nodes_before = 0;
            let mut clusters_before = 0;
            for instance in &self.scene.instances {
                let tree = &self.trees[instance.mesh];
                self.instances.push(TreeInstance {
                    mesh: instance.mesh,
                    ledger: Ledger::new(tree),
                    nodes_before,
                    clusters_before,
                });
                nodes_before += tree.nodes.len();
                clusters_before += tree.clusters.len();
            }
        }
        if self.shaded.is_empty() && matches!(settings.shading, Shading::Smooth | Shading::Normal) {
            self.shaded = self.scene.shaded_meshes(Tangents::MikkTSpace);
        }
    }

    pub(super) fn forget_last_frame(&mut self) {
        for clusters in &mut self.visible {
            clusters.clear();
        }
    }

    fn place(&mut self, settings: &Settings, screen: &Screen) {
        let scene = &self.scene;
        let projector = |instance| {
            Projector::new(
                screen,
                scene.world_from_local(instance),
                instance.first_triangle,
                settings.cull,
            )
        };
        scene
            .instances
            .par_iter()
            .with_min_len(256)
            .map(projector)
            .collect_into_vec(&mut self.projectors);
        flat::pose(scene, &screen.view, &mut self.posed);
    }

    /// The plain z-buffer returns its counts. The others leave theirs in the ledgers, to be settled.
    pub(super) fn find_keys(
        &mut self,
        settings: &Settings,
        screen: &Screen,
        frame: &mut Frame,
    ) -> Option<Culled> {
        frame.screen = Some(*screen);
        self.place(settings, screen);
        let projected = ProjectedScene {
            screen,
            trees: &self.trees,
            instances: &self.instances,
            projectors: &self.projectors,
        };
        match settings.algorithm {
            Algorithm::ZBuffer => {
                return Some(self.zbuffer.draw(
                    &self.scene,
                    screen,
                    &self.projectors,
                    &mut frame.tiles,
                ));
            }
            Algorithm::Octree => self.bins.fill_with_roots(self.level, projected),
            Algorithm::Hzb | Algorithm::Scanline | Algorithm::Interval => {
                self.bins.fill_with_clusters(self.level, projected);
            }
        }

        self.visible.resize_with(frame.tiles.len(), Vec::new);
        self.scratch
            .resize_with(rayon::current_num_threads(), Mutex::default);
        let tiles = frame
            .tiles
            .par_iter_mut()
            .zip(&mut self.bins.by_tile)
            .zip(&mut self.visible);
        tiles.with_max_len(1).for_each(|((tile, items), visible)| {
            if items.is_empty() {
                visible.clear();
                return tile.clear();
            }
            let scratch = &self.scratch[rayon::current_thread_index().unwrap_or(0) % self.scratch.len()];
            let scratch = &mut *scratch.lock().unwrap_or_else(PoisonError::into_inner);
            dispatch!(self.level, simd => scratch.draw_tile(simd, settings.algorithm, projected, items, visible, tile));
        });
        None
    }

    fn count_culled(&self, instances: &mut [TreeInstance]) -> Culled {
        let count = |placed: &mut TreeInstance| {
            let tree = &self.trees[placed.mesh];
            let mut culled = Culled::default();
            placed.ledger.settle(tree, &mut |entry: Verdict| {
                entry.count_into(tree, &mut culled);
            });
            culled
        };
        instances
            .par_iter_mut()
            .with_min_len(16)
            .map(count)
            .reduce(Culled::default, Culled::plus)
    }

    fn shade(&self, shading: Shading, screen: &Screen, background: Color, frame: &mut Frame) {
        let scene = &self.scene;
        let posed = self.posed.as_slice();
        let view = &screen.view;
        match shading {
            Shading::Flat => frame.shade_triangles(self.level, screen, background, |triangles| {
                flat::recolor(scene, posed, triangles);
            }),
            Shading::Id => frame.shade_triangles(self.level, screen, background, |triangles| {
                for triangle in triangles.iter_mut() {
                    *triangle = u32::from_ne_bytes(shade::random_color(*triangle).0);
                }
            }),
            Shading::Depth => frame.shade_pixels(background, |_, key| {
                shade::depth_color(view, screen.distance_of(key))
            }),
            Shading::Smooth | Shading::Normal => {
                let shader = SmoothShader::new(scene, &self.shaded, posed, view);
                frame.shade_pixels(background, |pixel, key| {
                    let point = shader.surface_at(pixel, screen.triangle_of(key));
                    Color::from_vec3(if shading == Shading::Smooth {
                        point.phong()
                    } else {
                        point.normal * 0.5 + Vec3::splat(0.5)
                    })
                });
            }
            Shading::Overdraw => {
                let layers = zbuffer::count_layers(scene, screen, &self.projectors);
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
    }
}

impl ThreadScratch {
    /// Each algorithm is compiled as a function of its own, for each instruction set.
    #[inline(always)]
    fn draw_tile<S: Simd>(
        &mut self,
        simd: S,
        algorithm: Algorithm,
        projected: ProjectedScene,
        items: &mut [BinEntry],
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
                || walk.draw(simd, projected, batch, items, visible, tile),
            ),
            Algorithm::Hzb => simd.vectorize(
                #[inline(always)]
                || hzb::draw(simd, projected, batch, items, tile),
            ),
            Algorithm::Scanline | Algorithm::Interval => {
                edges.fill(simd, projected, batch, items, tile.rect);
                match algorithm {
                    Algorithm::Scanline => simd.vectorize(
                        #[inline(always)]
                        || scanline::draw(simd, edges, spans, tile),
                    ),
                    _ => simd.vectorize(
                        #[inline(always)]
                        || sweep.draw(edges, spans, tile, &mut ()),
                    ),
                }
            }
            Algorithm::ZBuffer => unreachable!("it uses no tiles"),
        }
    }
}
