//! Pictures of two lattices, and the heat map of their difference.

use glam::{UVec2, UVec3};
use rayon::prelude::*;

use super::{Lattice, Lattices, Rule, Verdict};
use crate::compare::pictures::{
    ONLY_IN_ONE, Pictures, SlicePlace, dimmed, error_color, heat_legend,
};
use crate::compare::settings::Kind;
use crate::voxel::{CORRECT_COLOR, EXTRA_COLOR, MISSING_COLOR};
use crate::{Color, Picture};

/// The colour of a pixel at which both results have an index, but not the same.
const OTHER_INDEX: Color = Color::rgb(242, 64, 77);

impl Verdict {
    /// The colour that says which of the two results cover the place.
    pub fn coverage_color(self) -> Color {
        match self.is_covered {
            [true, true] => CORRECT_COLOR,
            [true, false] => MISSING_COLOR,
            [false, true] => EXTRA_COLOR,
            [false, false] => Color::CHARCOAL,
        }
    }
}

impl<R: Rule> Lattices<R> {
    /// The legend of [`Verdict::coverage_color`].
    pub fn coverage_legend(&self) -> Vec<(Color, String)> {
        let [first, second] = &self.names;
        vec![
            (CORRECT_COLOR, "in both".into()),
            (MISSING_COLOR, format!("only in {first}")),
            (EXTRA_COLOR, format!("only in {second}")),
        ]
    }

    /// A picture of a result that has pixels, at its own size, or of a slice of a grid, fitted into `size`.
    pub fn paint(
        &self,
        size: UVec2,
        slice: SlicePlace,
        color_at: impl Fn(UVec3) -> Color + Sync,
    ) -> Picture {
        let dims = self.dims();
        if R::KIND.has_pixels() {
            return painted(UVec2::new(dims.y, dims.x), |pixel| {
                color_at(UVec3::new(pixel.y, pixel.x, 0))
            });
        }
        let [across, up] = [[2, 1], [0, 2], [0, 1]][slice.axis];
        let counts = UVec2::new(dims[across], dims[up]).as_vec2();
        let pixels_per_cell = (size.as_vec2() / counts).min_element();
        painted(size, |pixel| {
            let from_middle = (pixel.as_vec2() + 0.5 - size.as_vec2() / 2.0) / pixels_per_cell;
            let in_slice = counts / 2.0 + from_middle * glam::vec2(1.0, -1.0);
            if in_slice.min_element() < 0.0 || in_slice.cmpge(counts).any() {
                return Color::CHARCOAL;
            }
            let mut cell = UVec3::splat((slice.share * dims[slice.axis] as f32) as u32);
            cell[across] = in_slice.x as u32;
            cell[up] = in_slice.y as u32;
            color_at(cell.min(dims - 1))
        })
    }

    pub fn heat_pictures(&self, size: UVec2, slice: SlicePlace) -> Pictures {
        let errors = self
            .verdicts()
            .filter(|verdict| verdict.differs)
            .filter_map(|verdict| verdict.error);
        let mut greatest = errors.reduce_with(f32::max);
        if R::KIND == Kind::Picture {
            greatest = Some(255.0);
        }
        let difference = self.paint(size, slice, |place| {
            let [first, second] = self.values_at(place);
            let verdict = self.rule.judge(first, second);
            match verdict.error.zip(greatest) {
                _ if !verdict.differs => dimmed(self.rule.color(first)),
                Some((error, greatest)) => error_color(error, greatest),
                None if verdict.is_covered == [true; 2] => OTHER_INDEX,
                None => ONLY_IN_ONE,
            }
        });
        let mut legend = greatest
            .map(|greatest| heat_legend(R::KIND, greatest))
            .unwrap_or_default();
        if R::KIND == Kind::Indices {
            legend.push((OTHER_INDEX, "another index".into()));
        }
        if !matches!(R::KIND, Kind::Picture | Kind::Distances) {
            legend.push((ONLY_IN_ONE, "only in one".into()));
        }
        self.beside(difference, legend, size, slice)
    }

    /// Adds pictures of the two results themselves to one of their difference.
    pub fn beside(
        &self,
        difference: Picture,
        legend: Vec<(Color, String)>,
        size: UVec2,
        slice: SlicePlace,
    ) -> Pictures {
        let of_side = |side: &Lattice<R::Value>| {
            self.paint(size, slice, |place| self.rule.color(side.at(place)))
        };
        Pictures {
            first: of_side(&self.sides[0]),
            second: of_side(&self.sides[1]),
            difference,
            legend,
        }
    }
}

fn painted(size: UVec2, color_at: impl Fn(UVec2) -> Color + Sync) -> Picture {
    let indices = (0..size.element_product()).into_par_iter();
    let pixels = indices.map(|index| color_at(UVec2::new(index % size.x, index / size.x)).0);
    Picture::from_pixels(size, pixels.collect())
}
