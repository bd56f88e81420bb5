//! The user's own programs and passes, which have no built-in counterpart.

pub mod files;
pub mod interface;
pub mod pass_source;
