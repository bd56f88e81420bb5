//! Traces of the algorithms, for the inspectors. Each probe runs its part of an algorithm again, so ordinary frames
//! record nothing.

use std::collections::{BTreeMap, HashSet};

use fearless_simd::dispatch;
use glam::{DAffine3, IVec2, UVec2};

use super::algorithms::interval::Observer;
use super::algorithms::scratch::ThreadScratch;
use super::algorithms::span::Span;
use super::culled::{Culled, Fate};
use super::frame::Frame;
use super::hierarchy::tree::{Child, ChildSlot, Tree};
use super::original::Input;
use super::original::watch::Trace;
use super::renderer::{Renderer, Stats};
use super::settings::{Algorithm, Cull, Form, Settings};
use super::setup::screen::{Key, Rect, Screen};
use super::shading::flat;
use super::tiling::bins::{ProjectedScene, tile_counts};
use super::tiling::ledger::Verdict;
use super::tiling::tile::{TILE, Tile};
use crate::base::bits::{low_bits, set_bits};
use crate::{Bounds, Camera, Color, Result};

/// One row of the picture as the scanline algorithms see it.
#[derive(Debug, Default)]
pub struct RowTrace {
    /// The left and the right end of each span. Tiles cut a long span into several.
    pub spans: Vec<[SpanEnd; 2]>,
    /// The columns at which the interval scanline bisected.
    pub bisections: Vec<i32>,
}

#[derive(Clone, Copy, Debug)]
pub struct SpanEnd {
    pub column: i32,
    /// The span's depth at this end, in view space.
    pub distance: f64,
    triangle: u32,
}

impl SpanEnd {
    fn new(column: i32, key: Key, screen: &Screen) -> Self {
        Self {
            column,
            distance: screen.distance_of(key),
            triangle: screen.triangle_of(key),
        }
    }
}

/// The box of a node or cluster at which the octree's traversal stopped, and its fate.
pub struct NodeFate {
    /// The box, in the mesh's local space.
    pub bounds: Bounds,
    pub world_from_local: DAffine3,
    pub fate: Fate,
}

impl RowTrace {
    /// The row's active edges: the ends of its spans, except where a tile boundary cuts one span in two.
    pub fn edges(&self) -> Vec<SpanEnd> {
        let identity = |end: &SpanEnd| (end.column, end.triangle);
        let mut edges = Vec::new();
        for (side, other_side) in [(0, 1), (1, 0)] {
            let others: HashSet<_> = self
                .spans
                .iter()
                .map(|ends| identity(&ends[other_side]))
                .collect();
            let own = self.spans.iter().map(|ends| ends[side]);
            edges.extend(own.filter(|end| !others.contains(&identity(end))));
        }
        edges
    }
}

/// Adds what happens on one row of one tile to a trace.
struct RowObserver<'a> {
    trace: &'a mut RowTrace,
    screen: &'a Screen,
    row_in_tile: usize,
    tile_left: i32,
}

impl Observer for RowObserver<'_> {
    fn spans(&mut self, row: usize, spans: &[Span]) {
        if row != self.row_in_tile {
            return;
        }
        for span in spans {
            let end = |column: u8, nearest_pixel: u8| {
                let key = span.key_at(nearest_pixel.into());
                SpanEnd::new(self.tile_left + i32::from(column), key, self.screen)
            };
            self.trace
                .spans
                .push([end(span.left, span.left), end(span.right, span.right - 1)]);
        }
    }

    fn bisected(&mut self, row: usize, column: usize) {
        if row == self.row_in_tile {
            self.trace.bisections.push(self.tile_left + column as i32);
        }
    }
}

