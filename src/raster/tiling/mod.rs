//! The tiles that threads draw: their keys, the bins of what reaches each, and the ledger of what they culled.

pub mod bins;
pub mod ledger;
pub mod tile;
