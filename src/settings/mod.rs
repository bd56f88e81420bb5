//! Settings. Each is a typed field that is declared once, in a table. Its flag, its control in the panel
//! and its place in a copied command all come from that entry.

mod entry;
pub mod field;
pub mod text;
mod usage;

pub use self::entry::{
    ABOVE_ZERO, ANY_NUMBER, AUTOMATIC, Choices, LENGTHS, Number, Role, Setting, Value,
};
pub use self::usage::{A_PICTURE, ModelKind, Preset, SharedUses, Surroundings, Usage};
