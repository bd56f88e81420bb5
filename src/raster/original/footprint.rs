//! The footprint of an octree node: the bounds of its box on the picture.

use glam::{DVec2, DVec4, Vec4};

use crate::Bounds;
use crate::raster::culled::Fate;
use crate::raster::setup::screen::{Key, Projector, Rect, SUBPIXELS, Screen};

/// The pixels that anything in a box can cover, and the least key that it can have there. Both allow for the most that
/// rounding can move a vertex, so skipping a box never changes a pixel. A box that can cover no pixel gives its fate
/// instead.
pub fn footprint(
    bounds: Bounds,
    projector: &Projector,
    screen: &Screen,
) -> Result<(Rect, Key), Fate> {
    const SUBPIXELS_OF_SNAPPING: f64 = 2.0;
    let rows = projector.rows.map(|row| Vec4::from(row).as_dvec4());
    let errors = Vec4::from(projector.errors).as_dvec4();
    let corners = bounds
        .corners()
        .map(|corner| DVec4::from(rows.map(|row| row.dot(corner.extend(1.0)))));
    if corners
        .iter()
        .all(|corner| corner.z - errors.z > corner.w + errors.w)
    {
        return Err(Fate::Outside);
    }
    if corners.iter().any(|corner| corner.w <= errors.w) {
        // The box reaches the plane of the eye, so it may be anywhere in the picture.
        return Ok((screen.rect(), Key::MIN));
    }

    let mut low = DVec4::INFINITY;
    let mut high = DVec4::NEG_INFINITY;
    for corner in corners {
        for w in [corner.w - errors.w, corner.w + errors.w] {
            low = low.min((corner - errors) / w);
            high = high.max((corner + errors) / w);
        }
    }
    let first_pixel = |at: DVec2| {
        ((at + screen.middle.as_dvec2()) / f64::from(SUBPIXELS))
            .ceil()
            .as_ivec2()
    };
    let low_pixel = first_pixel(DVec2::new(low.x, low.y) - SUBPIXELS_OF_SNAPPING);
    let high_pixel = first_pixel(DVec2::new(high.x, high.y) + SUBPIXELS_OF_SNAPPING);
    let picture = screen.rect();
    let nearness = high.z as f32;
    if high_pixel.cmplt(picture.low).any()
        || low_pixel.cmpgt(picture.high).any()
        || nearness < screen.far_nearness
    {
        return Err(Fate::Outside);
    }
    let rect = Rect {
        low: low_pixel.max(picture.low),
        high: high_pixel.min(picture.high),
    };
    if rect.is_empty() {
        return Err(Fate::BetweenPixels);
    }
    Ok((rect, screen.least_key(nearness)))
}
