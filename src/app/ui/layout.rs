//! The layout of the pictures on the screen, and conversions from screen to picture coordinates. Rectangles and screen
//! positions are in egui's points.

use egui::{Pos2, Rect, Vec2, vec2};
use glam::{DVec2, UVec2};

use crate::app::state::zoom_pan::ZoomPan;
use crate::tools::split::{Side, SplitMode};

#[derive(Clone, Copy)]
pub struct PictureLayout {
    /// The whole area available to the pictures.
    pub area: Rect,
    /// The panes of A, B and C. They are the same rectangle unless the pictures are side by side.
    panes: [Rect; 3],
    /// The rectangles of their pictures, which extend beyond their panes when zoomed in.
    pictures: [Rect; 3],
    /// The size of each picture, in its own pixels.
    pub size: UVec2,
}

impl PictureLayout {
    /// Lays out the pictures. They fill their panes, unless `reference` gives them a size, zoom and pan.
    pub fn new(
        area: Rect,
        mode: Option<SplitMode>,
        reference: Option<(UVec2, ZoomPan)>,
        pixels_per_point: f32,
    ) -> Self {
        // Work in whole screen pixels, so that a picture's pixels line up with the screen's.
        let in_pixels = |point: Pos2| (point.to_vec2() * pixels_per_point).round();
        let corner = in_pixels(area.min);
        let mut room = in_pixels(area.max) - corner;
        const GAP: f32 = 2.0;
        let in_order = mode.map_or(&[Side::A][..], SplitMode::panes);
        room.x = ((room.x + GAP) / in_order.len() as f32 - GAP).floor();
        let offsets = Side::ALL.map(|side| {
            let column = in_order.iter().position(|&other| other == side);
            vec2(column.unwrap_or(0) as f32 * (room.x + GAP), 0.0)
        });
        let room = room.max(vec2(1.0, 1.0));

        let filling = UVec2::new(room.x as u32, room.y as u32);
        let (size, zoom_pan) = reference.unwrap_or((filling, ZoomPan::WHOLE));
        let natural = vec2(size.x as f32, size.y as f32);
        let shown = natural * (room / natural).min_elem().min(1.0) * zoom_pan.zoom;
        let corner_of_a =
            corner + (room / 2.0 - shown * vec2(zoom_pan.middle.x, zoom_pan.middle.y)).floor();
        let in_points = |corner: Vec2, size: Vec2| {
            offsets.map(|offset| {
                Rect::from_min_size(
                    ((corner + offset) / pixels_per_point).to_pos2(),
                    size / pixels_per_point,
                )
            })
        };
        Self {
            area,
            panes: in_points(corner, room),
            pictures: in_points(corner_of_a, shown),
            size,
        }
    }

    pub fn pane_of(&self, side: Side) -> Rect {
        self.panes[side as usize]
    }

    /// The rectangle of a whole picture, including any part outside its pane.
    pub fn full_rect(&self, side: Side) -> Rect {
        self.pictures[side as usize]
    }

    /// The visible part of a picture: its rectangle clipped to its pane.
    pub fn visible_rect(&self, side: Side) -> Rect {
        self.full_rect(side).intersect(self.pane_of(side))
    }

    /// B or C if its pane contains the point, and otherwise A.
    pub fn side_at(&self, point: Pos2) -> Side {
        let has_own_pane = |side| side == Side::B || self.pane_of(side) != self.pane_of(Side::A);
        let mut others = [Side::B, Side::C].into_iter();
        others
            .find(|&side| has_own_pane(side) && self.pane_of(side).contains(point))
            .unwrap_or(Side::A)
    }

    /// Converts an offset on the screen to fractions of a picture's width and height.
    pub fn in_fractions(&self, offset: Vec2) -> glam::Vec2 {
        let fractions = offset / self.full_rect(Side::A).size();
        glam::vec2(fractions.x, fractions.y)
    }

    /// The position of a screen point within the picture, in fractions of its size from the top left corner.
    pub fn position_at(&self, point: Pos2) -> glam::Vec2 {
        self.in_fractions(point - self.full_rect(self.side_at(point)).min)
    }

    pub fn pixel_at(&self, point: Pos2) -> Option<UVec2> {
        let pixel = (self.position_at(point) * self.size.as_vec2()).as_uvec2();
        let is_on_a_picture = self.visible_rect(self.side_at(point)).contains(point);
        is_on_a_picture.then_some(pixel.min(self.size - 1))
    }

    /// Converts an offset on the screen to units of half a picture's height, with y up.
    pub fn in_half_heights(&self, offset: Vec2) -> DVec2 {
        let half_height = self.full_rect(Side::A).height() / 2.0;
        DVec2::new(offset.x.into(), (-offset.y).into()) / f64::from(half_height)
    }
}
