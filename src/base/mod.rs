//! What every layer needs: errors, limits, files, text, sorting and progress.

pub mod bits;
pub mod cache;
pub mod choice;
pub mod error;
pub mod files;
pub mod foreign;
pub mod hash;
pub mod lanes;
pub mod limits;
pub mod memory;
pub mod morton;
pub mod prefetch;
pub mod product;
pub mod progress;
pub mod sets;
pub mod sort;
pub mod timing;
pub mod warnings;
pub mod work;
