//! Looking inside the algorithms. Each inspector runs its part again and paints what it sees onto the
//! picture, so nothing is recorded while none is open.

use fearless_simd::dispatch;
use glam::{DVec2, IVec2, UVec2, Vec3};

use super::algorithms::interval::Observer;
use super::algorithms::span::Span;
use super::culled::Fate;
use super::frame::Frame;
use super::hierarchy::tree::ChildSlot;
use super::renderer::{Renderer, ThreadScratch};
use super::settings::{Algorithm, Settings};
use super::setup::screen::{EMPTY, Key, Screen};
use super::shading::{flat, shade};
use super::tiling::bins::ProjectedScene;
use super::tiling::ledger::Verdict;
use super::tiling::tile::{TILE, Tile};
use crate::scene::View;
use crate::{Camera, Color, Picture, Result};

pub const FATES: [(Fate, Color, &str); 5] = [
    (Fate::Drawn, Color::rgb(80, 210, 110), "drawn"),
    (Fate::Occluded, Color::rgb(240, 80, 70), "occluded"),
    (Fate::Outside, Color::rgb(80, 140, 255), "outside"),
    (Fate::BackFacing, Color::rgb(200, 110, 240), "back-facing"),
    (
        Fate::BetweenPixels,
        Color::rgb(240, 210, 70),
        "between pixels",
    ),
];
pub const EDGE_COLOR: Color = Color::rgb(90, 220, 255);
pub const HIDDEN_SPAN_COLOR: Color = Color::rgb(130, 130, 140);
pub const VISIBLE_SPAN_COLOR: Color = Color::WHITE;
pub const BISECTION_COLOR: Color = Color::rgb(255, 70, 200);

fn color_of(fate: Fate) -> Color {
    FATES
        .iter()
        .find(|(known, ..)| *known == fate)
        .map_or(Color::WHITE, |(_, color, _)| *color)
}

/// One row of the picture as the scanline algorithms see it, in columns of the picture.
#[derive(Debug, Default)]
pub struct RowTrace {
    /// The ends of each span, and its keys at its first and last pixels.
    pub spans: Vec<([i32; 2], [Key; 2])>,
    pub bisections: Vec<i32>,
    row_in_tile: usize,
    tile_left: i32,
}

impl Observer for RowTrace {
    fn spans(&mut self, row: usize, spans: &[Span]) {
        for span in spans.iter().filter(|_| row == self.row_in_tile) {
            let ends = [span.left, span.right].map(|column| self.tile_left + i32::from(column));
            self.spans.push((
                ends,
                [span.left, span.right - 1].map(|column| span.key_at(column.into())),
            ));
        }
    }

    fn bisected(&mut self, row: usize, column: usize) {
        if row == self.row_in_tile {
            self.bisections.push(self.tile_left + column as i32);
        }
    }
}

impl Renderer {
    /// `frame` holds what was just drawn with these settings.
    pub(super) fn trace_row(&mut self, settings: &Settings, frame: &Frame, row: u32) -> RowTrace {
        let mut trace = RowTrace {
            row_in_tile: row as usize % TILE,
            ..RowTrace::default()
        };
        let Some(screen) = &frame.screen else {
            return trace;
        };
        self.prepare(&Settings {
            algorithm: Algorithm::Interval,
            ..*settings
        });
        let projected = ProjectedScene {
            screen,
            trees: self.shared.trees(),
            instances: &self.instances,
            projectors: &self.projectors,
        };
        self.bins.fill_with_clusters(self.level, projected);
        let ThreadScratch {
            batch,
            edges,
            spans,
            sweep,
            ..
        } = &mut ThreadScratch::default();
        for (tile, clusters) in frame
            .tiles
            .iter()
            .zip(&self.bins.by_tile)
            .filter(|(tile, _)| tile.rect.low.y as usize == row as usize / TILE * TILE)
        {
            trace.tile_left = tile.rect.low.x;
            dispatch!(self.level, simd => edges.fill(simd, projected, batch, clusters, tile.rect));
            sweep.draw(edges, spans, &mut Tile::new(tile.rect), &mut trace);
        }
        self.settle_each(|_, _, _| {});
        if settings.algorithm != Algorithm::Interval {
            trace.bisections.clear();
        }
        trace
    }

