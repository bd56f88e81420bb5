//! The sheet that a drawing is made on: a picture's rectangle in pixels, or paper in millimetres. Those are the *sheet
//! units*. On both, y runs down.

use glam::{DVec2, DVec3, UVec2};

use crate::base::error::require;
use crate::outline::settings::{MOST_PIXELS, Settings, WidthUnit};
use crate::scene::View;
use crate::{Bounds, Camera, Projection, Result};

/// On paper a pixel is a 96th of an inch, as in SVG.
const MM_A_PIXEL: f64 = 25.4 / 96.0;
const MARGIN_MM: f64 = 5.0;
const LONGEST_MM: f64 = 1e9;

#[derive(Clone, Copy)]
pub struct Sheet {
    pub view: View,
    /// Millimetres on paper for each world unit, or `None` for a picture's rectangle.
    pub mm_per_unit: Option<f64>,
    /// The width and height in sheet units. For paper they mean nothing until it is [fitted](Self::fit).
    pub size: DVec2,
    /// Whether the camera has clip planes of its own, which may cut the model.
    pub is_clipped: bool,
    /// How far fitting has moved the drawing.
    shift: DVec2,
}

impl Sheet {
    pub fn new(settings: &Settings, camera: &Camera, bounds: Bounds, size: UVec2) -> Result<Self> {
        let mut camera = *camera;
        if let Some(mm_per_unit) = settings.mm_per_unit {
            let longest = mm_per_unit * bounds.size().length();
            require!(
                longest <= LONGEST_MM,
                "at {mm_per_unit:e} mm a unit the model is {longest:.1e} mm across, \
                 past the limit of {LONGEST_MM:e}; lower --mm-per-unit"
            );
            // A drawing to scale is a parallel view, and the projection's size does not matter.
            camera.projection = Projection::Parallel(1.0);
        }
        Ok(Self {
            view: View::new(&camera, bounds, size)?,
            mm_per_unit: settings.mm_per_unit,
            size: size.as_dvec2(),
            is_clipped: camera.clip.is_some(),
            shift: DVec2::ZERO,
        })
    }

    /// The length of a pixel in the sheet's units.
    pub fn pixel(&self) -> f64 {
        if self.mm_per_unit.is_some() {
            MM_A_PIXEL
        } else {
            1.0
        }
    }

    /// The interval of a view-space segment that is left after clipping. On paper, only the near and far planes clip.
    pub fn interval_in_view(&self, ends: [DVec3; 2]) -> Option<[f64; 2]> {
        let margin = if self.mm_per_unit.is_some() {
            1e300
        } else {
            1.0
        };
        View::clip_segment(
            ends.map(|end| self.view.clip_from_view * end.extend(1.0)),
            margin,
        )
    }

    /// Projects a point in view space onto the sheet.
    pub fn place(&self, point: DVec3) -> DVec2 {
        match self.mm_per_unit {
            Some(mm_per_unit) => DVec2::new(point.x, -point.y) * self.view.unit * mm_per_unit,
            None => self
                .view
                .pixel_of(self.view.clip_from_view * point.extend(1.0)),
        }
    }

    /// Projects a point of the world onto the sheet, after [fitting](Self::fit).
    pub fn place_of(&self, in_world: DVec3) -> DVec2 {
        self.place(self.view.view_from_world.transform_point3(in_world)) + self.shift
    }

    /// How many sheet units a length of 1 in the world takes up, at the middle of the scene.
    pub fn scale(&self) -> f64 {
        let view = &self.view;
        let distance = if view.is_perspective {
            view.near.midpoint(view.far)
        } else {
            1.0
        };
        self.mm_per_unit
            .unwrap_or(view.pixels_per_unit() / (view.unit * distance))
    }

    /// Cuts paper to the size of these points and a margin. Returns the shift that moves them onto it.
    pub fn fit(
        &mut self,
        points: impl Iterator<Item = DVec2> + Clone,
        settings: &Settings,
    ) -> DVec2 {
        if self.mm_per_unit.is_some() {
            let margin = MARGIN_MM.max(self.stroke_width(settings)) + settings.kerf / 2.0;
            let low = points.clone().reduce(DVec2::min).unwrap_or_default() - margin;
            let high = points.reduce(DVec2::max).unwrap_or_default() + margin;
            self.size = high - low;
            self.shift = -low;
        }
        self.shift
    }

    /// The line width in sheet units. A stroke cannot taper, so a width in model units is measured at the middle of the
    /// scene.
    pub fn stroke_width(&self, settings: &Settings) -> f64 {
        let width = f64::from(settings.line_width());
        match (settings.unit(), self.mm_per_unit) {
            (WidthUnit::Pixels, _) => width * self.pixel(),
            (WidthUnit::Model, Some(_)) => width * self.scale(),
            (WidthUnit::Model, None) => (width * self.scale()).min(MOST_PIXELS.into()),
        }
    }
}
