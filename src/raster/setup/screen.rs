//! The number formats that all five algorithms share, and the way from a vertex into them.
//!
//! * Positions are integers in 1/256 pixel, with the *centre* of pixel (x, y) at (256x, 256y).
//! * *Nearness* is linear across the picture: 1 on the near plane, falling with distance.
//! * A *key* is an integer depth with the triangle's index in its low bits. The least key at a pixel
//!   is the nearest triangle and, in a tie, the first. Keys are exactly linear across a triangle.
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

/// Triangles are clipped at this many subpixels from the middle: outside any picture, and inside the
/// range where [`ROUNDER`] works.
pub const GUARD_BAND: f32 = (3 << 20) as f32;

/// Adding this leaves a float's nearest integer in its low bits.
pub const ROUNDER: f32 = (3 << 22) as f32;

pub type Key = i64;
pub const EMPTY: Key = Key::MAX;

/// More than rounding can move a triangle's integer depth plane, anywhere within the guard band.
pub const DEPTH_SLACK: i64 = 1 << 18;

/// The steps of integer depth grow as the near plane nears the eye. So with the eye inside the scene, it
/// is put at this share of the far plane's distance, unless something is nearer than that.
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

/// A vertex on the picture.
#[derive(Clone, Copy, Debug, Default)]
pub struct ScreenVertex {
    pub at: IVec2,
    pub nearness: f32,
}

/// The first pixel whose centre is at or past a position.
#[inline(always)]
pub fn first_pixel(position: IVec2) -> IVec2 {
    (position + (SUBPIXELS - 1)) >> SUBPIXEL_BITS
}

/// What is the same for every triangle of a frame.
#[derive(Clone, Copy, Debug)]
pub struct Screen {
    pub view: View,
    /// The position of the middle of the picture.
    pub middle: IVec2,
    pub far_nearness: f32,
    pub index_bits: u32,
    /// The integer depth between nearness 1 and 0.
    pub depth_range: f64,
    /// The clip planes, drawn in to what is there so that no precision is spent on empty space.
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
            // The margin keeps the nearest triangle clear of the plane.
            let world_from_depth = 1.1 * view.unit * slant(camera, size);
            let eye = camera.turning().inverse() * camera.eye;
            let clearance = scene.clearance(eye, wanted_near * world_from_depth);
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

    #[inline(always)]
    pub fn depth(&self, nearness: f32) -> f64 {
        (1.0 - f64::from(nearness)) * self.depth_range + DEPTH_SLACK as f64
    }

    /// No triangle whose corners are at most this near has a lower key at any pixel.
    #[inline(always)]
    pub fn least_key(&self, nearness: f32) -> Key {
        (self.depth(nearness.min(1.0)) as i64 - DEPTH_SLACK) << self.index_bits
    }

    #[inline(always)]
    pub fn triangle_of(&self, key: Key) -> u32 {
        (key & ((1 << self.index_bits) - 1)) as u32
    }

    /// In view space, along the direction of view.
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

    /// The same for eight keys.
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

    /// x/w and y/w are subpixels from the middle, and z/w is nearness.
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

/// Takes the vertices of one instance onto the picture.
#[derive(Clone, Debug)]
pub struct Projector {
    /// From local space to x, y, z and w.
    pub rows: [[f32; 4]; 4],
    /// More than rounding can change each of those four.
    pub errors: [f32; 4],
    pub first_triangle: u32,
    /// The sign of the area of a triangle that is seen from behind.
    back_sign: i64,
    cull: Cull,
    two_sided: Option<TwoSided>,
    /// The triangles whose material spares them [`Cull::Back`].
    pub double_sided: Option<Marks>,
    /// Those that are left to [`see_through`](crate::raster::see_through).
    pub left_out: Option<Marks>,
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
        }
    }

    /// What becomes of a triangle with this signed area on the picture, unless it is to be drawn now.
    #[inline(always)]
    pub fn reason_to_skip(&self, triangle: u32, area: i64) -> Option<Fate> {
        if area == 0 {
            Some(Fate::BetweenPixels)
        } else if self.culls(triangle, area) {
            Some(Fate::BackFacing)
        } else if self.leaves_out(triangle) {
            // It will be, by a later pass.
            Some(Fate::Drawn)
        } else {
            None
        }
    }

    /// Whether [`Self::reason_to_skip`] can have no other.
    #[inline(always)]
    pub fn skips_only_those_without_area(&self) -> bool {
        self.cull != Cull::Back && self.two_sided.is_none() && self.left_out.is_none()
    }

    /// Whether a triangle with this signed area on the picture is left out as a back face.
    #[inline(always)]
    fn culls(&self, triangle: u32, area: i64) -> bool {
        let hides_its_back = self.cull == Cull::Back && !is_marked(&self.double_sided, triangle);
        (hides_its_back || is_marked(&self.two_sided, triangle)) && area * self.back_sign > 0
    }

    #[inline(always)]
    fn leaves_out(&self, triangle: u32) -> bool {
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

/// `None` if the vertex is beyond the clip planes or the guard band.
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
