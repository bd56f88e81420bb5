//! The four algorithms as their reports describe them: scalar, on one thread, and over the whole picture.
//!
//! Read `scanline.rs` and `interval.rs` after `edge.rs`, and `hzb.rs` and `octree.rs` after `pyramid.rs`. They share
//! the triangle setup with the tuned forms, and so find the same *key* at each pixel: the depth, with the triangle's
//! index in the low bits. The least key is the nearest triangle.
//!
//! Each algorithm tells a `Watcher` what it has just done. An ordinary frame's is `()`, which compiles to nothing;
//! those in `watch/` record one step.

mod edge;
mod footprint;
mod hzb;
mod input;
mod interval;
mod octree;
mod order;
mod originals;
mod pyramid;
mod scanline;
mod tree;
pub mod watch;

pub use self::input::Input;
pub use self::originals::Originals;
