//! The window's request for a view, and the results that the worker sends back.

use std::path::PathBuf;
use std::sync::Arc;

use egui::ColorImage;

use crate::app::split::Side;
use crate::gpu::handover::SharedPicture;
use crate::scene::ViewOptions;
use crate::tools::run::outcome::Report;
use crate::tools::{Configuration, Model};
use crate::{Difference, Picture};

/// Everything that a view depends on, except the shaders' source text.
#[derive(Clone, PartialEq)]
pub struct ViewRequest {
    pub model: Model,
    pub view: ViewOptions,
    pub a: Configuration,
    pub b: Option<SideB>,
    pub shader_folder: Option<PathBuf>,
    pub tolerance: u8,
    pub wants_heat_map: bool,
    /// Whether a [`Measurement`] is to follow once the view has stopped changing.
    pub wants_measurement: bool,
}

#[derive(Clone, PartialEq)]
pub enum SideB {
    Drawn(Configuration),
    Reference(Reference),
}

/// A picture from disk to compare with. Clones share its pixels, and equality is by pointer, not by content.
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
    /// A side's settings. Returns A's for side B if B is absent or a reference.
    pub fn settings_of(&self, side: Side) -> &Configuration {
        match (side, &self.b) {
            (Side::B, Some(SideB::Drawn(b))) => b,
            _ => &self.a,
        }
    }
    /// Whether two requests need the same slow work: they have the same model and technique options, and differ only in
    /// how the result is viewed.
    pub fn has_same_work(&self, other: &Self) -> bool {
        let options = |request: &Self| Side::BOTH.map(|side| request.settings_of(side).options);
        self.model == other.model && options(self) == options(other)
    }
}

pub struct DrawnView {
    pub a: DrawnSide,
    pub b: Option<DrawnSide>,
    pub heat_map: Option<ScreenPicture>,
}

pub struct DrawnSide {
    pub picture: ScreenPicture,
    pub report: Report,
}

/// A picture that the panels can show, with premultiplied alpha.
pub enum ScreenPicture {
    Shared(SharedPicture),
    Pixels(Arc<ColorImage>),
}

/// A view's pixels and the difference between its sides, which both need the pictures to be read back to the CPU.
pub struct Measurement {
    /// A's picture, followed by B's if there is one.
    pub pictures: Vec<Arc<Picture>>,
    pub difference: Option<Difference>,
}

impl DrawnView {
    pub fn side(&self, side: Side) -> Option<&DrawnSide> {
        match side {
            Side::A => Some(&self.a),
            Side::B => self.b.as_ref(),
        }
    }
}
