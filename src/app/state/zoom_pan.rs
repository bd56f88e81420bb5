//! The 2D zoom and pan that a reference picture shares with the picture it is compared to.

use glam::Vec2;

/// The greatest zoom, relative to the size at which a picture fits its pane.
const MAX_ZOOM: f32 = 64.0;

/// A zoom and pan. Positions and shifts are in fractions of the picture's width and height.
#[derive(Clone, Copy)]
pub struct ZoomPan {
    pub zoom: f32,
    /// The position in the picture that is at the centre of the pane.
    pub middle: Vec2,
}

impl ZoomPan {
    pub const WHOLE: Self = Self {
        zoom: 1.0,
        middle: Vec2::splat(0.5),
    };

    /// Moves the picture by `shift`, but keeps the centre of the pane on the picture.
    pub fn pan(&mut self, shift: Vec2) {
        self.middle = (self.middle - shift).clamp(Vec2::ZERO, Vec2::ONE);
    }

    /// Multiplies the zoom by `factor`, keeping the given position in the picture fixed on the screen.
    pub fn zoom_at(&mut self, position: Vec2, factor: f32) {
        let zoom = (self.zoom * factor).min(MAX_ZOOM);
        if zoom <= 1.0 {
            *self = Self::WHOLE;
            return;
        }
        self.pan((self.middle - position) * (1.0 - self.zoom / zoom));
        self.zoom = zoom;
    }
}
