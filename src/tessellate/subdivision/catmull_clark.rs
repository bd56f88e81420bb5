//! Catmull and Clark, "Recursively Generated B-spline Surfaces on Arbitrary Topological Meshes", 1978. Every face
//! becomes quads. Where four quads meet at each vertex, the limit surface is a bicubic B-spline.
//!
//! The limit masks are from Halstead, Kass and DeRose, "Efficient, Fair Interpolation Using Catmull-Clark Surfaces",
//! 1993. In a ring, the far ends of edges take turns with the far corners of quads.

use std::f64::consts::{PI, TAU};

use super::connectivity::{Alike, Connectivity, Layout, NO_TWIN};
use super::scheme::{LimitWeights, Scheme, Value, fill};
use super::splits::QuadSplit;

pub struct CatmullClark;

impl Scheme for CatmullClark {
    const CORNERS: usize = 4;
    const REGULAR_VALENCE: usize = 4;

    type Layout = Alike<4>;
    type Split<'a, C: Connectivity + 'a> = QuadSplit<'a, C>;

    fn split<C: Connectivity>(links: &C) -> QuadSplit<'_, C> {
        QuadSplit(links)
    }

    fn smooth_values<V: Value>(links: &impl Connectivity, values: &[V]) -> Vec<V> {
        let counts = links.counts();
        let mut children: Vec<V> =
            bytemuck::zeroed_vec(QuadSplit(links).counts().vertices as usize);
        let (vertex_points, rest) = children.split_at_mut(counts.vertices as usize);
        let (edge_points, face_points) = rest.split_at_mut(counts.edges as usize);
        let start_of = |side| values[links.vertex(side) as usize];
        let end_of = |side| values[links.tip(side) as usize];

        fill(face_points, |face| {
            let sides = links.layout().sides_of(face);
            let mut sum = V::zeroed();
            for side in sides.clone() {
                sum = sum + start_of(side);
            }
            sum * (1.0 / sides.len() as f32)
        });
        let face_point = |side| face_points[links.layout().face_of(side) as usize];

        fill(edge_points, |edge| {
            let side = links.side_of_edge(edge);
            let twin = links.twin(side);
            if twin == NO_TWIN {
                return start_of(side);
            }
            (start_of(side) + end_of(side) + face_point(side) + face_point(twin)) * 0.25
        });

        fill(vertex_points, |vertex| {
            let own = values[vertex as usize];
            let mut offsets = V::zeroed();
            let mut valence = 0.0;
            for corner in links.fan(links.side_of_vertex(vertex)) {
                offsets = offsets + (end_of(corner) - own) + (face_point(corner) - own);
                valence += 1.0;
            }
            own + offsets * (1.0 / (valence * valence))
        });
        children
    }

    fn limit_mask(valence: usize) -> Vec<LimitWeights> {
        let n = valence as f64;
        // OpenSubdiv leaves a vertex between just two quads where it is.
        let corner_weight = if valence == 2 {
            0.0
        } else {
            1.0 / (n * (n + 5.0))
        };
        let step = TAU / n;
        let edge_factor = 1.0 + step.cos() + (step / 2.0).cos() * (2.0 * (9.0 + step.cos())).sqrt();
        let direction = |edge: usize| glam::DVec2::from_angle(edge as f64 * step);
        let mut mask = Vec::new();
        for edge in 0..valence {
            mask.push(LimitWeights {
                point: 4.0 * corner_weight as f32,
                tangents: (edge_factor * direction(edge)).as_vec2().into(),
            });
            mask.push(LimitWeights {
                point: corner_weight as f32,
                tangents: (direction(edge) + direction(edge + 1)).as_vec2().into(),
            });
        }
        mask
    }

    /// Biermann, Levin and Zorin, "Piecewise Smooth Subdivision Surfaces with Normal Control", 2000.
    fn across_crease_mask(faces: usize) -> Vec<f32> {
        let step = PI / faces as f64;
        let sine = |edge: usize| (edge as f64 * step).sin();
        let on_crease = -(1.0 + 2.0 * step.cos()) / (step / 2.0).tan();
        let mut mask = Vec::new();
        for edge in 0..faces {
            mask.push(if edge == 0 {
                on_crease
            } else {
                4.0 * sine(edge)
            } as f32);
            mask.push((sine(edge) + sine(edge + 1)) as f32);
        }
        mask.push(on_crease as f32);
        mask
    }
}
