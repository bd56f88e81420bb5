//! The GPU's fixed-function tessellator, on the CPU (OpenGL 4.5, section 11.2.2). It divides a patch's *domain*, a
//! triangle or a square, into rings or a grid, and stitches the inside to sides that each have their own level.
//!
//! The vertices are those that a GPU makes. The diagonals may differ, as they do between GPUs.

use glam::{Vec2, Vec3};

use super::settings::{MOST_LEVEL, Spacing};

pub struct Pattern<P> {
    pub places: Vec<P>,
    /// They are counter-clockwise.
    pub triangles: Vec<[u32; 3]>,
}

/// The vertices along one side of a ring, each with how far along the patch's side it is.
type Row = Vec<(u32, f32)>;

/// Where a side is cut at a level, from 0 to 1. A cut and its mirror image add up to 1.
fn cuts(level: f32, spacing: Spacing) -> Vec<f32> {
    let segments = spacing.segments_at(level.into());
    let first_half = (0..=segments / 2).map(|cut| match spacing {
        Spacing::Equal => cut as f32 / segments as f32,
        Spacing::Fractional => fractional_cut(cut, segments, level),
    });
    let mut cuts: Vec<f32> = first_half.collect();
    for cut in (0..segments.div_ceil(2)).rev() {
        cuts.push(1.0 - cuts[cut as usize]);
    }
    cuts
}

/// A cut slides from where it is with two segments fewer. OpenGL leaves open which cut is the new one. This is
/// Direct3D's choice, which spreads them like the marks of a ruler.
fn fractional_cut(cut: u32, segments: u32, level: f32) -> f32 {
    if cut == 0 {
        return 0.0;
    }
    let old_cuts = segments / 2 - 1;
    let last_before_new = old_cuts
        .checked_ilog2()
        .map_or(0, |bits| 2 * (old_cuts - (1 << bits)) + 1);
    let old = (cut - u32::from(cut > last_before_new)) as f32 / (segments - 2) as f32;
    let growth = (level.min((MOST_LEVEL - 1) as f32) - (segments - 2) as f32) / 2.0;
    old + (cut as f32 / segments as f32 - old) * growth
}

impl<P> Pattern<P> {
    fn new() -> Self {
        Self {
            places: Vec::new(),
            triangles: Vec::new(),
        }
    }

    /// Adds a closed ring of vertices, and returns its sides. `place_of` takes a side and the index of one of its cuts.
    fn ring(&mut self, sides: &[&[f32]], place_of: impl Fn(usize, usize) -> P) -> Vec<Row> {
        let first = self.places.len() as u32;
        let mut rows = Vec::new();
        for (side, cuts) in sides.iter().enumerate() {
            rows.push(
                (self.places.len() as u32..)
                    .zip(cuts.iter().copied())
                    .collect::<Row>(),
            );
            self.places
                .extend((0..cuts.len() - 1).map(|cut| place_of(side, cut)));
        }
        let end = self.places.len() as u32;
        if end == first {
            self.places.push(place_of(0, 0));
        }
        for (vertex, _) in rows
            .iter_mut()
            .flatten()
            .filter(|(vertex, _)| *vertex == end)
        {
            *vertex = first;
        }
        rows
    }

    /// Fills the strip between two rows. It always advances on the row whose next segment lies further back.
    fn stitch(&mut self, mut outer: &[(u32, f32)], mut inner: &[(u32, f32)]) {
        let middle = |row: &[(u32, f32)]| {
            row.get(1)
                .map_or(f32::INFINITY, |next| (row[0].1 + next.1) / 2.0)
        };
        while outer.len() > 1 || inner.len() > 1 {
            let [on_outer, on_inner] = [middle(outer), middle(inner)];
            // Ties go one way before the middle of the side, and the other way after it, so that the strip is
            // symmetric.
            let is_tie = (on_outer - on_inner).abs() < 1e-6;
            let takes_outer = if is_tie {
                on_outer > 0.5
            } else {
                on_outer < on_inner
            };
            if takes_outer {
                self.triangles.push([outer[0].0, outer[1].0, inner[0].0]);
                outer = &outer[1..];
            } else {
                self.triangles.push([outer[0].0, inner[1].0, inner[0].0]);
                inner = &inner[1..];
            }
        }
    }
}

/// Barycentric coordinates for a triangle with these levels on its sides, each from a corner to the next. The inside
/// has the highest of them.
pub fn triangle(levels: [f32; 3], spacing: Spacing) -> Pattern<Vec3> {
    let weights = |side: usize, mut from_its_start: [f32; 3]| {
        from_its_start.rotate_right(side);
        Vec3::from(from_its_start)
    };
    let mut pattern = Pattern::new();
    let sides = levels.map(|level| cuts(level, spacing));
    let mut outer = pattern.ring(&sides.each_ref().map(Vec::as_slice), |side, cut| {
        // The patch across this side gets the same two numbers, the other way round.
        let cuts = &sides[side];
        weights(side, [cuts[cuts.len() - 1 - cut], cuts[cut], 0.0])
    });
    let inside = cuts(levels.into_iter().fold(1.0, f32::max), spacing);
    let segments = inside.len() - 1;
    for ring in 1..=segments / 2 {
        let own = &inside[ring..=segments - ring];
        let height = inside[ring] * 2.0 / 3.0;
        let inner = pattern.ring(&[own; 3], |side, cut| {
            let along = own[cut] - height / 2.0;
            weights(side, [1.0 - along - height, along, height])
        });
        for (outer, inner) in outer.iter().zip(&inner) {
            pattern.stitch(outer, inner);
        }
        outer = inner;
    }
    if segments % 2 == 1 {
        pattern
            .triangles
            .push([0, 1, 2].map(|side| outer[side][0].0));
    }
    pattern
}

