//! The window's state: the user's choices, and the messages shown to the user. Nothing here draws.

pub mod clock;
pub mod comparison;
pub mod counterpart;
pub mod document;
pub mod history;
pub mod navigation;
pub mod notices;
pub mod playback;
pub mod reference;
pub mod saved_state;
pub mod tabs;
pub mod workspace;
pub mod zoom_pan;
