//! The last finished view, with its pictures as textures that egui can draw.

use egui::load::SizedTexture;
use egui::{
    Color32, ColorImage, Context, Painter, Rect, TextureFilter, TextureHandle, TextureId,
    TextureOptions, vec2,
};

use crate::Picture;
use crate::app::worker::request::{DrawnSide, DrawnView, Measurement, ScreenPicture};
use crate::gpu::handover::SharedPicture;
use crate::tools::split::Side;

/// The number of pictures in a view: A, B, C and the difference, in that order.
const PICTURES: usize = 4;

pub struct ShownView {
    pub drawn: DrawnView,
    /// The view's pixels and difference figures, which arrive once the view has stopped changing.
    pub measurement: Option<Measurement>,
    /// The textures of the pictures that arrived as pixels. Each is reused from one view to the next.
    uploaded: [Option<TextureHandle>; PICTURES],
    /// For each side, the textures of its annotations' insets.
    insets: Vec<Vec<TextureHandle>>,
}

impl ShownView {
    pub fn new(drawn: DrawnView, before: Option<Self>, context: &Context) -> Self {
        let mut uploaded = before.map(|before| before.uploaded).unwrap_or_default();
        for (picture, texture) in pictures_of(&drawn).into_iter().zip(&mut uploaded) {
            *texture = picture.and_then(|picture| upload(picture, texture.take(), context));
        }
        let upload_insets = |side: &DrawnSide| {
            let insets = side.report.annotations.insets.iter();
            insets
                .map(|inset| upload_inset(&inset.picture, context))
                .collect()
        };
        Self {
            insets: drawn.sides.iter().map(upload_insets).collect(),
            drawn,
            measurement: None,
            uploaded,
        }
    }

    pub fn texture(&self, side: Side) -> Option<SizedTexture> {
        self.texture_at(side as usize)
    }

    pub fn insets(&self, side: Side) -> &[TextureHandle] {
        self.insets.get(side as usize).map_or(&[], Vec::as_slice)
    }

    pub fn difference(&self) -> Option<SizedTexture> {
        self.texture_at(PICTURES - 1)
    }

    fn texture_at(&self, index: usize) -> Option<SizedTexture> {
        match pictures_of(&self.drawn)[index]? {
            ScreenPicture::Shared(shared) => {
                let size = vec2(shared.size.x as f32, shared.size.y as f32);
                Some(SizedTexture::new(texture_id(shared), size))
            }
            ScreenPicture::Pixels(_) => {
                self.uploaded[index].as_ref().map(SizedTexture::from_handle)
            }
        }
    }

    pub fn shared_pictures(&self) -> Vec<&SharedPicture> {
        let mut all = Vec::new();
        for picture in pictures_of(&self.drawn) {
            if let Some(ScreenPicture::Shared(shared)) = picture {
                all.push(shared);
            }
        }
        all
    }
}

/// The id under which a shared texture is registered with egui's painter.
pub fn texture_id(picture: &SharedPicture) -> TextureId {
    TextureId::User(picture.name.0.get().into())
}

fn pictures_of(view: &DrawnView) -> [Option<&ScreenPicture>; PICTURES] {
    let [a, b, c] = Side::ALL.map(|side| view.side(side));
    [a, b, c, view.difference.as_ref()].map(|drawn| Some(&drawn?.picture))
}

/// Uploads a picture's pixels, into `texture` if that has the right size. Returns `None` if the picture is a shared
/// texture, or is too large for the panels' driver.
fn upload(
    picture: &ScreenPicture,
    texture: Option<TextureHandle>,
    context: &Context,
) -> Option<TextureHandle> {
    let ScreenPicture::Pixels(image) = picture else {
        return None;
    };
    let most = context.input(|input| input.max_texture_side);
    if image.resolution().iter().any(|&side| side > most) {
        return None;
    }
    let options = TextureOptions {
        minification: TextureFilter::Linear,
        ..TextureOptions::NEAREST
    };
    if let Some(mut texture) = texture
        && texture.resolution() == image.resolution()
    {
        texture.set_partial([0, 0], image.clone(), options);
        return Some(texture);
    }
    Some(context.load_texture("picture", image.clone(), options))
}

fn upload_inset(picture: &Picture, context: &Context) -> TextureHandle {
    let size = picture.size().as_usizevec2().to_array();
    let image = ColorImage::from_rgba_premultiplied(size, picture.pixels().as_flattened());
    context.load_texture("inset", image, TextureOptions::LINEAR)
}

/// Fills `rect` with a part of the texture. `part` is in texture coordinates, from 0 to 1.
pub fn draw_picture(painter: &Painter, texture: SizedTexture, rect: Rect, part: Rect) {
    // This grey shows through a transparent background.
    painter.rect_filled(rect, 0.0, Color32::from_gray(110));
    painter.image(texture.id, rect, part, Color32::WHITE);
}
