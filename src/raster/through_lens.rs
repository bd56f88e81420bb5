//! The renderer's steps for a frame whose camera has a lens.

use super::frame::Frame;
use super::lens::{Keeps, LensInput, LensRays};
use super::renderer::Renderer;
use super::setup::screen::Screen;
use super::shading::ray::PixelRays;
use crate::scene::View;

impl Renderer {
    pub(super) fn pixel_rays(&self, view: &View) -> PixelRays {
        PixelRays::new(view, LensRays::of(view, self.lens_rays.as_ref()))
    }

    /// What the irregular z-buffer draws from, if the frame has a lens.
    pub(super) fn lens_input<'a>(&'a self, screen: &'a Screen) -> Option<LensInput<'a>> {
        let rays = screen.view.lens.and(self.lens_rays.as_deref())?;
        Some(LensInput {
            level: self.level,
            scene: &self.shared.scene,
            screen,
            trees: self.shared.trees(),
            projectors: &self.projectors,
            rays,
        })
    }

    pub(super) fn find_keys_through_lens(&mut self, screen: &Screen, frame: &mut Frame) {
        self.lens_rays = LensRays::of(&screen.view, self.lens_rays.as_ref());
        let mut zbuffer = std::mem::take(&mut self.irregular_zbuffer);
        if let Some(input) = self.lens_input(screen) {
            zbuffer.draw(input, Keeps::Nearest);
            zbuffer.write_keys(screen, input.rays, &mut frame.tiles);
        }
        self.irregular_zbuffer = zbuffer;
    }
}
