//! Cutting triangles along the faces of a grid's cells. Lengths are in cells from the grid's low corner.

use std::ops::Range;

use glam::DVec3;

use crate::voxel::surface::polygon::clipped_to_side;

/// For each of `count` slices of cells along x, the triangles that reach into it.
pub fn by_slice(triangles: &[[DVec3; 3]], count: u32) -> Vec<Vec<u32>> {
    let mut slices = vec![Vec::new(); count as usize];
    for (index, corners) in (0..).zip(triangles) {
        for x in layers_of(corners, 0, count) {
            slices[x as usize].push(index);
        }
    }
    slices
}

/// The layers of cells along an axis, out of `count`, that a polygon reaches into. One that lies between two layers is
/// in the higher.
pub fn layers_of(polygon: &[DVec3], axis: usize, count: u32) -> Range<u32> {
    let places = polygon.iter().map(|corner| corner[axis]);
    let first = places.clone().fold(f64::INFINITY, f64::min).floor();
    let end = places.fold(first + 1.0, f64::max).ceil();
    (first as u32).min(count)..(end as u32).min(count)
}

/// The part of a polygon in one layer of cells.
pub fn in_layer(polygon: &[DVec3], axis: usize, layer: u32) -> Vec<DVec3> {
    let low = f64::from(layer);
    clipped_to_side(
        &clipped_to_side(polygon, axis, low, 1.0),
        axis,
        low + 1.0,
        -1.0,
    )
}
