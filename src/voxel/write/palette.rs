//! At most 255 colours that stand for all of a grid's, by median cut (Heckbert, "Color Image
//! Quantization for Frame Buffer Display", 1982). If there are no more than that, they are kept exactly.

use std::collections::HashMap;

use glam::{U8Vec4, U64Vec4};

use crate::Color;

const MOST_COLORS: usize = 255;

pub struct Palette {
    pub colors: Vec<Color>,
    indices: HashMap<[u8; 4], u8>,
}

/// Distinct colours, each with its number of cells.
type Group = Vec<([u8; 4], u64)>;

fn spread(group: &Group) -> U8Vec4 {
    let colors = group.iter().map(|(color, _)| U8Vec4::from(*color));
    colors.clone().fold(U8Vec4::MIN, U8Vec4::max) - colors.fold(U8Vec4::MAX, U8Vec4::min)
}

impl Palette {
    /// There is at least one colour.
    pub fn new(colors: impl Iterator<Item = Color>) -> Self {
        let mut counts = HashMap::new();
        for color in colors {
            *counts.entry(color.0).or_insert(0) += 1;
        }
        let with_spread = |group: Group| (spread(&group), group);
        let mut groups = vec![with_spread(counts.into_iter().collect())];
        while groups.len() < MOST_COLORS
            && let Some(widest) = (0..groups.len())
                .filter(|&index| groups[index].1.len() > 1)
                .max_by_key(|&index| groups[index].0.max_element())
        {
            let (spread, mut group) = groups.swap_remove(widest);
            group.sort_unstable_by_key(|(color, _)| (color[spread.max_position()], *color));
            let upper = group.split_off(group.len() / 2);
            groups.extend([group, upper].map(with_spread));
        }

        let mean = |(_, group): &(U8Vec4, Group)| {
            let cells: u64 = group.iter().map(|(_, count)| count).sum();
            let sum: U64Vec4 = group
                .iter()
                .map(|&(color, count)| U8Vec4::from(color).as_u64vec4() * count)
                .sum();
            Color(((sum + cells / 2) / cells).as_u8vec4().to_array())
        };
        let indices = groups
            .iter()
            .zip(1..=u8::MAX)
            .flat_map(|((_, group), index)| group.iter().map(move |(color, _)| (*color, index)));
        Self {
            colors: groups.iter().map(mean).collect(),
            indices: indices.collect(),
        }
    }

    /// From 1, for one of the colours that the palette was made from.
    pub fn index_of(&self, color: Color) -> u8 {
        if self.colors.len() == 1 {
            1
        } else {
            self.indices[&color.0]
        }
    }
}
