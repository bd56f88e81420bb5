//! The window's request for a view, and the results that the worker sends back.

use std::path::PathBuf;
use std::sync::Arc;

use egui::ColorImage;

use crate::Picture;
use crate::compare::Comparison;
use crate::gpu::handover::SharedPicture;
use crate::scene::ViewOptions;
use crate::tools::comparing::{Reference, ReferenceOptions};
use crate::tools::run::outcome::Report;
use crate::tools::split::Side;
use crate::tools::{Configuration, Model};

/// Everything that a view depends on, except the shaders' source text.
#[derive(Clone, PartialEq)]
pub struct ViewRequest {
    pub model: Model,
    pub view: ViewOptions,
    pub a: Configuration,
    pub b: Option<SideB>,
    pub shader_folder: Option<PathBuf>,
    /// The settings of the third pane, if there is one.
    pub c: Option<Configuration>,
    /// The tolerance and the coverage with which the sides are compared.
    pub comparing: ReferenceOptions,
    /// Whether a picture of the difference between A and B is shown.
    pub wants_difference: bool,
    /// Whether a [`Measurement`] is to follow once the view has stopped changing.
    pub wants_measurement: bool,
}

#[derive(Clone, PartialEq)]
#[expect(
    clippy::large_enum_variant,
    reason = "a request has only one, and is cloned for every frame"
)]
pub enum SideB {
    Drawn(Configuration),
    Reference(Reference),
}

impl ViewRequest {
    /// A side's settings. Returns A's for side B if B is absent or a reference.
    pub fn settings_of(&self, side: Side) -> &Configuration {
        match (side, &self.b, &self.c) {
            (Side::B, Some(SideB::Drawn(b)), _) => b,
            (Side::C, _, Some(c)) => c,
            _ => &self.a,
        }
    }

    /// The sides that are shown, in order.
    pub fn sides(&self) -> &'static [Side] {
        let count = 1 + usize::from(self.b.is_some()) + usize::from(self.c.is_some());
        &Side::ALL[..count]
    }

    pub fn reference(&self) -> Option<&Reference> {
        match &self.b {
            Some(SideB::Reference(reference)) => Some(reference),
            _ => None,
        }
    }

    /// Whether two requests need the same slow work: they have the same model and technique options, and differ only in
    /// how the result is viewed.
    pub fn has_same_work(&self, other: &Self) -> bool {
        let options = |request: &Self| Side::ALL.map(|side| request.settings_of(side).options);
        self.model == other.model && options(self) == options(other)
    }
}

pub struct DrawnView {
    /// A, followed by B and C if they are shown.
    pub sides: Vec<DrawnSide>,
    /// The heat map or the coverage of A and B. Its report has only a legend.
    pub difference: Option<DrawnSide>,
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
    /// A's picture, followed by B's and C's if they are shown.
    pub pictures: Vec<Arc<Picture>>,
    /// How A differs from B, and then how C does.
    pub comparisons: Vec<(Side, Comparison)>,
}

impl DrawnView {
    pub fn side(&self, side: Side) -> Option<&DrawnSide> {
        self.sides.get(side as usize)
    }

    pub fn a(&self) -> &DrawnSide {
        &self.sides[0]
    }
}