    fn settle_each(
        &mut self,
        mut report: impl FnMut(usize, &super::hierarchy::tree::Tree, Verdict),
    ) {
        for (index, placed) in self.instances.iter_mut().enumerate() {
            let tree = &self.shared.trees()[placed.mesh];
            placed
                .ledger
                .settle(tree, &mut |entry| report(index, tree, entry));
        }
    }

    /// Runs the algorithm from `camera` for its verdicts alone. The plain z-buffer keeps no ledger,
    /// and culls what the scanline does.
    fn judge(&mut self, settings: &Settings, camera: &Camera, size: UVec2) -> Result<()> {
        let algorithm = if settings.algorithm == Algorithm::ZBuffer {
            Algorithm::Scanline
        } else {
            settings.algorithm
        };
        let settings = Settings {
            algorithm,
            ..*settings
        };
        let mut frame = Frame::new(size, 1)?;
        self.prepare(&settings);
        // Two frames, as the octree settles only once it knows what was visible.
        self.visible.clear();
        let screen = self.screen(camera, size)?;
        self.find_keys(&settings, &screen, &mut frame);
        self.settle_each(|_, _, _| {});
        self.find_keys(&settings, &screen, &mut frame);
        Ok(())
    }

    /// What became of each of the scene's triangles.
    pub(super) fn fates(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
    ) -> Result<Vec<Fate>> {
        self.judge(settings, camera, size)?;
        let mut fates = vec![Fate::Outside; self.shared.scene.triangle_count() as usize];
        let firsts: Vec<usize> = self
            .shared
            .scene
            .instances
            .iter()
            .map(|instance| instance.first_triangle as usize)
            .collect();
        self.settle_each(|instance, tree, entry| {
            entry.spell_out(tree, &mut fates[firsts[instance]..]);
        });
        Ok(fates)
    }

    /// Colours the triangles of a frame that was just drawn by their fates.
    pub(super) fn shade_by_fate(&self, fates: &[Fate], background: Color, frame: &mut Frame) {
        let Some(screen) = frame.screen else { return };
        frame.shade_pixels(background, |_, key| {
            let triangle = screen.triangle_of(key);
            let (facing, _) = flat::facing_and_color(&self.shared.scene, &self.in_view, triangle);
            Color::from_vec3(
                color_of(fates[triangle as usize]).to_vec4().truncate() * (0.35 + 0.65 * facing),
            )
        });
    }

    /// Marks the boxes at which the octree's walk from `judging` ended, down to `depth` levels.
    pub(super) fn mark_nodes(
        &mut self,
        settings: &Settings,
        judging: &Camera,
        view: &View,
        depth: u32,
        picture: &mut Picture,
    ) -> Result<()> {
        self.judge(
            &Settings {
                algorithm: Algorithm::Octree,
                ..*settings
            },
            judging,
            view.size,
        )?;
        let mut boxes = std::collections::BTreeMap::new();
        self.settle_each(|instance, tree, entry| {
            let (slot, fate) = match entry {
                Verdict::Whole(slot, fate) => (slot, fate),
                Verdict::Triangles(cluster, _, _) => {
                    (tree.cluster_parents[cluster as usize], Fate::Drawn)
                }
            };
            let path: Vec<ChildSlot> =
                std::iter::successors(Some(slot), |slot| tree.nodes[slot.node as usize].parent)
                    .collect();
            let shown = path[path.len().saturating_sub(depth as usize)];
            let best = boxes
                .entry((instance, shown.node, shown.place))
                .or_insert(fate);
            *best = fate.max(*best);
        });
        let mut boxes: Vec<_> = boxes.into_iter().collect();
        boxes.sort_by_key(|(_, fate)| *fate);
        for ((instance, node, place), fate) in boxes {
            let instance = &self.shared.scene.instances[instance];
            let world_from_local = self.shared.scene.world_from_local(instance);
            let [red, green, blue, _] = color_of(fate).0;
            for edge in self.shared.trees()[instance.mesh].nodes[node as usize]
                .boxes
                .bounds(place.into())
                .edges()
            {
                view.mark(
                    picture,
                    edge.map(|end| world_from_local.transform_point3(end)),
                    Color([red, green, blue, 190]),
                );
            }
        }
        Ok(())
    }
}

