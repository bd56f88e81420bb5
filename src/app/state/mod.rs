//! What the user has chosen and has been told. Nothing here draws.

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
