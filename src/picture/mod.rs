//! Pictures in memory, their files, their differences, and their use as textures.

mod color;
mod difference;
mod file;
mod mipmaps;
mod pixels;
pub mod sampler;
pub mod srgb;

pub use self::color::Color;
pub use self::difference::Difference;
pub use self::pixels::Picture;
pub(crate) use self::pixels::check_size;
#[cfg(feature = "app")]
pub(crate) use self::{
    difference::heat_color,
    file::{EXTENSIONS, READ_EXTENSIONS, save_grey_levels},
};
