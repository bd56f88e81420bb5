//! The hierarchical z-buffer, in the report's *simple mode*. Triangles come in the order of the file. One whose nearest
//! corner is behind everything in its bounding box is skipped; any other is drawn, and the pyramid is kept current.
//!
//! How much this saves depends on that order: from back to front it saves nothing. `order.rs` has others to try.

use glam::IVec2;

use super::input::Input;
use super::order;
use super::pyramid::Pyramid;
use crate::raster::culled::Fate;
use crate::raster::settings::Order;
use crate::raster::setup::screen::{Key, Screen};
use crate::raster::setup::triangle::Triangle;

pub trait Watcher {
    fn testing(&mut self, _triangle: &Triangle, _pyramid: &Pyramid) {}
    /// The triangle of this index in the scene has been drawn or culled.
    fn triangle_done(&mut self, _index: u32, _fates: &[Option<Fate>], _pyramid: &Pyramid) {}
}

impl Watcher for () {}

/// Writes the key of each pixel to `picture`, and the fate of each triangle to `fates`.
pub fn draw(
    input: Input,
    order: Order,
    fates: &mut [Option<Fate>],
    picture: &mut [Key],
    watcher: &mut impl Watcher,
) {
    let mut pyramid = Pyramid::empty(input.screen.rect().size());
    order::for_each_triangle(input, order, |instance, in_mesh| {
        input.set_up(instance, in_mesh, fates, |triangle| {
            watcher.testing(triangle, &pyramid);
            draw_unless_hidden(triangle, input.screen, &mut pyramid)
        });
        watcher.triangle_done(
            input.projectors[instance].first_triangle + in_mesh,
            fates,
            &pyramid,
        );
    });
    picture.copy_from_slice(pyramid.pixels());
}

pub fn draw_unless_hidden(triangle: &Triangle, screen: &Screen, pyramid: &mut Pyramid) -> Fate {
    let rect = triangle.rect;
    if pyramid.hides(rect, triangle.least_key(screen)) {
        return Fate::Occluded;
    }
    let edges = triangle.edges();
    let keys = triangle.keys(screen);
    for y in rect.low.y..rect.high.y {
        for x in rect.low.x..rect.high.x {
            let pixel = IVec2::new(x, y);
            if edges.iter().all(|edge| edge.at(pixel) >= 0) {
                pyramid.draw_pixel(pixel, keys.at(pixel));
            }
        }
    }
    Fate::Drawn
}
