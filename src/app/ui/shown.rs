//! A finished view, with its pictures where egui can draw them.

use egui::{
    Color32, ColorImage, Context, Painter, Rect, TextureFilter, TextureHandle, TextureOptions,
};

use crate::Picture;
use crate::app::split::Side;
use crate::app::worker::request::DrawnView;

pub struct ShownView {
    pub drawn: DrawnView,
    sides: [Option<TextureHandle>; 2],
    pub heat_map: Option<TextureHandle>,
}

impl ShownView {
    pub fn new(drawn: DrawnView, context: &Context) -> Self {
        Self {
            sides: Side::BOTH.map(|side| upload(&drawn.side(side)?.picture, context)),
            heat_map: drawn
                .heat_map
                .as_ref()
                .and_then(|picture| upload(picture, context)),
            drawn,
        }
    }

    pub fn texture(&self, side: Side) -> Option<&TextureHandle> {
        self.sides[side as usize].as_ref()
    }
}

/// `None` if it is too large for the panels' driver.
fn upload(picture: &Picture, context: &Context) -> Option<TextureHandle> {
    let size = picture.size().to_array().map(|side| side as usize);
    let most = context.input(|input| input.max_texture_side);
    if size.iter().any(|&side| side > most) {
        return None;
    }
    let image = ColorImage::from_rgba_unmultiplied(size, picture.pixels().as_flattened());
    let options = TextureOptions {
        minification: TextureFilter::Linear,
        ..TextureOptions::NEAREST
    };
    Some(context.load_texture("picture", image, options))
}

/// Fills `rect` with a part of the texture, which is given from 0 to 1.
pub fn draw_picture(painter: &Painter, texture: &TextureHandle, rect: Rect, part: Rect) {
    // What a transparent background shows.
    painter.rect_filled(rect, 0.0, Color32::from_gray(110));
    painter.image(texture.id(), rect, part, Color32::WHITE);
}
