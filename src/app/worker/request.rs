//! A view as the window asks for it, and as it comes back.

use std::sync::Arc;

use crate::app::split::Side;
use crate::tools::run::outcome::Report;
use crate::tools::{Configuration, Model, ViewOptions};
use crate::{Difference, Picture};

/// Everything that a view depends on, but for the shaders.
#[derive(Clone, PartialEq)]
pub struct ViewRequest {
    pub model: Model,
    pub view: ViewOptions,
    pub a: Configuration,
    pub b: Option<SideB>,
    pub tolerance: u8,
    pub wants_heat_map: bool,
}

#[derive(Clone, PartialEq)]
pub enum SideB {
    Drawn(Configuration),
    Reference(Reference),
}

/// A picture from disk. Clones share it, and are equal to each other alone.
#[derive(Clone)]
pub struct Reference {
    pub picture: Arc<Picture>,
    pub name: String,
}

impl PartialEq for Reference {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.picture, &other.picture)
    }
}

impl ViewRequest {
    /// Whether the two need the same slow work, and differ only in how it is looked at.
    pub fn has_same_work(&self, other: &Self) -> bool {
        self.model == other.model && self.a == other.a && self.b == other.b
    }
}

pub struct DrawnView {
    pub a: DrawnSide,
    pub b: Option<DrawnSide>,
    /// There is one if there is a B.
    pub difference: Option<Difference>,
    pub heat_map: Option<Picture>,
}

pub struct DrawnSide {
    pub picture: Arc<Picture>,
    pub report: Report,
}

impl DrawnView {
    pub fn side(&self, side: Side) -> Option<&DrawnSide> {
        match side {
            Side::A => Some(&self.a),
            Side::B => self.b.as_ref(),
        }
    }
}
