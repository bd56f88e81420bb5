//! Reading, writing and watching files.

pub mod input;
pub mod npy;
pub mod output;
pub mod text;
pub mod watch;
