//! Comparing a run's result with a reference from another program.

mod figures;
mod reference;

pub use self::reference::{Reference, ReferenceOptions};
