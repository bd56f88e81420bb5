//! The walk over the octrees for one tile of rays, from near to far. A box that misses the tile, or lies behind all the
//! hits in its cells, is skipped with all that it holds.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8, f32x16, i32x8, i32x16};
use glam::{DMat4, IVec2, IVec4, Vec2, Vec4, Vec4Swizzles};

use super::LensInput;
use super::grid::{Face, RayTile};
use super::hits::{FaceTriangle, Keeps, TileHits};
use crate::base::bits::{low_bits, set_bits};
use crate::raster::hierarchy::cluster::{CAPACITY, Cluster};
use crate::raster::hierarchy::footprint::Boxes;
use crate::raster::hierarchy::tree::{Child, Tree};
use crate::raster::setup::screen::Projector;
use crate::raster::tiling::tile::TILE;

/// How far rounding can move a corner against a ray, in cells.
const MARGIN: f32 = 1.0 / 64.0;
/// How far rounding can move a coordinate in face space, as a share of the largest that its instance can have.
const ROUNDING: f32 = 32.0 * f32::EPSILON;

#[derive(Clone, Copy)]
pub struct InstanceOnFace {
    index: usize,
    /// The rows of the matrix from the mesh's local space to face space.
    rows: [Vec4; 3],
}

/// The cells that a box can reach, from `low` to `high`, and the least w of anything in it.
#[derive(Clone, Copy)]
pub struct Reach {
    pub low: IVec2,
    pub high: IVec2,
    pub nearest: f32,
}

/// The reach of eight boxes, by axis and then box. `reached` has a bit for each box that reaches any cell.
struct Reaches {
    reached: u64,
    low: [[i32; 8]; 2],
    high: [[i32; 8]; 2],
    nearest: [f32; 8],
}

impl Reaches {
    #[inline(always)]
    fn of(&self, index: usize) -> Reach {
        Reach {
            low: IVec2::new(self.low[0][index], self.low[1][index]),
            high: IVec2::new(self.high[0][index], self.high[1][index]),
            nearest: self.nearest[index],
        }
    }
}

impl InstanceOnFace {
    /// Returns `None` if the instance misses the face.
    pub fn new(
        level: Level,
        index: usize,
        face_from_local: DMat4,
        tree: &Tree,
        face: &Face,
    ) -> Option<(Self, Reach)> {
        let rows = [0, 1, 2].map(|row| face_from_local.row(row).as_vec4());
        let instance = Self { index, rows };
        let root = &tree.nodes[tree.root() as usize];
        let reaches =
            dispatch!(level, simd => instance.reaches(simd, &root.boxes, IVec2::ZERO, face.size));
        let whole = set_bits(reaches.reached)
            .map(|child| reaches.of(child))
            .reduce(|a, b| Reach {
                low: a.low.min(b.low),
                high: a.high.max(b.high),
                nearest: a.nearest.min(b.nearest),
            })?;
        Some((instance, whole))
    }

    /// The reach of boxes within `size` cells from `corner`, counted from there. It is found by interval arithmetic,
    /// about the middle of those cells, where that is tightest.
    #[inline(always)]
    fn reaches<S: Simd>(&self, simd: S, boxes: &Boxes, corner: IVec2, size: IVec2) -> Reaches {
        let half: Vec2 = size.as_vec2() / 2.0;
        let middle = corner.as_vec2() + half;
        let w_row = self.rows[2];
        let w_rounding = ROUNDING * w_row.abs().element_sum();
        let [least_w, most_w] = boxes.range_along(simd, w_row, w_rounding);
        let is_in_front = least_w.simd_gt(0.0);
        let mut is_reached = most_w.simd_gt(0.0);
        let mut reaches = Reaches {
            reached: 0,
            low: [[0; 8]; 2],
            high: [[0; 8]; 2],
            nearest: least_w.to_array(),
        };
        for axis in 0..2 {
            let rounding =
                ROUNDING * self.rows[axis].abs().element_sum() + middle[axis] * w_rounding;
            let [least, most] =
                boxes.range_along(simd, self.rows[axis] - middle[axis] * w_row, rounding);
            let border = most_w * (half[axis] + MARGIN);
            is_reached &= least.simd_le(border) & most.simd_ge(-border);

            let low = (least / least_w).min(least / most_w) + (half[axis] - MARGIN);
            let high = (most / least_w).max(most / most_w) + (half[axis] + MARGIN);
            let first = f32x8::splat(simd, 0.0);
            let last = f32x8::splat(simd, (size[axis] - 1) as f32);
            let low: i32x8<S> = is_in_front
                .select(low.max_precise(first).min(last), first)
                .to_int();
            let high: i32x8<S> = is_in_front
                .select(high.min_precise(last).max(first), last)
                .to_int();
            reaches.low[axis] = low.to_array();
            reaches.high[axis] = high.to_array();
        }
        reaches.reached = is_reached.to_bitmask() & low_bits(boxes.count.into());
        reaches
    }
}

/// A cluster's vertices in face space, by axis and then vertex, with the cells that each can reach: the first column
/// and row, and the last ones negated. So a triangle's bounding box is the minimum over its corners.
struct ClusterOnFace {
    positions: [[f32; CAPACITY]; 3],
    cells: [IVec4; CAPACITY],
}

pub struct TileWalk<'a> {
    input: LensInput<'a>,
    keeps: Keeps,
    tile: &'a RayTile,
    hits: &'a mut TileHits,
    /// The children that are still to be visited, with the nearest on top.
    stack: Vec<(Child, Reach)>,
    projected: ClusterOnFace,
}