/// The u and v of a square whose sides have these numbers of equal segments, counter-clockwise from (0, 0). Each way,
/// the inside has as many as the finer side.
pub fn square(segments: [u32; 4]) -> Pattern<Vec2> {
    let mut pattern = Pattern::new();
    let sides = segments.map(|segments| cuts(segments as f32, Spacing::Equal));
    let outer = pattern.ring(&sides.each_ref().map(Vec::as_slice), |side, cut| {
        let along = sides[side][cut];
        [
            [along, 0.0],
            [1.0, along],
            [1.0 - along, 1.0],
            [0.0, 1.0 - along],
        ][side]
            .into()
    });
    if segments == [1; 4] {
        pattern.triangles = vec![[0, 1, 2], [0, 2, 3]];
        return pattern;
    }

    let [columns, rows] = [0, 1].map(|side| segments[side].max(segments[side + 2]).max(2));
    let first = pattern.places.len() as u32;
    let vertex = |column: u32, row: u32| first + (row - 1) * (columns - 1) + column - 1;
    for row in 1..rows {
        for column in 1..columns {
            pattern.places.push(Vec2::new(
                column as f32 / columns as f32,
                row as f32 / rows as f32,
            ));
            if row > 1 && column > 1 {
                let [low, high] = [vertex(column - 1, row - 1), vertex(column, row)];
                pattern
                    .triangles
                    .extend([[low, low + 1, high], [low, high, high - 1]]);
            }
        }
    }
    for (side, outer) in outer.iter().enumerate() {
        let steps = [columns, rows][side % 2];
        let vertex_at = |step: u32| match side {
            0 => vertex(step, 1),
            1 => vertex(columns - 1, step),
            2 => vertex(columns - step, rows - 1),
            _ => vertex(1, rows - step),
        };
        let inner: Row = (1..steps)
            .map(|step| (vertex_at(step), step as f32 / steps as f32))
            .collect();
        pattern.stitch(outer, &inner);
    }
    pattern
}

/// An upper bound on the numbers of vertices and triangles of [`square`].
pub fn square_size(segments: [u32; 4]) -> [u64; 2] {
    if segments == [1; 4] {
        return [4, 2];
    }
    let [columns, rows] =
        [0, 1].map(|side| u64::from(segments[side].max(segments[side + 2]).max(2)));
    [(columns + 1) * (rows + 1), 2 * columns * rows]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::tessellate::levels::triangles_at;
    use crate::testing::properties::check;

    /// Twice the signed area of each triangle.
    fn areas<P: Copy>(pattern: &Pattern<P>, flat: impl Fn(P) -> Vec2) -> Vec<f32> {
        let corners = pattern
            .triangles
            .iter()
            .map(|triangle| triangle.map(|vertex| flat(pattern.places[vertex as usize])));
        corners.map(|[a, b, c]| (b - a).perp_dot(c - a)).collect()
    }

    #[test]
    fn an_even_triangle_has_as_many_parts_as_the_specification_gives() {
        for level in 1..=64 {
            assert_eq!(
                triangle([level as f32; 3], Spacing::Equal).triangles.len() as u64,
                triangles_at(level)
            );
        }
    }

    #[test]
    fn fractional_cuts_grow_out_of_their_neighbours() {
        assert_eq!(
            cuts(2.0, Spacing::Fractional),
            [0.0, 1.0 / 6.0, 1.0 - 1.0 / 6.0, 1.0]
        );
        for odd in (3..62).step_by(2) {
            let before = cuts(odd as f32, Spacing::Fractional);
            for cut in cuts(odd as f32 + 1e-3, Spacing::Fractional) {
                assert!(
                    before.iter().any(|old| (old - cut).abs() < 1e-3),
                    "{odd}: {cut}"
                );
            }
        }
    }

    #[test]
    fn a_triangle_is_covered_once() {
        let spacings = prop::sample::select(&[Spacing::Equal, Spacing::Fractional]);
        check(
            200,
            (prop::array::uniform3(1.0f32..20.0), spacings),
            |(levels, spacing)| {
                let areas = areas(&triangle(levels, spacing), Vec3::truncate);
                assert!(areas.iter().all(|&area| area > -1e-6));
                assert!((areas.iter().sum::<f32>() - 1.0).abs() < 1e-4);
            },
        );
    }

    #[test]
    fn a_square_is_covered_once() {
        check(200, prop::array::uniform4(1u32..12), |segments| {
            let pattern = square(segments);
            let areas = areas(&pattern, |place| place);
            assert!(areas.iter().all(|&area| area > 0.0));
            assert!((areas.iter().sum::<f32>() - 2.0).abs() < 1e-4);
            let [vertices, triangles] = square_size(segments);
            assert!(pattern.places.len() as u64 <= vertices && areas.len() as u64 <= triangles);
        });
    }
}
