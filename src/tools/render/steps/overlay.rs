//! Marks on a picture, placed by the algorithm's own pixels or in the world.

use glam::{DVec2, DVec3, IVec2};

use crate::raster::watch::NodeVisit;
use crate::scene::View;
use crate::tools::lettering::Lettering;
use crate::tools::render::pixel_grid::PixelGrid;
use crate::tools::run::marks::Marks;
use crate::{Color, Picture, Scene};

/// The colour of what a step has just worked on.
pub const FOCUS_COLOR: Color = Color::rgb(255, 225, 70);
const LABEL_BACKGROUND: Color = Color([0, 0, 0, 190]);
/// A triangle that is smaller than this many label heights would be hidden by its label.
const LEAST_LABELLED_SIZE: f64 = 1.5;

pub struct Overlay<'a> {
    pub picture: &'a mut Picture,
    pub grid: PixelGrid,
    pub scene: &'a Scene,
    /// The view of the whole picture.
    pub view: View,
}

impl Overlay<'_> {
    /// The width of a mark's lines, which grows with the picture.
    fn thickness(&self) -> i32 {
        (self.picture.size().y as i32 / 360).max(1)
    }

    pub fn tint(&mut self, low: IVec2, high: IVec2, Color([red, green, blue, _]): Color) {
        let (corner, size) = self.grid.rect(low, high);
        // A thin row needs a stronger colour to be seen.
        let alpha = if size.min_element() < 4 { 170 } else { 50 };
        self.picture
            .fill_rect(corner, size, Color([red, green, blue, alpha]));
    }

    /// Draws a frame around these pixels. Around small ones it lies outside them, so that it can be found.
    pub fn frame(&mut self, low: IVec2, high: IVec2, color: Color) {
        let (corner, size) = self.grid.rect(low, high);
        let thickness = self.thickness();
        let margin = if size.min_element() < 4 * thickness {
            2 * thickness
        } else {
            0
        };
        self.picture
            .frame_rect(corner - margin, size + 2 * margin, thickness, color);
    }

    /// Draws a thin border inside these pixels.
    pub fn border(&mut self, low: IVec2, high: IVec2, color: Color) {
        let (corner, size) = self.grid.rect(low, high);
        self.picture.frame_rect(corner, size, 1, color);
    }

    /// Draws a short upright line across `row`. A pixel's centre is at a whole `x`.
    pub fn tick(&mut self, x: f64, row: usize, color: Color) {
        let thickness = self.thickness();
        let size = IVec2::new(thickness, self.grid.side as i32 + 4 * thickness);
        let middle = self.grid.place(DVec2::new(x, row as f64) + 0.5);
        let corner = (middle - size.as_dvec2() / 2.0)
            .round()
            .clamp(DVec2::splat(-1e6), DVec2::splat(1e6));
        self.picture.fill_rect(corner.as_ivec2(), size, color);
    }

    /// Outlines a triangle of the scene, and writes its index in it if there is room.
    pub fn triangle(&mut self, index: u32, color: Color) {
        let corners = self.scene.world_corners(index);
        let mut marks = Marks::new(self.view);
        marks.add_triangle(corners, color);
        marks.paint(self.picture);

        let Some([a, b, c]) = self.projected(corners) else {
            return;
        };
        let height = (self.picture.size().y / 36).max(13);
        let extent = a.max(b).max(c) - a.min(b).min(c);
        if extent.min_element() < LEAST_LABELLED_SIZE * f64::from(height) {
            return;
        }
        let lettering = Lettering::new(height);
        let label = index.to_string();
        let size = IVec2::new(lettering.width_of(&label) + 6, height as i32);
        let middle = ((a + b + c) / 3.0).clamp(DVec2::splat(-1e6), DVec2::splat(1e6));
        let corner = middle.as_ivec2() - size / 2;
        self.picture.fill_rect(corner, size, LABEL_BACKGROUND);
        lettering.draw(self.picture, &label, corner + 3 * IVec2::X, size.x, color);
    }

    pub fn node(&mut self, node: &NodeVisit, color: Color) {
        let mut marks = Marks::new(self.view);
        marks.add_box(
            node.bounds,
            |corner| node.world_from_local.transform_point3(corner),
            color,
        );
        marks.paint(self.picture);
    }

    /// The corners' places in the picture, or `None` if one is behind the eye.
    fn projected(&self, corners: [DVec3; 3]) -> Option<[DVec2; 3]> {
        let clip = corners.map(|corner| self.view.clip_from_world() * corner.extend(1.0));
        let is_in_front = clip.iter().all(|corner| corner.w > 0.0);
        is_in_front.then(|| clip.map(|corner| self.view.pixel_of(corner)))
    }
}