impl Renderer {
    pub(crate) fn trace_row(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
        row: u32,
    ) -> Result<RowTrace> {
        let screen = self.screen(camera, size)?;
        if settings.runs_an_original() {
            return Ok(self.trace_original_row(settings, &screen, row as usize));
        }
        self.prepare(&Settings {
            algorithm: Algorithm::Interval,
            form: Form::Tuned,
            ..*settings
        });
        self.place(settings, &screen);
        let projected = ProjectedScene {
            screen: &screen,
            trees: self.shared.trees(),
            instances: &self.instances,
            projectors: &self.projectors,
        };
        self.bins.fill_with_clusters(self.level, projected);

        let mut trace = RowTrace::default();
        let ThreadScratch {
            batch,
            edges,
            spans,
            sweep,
            ..
        } = &mut ThreadScratch::default();
        let tile_columns = tile_counts(size.as_ivec2()).x;
        let tile_row = row as i32 / TILE as i32;
        for tile_column in 0..tile_columns {
            let clusters = &self.bins.by_tile[(tile_row * tile_columns + tile_column) as usize];
            let low = IVec2::new(tile_column, tile_row) * TILE as i32;
            let high = (low + TILE as i32).min(size.as_ivec2());
            let rect = Rect { low, high };
            let mut observer = RowObserver {
                trace: &mut trace,
                screen: &screen,
                row_in_tile: row as usize % TILE,
                tile_left: low.x,
            };
            dispatch!(self.level, simd => edges.fill(simd, projected, batch, clusters, rect));
            sweep.draw(edges, spans, &mut Tile::new(rect), &mut observer);
        }
        self.settle_each(|_, _, _| {});
        if settings.algorithm != Algorithm::Interval {
            trace.bisections.clear();
        }
        Ok(trace)
    }

    fn trace_original_row(&mut self, settings: &Settings, screen: &Screen, row: usize) -> RowTrace {
        self.place(settings, screen);
        let input = Input {
            scene: &self.shared.scene,
            screen,
            projectors: &self.projectors,
        };
        let mut trace = RowTrace::default();
        for ends in self.originals.spans_of_row(input, row) {
            trace
                .spans
                .push(ends.map(|(column, key)| SpanEnd::new(column as i32, key, screen)));
        }
        if settings.algorithm == Algorithm::Interval {
            trace.bisections = self.originals.bisections_of_row(input, row);
        }
        trace
    }

    /// Draws the scene from `camera`, with each triangle coloured by its fate when drawn from `judging`. The returned
    /// counts of culled triangles are those of `judging`.
    pub(crate) fn draw_fates(
        &mut self,
        settings: &Settings,
        [camera, judging]: [&Camera; 2],
        background: Color,
        color_of: fn(Option<Fate>) -> Color,
        frame: &mut Frame,
    ) -> Result<Stats> {
        let fates = self.fates(settings, judging, frame.size())?;
        let trace = self.take_trace();
        let shared = self.shared.clone();
        let scene = &shared.scene;

        // `camera` has to show the back faces that `judging` culls, and the triangles that it has not reached.
        let whole = Settings {
            cull: Cull::None,
            step: None,
            ..*settings
        };
        let mut stats = self.draw(&whole, camera, background, frame)?;
        let screen = self.screen(camera, frame.samples.size())?;
        frame.shade_pixels(background, |_, key| {
            let triangle = screen.triangle_of(key);
            let (facing, _) = flat::facing_and_color(scene, &self.in_view, triangle);
            let color = color_of(fates[triangle as usize]).to_vec4().truncate();
            Color::from_vec3(color * (0.35 + 0.65 * facing))
        });

        frame.average_samples();

        stats.culled = Culled::of(&fates);
        stats.steps = trace.as_ref().map(|trace| trace.total);
        self.originals.trace = trace;
        Ok(stats)
    }

    /// The tables of the step at which the last frame was stopped, if it was.
    pub(crate) fn take_trace(&mut self) -> Option<Trace> {
        self.originals.trace.take()
    }

    /// The fate of each of the scene's triangles, or `None` if the algorithm is stopped before it.
    pub(super) fn fates(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
    ) -> Result<Vec<Option<Fate>>> {
        self.record_verdicts(settings, camera, size)?;
        if settings.runs_an_original() {
            return Ok(self.originals.fates.clone());
        }
        let shared = self.shared.clone();
        let scene = &shared.scene;
        let mut fates = vec![Fate::Outside; scene.triangle_count() as usize];
        self.settle_each(|instance, tree, verdict| {
            let first = scene.instances[instance].first_triangle as usize;
            verdict.write_fates(tree, &mut fates[first..]);
        });
        Ok(fates.into_iter().map(Some).collect())
    }

