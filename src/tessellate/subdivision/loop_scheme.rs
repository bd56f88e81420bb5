//! Loop, "Smooth Subdivision Surfaces Based on Triangles", 1987. Every triangle becomes four.

use std::f64::consts::{PI, TAU};

use super::connectivity::{Alike, Connectivity, NO_TWIN};
use super::scheme::{LimitWeights, Scheme, Value, fill};
use super::splits::TriangleSplit;

pub struct Loop;

/// The weight of each neighbour in a vertex's new value, which is 1/16 if there are six.
fn neighbour_weight(valence: usize) -> f64 {
    let n = valence as f64;
    let tangent_eigenvalue = 3.0 / 8.0 + (TAU / n).cos() / 4.0;
    (5.0 / 8.0 - tangent_eigenvalue.powi(2)) / n
}

impl Scheme for Loop {
    const CORNERS: usize = 3;
    const REGULAR_VALENCE: usize = 6;

    type Layout = Alike<3>;
    type Split<'a, C: Connectivity + 'a> = TriangleSplit<'a, C>;

    fn split<C: Connectivity>(links: &C) -> TriangleSplit<'_, C> {
        TriangleSplit(links)
    }

    fn smooth_values<V: Value>(links: &impl Connectivity, values: &[V]) -> Vec<V> {
        let mut children: Vec<V> =
            bytemuck::zeroed_vec(TriangleSplit(links).counts().vertices as usize);
        let (vertex_points, edge_points) = children.split_at_mut(links.counts().vertices as usize);
        let start_of = |side| values[links.vertex(side) as usize];
        let opposite_of = |side| start_of(links.previous(side));

        fill(edge_points, |edge| {
            let side = links.side_of_edge(edge);
            let twin = links.twin(side);
            if twin == NO_TWIN {
                return start_of(side);
            }
            (start_of(side) + start_of(twin)) * 0.375
                + (opposite_of(side) + opposite_of(twin)) * 0.125
        });

        let regular_weight = neighbour_weight(Self::REGULAR_VALENCE);
        fill(vertex_points, |vertex| {
            let own = values[vertex as usize];
            let mut offsets = V::zeroed();
            let mut valence = 0;
            for corner in links.fan(links.side_of_vertex(vertex)) {
                offsets = offsets + (opposite_of(corner) - own);
                valence += 1;
            }
            let weight = if valence == Self::REGULAR_VALENCE {
                regular_weight
            } else {
                neighbour_weight(valence)
            };
            own + offsets * weight as f32
        });
        children
    }

    fn limit_mask(valence: usize) -> Vec<LimitWeights> {
        let n = valence as f64;
        let point = 1.0 / (n + 3.0 / (8.0 * neighbour_weight(valence)));
        let weights_of = |edge: usize| LimitWeights {
            point: point as f32,
            tangents: glam::DVec2::from_angle(edge as f64 * TAU / n)
                .as_vec2()
                .into(),
        };
        (0..valence).map(weights_of).collect()
    }

    /// This is the left eigenvector of a round's matrix whose inner weights are half a wave of the sine.
    fn across_crease_mask(faces: usize) -> Vec<f32> {
        let step = PI / faces as f64;
        let on_crease = (step.sin() - 1.0 / (step / 2.0).tan()) / (1.0 + 2.0 * step.cos());
        let mut mask = vec![on_crease as f32];
        mask.extend((1..faces).map(|edge| (edge as f64 * step).sin() as f32));
        mask.push(on_crease as f32);
        mask
    }
}
