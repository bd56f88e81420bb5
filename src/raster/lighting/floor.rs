//! The floor under a scene, of which only its shadows are seen. `lighting/floor.frag` draws the same.
//!
//! Its occlusion is the mean of the shadows that lights from all over the sky would cast. That does not depend on the
//! view, and so counts the model's underside too.

use std::f64::consts::PI;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};
use glam::{Affine3A, DAffine3, DMat3, DVec2, DVec3, UVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::shadow_map::{ShadowLookup, ShadowMap};
use crate::base::lanes::{LANES, Lanes};
use crate::raster::frame::Frame;
use crate::raster::renderer::Renderer;
use crate::raster::setup::screen::EMPTY;
use crate::raster::shading::ray::PixelRays;
use crate::raster::tiling::tile::TILE;
use crate::scene::{self, View};
use crate::{Bounds, Color, Result, Up};

/// The side of the occlusion's grid.
pub const SIDE: usize = 128;
const SKY_LIGHTS: u32 = 64;
const SKY_MAP_SIDE: u32 = 128;
/// How much of the background is taken away by a full shadow, and by full occlusion.
const SHADOW_DARKNESS: f32 = 0.3;
const OCCLUSION_DARKNESS: f32 = 0.75;

/// The occlusion on a square of the floor, from 0 to 1. It fades to 0 at the edges.
pub struct FloorOcclusion {
    pub up: Up,
    pub values: Vec<f32>,
}

/// The floor as one view has it.
#[derive(Clone, Copy)]
pub struct FloorLookup<'a> {
    /// The transform to a column and a row of the occlusion's grid, and a height over the floor.
    pub floor_from_view: Affine3A,
    pub occlusion: Option<&'a FloorOcclusion>,
    pub shadows: Option<ShadowLookup<'a>>,
    /// How dark a full shadow is. That falls to 0 as the light sets.
    pub shadow_darkness: f32,
}

/// The transform from the floor's space. Its square holds the scene's box, and a margin that grows with its height.
fn world_from_floor(bounds: Bounds, up: Up) -> DAffine3 {
    let axes = DMat3::from_cols(DVec3::X, -up.front(), up.axis());
    let size = (axes.transpose() * bounds.size()).abs();
    let step = (size.x.max(size.y) + 2.0 * margin(bounds, up)) / (SIDE - 1) as f64;
    let middle = DVec2::splat((SIDE - 1) as f64 / 2.0).extend(0.0);
    let under_centre = bounds.centre() - 0.5 * size.z * up.axis();
    DAffine3::from_mat3_translation(axes * step, under_centre) * DAffine3::from_translation(-middle)
}

/// How far from the scene's box the occlusion reaches.
fn margin(bounds: Bounds, up: Up) -> f64 {
    0.8 * bounds.size().dot(up.axis()) + 0.05 * scene::radius(bounds)
}

