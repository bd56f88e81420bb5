//! What a frame leaves in its target besides the picture, for passes to read and for the user to look at.

use std::rc::Rc;

use super::{Convention, TexelFormat, Texture};
use crate::scene::View;

/// The attachments for the outputs of `pass/buffers.glsl`, and a depth buffer.
pub const SURFACE_FORMATS: [TexelFormat; 3] =
    [TexelFormat::Vec4, TexelFormat::Uint, TexelFormat::Depth];

#[derive(Default)]
pub struct FrameBuffers {
    /// Whether the background lets anything through. Only then does the alpha that users' shaders write count.
    pub is_see_through: bool,
    pub view: Option<View>,
    /// Each pixel's normal in view space, with its distance along the direction of view in `w`. If the technique does
    /// not draw these, they are worked out from the depth buffer.
    pub surfaces: Option<Rc<Texture>>,
    /// The index of each pixel's triangle, patch or cell, with the order of its rows.
    pub ids: Option<(Rc<Texture>, Convention)>,
    /// Why there are no ids, in words that follow "because".
    pub why_no_ids: &'static str,
    /// What else the technique has drawn on its way to the picture.
    pub others: Vec<NamedTexture>,
}

/// A texture of the target's size, with up to four channels of floats or normalised bytes.
#[derive(Clone)]
pub struct NamedTexture {
    pub name: String,
    pub texture: Rc<Texture>,
    pub channels: usize,
    pub rows: Convention,
}
