//! Reading and writing files. `table.rs` lists every format, and everything that names formats takes them from there.

pub mod arrays;
mod cameras;
mod containers;
mod file_start;
mod films;
mod format;
mod heights;
mod identify;
mod load;
mod meshes;
pub mod output;
mod pictures;
mod reader;
pub mod results;
mod save;
pub mod table;

pub use self::cameras::{CameraFile, CameraSpace, NamedCamera};
pub use self::films::Film;
#[cfg(feature = "app")]
pub use self::format::Reads;
pub use self::pictures::read::decode_image;