    /// The boxes at which the octree's traversal stopped, at most `depth` levels down. Each has the greatest fate of
    /// anything in it.
    pub(crate) fn node_fates(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
        depth: u32,
    ) -> Result<Vec<NodeFate>> {
        let with_octree = Settings {
            algorithm: Algorithm::Octree,
            ..*settings
        };
        self.record_verdicts(&with_octree, camera, size)?;
        if with_octree.runs_an_original() {
            return Ok(self.original_node_fates(depth));
        }
        let mut fates = BTreeMap::new();
        self.settle_each(|instance, tree, verdict| {
            let (slot, fate) = match verdict {
                Verdict::Whole(slot, fate) => (slot, fate),
                Verdict::Triangles(cluster, ..) => {
                    (tree.cluster_parents[cluster as usize], Fate::Drawn)
                }
            };
            let parent = |slot: &ChildSlot| tree.nodes[slot.node as usize].parent;
            let up_to_root: Vec<ChildSlot> = std::iter::successors(Some(slot), parent).collect();
            let shown = up_to_root[up_to_root.len().saturating_sub(depth as usize)];
            let furthest = fates
                .entry((instance, shown.node, shown.child_index))
                .or_insert(fate);
            *furthest = fate.max(*furthest);
        });

        let scene = &self.shared.scene;
        let mut nodes = Vec::new();
        for ((instance, node, child_index), fate) in fates {
            let instance = &scene.instances[instance];
            let node = &self.shared.trees()[instance.mesh].nodes[node as usize];
            nodes.push(NodeFate {
                bounds: node.boxes.bounds(child_index.into()),
                world_from_local: scene.world_from_local(instance),
                fate,
            });
        }
        Ok(nodes)
    }

    fn original_node_fates(&self, depth: u32) -> Vec<NodeFate> {
        let scene = &self.shared.scene;
        let mut nodes = Vec::new();
        for instance in &scene.instances {
            let world_from_local = scene.world_from_local(instance);
            for (bounds, fate) in self.originals.node_fates(instance, depth) {
                nodes.push(NodeFate {
                    bounds,
                    world_from_local,
                    fate,
                });
            }
        }
        nodes
    }

    /// Runs the algorithm only to record its verdicts in the ledgers. The plain z-buffer keeps no ledger, so the
    /// scanline, which culls the same triangles, runs in its place.
    fn record_verdicts(&mut self, settings: &Settings, camera: &Camera, size: UVec2) -> Result<()> {
        let mut settings = *settings;
        if settings.algorithm == Algorithm::ZBuffer {
            settings.algorithm = Algorithm::Scanline;
            settings.form = Form::Tuned;
        }
        let mut frame = Frame::new(size, 1)?;
        let screen = self.screen(camera, size)?;
        self.prepare(&settings);
        // Two frames are drawn, because what the octree culls depends on what was visible in the frame before.
        self.visible.clear();
        self.originals.shown_leaves.clear();
        self.find_keys(&settings, &screen, &mut frame);
        self.settle_each(|_, _, _| {});
        self.find_keys(&settings, &screen, &mut frame);
        Ok(())
    }

    /// Calls `report` with the instance's index and tree for each verdict, and clears the ledgers.
    fn settle_each(&mut self, mut report: impl FnMut(usize, &Tree, Verdict)) {
        for (index, instance) in self.instances.iter_mut().enumerate() {
            let tree = &self.shared.trees()[instance.mesh];
            instance
                .ledger
                .settle(tree, &mut |verdict| report(index, tree, verdict));
        }
    }
}

impl Verdict {
    /// Writes the verdict's fate for each triangle that it covers. `fates` is indexed by triangle in the mesh.
    fn write_fates(&self, tree: &Tree, fates: &mut [Fate]) {
        match *self {
            Self::Triangles(cluster, triangles, fate) => {
                let indices = &tree.clusters[cluster as usize].triangles;
                for triangle in set_bits(triangles) {
                    fates[indices[triangle] as usize] = fate;
                }
            }
            Self::Whole(slot, fate) => {
                match tree.nodes[slot.node as usize].children[usize::from(slot.child_index)] {
                    Child::Cluster(cluster) => {
                        let all = low_bits(tree.clusters[cluster as usize].triangle_count.into());
                        Self::Triangles(cluster, all, fate).write_fates(tree, fates);
                    }
                    Child::Node(node) => {
                        for child_index in 0..tree.nodes[node as usize].boxes.count {
                            Self::Whole(ChildSlot { node, child_index }, fate)
                                .write_fates(tree, fates);
                        }
                    }
                }
            }
        }
    }
}
