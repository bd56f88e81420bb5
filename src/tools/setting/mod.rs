//! Settings. Each is a typed field that is declared once, in a table. Its flag, its control in the panel
//! and its place in a copied command all come from that entry.

mod entry;
pub mod field;
pub mod surroundings;
pub mod technique_options;
pub mod text;
pub mod view_options;

pub use self::entry::{ABOVE_ZERO, AUTOMATIC, Choices, LENGTHS, Number, Role, Setting, Value};
