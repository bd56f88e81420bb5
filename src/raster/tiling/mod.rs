//! The tiles that threads draw: their pixels, what reaches each, and what each one culled.

pub mod bins;
pub mod ledger;
pub mod tile;
