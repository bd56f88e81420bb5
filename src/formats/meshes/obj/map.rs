//! A texture in a material library: options such as `-s 2 2` and `-clamp on`, and then its name.

use std::path::Path;

use glam::{Affine2, Vec2};

use crate::base::files::text;
use crate::formats::reader::Reader;
use crate::mesh::material::{Map, Mapping};
use crate::picture::sampler::Wrap;

#[derive(Clone)]
pub struct MapStatement {
    pub name: Vec<u8>,
    mapping: Mapping,
    /// The bump multiplier, from the option `-bm`.
    pub strength: f32,
    /// The channel that the option `-imfchan` selects: 0 to 3 for red, green, blue and alpha.
    pub channel: Option<usize>,
    /// The statement's options that change the look but are not drawn.
    skipped_options: Vec<&'static str>,
}

impl MapStatement {
    /// Parses `rest`, the text after a keyword such as `map_Kd`. Returns `None` if it names no file.
    pub fn parse(mut rest: &[u8]) -> Option<Self> {
        let mut map = Self {
            name: Vec::new(),
            mapping: Mapping::PLAIN,
            strength: 1.0,
            channel: None,
            skipped_options: Vec::new(),
        };
        let mut scale = Vec2::ONE;
        let mut offset = Vec2::ZERO;
        // The last word is the name, whatever it looks like.
        while let ([b'-', option @ ..], after @ [_, ..]) = text::first_word(rest) {
            rest = after;
            let option = option.to_ascii_lowercase();
            let takes_numbers = matches!(&option[..], b"o" | b"s" | b"t" | b"mm" | b"bm");
            let mut word = Vec::new();
            if !takes_numbers && let (argument, after @ [_, ..]) = text::first_word(rest) {
                word = argument.to_ascii_lowercase();
                rest = after;
            }
            let numbers = take_numbers(&mut rest);
            match (&option[..], &numbers[..]) {
                (b"s", &[u]) => scale.x = u,
                (b"s", &[u, v, ..]) => scale = Vec2::new(u, v),
                (b"o", &[u]) => offset.x = u,
                (b"o", &[u, v, ..]) => offset = Vec2::new(u, v),
                (b"bm", &[strength, ..]) => map.strength = strength,
                (b"clamp", _) if word == b"on" => map.mapping.sampler.wrap = [Wrap::Clamp; 2],
                (b"imfchan", _) => {
                    map.channel = b"rgbm".iter().position(|&letter| word == [letter]);
                }
                (b"t", _) if numbers.iter().any(|&amount| amount != 0.0) => {
                    map.skipped_options.push("-t");
                }
                (b"mm", &[base, gain]) if base != 0.0 || gain != 1.0 => {
                    map.skipped_options.push("-mm");
                }
                _ => {}
            }
        }
        map.mapping.picture_from_uv = Affine2::from_scale_angle_translation(scale, 0.0, offset);
        map.name = text::name(rest).to_vec();
        (!map.name.is_empty()).then_some(map)
    }

    pub fn load(&self, library: &Path, reader: &mut Reader) -> Option<Map> {
        for option in &self.skipped_options {
            reader
                .warnings
                .add(format!("skipped a texture's option {option}"));
        }
        Some(Map {
            picture: reader.texture(library, &self.name)?,
            mapping: self.mapping,
        })
    }
}

fn take_numbers(rest: &mut &[u8]) -> Vec<f32> {
    let mut numbers = Vec::new();
    while let (word, after @ [_, ..]) = text::first_word(rest)
        && let Some(number) = text::parse::<f32>(word)
    {
        *rest = after;
        if number.is_finite() {
            numbers.push(number);
        }
    }
    numbers
}
