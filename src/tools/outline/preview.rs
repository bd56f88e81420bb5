//! A picture of a vector drawing, painted on the CPU.

use glam::{DVec2, IVec2, UVec2, ivec2, uvec2};

use crate::outline::{Drawing, Label, Path};
use crate::tools::lettering::Lettering;
use crate::{Color, Picture, Result};

/// The height of a line of [`Lettering`], for capitals of height 1.
const LINE_HEIGHT: f64 = 1.62;
/// The height of such a line's baseline below its top.
const BASELINE: f64 = 1.35;
/// A thinner line is drawn this wide, in pixels, and paler.
const THINNEST: f64 = 1.0;
/// The least opacity of such a line.
const PALEST: f64 = 0.45;

/// The whole drawing, as large as fits in the middle of a picture.
pub fn picture(drawing: &Drawing, size: UVec2, background: Color) -> Result<Picture> {
    let mut picture = Picture::new(size, background)?;
    let scale = (size.as_dvec2() / drawing.size()).min_element();
    let corner = (size.as_dvec2() - scale * drawing.size()) / 2.0;
    let place = |point: DVec2| corner + scale * point;
    let mut coverage = vec![0f32; size.element_product() as usize];
    for group in drawing.groups() {
        let pen = drawing.pen(group, Some(background));
        let width = scale * f64::from(pen.width);
        let dashes = pen
            .dashes
            .map(|lengths| lengths.map(f64::from))
            .filter(|[_, gap]| scale * gap > THINNEST);
        let dashed: Option<Vec<Path>> = dashes.map(|[dash, gap]| {
            group
                .paths()
                .iter()
                .flat_map(|path| path.dashes(dash, gap))
                .collect()
        });
        for segment in dashed
            .as_deref()
            .unwrap_or(group.paths())
            .iter()
            .flat_map(Path::segments)
        {
            cover(
                &mut coverage,
                size,
                segment.map(place),
                width.max(THINNEST) / 2.0,
            );
        }
        let Color([red, green, blue, alpha]) = pen.color;
        let opacity = f32::from(alpha) * pen.opacity * width.clamp(PALEST, 1.0) as f32;
        for (index, covered) in (0..)
            .zip(&mut coverage)
            .filter(|(_, covered)| **covered > 0.0)
        {
            let alpha = (opacity * std::mem::take(covered)).round() as u8;
            picture.blend(
                uvec2(index % size.x, index / size.x).as_ivec2(),
                Color([red, green, blue, alpha]),
            );
        }
    }
    for label in &drawing.labels {
        write(
            &mut picture,
            label,
            place(label.start),
            scale,
            drawing.ink(Some(background)),
        )?;
    }
    Ok(picture)
}

/// Raises the coverage of the pixels within `radius` of a segment.
fn cover(coverage: &mut [f32], size: UVec2, [from, to]: [DVec2; 2], radius: f64) {
    let reach = radius + 1.0;
    let along = to - from;
    let rows =
        (from.y.min(to.y) - reach) as u32..((from.y.max(to.y) + reach).ceil() as u32).min(size.y);
    for y in rows {
        let middle = f64::from(y) + 0.5;
        // Only the part of the segment that comes near this row can cover any of it.
        let shares = if along.y == 0.0 {
            [0.0, 1.0]
        } else {
            [-reach, reach].map(|offset| (middle + offset - from.y) / along.y)
        };
        let [one, other] = shares.map(|share| from.x + share.clamp(0.0, 1.0) * along.x);
        for x in
            (one.min(other) - reach) as u32..((one.max(other) + reach).ceil() as u32).min(size.x)
        {
            let offset = DVec2::new(f64::from(x) + 0.5, middle) - from;
            let share =
                (offset.dot(along) / along.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            let own = (radius + 0.5 - offset.distance(share * along)).min(1.0) as f32;
            let pixel = &mut coverage[(y * size.x + x) as usize];
            *pixel = pixel.max(own);
        }
    }
}

/// Writes a label whose baseline starts at a point of the picture.
fn write(
    picture: &mut Picture,
    label: &Label,
    start: DVec2,
    scale: f64,
    color: Color,
) -> Result<()> {
    let height = (LINE_HEIGHT * scale * label.height).round().max(1.0) as u32;
    let lettering = Lettering::new(height);
    let width = lettering.width_of(&label.text).max(1);
    let mut strip = Picture::new(uvec2(width as u32, height), Color::TRANSPARENT)?;
    lettering.draw(&mut strip, &label.text, IVec2::ZERO, width, color);
    let above = (BASELINE * scale * label.height).round() as i32;
    for (index, &pixel) in (0..).zip(strip.pixels()).filter(|(_, pixel)| pixel[3] > 0) {
        let [along, down] = [index % width, index / width - above];
        let offset = if label.is_upright {
            ivec2(down, -along)
        } else {
            ivec2(along, down)
        };
        picture.blend(start.round().as_ivec2() + offset, Color(pixel));
    }
    Ok(())
}
