//! The orders in which the simple mode can take the triangles.
//!
//! A triangle is tested at the depth of its nearest corner, so it can be hidden only by triangles that have a nearer
//! corner. Sorting by that corner therefore gives the best order, and its reverse the worst.

use super::input::Input;
use crate::base::hash::mix;
use crate::raster::settings::Order;

/// Calls `visit` with each triangle's instance and its index in that instance's mesh.
#[inline]
pub fn for_each_triangle(input: Input, order: Order, mut visit: impl FnMut(usize, u32)) {
    if order == Order::File {
        return input.for_each_triangle(visit);
    }
    let mut ranked = Vec::with_capacity(input.scene.triangle_count() as usize);
    input.for_each_triangle(|instance, triangle| {
        let rank = match order {
            Order::NearFirst => nearest_depth(input, instance, triangle),
            Order::FarFirst => -nearest_depth(input, instance, triangle),
            Order::File | Order::Shuffled => mix(ranked.len() as u64 + 1) as f64,
        };
        ranked.push((rank, instance as u32, triangle));
    });
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, instance, triangle) in ranked {
        visit(instance as usize, triangle);
    }
}

/// A number that grows with the depth of the triangle's nearest corner. In perspective w is the depth and z is
/// constant; in a parallel view w is constant and z falls with the depth.
fn nearest_depth(input: Input, instance: usize, triangle: u32) -> f64 {
    let mut nearest = f64::INFINITY;
    for corner in input.local_corners(instance, triangle) {
        let [_, _, z, w] = input.projectors[instance].clip_position(corner);
        nearest = nearest.min(f64::from(w) - f64::from(z));
    }
    nearest
}
