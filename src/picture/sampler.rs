//! Texture sampling on the CPU, by the rules of OpenGL 4.5 (section 8.14, "Texture Minification").
//! Texture coordinates run from (0, 0) at the bottom left to (1, 1) at the top right.

use glam::{IVec2, UVec2, Vec2, Vec4};

use super::color::Color;
use super::pixels::Picture;

/// The wrap mode: how a texture continues beyond its edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wrap {
    Repeat,
    Mirror,
    /// The texels at the edge extend outwards.
    Clamp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Filter {
    /// Bilinear when magnified, and trilinear when minified.
    Smooth,
    /// Nearest-neighbour when magnified, so that texels show as sharp squares, and trilinear when minified.
    Blocky,
    /// Nearest-neighbour at any distance, without mipmaps.
    Nearest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sampler {
    /// The wrap modes along u and along v.
    pub wrap: [Wrap; 2],
    pub filter: Filter,
}

impl Wrap {
    /// Reduces a texture coordinate to an equivalent one from 0 to 2, so that its texel index cannot overflow an
    /// integer.
    #[inline]
    fn reduced(self, coordinate: f32) -> f32 {
        match self {
            _ if (0.0..1.0).contains(&coordinate) => coordinate,
            Self::Repeat => coordinate - coordinate.floor(),
            Self::Mirror => coordinate - 2.0 * (coordinate / 2.0).floor(),
            Self::Clamp => coordinate.clamp(0.0, 1.0),
        }
    }

    #[inline]
    fn pixel(self, place: i32, length: u32) -> u32 {
        let length = length as i32;
        if (0..length).contains(&place) {
            return place as u32;
        }
        let inside = match self {
            Self::Repeat => place.rem_euclid(length),
            Self::Mirror => {
                let in_pair = place.rem_euclid(2 * length);
                in_pair.min(2 * length - 1 - in_pair)
            }
            Self::Clamp => place.clamp(0, length - 1),
        };
        inside as u32
    }
}

impl Sampler {
    pub const PLAIN: Self = Self {
        wrap: [Wrap::Repeat; 2],
        filter: Filter::Smooth,
    };

    /// The filtered RGBA colour at `uv`, with channels from 0 to 1. `steps` are the derivatives of `uv`: its offsets to
    /// the neighbouring samples across and down. The longer one selects the mipmap level.
    #[inline]
    pub fn sample(self, picture: &Picture, uv: Vec2, steps: [Vec2; 2]) -> Vec4 {
        let uv = if uv.is_finite() { uv } else { Vec2::ZERO };
        let from_top_left = Vec2::new(self.wrap[0].reduced(uv.x), self.wrap[1].reduced(1.0 - uv.y));
        let [across, down] = steps.map(|step| (step * picture.size.as_vec2()).length_squared());
        let squared_step = across.max(down);
        let is_minified = squared_step > 1.0;
        match (self.filter, is_minified) {
            (Filter::Nearest, _) | (Filter::Blocky, false) => self.nearest(picture, from_top_left),
            (Filter::Smooth, false) => self.bilinear(picture, from_top_left),
            (_, true) => self.trilinear(picture, from_top_left, squared_step.log2() / 2.0),
        }
    }

    #[inline]
    fn texel(self, picture: &Picture, x: i32, y: i32) -> Vec4 {
        let x = self.wrap[0].pixel(x, picture.size.x);
        let y = self.wrap[1].pixel(y, picture.size.y);
        Color(picture.pixel(UVec2::new(x, y))).to_vec4()
    }

    fn nearest(self, picture: &Picture, from_top_left: Vec2) -> Vec4 {
        let place = (from_top_left * picture.size.as_vec2()).as_ivec2();
        self.texel(picture, place.x, place.y)
    }

    #[inline]
    fn bilinear(self, picture: &Picture, from_top_left: Vec2) -> Vec4 {
        let place = from_top_left * picture.size.as_vec2() - 0.5;
        // The place is at least -0.5, so this is its floor, which would be a call on plain x86-64.
        let low = place.as_ivec2() - IVec2::from(place.cmplt(Vec2::ZERO));
        let weight = place - low.as_vec2();
        let pixels = picture.pixels();
        let left_column = self.wrap[0].pixel(low.x, picture.size.x) as usize;
        let right_column = self.wrap[0].pixel(low.x + 1, picture.size.x) as usize;
        let row = |y| {
            let start = (self.wrap[1].pixel(y, picture.size.y) * picture.size.x) as usize;
            let left = Color(pixels[start + left_column]).to_vec4();
            let right = Color(pixels[start + right_column]).to_vec4();
            left + (right - left) * weight.x
        };
        let upper = row(low.y);
        upper + (row(low.y + 1) - upper) * weight.y
    }

    fn trilinear(self, picture: &Picture, from_top_left: Vec2, level: f32) -> Vec4 {
        let mipmaps = picture.mipmaps();
        let level = level.min(mipmaps.len() as f32);
        let at_level = |level: usize| match level.min(mipmaps.len()) {
            0 => self.bilinear(picture, from_top_left),
            level => self.bilinear(&mipmaps[level - 1], from_top_left),
        };
        let finer = at_level(level as usize);
        finer + (at_level(level as usize + 1) - finer) * level.fract()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Samples the red channel of a 2x1 texture that is black on the left and red on the right.
    fn red_at(sampler: Sampler, u: f32, step: f32) -> f32 {
        let picture = Picture::from_pixels(UVec2::new(2, 1), vec![[0; 4], [255, 0, 0, 0]]);
        let steps = [Vec2::new(step, 0.0), Vec2::ZERO];
        sampler.sample(&picture, Vec2::new(u, 0.5), steps).x
    }

    #[test]
    fn wrap_modes_repeat_mirror_and_clamp_beyond_the_edge() {
        for (wrap, expected) in [
            (Wrap::Repeat, [0.0, 1.0, 0.0, 1.0, 0.0, 1.0]),
            (Wrap::Mirror, [1.0, 0.0, 0.0, 1.0, 1.0, 0.0]),
            (Wrap::Clamp, [0.0, 0.0, 0.0, 1.0, 1.0, 1.0]),
        ] {
            let sampler = Sampler {
                wrap: [wrap; 2],
                ..Sampler::PLAIN
            };
            let places = [-0.75, -0.25, 0.25, 0.75, 1.25, 1.75];
            assert_eq!(places.map(|u| red_at(sampler, u, 0.0)), expected);
        }
    }

    #[test]
    fn filters_interpolate_as_specified_when_magnified_and_minified() {
        let mean = 128.0 / 255.0;
        for (filter, near, far) in [
            (Filter::Smooth, 0.75, mean),
            (Filter::Blocky, 1.0, mean),
            (Filter::Nearest, 1.0, 1.0),
        ] {
            let sampler = Sampler {
                filter,
                ..Sampler::PLAIN
            };
            assert_eq!(red_at(sampler, 0.625, 0.1), near);
            assert_eq!(red_at(sampler, 0.625, f32::INFINITY), far);
        }
    }
}
