//! Reduces colours to a palette of at most 255, by median cut (Heckbert, "Color Image Quantization for Frame
//! Buffer Display", 1982). If there are no more than 255, they are kept exactly.

use std::collections::HashMap;

use glam::{U8Vec4, U64Vec4};

use crate::Color;

const MOST_COLORS: usize = 255;

pub struct Palette {
    pub colors: Vec<Color>,
    indices: HashMap<[u8; 4], u8>,
}

/// Distinct colours that one entry of the palette will stand for.
struct ColorBox {
    /// Each colour, with the number of times that it occurs.
    colors: Vec<([u8; 4], u64)>,
    /// The highest value minus the lowest, in each channel.
    spread: U8Vec4,
}

impl ColorBox {
    fn new(colors: Vec<([u8; 4], u64)>) -> Self {
        let mut low = U8Vec4::MAX;
        let mut high = U8Vec4::MIN;
        for &(color, _) in &colors {
            low = low.min(color.into());
            high = high.max(color.into());
        }
        Self {
            colors,
            spread: high - low,
        }
    }

    /// Splits the box at the median of its widest channel.
    fn halves(mut self) -> [Self; 2] {
        let channel = self.spread.max_position();
        self.colors
            .sort_unstable_by_key(|&(color, _)| (color[channel], color));
        let upper = self.colors.split_off(self.colors.len() / 2);
        [Self::new(self.colors), Self::new(upper)]
    }

    fn mean(&self) -> Color {
        let mut cells = 0;
        let mut sum = U64Vec4::ZERO;
        for &(color, count) in &self.colors {
            cells += count;
            sum += U8Vec4::from(color).as_u64vec4() * count;
        }
        let rounded = (sum + cells / 2) / cells;
        Color(rounded.as_u8vec4().to_array())
    }
}

/// The index of the box with the largest spread, among those that can still be split.
fn widest(boxes: &[ColorBox]) -> Option<usize> {
    (0..boxes.len())
        .filter(|&index| boxes[index].colors.len() > 1)
        .max_by_key(|&index| boxes[index].spread.max_element())
}

impl Palette {
    /// Builds the palette. `colors` must yield at least one colour.
    pub fn new(colors: impl Iterator<Item = Color>) -> Self {
        let mut counts = HashMap::new();
        for color in colors {
            *counts.entry(color.0).or_insert(0) += 1;
        }
        let mut boxes = vec![ColorBox::new(counts.into_iter().collect())];
        while boxes.len() < MOST_COLORS
            && let Some(index) = widest(&boxes)
        {
            let halves = boxes.swap_remove(index).halves();
            boxes.extend(halves);
        }

        let mut indices = HashMap::new();
        for (color_box, index) in boxes.iter().zip(1..=u8::MAX) {
            for &(color, _) in &color_box.colors {
                indices.insert(color, index);
            }
        }
        Self {
            colors: boxes.iter().map(ColorBox::mean).collect(),
            indices,
        }
    }

    /// The palette index, counted from 1, of one of the colours that the palette was made from.
    pub fn index_of(&self, color: Color) -> u8 {
        if self.colors.len() == 1 {
            1
        } else {
            self.indices[&color.0]
        }
    }
}
