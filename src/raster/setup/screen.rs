//! The number formats that all five algorithms share, and the projection of a vertex into them.
//!
//! * Positions are integers in *subpixels* of 1/256 pixel, with the *centre* of pixel (x, y) at (256x, 256y).
//! * *Nearness* is reversed z, which is linear across the picture: 1 on the near plane, falling with distance.
//! * A *key* is an integer depth with the triangle's index in its low bits. The least key at a pixel
//!   is the nearest triangle and, in a tie, the one with the lower index. Keys are exactly linear across a triangle.
//!
//! Floating-point steps are plain sums and products in a fixed order, never fused, so that the scalar
//! code here and the SIMD code in `batch.rs` round alike on every instruction set.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, i64x8};
use glam::{DAffine3, DMat4, DVec4, IVec2, UVec2, Vec3};

use crate::base::sort::bits_for;
use crate::mesh::topology::TwoSided;
use crate::raster::culled::Fate;
use crate::raster::settings::Cull;
use crate::scene::paint::Marks;
use crate::scene::{View, slant};
use crate::{Camera, Result, Scene};

pub const SUBPIXEL_BITS: u32 = 8;
pub const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;

/// Triangles are clipped at this many subpixels from the picture's centre: outside any picture, and inside the range
/// where [`ROUNDER`] works.
pub const GUARD_BAND: f32 = (3 << 20) as f32;

/// Adding this to a float rounds it to the nearest integer, which is left in the sum's low bits.
pub const ROUNDER: f32 = (3 << 22) as f32;

/// An integer depth with a triangle's index in its low bits. The least key at a pixel wins.
pub type Key = i64;
/// The key of a pixel that no triangle covers.
pub const EMPTY: Key = Key::MAX;

/// An upper bound on the rounding error of a triangle's integer depth, anywhere within the guard band.
pub const DEPTH_SLACK: i64 = 1 << 18;

/// The near plane's preferred distance with the eye inside the scene, as a fraction of the far plane's. Depth loses
/// precision as the near plane approaches the eye, so it comes closer only if a triangle does.
const WANTED_NEAR_SHARE: f64 = 1e-4;

/// The pixels from `low` up to but not including `high`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    pub low: IVec2,
    pub high: IVec2,
}

impl Rect {
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        (self.low.x >= self.high.x) | (self.low.y >= self.high.y)
    }

    #[inline(always)]
    pub fn size(self) -> IVec2 {
        self.high - self.low
    }

    #[inline(always)]
    pub fn relative_to(self, origin: IVec2) -> Self {
        Self {
            low: self.low - origin,
            high: self.high - origin,
        }
    }
}

/// A projected vertex, snapped to the subpixel grid.
#[derive(Clone, Copy, Debug, Default)]
pub struct ScreenVertex {
    /// The position in subpixels.
    pub at: IVec2,
    pub nearness: f32,
}

/// The first pixel whose centre is at or past `position`, which is in subpixels.
#[inline(always)]
pub fn first_pixel(position: IVec2) -> IVec2 {
    (position + (SUBPIXELS - 1)) >> SUBPIXEL_BITS
}

/// The view and the number formats that every triangle of a frame shares.
#[derive(Clone, Copy, Debug)]
pub struct Screen {
    pub view: View,
    /// The centre of the picture, in subpixels.
    pub middle: IVec2,
    /// The nearness of the far plane.
    pub far_nearness: f32,
    /// How many low bits of a key hold the triangle's index.
    pub index_bits: u32,
    /// The difference in integer depth between nearness 1 and nearness 0.
    pub depth_range: f64,
    /// The view-space distances of the clip planes, tightened around the scene so that no precision is spent on empty
    /// space.
    near: f64,
    far: f64,
}

impl Screen {
    pub fn new(scene: &Scene, camera: &Camera, size: UVec2) -> Result<Self> {
        let view = View::new(camera, scene.bounds(), size)?;
        let mut near = view.near.max(view.occupied[0]);
        let mut far = view.far.min(view.occupied[1]);
        let holds_anything = near < far;
        if !holds_anything {
            near = view.near;
            far = view.far;
        }
        let wanted_near = far * WANTED_NEAR_SHARE;
        if view.is_perspective && near < wanted_near {
            // Depths are integers, so the near plane goes as far from the eye as it can without clipping anything.
            // The margin keeps the nearest triangle clear of the plane.
            let world_from_depth = 1.1 * view.unit * slant(camera, size);
            let eye = camera.turning().inverse() * camera.eye;
            let reach = wanted_near * world_from_depth;
            let nearest = scene.nearest_point_within(eye, reach);
            let clearance = nearest.map_or(reach, |point| point.distance);
            near = near.max(clearance / world_from_depth);
        }
        let index_bits = bits_for(scene.triangle_count() as usize).max(22);
        Ok(Self {
            view,
            middle: (view.size.as_ivec2() - 1) * (SUBPIXELS / 2),
            far_nearness: if view.is_perspective {
                (near / far) as f32
            } else {
                0.0
            },
            index_bits,
            depth_range: (1u64 << (62 - index_bits)) as f64,
            near,
            far,
        })
    }

