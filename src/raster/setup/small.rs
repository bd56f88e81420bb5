//! Drawing the triangles of a cluster that have only a few pixels, as most of a dense mesh's do. Setting one up costs
//! far more than its pixels. So they are put in a list, which `lanes.rs` sets up eight at a time.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8};

use super::lanes::{LANES, Points, SMALL, TriangleLanes};
use super::screen::{Key, Projector, Screen, ScreenVertex};
use crate::base::bits::{low_bits, set_bits};
use crate::raster::hierarchy::cluster::{CAPACITY, Cluster};
use crate::raster::tiling::ledger::Fates;
use crate::raster::tiling::tile::{TILE, Tile};

/// A value for each entry of the list.
type Column<T> = [T; CAPACITY];

/// The list of a cluster's small triangles, as a structure of arrays.
#[derive(Zeroable)]
#[repr(C, align(64))]
pub struct SmallTriangles {
    /// Positions in subpixels, indexed by corner and then axis.
    positions: [[Column<i32>; 2]; 3],
    /// The nearness of each of the three corners.
    nearness: [Column<f32>; 3],
    /// Each triangle's index in the mesh, and its index in the cluster.
    indices: Column<u32>,
    in_cluster: Column<u8>,

    // `set_up` fills in the next four.
    areas: Column<i32>,
    /// The top left pixel of each triangle's square, as a row-major index into the tile.
    origins: Column<i32>,
    /// A bit for each pixel of the square that is still to be drawn.
    covered: Column<u32>,
    /// Each triangle's key at its origin, and the key's change per pixel in x and in y.
    keys: [Column<Key>; 3],

    /// A bit for each of the cluster's triangles that is listed.
    members: u64,
}

/// The triangles that the setup found to have no area, and to cover pixels. Each mask has a bit for each entry of the
/// list.
#[derive(Default)]
struct SetupMasks {
    without_area: u64,
    with_pixels: u64,
}

impl SmallTriangles {
    /// Replaces the list with the cluster's triangles in the mask `triangles`. `on_screen` looks up a projected vertex
    /// by its index in the cluster.
    #[inline(always)]
    pub fn fill(
        &mut self,
        cluster: &Cluster,
        triangles: u64,
        on_screen: impl Fn(u8) -> ScreenVertex,
    ) {
        for (entry, triangle) in (0..CAPACITY).zip(set_bits(triangles)) {
            for corner in 0..3 {
                let vertex = on_screen(cluster.corners[corner][triangle]);
                self.positions[corner][0][entry] = vertex.at.x;
                self.positions[corner][1][entry] = vertex.at.y;
                self.nearness[corner][entry] = vertex.nearness;
            }
            self.indices[entry] = cluster.triangles[triangle];
            self.in_cluster[entry] = triangle as u8;
        }
        self.members = triangles;
    }

    /// Sets up and draws the listed triangles, and notes their fates. The code is long, so it is compiled once for each
    /// instruction set and not inlined into each caller.
    #[inline(never)]
    pub fn draw<S: Simd>(
        &mut self,
        simd: S,
        screen: &Screen,
        projector: &Projector,
        tile: &mut Tile,
        fates: &mut Fates,
    ) {
        simd.vectorize(
            #[inline(always)]
            || self.set_up_and_draw(simd, screen, projector, tile, fates),
        );
    }

    #[inline(always)]
    fn set_up_and_draw<S: Simd>(
        &mut self,
        simd: S,
        screen: &Screen,
        projector: &Projector,
        tile: &mut Tile,
        fates: &mut Fates,
    ) {
        let count = self.members.count_ones() as usize;
        let mut masks = SetupMasks::default();
        for group in 0..count.div_ceil(LANES) {
            self.set_up(simd, screen, tile, group, &mut masks);
        }

        let listed = low_bits(count);
        let maybe_skipped = if projector.skips_only_those_without_area() {
            listed & masks.without_area
        } else {
            listed
        };
        let mut entries_to_draw = listed & masks.with_pixels;
        let mut drawn = self.members;
        for entry in set_bits(maybe_skipped) {
            let area = self.areas[entry].into();
            if let Some(fate) = projector.reason_to_skip(self.indices[entry], area) {
                let triangle = usize::from(self.in_cluster[entry]);
                fates.note(triangle, fate);
                drawn &= !(1 << triangle);
                entries_to_draw &= !(1 << entry);
            }
        }
        fates.note_drawn(drawn);
        self.draw_pixels(entries_to_draw, projector.first_triangle, tile);
    }

