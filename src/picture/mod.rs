//! Pictures in memory, their differences, and their use as textures.

mod color;
pub mod deferred;
mod difference;
mod height_map;
mod mipmaps;
pub mod palette;
mod pixels;
pub mod sampler;
pub mod srgb;

pub use self::color::Color;
pub use self::difference::Difference;
pub(crate) use self::difference::{AGREEMENT_LEVELS, FOREGROUND_LEVELS, heat_color};
pub use self::height_map::HeightMap;
pub use self::pixels::Picture;
pub(crate) use self::pixels::check_size;
