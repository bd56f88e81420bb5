//! Settings. Each is a typed field that is declared once, with [`settings!`], in the struct that holds it. Its flag, its
//! control in the panel, its Python keyword and its row in the manual all come from that declaration.

// Without the window, nothing reads what a declaration says about its control.
#![cfg_attr(not(feature = "app"), allow(dead_code, unused_imports))]

mod declare;
mod entry;
pub mod field;
mod number;
pub mod table;
pub mod text;
mod usage;

pub(crate) use self::declare::{entries, flag_in_doc, settings};
pub use self::entry::{AUTOMATIC, Choices, Group, Role, Setting, Value};
pub use self::number::{ABOVE_ZERO, ANY_NUMBER, LENGTHS, Number, ZERO_OR_MORE};
pub use self::usage::{A_PICTURE, ModelKind, Preset, SharedUses, Surroundings, Usage};
