//! Signed distance fields. Read `triangle`, `search` and `signs`, in that order.

pub mod field;
pub mod measure;
pub mod nearest;
pub mod search;
mod signs;
#[cfg(feature = "app")]
pub mod slice;
mod triangle;
pub mod write;

#[cfg(test)]
mod tests;
