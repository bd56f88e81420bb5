//! Laying a lens over a picture that OpenGL has drawn. OpenGL draws only straight edges, so the picture is drawn
//! through a pinhole, and each of the lens's pixels is then looked up in it.

use glam::{DVec2, IVec2, UVec2, Vec4};
use rayon::prelude::*;

use super::job::Job;
use crate::scene::calibration::optics::PinholeCover;
use crate::{Color, Picture, Result};

/// The slope of the widest ray that is drawn, at 75° from the axis. A pinhole's picture grows without bound towards
/// 90°.
const STEEPEST_SLOPE: f64 = 3.732;
/// The side up to which the pinhole's picture may grow beyond the lens's, in pixels.
const LONGEST_SIDE: u32 = 4096;

pub const WARNING: &str =
    "OpenGL draws through a pinhole, so this picture is resampled for the lens";

pub fn cover_of(job: &Job) -> Result<PinholeCover> {
    PinholeCover::new(
        &job.camera,
        job.size,
        STEEPEST_SLOPE,
        LONGEST_SIDE.max(job.size.max_element()),
    )
}

/// The lens's picture of this size, from the cover's.
pub fn warped(
    straight: &Picture,
    cover: &PinholeCover,
    size: UVec2,
    background: Color,
) -> Result<Picture> {
    let mut picture = Picture::new(size, background)?;
    let rows = picture.pixels_mut().par_chunks_mut(size.x as usize);
    rows.enumerate().for_each(|(y, row)| {
        let centres = (0..size.x).map(|x| DVec2::new(x.into(), y as f64) + 0.5);
        for (pixel, ray) in row.iter_mut().zip(cover.optics.rays_to(centres)) {
            if let Some(slopes) = ray {
                *pixel = bilinear(straight, cover.place_of(slopes), background).0;
            }
        }
    });
    Ok(picture)
}

fn bilinear(picture: &Picture, place: DVec2, background: Color) -> Color {
    let low = (place - 0.5).floor();
    let share = (place - 0.5 - low).as_vec2();
    let color_at = |x: i32, y: i32| {
        let pixel = low.as_ivec2().saturating_add(IVec2::new(x, y)).as_uvec2();
        let is_inside = pixel.cmplt(picture.size()).all();
        let color = if is_inside {
            Color(picture.pixel(pixel))
        } else {
            background
        };
        color.premultiplied()
    };
    let [upper, lower]: [Vec4; 2] = [0, 1].map(|y| color_at(0, y).lerp(color_at(1, y), share.x));
    let mixed = upper.lerp(lower, share.y);
    Color::from_vec4((mixed.truncate() / mixed.w.max(f32::MIN_POSITIVE)).extend(mixed.w))
}
