//! The octree's SIMD setup of small triangles must give the plain z-buffer's keys, bit for bit.

use glam::{IVec2, ivec2};
use proptest::array::{uniform2, uniform3};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::raster::setup::screen::{EMPTY, Key, SUBPIXELS};
use crate::raster::tiling::tile::TILE;
use crate::testing::properties::{between, check};

/// A picture of four tiles, three of which it cuts short.
const SIZE: UVec2 = uvec2(75, 70);

/// Draws the scene, and returns each pixel's key, tile by tile, and the counts of culled triangles.
fn keys_and_counts(scene: &Scene, settings: Settings, level: Level) -> (Vec<Key>, Culled) {
    let half = SIZE.as_dvec2() / 2.0;
    let camera = parallel(half.x, half.y, half.y);
    let mut frame = Frame::new(SIZE, 1).unwrap();
    let mut renderer = Renderer::new(scene).unwrap();
    renderer.level = level;
    let stats = renderer
        .draw_unshaded(&settings, &camera, &mut frame)
        .unwrap();
    let mut keys = Vec::new();
    for tile in &frame.tiles {
        let size = tile.rect.size().as_usizevec2();
        for y in 0..size.y {
            keys.extend(&tile.row(y)[..size.x]);
        }
    }
    (keys, stats.culled)
}

/// Asserts that the octree matches the plain z-buffer at every SIMD level. Returns how many pixels are covered.
fn assert_same_keys(triangles: &[[DVec3; 3]], cull: Cull) -> usize {
    let scene = soup(triangles).into();
    let plain = Settings { cull, ..ID };
    let tuned = Settings {
        algorithm: Algorithm::Octree,
        ..plain
    };
    let (expected, expected_counts) = keys_and_counts(&scene, plain, Level::new());
    for level in random_scenes::simd_levels() {
        let (keys, counts) = keys_and_counts(&scene, tuned, level);
        assert!(keys == expected, "{level:?}");
        // An occluded triangle may never reach the back-face test, so the counts compare only if there is none.
        if counts.occluded == 0 {
            assert_eq!(counts.back_facing, expected_counts.back_facing, "{level:?}");
            assert_eq!(counts.total(), expected_counts.total(), "{level:?}");
        }
    }
    expected.iter().filter(|&&key| key != EMPTY).count()
}

/// The point of the world at height `z` that projects to `offset` subpixels from the pixel's centre.
fn near_pixel(pixel: IVec2, offset: IVec2, z: f64) -> DVec3 {
    let place = pixel.as_dvec2() + 0.5 + offset.as_dvec2() / f64::from(SUBPIXELS);
    DVec3::new(place.x, f64::from(SIZE.y) - place.y, z)
}

/// Triangles of up to a little over the size limit for small ones, some across the picture's edges. On the coarser
/// lattices, edges run through pixel centres and some triangles have no area.
fn triangle() -> impl Strategy<Value = [DVec3; 3]> {
    let pixel = uniform2(-4..TILE as i32 + 16);
    let lattice = select(&[1, SUBPIXELS / 2, SUBPIXELS]);
    let corner = (uniform2(-900..900), between(-9.0, 9.0));
    (pixel, lattice, uniform3(corner)).prop_map(|(pixel, lattice, corners)| {
        corners
            .map(|(offset, z)| near_pixel(pixel.into(), IVec2::from(offset) / lattice * lattice, z))
    })
}

#[test]
fn random_small_triangles_get_the_zbuffers_keys_and_fates() {
    let mut covered = 0;
    check(
        40,
        (vec(triangle(), 1..600), select(Cull::ALL)),
        |(triangles, cull)| {
            covered += assert_same_keys(&triangles, cull);
        },
    );
    assert!(covered > 10_000, "{covered}");
}

#[test]
fn a_sliver_whose_edge_meets_a_pixel_centre_gets_the_zbuffers_keys() {
    // The third corner is a 700th of a subpixel off the edge from a to b. The pixel centre on that edge is covered only
    // if it is a left edge.
    let pixel = ivec2(20, 20);
    let a = near_pixel(pixel, ivec2(-511, -512), -9.0);
    let b = near_pixel(pixel, ivec2(511, 512), 9.0);
    let to_the_left = near_pixel(pixel, ivec2(510, 511), 3.0);
    let to_the_right = near_pixel(pixel, ivec2(-510, -511), 3.0);
    assert_eq!(assert_same_keys(&[[a, b, to_the_left]], Cull::None), 0);
    assert_eq!(assert_same_keys(&[[a, b, to_the_right]], Cull::None), 1);
    assert_eq!(assert_same_keys(&[[b, a, to_the_right]], Cull::None), 1);
}

#[test]
fn the_tip_of_a_long_triangle_is_not_taken_for_a_small_one() {
    let corner = |x: i32, y: i32, z: f64| near_pixel(ivec2(x, y), ivec2(-3, -3), z);
    // The triangle reaches two pixels into the last tile, where 32 bits would not hold its area.
    let long = [
        corner(-3001, 11, -9.0),
        corner(66, 66, 9.0),
        corner(13, -2777, 0.0),
    ];
    assert!(assert_same_keys(&[long], Cull::None) > 4000);
}
