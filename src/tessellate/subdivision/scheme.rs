//! What a subdivision scheme has to define: how faces are split, and the smooth rules. Sharp ones are the same in all.

use std::ops::{Add, Mul, Sub};

use bytemuck::Zeroable;
use rayon::prelude::*;

use super::connectivity::{Connectivity, Layout};
use super::splits::Split;

/// What a vertex carries and the rules average: a position, texture coordinates or a colour.
pub trait Value:
    Copy + Send + Sync + Zeroable + Add<Output = Self> + Sub<Output = Self> + Mul<f32, Output = Self>
{
}

impl<V> Value for V where
    V: Copy + Send + Sync + Zeroable + Add<Output = V> + Sub<Output = V> + Mul<f32, Output = V>
{
}

/// The weights of one vertex of a *ring*: the vertices of the faces around a centre, counter-clockwise. They apply to
/// its offset from the centre.
#[derive(Clone, Copy)]
pub struct LimitWeights {
    pub point: f32,
    pub tangents: [f32; 2],
}

pub trait Scheme {
    /// The number of corners of every face after a round.
    const CORNERS: usize;
    /// The number of faces at an ordinary vertex.
    const REGULAR_VALENCE: usize;

    type Layout: Layout + Clone;
    type Split<'a, C: Connectivity + 'a>: Split<Layout = Self::Layout>;

    fn split<C: Connectivity>(links: &C) -> Self::Split<'_, C>;

    /// The values after a round, if nothing were sharp. Those on boundaries are of no use.
    fn smooth_values<V: Value>(links: &impl Connectivity, values: &[V]) -> Vec<V>;

    /// The weights that give a smooth vertex's limit point, and two tangents there.
    fn limit_mask(valence: usize) -> Vec<LimitWeights>;

    /// The weights of the tangent that leads away from a crease, into a sector of two or more faces.
    fn across_crease_mask(faces: usize) -> Vec<f32>;
}

/// Sets each value from its index, on all threads.
pub fn fill<V: Value>(values: &mut [V], value_of: impl Fn(u32) -> V + Sync) {
    let numbered = values.par_iter_mut().enumerate().with_min_len(1 << 12);
    numbered.for_each(|(index, value)| *value = value_of(index as u32));
}
