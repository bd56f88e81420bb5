//! The window's state: the user's choices, and the messages shown to the user. Nothing here draws.

pub mod clock;
pub mod comparison;
pub mod counterpart;
pub mod document;
pub mod lens;
pub mod memory;
pub mod navigation;
pub mod notices;
pub mod tabs;
pub mod workspace;