    /// Sets up one group of eight entries. Lanes past the end of the list hold stale triangles, whose results are never
    /// read.
    #[inline(always)]
    fn set_up<S: Simd>(
        &mut self,
        simd: S,
        screen: &Screen,
        tile: &Tile,
        group: usize,
        masks: &mut SetupMasks,
    ) {
        let corners = [
            self.points(simd, 0, group),
            self.points(simd, 1, group),
            self.points(simd, 2, group),
        ];
        let triangles = TriangleLanes::new(corners, tile.rect);
        let [x, y] = triangles.origin;
        let origins = (y - tile.rect.low.y) * TILE as i32 + (x - tile.rect.low.x);
        origins.store_array(lanes_mut(&mut self.origins, group));
        triangles
            .area
            .store_array(lanes_mut(&mut self.areas, group));
        masks.without_area |= triangles.area.simd_eq(0).to_bitmask() << (group * LANES);

        let covered = triangles.coverage(tile.rect);
        covered.store_array(lanes_mut(&mut self.covered, group));
        masks.with_pixels |= (!covered.simd_eq(0)).to_bitmask() << (group * LANES);

        let nearness = [
            f32x8::load_array_ref(simd, lanes(&self.nearness[0], group)),
            f32x8::load_array_ref(simd, lanes(&self.nearness[1], group)),
            f32x8::load_array_ref(simd, lanes(&self.nearness[2], group)),
        ];
        let [at_origin, step_x, step_y] = triangles.keys(screen, nearness);
        at_origin.store_array(lanes_mut(&mut self.keys[0], group));
        step_x.store_array(lanes_mut(&mut self.keys[1], group));
        step_y.store_array(lanes_mut(&mut self.keys[2], group));
    }

    #[inline(always)]
    fn points<S: Simd>(&self, simd: S, corner: usize, group: usize) -> Points<S> {
        let [x, y] = &self.positions[corner];
        [
            i32x8::load_array_ref(simd, lanes(x, group)),
            i32x8::load_array_ref(simd, lanes(y, group)),
        ]
    }

    /// Draws the entries in the mask `unfinished`, in rounds of one pixel for each triangle that has any left. A loop
    /// over each triangle's own one, two or three pixels would have its end mispredicted most of the time.
    #[inline(always)]
    fn draw_pixels(&mut self, mut unfinished: u64, first_triangle: u32, tile: &mut Tile) {
        let stored = tile.keys_mut();
        let [at_origin, step_x, step_y] = &self.keys;
        while unfinished != 0 {
            for entry in set_bits(unfinished) {
                let covered = self.covered[entry];
                let column = covered.trailing_zeros() % SMALL as u32;
                let row = covered.trailing_zeros() / SMALL as u32;
                let across = step_x[entry].wrapping_mul(column.into());
                let down = step_y[entry].wrapping_mul(row.into());
                let depth = at_origin[entry].wrapping_add(across).wrapping_add(down);
                let key = depth | Key::from(first_triangle + self.indices[entry]);
                let pixel = self.origins[entry] as u32 + row * TILE as u32 + column;
                let old = &mut stored[pixel as usize % (TILE * TILE)];
                *old = key.min(*old);

                let rest = covered & (covered - 1);
                self.covered[entry] = rest;
                unfinished ^= u64::from(rest == 0) << entry;
            }
        }
    }
}

#[inline(always)]
fn lanes<T>(column: &Column<T>, group: usize) -> &[T; LANES] {
    &column.as_chunks().0[group]
}

#[inline(always)]
fn lanes_mut<T>(column: &mut Column<T>, group: usize) -> &mut [T; LANES] {
    &mut column.as_chunks_mut().0[group]
}
