//! Lines and rectangles painted over a finished picture, for the inspectors and for contact sheets.

use glam::{DVec2, DVec3, DVec4, IVec2, UVec2};

use crate::scene::{View, positive_part};
use crate::{Bounds, Color, Picture};

/// Line segments in world space, drawn over a picture with no depth test.
pub struct Marks {
    view: View,
    lines: Vec<([DVec3; 2], Color)>,
}

impl Marks {
    /// An empty set of marks for a picture that was drawn from `view`.
    pub fn new(view: View) -> Self {
        let lines = Vec::new();
        Self { view, lines }
    }

    /// Adds the twelve edges of a box. `to_world` transforms its corners to world space.
    pub fn add_box(&mut self, bounds: Bounds, to_world: impl Fn(DVec3) -> DVec3, color: Color) {
        let corners = bounds.corners().map(to_world);
        for from in 0..8 {
            for axis_bit in [1, 2, 4] {
                if from & axis_bit == 0 {
                    self.lines
                        .push(([corners[from], corners[from | axis_bit]], color));
                }
            }
        }
    }

    pub fn add_triangle(&mut self, [a, b, c]: [DVec3; 3], color: Color) {
        self.lines
            .extend([[a, b], [b, c], [c, a]].map(|ends| (ends, color)));
    }

    /// Adds the edges of another view's frustum.
    pub fn add_frustum(&mut self, other: &View, color: Color) {
        let world_from_clip = other.clip_from_world().inverse();
        let volume = Bounds {
            low: DVec3::new(-1.0, -1.0, 0.0),
            high: DVec3::ONE,
        };
        self.add_box(
            volume,
            |corner| world_from_clip.project_point3(corner),
            color,
        );
    }

    pub fn paint(&self, picture: &mut Picture) {
        for (pixel, color) in self.pixels() {
            picture.blend(pixel, color);
        }
    }

    /// The pixels of all lines with their colours, in the order in which they are painted.
    pub fn pixels(&self) -> Vec<(IVec2, Color)> {
        let clip_from_world = self.view.clip_from_world();
        let in_front = |point: DVec4| [point.w - 1e-6];
        let mut pixels = Vec::new();
        for &(ends, color) in &self.lines {
            let [from, to] = ends.map(|end| clip_from_world * end.extend(1.0));
            if let Some(fractions) = positive_part(in_front(from), in_front(to)) {
                let ends = fractions.map(|fraction| self.view.pixel_of(from.lerp(to, fraction)));
                for pixel in rasterize_line(ends, self.view.size) {
                    pixels.push((pixel, color));
                }
            }
        }
        pixels
    }
}

/// Rasterizes a line one pixel wide, clipped to a picture of this size. Its ends are in pixel coordinates, and may lie
/// far outside the picture.
fn rasterize_line([from, to]: [DVec2; 2], size: UVec2) -> Vec<IVec2> {
    let size = size.as_dvec2();
    let margins = |point: DVec2| [point.x, point.y, size.x - point.x, size.y - point.y];
    let Some(fractions) = positive_part(margins(from), margins(to)) else {
        return Vec::new();
    };
    let [start, end] = fractions.map(|fraction| from.lerp(to, fraction));
    let steps = (end - start).abs().max_element().ceil().max(1.0);
    let pixel = |step| start.lerp(end, f64::from(step) / steps).floor().as_ivec2();
    (0..steps as u32).map(pixel).collect()
}

impl Picture {
    /// Alpha-blends `color` over one pixel. A pixel outside the picture is ignored.
    pub(crate) fn blend(&mut self, at: IVec2, color: Color) {
        let size = self.size().as_ivec2();
        if at.cmplt(IVec2::ZERO).any() || at.cmpge(size).any() {
            return;
        }
        let pixel = &mut self.pixels_mut()[(at.y * size.x + at.x) as usize];
        let over = color.premultiplied();
        let sum = over + Color(*pixel).premultiplied() * (1.0 - over.w);
        let straight = sum.truncate() / sum.w.max(1e-6);
        *pixel = Color::from_vec4(straight.extend(sum.w)).0;
    }

    pub(crate) fn fill_rect(&mut self, corner: IVec2, size: IVec2, color: Color) {
        let low = corner.max(IVec2::ZERO);
        let high = (corner + size).min(self.size().as_ivec2());
        for y in low.y..high.y {
            for x in low.x..high.x {
                self.blend(IVec2::new(x, y), color);
            }
        }
    }

    /// Draws a rectangle's border, `thickness` pixels wide, inside it.
    pub(crate) fn frame_rect(&mut self, corner: IVec2, size: IVec2, thickness: i32, color: Color) {
        let across = IVec2::new(size.x, thickness);
        let down = IVec2::new(thickness, size.y);
        for side in [across, down] {
            self.fill_rect(corner, side, color);
            self.fill_rect(corner + size - side, side, color);
        }
    }

    /// Fills a rectangle with an opaque picture. Enlarged pixels stay square. Shrunk ones are averaged, so that thin
    /// lines are not lost.
    pub(crate) fn paste_scaled(&mut self, corner: IVec2, size: IVec2, other: &Picture) {
        let step = other.size().as_dvec2() / size.as_dvec2();
        for y in 0..size.y {
            for x in 0..size.x {
                let at = IVec2::new(x, y);
                let first = (at.as_dvec2() * step).as_uvec2();
                let end = ((at + 1).as_dvec2() * step).as_uvec2();
                let end = end.max(first + 1).min(other.size());
                self.blend(corner + at, other.mean_color(first, end));
            }
        }
    }

    /// The mean colour of the pixels from `first` up to, but not including, `end`.
    fn mean_color(&self, first: UVec2, end: UVec2) -> Color {
        let mut sums = [0; 4];
        for y in first.y..end.y {
            for x in first.x..end.x {
                for (sum, channel) in sums.iter_mut().zip(self.pixel(UVec2::new(x, y))) {
                    *sum += u32::from(channel);
                }
            }
        }
        let count = (end - first).element_product();
        Color(sums.map(|sum| (sum / count) as u8))
    }

    pub(crate) fn draw_line(&mut self, ends: [DVec2; 2], color: Color) {
        for pixel in rasterize_line(ends, self.size()) {
            self.blend(pixel, color);
        }
    }

    pub(crate) fn paste(&mut self, corner: UVec2, other: &Picture) {
        for y in 0..other.size().y {
            for x in 0..other.size().x {
                let at = UVec2::new(x, y);
                self.blend((corner + at).as_ivec2(), Color(other.pixel(at)));
            }
        }
    }
}
