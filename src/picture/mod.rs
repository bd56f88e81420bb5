//! Pictures in memory, their files, and their differences.

mod color;
mod difference;
mod file;
mod pixels;

pub use self::color::Color;
pub use self::difference::Difference;
pub use self::pixels::Picture;
pub(crate) use self::pixels::check_size;
#[cfg(feature = "app")]
pub(crate) use self::{
    difference::heat_color,
    file::{EXTENSIONS, READ_EXTENSIONS},
};