impl<'a> TileWalk<'a> {
    pub fn new(
        input: LensInput<'a>,
        keeps: Keeps,
        tile: &'a RayTile,
        hits: &'a mut TileHits,
    ) -> Self {
        Self {
            input,
            keeps,
            tile,
            hits,
            stack: Vec::new(),
            projected: ClusterOnFace {
                positions: [[0.0; CAPACITY]; 3],
                cells: [IVec4::ZERO; CAPACITY],
            },
        }
    }

    #[inline(always)]
    pub fn draw<S: Simd>(&mut self, simd: S, instances: &[InstanceOnFace]) {
        let input = self.input;
        for instance in instances {
            let tree = &input.trees[input.scene.instances[instance.index].mesh];
            self.push_children(simd, instance, tree, tree.root());
            while let Some((child, reach)) = self.stack.pop() {
                if self
                    .hits
                    .hides(self.tile, reach.low, reach.high, reach.nearest)
                {
                    continue;
                }
                match child {
                    Child::Node(node) => self.push_children(simd, instance, tree, node),
                    Child::Cluster(cluster) => {
                        let cluster = &tree.clusters[cluster as usize];
                        self.project(simd, instance, cluster);
                        self.draw_cluster(simd, &input.projectors[instance.index], cluster);
                        self.hits.touch(reach.low, reach.high);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn push_children<S: Simd>(
        &mut self,
        simd: S,
        instance: &InstanceOnFace,
        tree: &Tree,
        node: u32,
    ) {
        let node = &tree.nodes[node as usize];
        let reaches = instance.reaches(
            simd,
            &node.boxes,
            self.tile.corner,
            IVec2::splat(TILE as i32),
        );
        let first = self.stack.len();
        for child in set_bits(reaches.reached) {
            self.stack.push((node.children[child], reaches.of(child)));
        }
        self.stack[first..].sort_unstable_by(|(_, a), (_, b)| b.nearest.total_cmp(&a.nearest));
    }

    #[inline(always)]
    fn project<S: Simd>(&mut self, simd: S, instance: &InstanceOnFace, cluster: &Cluster) {
        const LANES: usize = 16;
        for first in (0..usize::from(cluster.vertex_count)).step_by(LANES) {
            let lanes = first..first + LANES;
            let x = f32x16::from_slice(simd, &cluster.positions[0][lanes.clone()]);
            let y = f32x16::from_slice(simd, &cluster.positions[1][lanes.clone()]);
            let z = f32x16::from_slice(simd, &cluster.positions[2][lanes.clone()]);
            let mut on_face = [x; 3];
            for (axis, row) in instance.rows.iter().enumerate() {
                on_face[axis] = x * row.x + y * row.y + z * row.z + row.w;
                on_face[axis].store_slice(&mut self.projected.positions[axis][lanes.clone()]);
            }

            // A triangle with a corner behind the eye can reach any cell. One cell before the tile and one after it
            // stand for all that is outside, and the shift by one makes rounding towards zero round down.
            let is_in_front = on_face[2].simd_gt(0.0);
            let before = f32x16::splat(simd, 0.0);
            let after = f32x16::splat(simd, TILE as f32 + 1.0);
            let mut cells = [[0; LANES]; 4];
            for axis in 0..2 {
                let place = on_face[axis] / on_face[2] - (self.tile.corner[axis] - 1) as f32;
                let low: i32x16<S> = is_in_front
                    .select((place - MARGIN).max(before).min(after), before)
                    .to_int();
                let high: i32x16<S> = is_in_front
                    .select((place + MARGIN).max(before).min(after), after)
                    .to_int();
                cells[axis] = (low - 1).to_array();
                cells[2 + axis] = (i32x16::splat(simd, 1) - high).to_array();
            }
            for (lane, own) in self.projected.cells[lanes].iter_mut().enumerate() {
                *own = IVec4::new(
                    cells[0][lane],
                    cells[1][lane],
                    cells[2][lane],
                    cells[3][lane],
                );
            }
        }
    }

    #[inline(always)]
    fn draw_cluster<S: Simd>(&mut self, simd: S, projector: &Projector, cluster: &Cluster) {
        let ClusterOnFace { positions, cells } = &self.projected;
        let [x, y, w] = positions;
        let last = TILE as i32 - 1;
        let clip = self.input.screen.clip_distances();
        for member in 0..usize::from(cluster.triangle_count).min(CAPACITY) {
            let [a, b, c] =
                [0, 1, 2].map(|corner| usize::from(cluster.corners[corner][member]) % CAPACITY);
            let bounds = cells[a]
                .min(cells[b])
                .min(cells[c])
                .max(IVec4::new(0, 0, -last, -last));
            let [low, high] = [bounds.xy(), -bounds.zw()];
            if low.cmpgt(high).any() {
                continue;
            }
            let in_mesh = cluster.triangles[member];
            let mut triangle = FaceTriangle {
                corners: [[x[a], y[a], w[a]], [x[b], y[b], w[b]], [x[c], y[c], w[c]]],
                low,
                high,
                index: projector.first_triangle + in_mesh,
                sides: [true; 2],
            };
            let mut is_see_through = false;
            if !projector.skips_only_those_without_area() {
                triangle.sides = [!projector.culls(in_mesh, 1), !projector.culls(in_mesh, -1)];
                is_see_through = projector.leaves_out(in_mesh);
            }
            if is_see_through || self.keeps == Keeps::All {
                self.hits
                    .add_fragments(simd, self.tile, &triangle, self.input.screen);
            } else {
                self.hits.draw(simd, self.tile, &triangle, clip);
            }
        }
    }
}