impl RowTrace {
    /// The row with its edges marked, and in the other half of the picture the same row seen from
    /// above: every span at its depth, the nearest lowest.
    pub fn paint(&self, frame: &Frame, row: u32, picture: &mut Picture) {
        let Some(screen) = &frame.screen else { return };
        let size = picture.size().as_ivec2();
        let y = row as i32;
        let height = size.y * 3 / 10;
        let top = if y > size.y / 2 { 0 } else { size.y - height };
        picture.fill_rect(
            IVec2::new(0, top),
            IVec2::new(size.x, height),
            Color([8, 8, 12, 235]),
        );
        picture.fill_rect(
            IVec2::new(0, y),
            IVec2::new(size.x, 1),
            Color([255, 255, 255, 170]),
        );

        let distances = self
            .spans
            .iter()
            .flat_map(|(_, keys)| keys.map(|key| screen.distance_of(key)));
        let (near, far) = distances.fold((f64::MAX, f64::MIN), |(near, far), distance| {
            (near.min(distance), far.max(distance))
        });
        let level = |key: Key| {
            f64::from(top)
                + f64::from(height)
                    * (0.92 - 0.84 * (screen.distance_of(key) - near) / (far - near).max(1e-6))
        };
        for &column in &self.bisections {
            picture.fill_rect(
                IVec2::new(column, top),
                IVec2::new(1, height),
                Color([255, 70, 200, 110]),
            );
        }
        for &([left, right], keys) in &self.spans {
            picture.draw_line(
                [
                    DVec2::new(left.into(), level(keys[0])),
                    DVec2::new(right.into(), level(keys[1])),
                ],
                HIDDEN_SPAN_COLOR,
            );
        }
        for x in 0..size.x {
            match frame.key_at(UVec2::new(x as u32, row)) {
                EMPTY => {}
                key => picture.fill_rect(
                    IVec2::new(x, level(key) as i32),
                    IVec2::new(1, 2),
                    VISIBLE_SPAN_COLOR,
                ),
            }
        }
        for (column, key) in self.edges() {
            picture.fill_rect(IVec2::new(column, y - 4), IVec2::new(1, 9), EDGE_COLOR);
            picture.fill_rect(
                IVec2::new(column, level(key) as i32 - 2),
                IVec2::new(1, 5),
                EDGE_COLOR,
            );
        }
        for &column in &self.bisections {
            picture.fill_rect(
                IVec2::new(column, y - 9),
                IVec2::new(1, 19),
                BISECTION_COLOR,
            );
        }
    }

    /// The active edges: the ends of spans, but for those where only a tile cuts a triangle in two.
    pub fn edges(&self) -> impl Iterator<Item = (i32, Key)> {
        let ends = |side: usize| {
            self.spans
                .iter()
                .map(move |(columns, keys)| (columns[side], keys[side]))
        };
        // The low bits of a key are its triangle.
        let identity = |(column, key): (i32, Key)| (column, key as u32 & ((1 << 22) - 1));
        let [lefts, rights] = [0, 1].map(|side| {
            ends(side)
                .map(identity)
                .collect::<std::collections::HashSet<_>>()
        });
        ends(0)
            .filter(move |&end| !rights.contains(&identity(end)))
            .chain(ends(1).filter(move |&end| !lefts.contains(&identity(end))))
    }
}

/// Level 0 is the pixels; the others are the cells of a tile's pyramid, from 8 to 64 pixels a side.
pub fn pyramid_picture(frame: &Frame, screen: &Screen, level: u32) -> Result<Picture> {
    let size = screen.view.size;
    let side = if level == 0 { 1 } else { 4 << level };
    let mut picture = Picture::new(size, Color::BLACK)?;
    for corner in (0..size.y)
        .step_by(side)
        .flat_map(|y| (0..size.x).step_by(side).map(move |x| UVec2::new(x, y)))
    {
        let end = (corner + side as u32).min(size);
        let keys = (corner.y..end.y)
            .flat_map(|y| (corner.x..end.x).map(move |x| frame.key_at(UVec2::new(x, y))));
        let color = match keys.clone().max() {
            Some(key) if key != EMPTY => shade::depth_color(&screen.view, screen.distance_of(key)),
            _ if keys.min() != Some(EMPTY) => OPEN_CELL_COLOR,
            _ => Color::from_vec3(Vec3::splat(0.04)),
        };
        let gap = i32::from(level > 0);
        picture.fill_rect(corner.as_ivec2(), IVec2::splat(side as i32 - gap), color);
    }
    Ok(picture)
}

pub const OPEN_CELL_COLOR: Color = Color::rgb(40, 60, 120);