    pub fn rect(&self) -> Rect {
        Rect {
            low: IVec2::ZERO,
            high: self.view.size.as_ivec2(),
        }
    }

    /// The integer depth of a nearness, before it is rounded.
    #[inline(always)]
    pub fn depth(&self, nearness: f32) -> f64 {
        (1.0 - f64::from(nearness)) * self.depth_range + DEPTH_SLACK as f64
    }

    /// A lower bound on the keys of any triangle whose corners have at most this nearness.
    #[inline(always)]
    pub fn least_key(&self, nearness: f32) -> Key {
        (self.depth(nearness.min(1.0)) as i64 - DEPTH_SLACK) << self.index_bits
    }

    /// The key of a triangle at a view-space depth, in perspective.
    #[inline(always)]
    pub fn key_of(&self, distance: f32, triangle: u32) -> Key {
        let depth = (1.0 - self.near / f64::from(distance)).max(0.0) * self.depth_range;
        ((depth as i64 + DEPTH_SLACK) << self.index_bits) | Key::from(triangle)
    }

    /// The view-space distances of the near and the far plane.
    #[inline(always)]
    pub fn clip_distances(&self) -> [f32; 2] {
        [self.near as f32, self.far as f32]
    }

    #[inline(always)]
    pub fn triangle_of(&self, key: Key) -> u32 {
        (key & ((1 << self.index_bits) - 1)) as u32
    }

    /// The view-space distance along the direction of view that a key stands for.
    #[inline]
    pub fn distance_of(&self, key: Key) -> f64 {
        let depth = (key >> self.index_bits) - DEPTH_SLACK;
        let nearness = 1.0 - depth as f64 / self.depth_range;
        if self.view.is_perspective {
            self.near / nearness.max(self.near / self.far)
        } else {
            self.far - nearness * (self.far - self.near)
        }
    }

    /// The depth in world units that a key stands for, which is infinite for [`EMPTY`].
    pub fn world_depth_of(&self, key: Key) -> f64 {
        if key == EMPTY {
            return f64::INFINITY;
        }
        self.distance_of(key) * self.view.unit
    }

    /// `distance_of` for eight keys at once.
    #[inline(always)]
    pub fn distances_of<S: Simd>(&self, keys: i64x8<S>) -> f64x8<S> {
        let depth: f64x8<S> = ((keys >> self.index_bits) - DEPTH_SLACK).to_float();
        // The range is a power of two, so its reciprocal is exact.
        let nearness = f64x8::splat(keys.simd, 1.0) - depth * self.depth_range.recip();
        if self.view.is_perspective {
            f64x8::splat(keys.simd, self.near) / nearness.max(self.near / self.far)
        } else {
            f64x8::splat(keys.simd, self.far) - nearness * (self.far - self.near)
        }
    }

    /// The transform into clip space, where x/w and y/w are subpixels from the picture's centre, and z/w is nearness.
    fn clip_from_world(&self) -> DMat4 {
        let half = self.view.size.as_dvec2() * f64::from(SUBPIXELS / 2);
        let x = self.view.clip_from_view.row(0) * half.x;
        let y = self.view.clip_from_view.row(1) * -half.y;
        let rows = if self.view.is_perspective {
            DMat4::from_cols(x, y, DVec4::W * self.near, DVec4::NEG_Z)
        } else {
            let z = DVec4::new(0.0, 0.0, 1.0, self.far) / (self.far - self.near);
            DMat4::from_cols(x, y, z, DVec4::W)
        };
        rows.transpose() * self.view.view_from_world
    }
}

