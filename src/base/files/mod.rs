//! Reading, writing and watching files.

pub mod gzip;
pub mod input;
pub mod json;
pub mod npy;
pub mod output;
pub mod positions;
pub mod text;
#[cfg(feature = "app")]
pub mod watch;