impl FloorOcclusion {
    pub fn draw(renderer: &mut Renderer, up: Up) -> Result<Self> {
        let bounds = renderer.shared.scene.bounds();
        let world_from_floor = world_from_floor(bounds, up);
        let place_of = |index: usize| Vec3::new((index % SIDE) as f32, (index / SIDE) as f32, 0.0);
        let mut values = vec![0.0; SIDE * SIDE];
        let mut frame = Frame::new(UVec2::splat(SKY_MAP_SIDE), 1)?;
        for light in 0..SKY_LIGHTS {
            let direction = world_from_floor
                .transform_vector3(sky_light(light))
                .normalize();
            let map = ShadowMap::draw(renderer, direction, &mut frame, Vec::new())?;
            let map_from_floor = map.map_from(world_from_floor);
            values
                .par_iter_mut()
                .enumerate()
                .with_min_len(SIDE)
                .for_each(|(index, value)| {
                    let light = map
                        .light_behind_all(map_from_floor.transform_point3(place_of(index)).into());
                    *value += (1.0 - light) / SKY_LIGHTS as f32;
                });
        }
        for (index, value) in values.iter_mut().enumerate() {
            let point = world_from_floor.transform_point3(place_of(index).as_dvec3());
            let distance = point.distance(point.clamp(bounds.low, bounds.high));
            let nearness = (1.0 - distance / margin(bounds, up)).max(0.0) as f32;
            *value *= nearness * nearness * (3.0 - 2.0 * nearness);
        }
        Ok(Self { up, values })
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn at<L: Lanes>(&self, x: L, y: L) -> L {
        let last = (SIDE - 1) as f32;
        let is_within = x.is_above(0.0) & x.is_below(last) & y.is_above(0.0) & y.is_below(last);
        if !L::any(is_within) {
            return x.constant(0.0);
        }
        let x = x.within(0.0, last);
        let y = y.within(0.0, last);
        let left = x.rounded_down().at_most(last - 1.0);
        let top = y.rounded_down().at_most(last - 1.0);
        let first = top * SIDE as f32 + left;
        let upper = self.in_row(first, x - left);
        let lower = self.in_row(first + SIDE as f32, x - left);
        (upper + (lower - upper) * (y - top)).or(is_within, x.constant(0.0))
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn in_row<L: Lanes>(&self, first: L, share: L) -> L {
        let left = first.look_up(&self.values);
        left + (first.look_up(&self.values[1..]) - left) * share
    }
}

/// A direction in the floor's space. They are spread by the golden angle, and as densely as their cosines weigh them.
fn sky_light(index: u32) -> DVec3 {
    let squared_radius = (f64::from(index) + 0.5) / f64::from(SKY_LIGHTS);
    let around = DVec2::from_angle(f64::from(index) * PI * (3.0 - 5f64.sqrt()));
    (around * squared_radius.sqrt()).extend((1.0 - squared_radius).sqrt())
}

impl<'a> FloorLookup<'a> {
    pub fn new(
        bounds: Bounds,
        up: Up,
        view: &View,
        occlusion: Option<&'a FloorOcclusion>,
        shadows: Option<ShadowLookup<'a>>,
    ) -> Self {
        let view_from_floor =
            DAffine3::from_mat4(view.view_from_world) * world_from_floor(bounds, up);
        let elevation = shadows.map_or(0.0, |shadows| shadows.map.direction.dot(up.axis()));
        Self {
            floor_from_view: view_from_floor.inverse().as_affine3a(),
            occlusion,
            shadows,
            shadow_darkness: SHADOW_DARKNESS * (elevation as f32 / 0.25).clamp(0.0, 1.0),
        }
    }

    /// How much of the background the floor takes away at a place in the picture.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn darkness_at<L: Lanes>(&self, rays: &PixelRays, x: L, y: L) -> L {
        let zero = x.constant(0.0);
        let start = rays.point_at(x, y, zero);
        let ahead = rays.point_at(x, y, x.constant(1.0));
        let height = start.transformed(&self.floor_from_view).z;
        let fall = height - ahead.transformed(&self.floor_from_view).z;
        let depth = height / fall;
        // A parallel view has no eye that the floor could be behind.
        let least_depth = if rays.is_perspective {
            0.0
        } else {
            f32::NEG_INFINITY
        };
        let is_seen = fall.is_above(1e-6) & depth.is_above(least_depth);
        if !L::any(is_seen) {
            return zero;
        }
        let position = start.lerp(ahead, depth.or(is_seen, zero));
        let mut light = x.constant(1.0);
        if let Some(occlusion) = self.occlusion {
            let place = position.transformed(&self.floor_from_view);
            light = (occlusion.at(place.x, place.y) * OCCLUSION_DARKNESS).one_minus();
        }
        if let Some(shadows) = &self.shadows {
            let lit = shadows
                .map
                .light_behind_all(position.transformed(&shadows.map_from_view));
            light = light * (lit.one_minus() * self.shadow_darkness).one_minus();
        }
        light.one_minus().or(is_seen, zero)
    }

    /// Darkens the samples that show the background. The floor is under everything, and so hides nothing.
    pub fn draw(&self, level: Level, rays: &PixelRays, background: Color, frame: &mut Frame) {
        let darkened: [[u8; 4]; 256] = std::array::from_fn(|level| {
            let color = background
                .premultiplied()
                .lerp(Vec4::W, level as f32 / 255.0);
            Color::from_vec4((color.truncate() / color.w.max(f32::MIN_POSITIVE)).extend(color.w)).0
        });
        let width = frame.samples.size().x as usize;
        let rows = frame.samples.pixels_mut().par_chunks_mut(width).enumerate();
        rows.for_each(|(y, row)| {
            let tiles = &frame.tiles[y / TILE * width.div_ceil(TILE)..];
            for (batch, pixels) in row.chunks_mut(LANES).enumerate() {
                let first = batch * LANES;
                let tile = &tiles[first / TILE];
                let keys = if tile.is_touched {
                    &tile.row(y)[first % TILE..][..LANES]
                } else {
                    &[EMPTY; LANES]
                };
                if !keys.contains(&EMPTY) {
                    continue;
                }
                let centre = Vec2::new(first as f32, y as f32) + 0.5;
                let levels = dispatch!(level, simd => self.levels_from(simd, rays, centre));
                for ((pixel, &key), level) in pixels.iter_mut().zip(keys).zip(levels) {
                    if key == EMPTY && level > 0 {
                        *pixel = darkened[level as usize % 256];
                    }
                }
            }
        });
        frame.fill_colors.fill(None);
    }

    /// The darkness of sixteen samples in a row, from 0 to 255.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn levels_from<S: Simd>(&self, simd: S, rays: &PixelRays, first: Vec2) -> [i32; LANES] {
        let x = f32x16::from_fn(simd, |lane| lane as f32) + first.x;
        (self.darkness_at(rays, x, x.constant(first.y)) * 255.0 + 0.5).integers()
    }
}
