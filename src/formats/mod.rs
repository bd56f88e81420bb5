//! Reading and writing files.

mod cameras;
mod identify;
mod load;
mod meshes;
pub mod pictures;
mod reader;
pub mod save;

pub use self::cameras::{CameraFile, NamedCamera};
