//! The four algorithms as their reports describe them: scalar, on one thread, and over the whole picture.
//!
//! Read `scanline.rs` and `interval.rs` after `edge.rs`, and `hzb.rs` and `octree.rs` after `pyramid.rs`. They share
//! the triangle setup with the tuned forms, and so find the same *key* at each pixel: the depth, with the triangle's
//! index in the low bits. The least key is the nearest triangle.

mod edge;
mod footprint;
mod hzb;
mod input;
mod interval;
mod octree;
mod originals;
#[cfg(feature = "app")]
mod probe;
mod pyramid;
mod scanline;
mod tree;

pub use self::input::Input;
pub use self::originals::Originals;
