//! What every layer needs: errors, limits, files, text, sorting and progress.

pub mod bits;
pub mod choice;
pub mod error;
pub mod input;
pub mod limits;
pub mod npy;
pub mod output;
pub mod prefetch;
pub mod progress;
pub mod random;
pub mod sort;
pub mod text;
pub mod timing;
pub mod warnings;
pub mod watch;
