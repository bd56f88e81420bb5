//! Which part of a reference, and of the picture beside it, is on show.

use glam::Vec2;

/// At most, a picture is this many times as large as when it fits its pane.
const MOST_ZOOM: f32 = 64.0;

/// Places are shares of the picture's width and height.
#[derive(Clone, Copy)]
pub struct Lens {
    pub zoom: f32,
    /// What is in the middle of the pane.
    pub middle: Vec2,
}

impl Lens {
    pub const WHOLE: Self = Self {
        zoom: 1.0,
        middle: Vec2::splat(0.5),
    };

    /// The middle of the pane stays on the picture.
    pub fn pan(&mut self, shift: Vec2) {
        self.middle = (self.middle - shift).clamp(Vec2::ZERO, Vec2::ONE);
    }

    /// What is at `place` stays where it is on the screen.
    pub fn zoom_at(&mut self, place: Vec2, factor: f32) {
        let zoom = (self.zoom * factor).min(MOST_ZOOM);
        if zoom <= 1.0 {
            *self = Self::WHOLE;
            return;
        }
        self.pan((self.middle - place) * (1.0 - self.zoom / zoom));
        self.zoom = zoom;
    }
}
