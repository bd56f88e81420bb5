//! Writing animated pictures. Each frame is compressed as it comes, and stores only the part that has changed.

pub mod apng;
mod changes;
pub mod encoder;
mod film;
pub mod gif;

pub use self::film::Film;