/// Projects the vertices of one instance, and knows which of its triangles to skip.
#[derive(Clone, Debug)]
pub struct Projector {
    /// The rows of the matrix from the mesh's local space to the clip coordinates x, y, z and w.
    pub rows: [[f32; 4]; 4],
    /// An upper bound on the rounding error of each clip coordinate.
    pub errors: [f32; 4],
    /// The index in the scene of the instance's first triangle.
    pub first_triangle: u32,
    /// The sign of the area of a triangle that is seen from behind.
    back_sign: i64,
    cull: Cull,
    two_sided: Option<TwoSided>,
    /// The triangles whose material exempts them from [`Cull::Back`].
    pub double_sided: Option<Marks>,
    /// The triangles that are left to [`see_through`](crate::raster::see_through).
    pub left_out: Option<Marks>,
    /// The triangles that are culled from both sides, while one object of a mesh is drawn alone.
    pub hidden: Option<Marks>,
}

impl Projector {
    pub fn new(
        screen: &Screen,
        world_from_local: DAffine3,
        first_triangle: u32,
        cull: Cull,
        two_sided: Option<TwoSided>,
    ) -> Self {
        let clip_from_local = screen.clip_from_world() * DMat4::from(world_from_local);
        let rows = clip_from_local.transpose().as_mat4().to_cols_array_2d();
        // Local coordinates stay below 1.
        let errors = rows.map(|row| {
            let largest_result: f32 = row.iter().map(|entry| entry.abs()).sum();
            16.0 * f32::EPSILON * largest_result
        });
        // With y down, a counter-clockwise triangle has a negative area.
        let is_mirrored = world_from_local.matrix3.determinant() < 0.0;

        Self {
            rows,
            errors,
            first_triangle,
            back_sign: if is_mirrored { -1 } else { 1 },
            cull,
            two_sided,
            double_sided: None,
            left_out: None,
            hidden: None,
        }
    }

    /// The fate of a triangle that the algorithm is to skip, or `None` if it is to draw it. `triangle` is its index in
    /// the mesh, and `area` is twice its signed area on the picture.
    #[inline(always)]
    pub fn reason_to_skip(&self, triangle: u32, area: i64) -> Option<Fate> {
        if area == 0 {
            Some(Fate::BetweenPixels)
        } else if self.culls(triangle, area) {
            Some(Fate::BackFacing)
        } else if self.leaves_out(triangle) {
            // The see-through pass draws it later.
            Some(Fate::Drawn)
        } else {
            None
        }
    }

    /// Whether zero area is the only reason that [`Self::reason_to_skip`] can give for this instance.
    #[inline(always)]
    pub fn skips_only_those_without_area(&self) -> bool {
        self.cull == Cull::None
            && self.two_sided.is_none()
            && self.left_out.is_none()
            && self.hidden.is_none()
    }

    /// Whether a triangle with this signed area on the picture is culled by the way that it faces.
    #[inline(always)]
    pub fn culls(&self, triangle: u32, area: i64) -> bool {
        if is_marked(&self.hidden, triangle) {
            return true;
        }
        if self.cull == Cull::Front {
            return area * self.back_sign < 0;
        }
        let hides_its_back = self.cull == Cull::Back && !is_marked(&self.double_sided, triangle);
        (hides_its_back || is_marked(&self.two_sided, triangle)) && area * self.back_sign > 0
    }

    #[inline(always)]
    pub fn leaves_out(&self, triangle: u32) -> bool {
        is_marked(&self.left_out, triangle)
    }

    #[inline]
    pub fn clip_position(&self, local: Vec3) -> [f32; 4] {
        self.rows
            .map(|[x, y, z, w]| local.x * x + local.y * y + local.z * z + w)
    }
}

#[inline(always)]
fn is_marked(marks: &Option<Marks>, triangle: u32) -> bool {
    marks.as_ref().is_some_and(|marks| marks[triangle as usize])
}

/// Divides a clip-space position by w and rounds it to the subpixel grid. Returns `None` if it is beyond the clip
/// planes or the guard band.
#[inline]
pub fn snap(screen: &Screen, [x, y, z, w]: [f32; 4]) -> Option<ScreenVertex> {
    let is_inside = z <= w && z >= w * screen.far_nearness && x.abs().max(y.abs()) < w * GUARD_BAND;
    if !is_inside {
        return None;
    }
    let reciprocal = 1.0 / w;
    let round = |value: f32| {
        let sum = value * reciprocal + ROUNDER;
        sum.to_bits().wrapping_sub(ROUNDER.to_bits()) as i32
    };
    Some(ScreenVertex {
        at: IVec2::new(round(x), round(y)) + screen.middle,
        nearness: z * reciprocal,
    })
}
