//! Where the pictures are on the screen.

use egui::{Pos2, Rect, Vec2, vec2};
use glam::{DVec2, UVec2};

use crate::app::split::{Side, SplitMode};

#[derive(Clone, Copy)]
pub struct Places {
    /// All the room that there is.
    pub area: Rect,
    /// B is where A is, unless they are in panes.
    pictures: [Rect; 2],
    /// Of each picture, in its own pixels.
    pub size: UVec2,
}

impl Places {
    /// Without a `fixed_size`, the pictures fill the area.
    pub fn new(
        area: Rect,
        mode: Option<SplitMode>,
        fixed_size: Option<UVec2>,
        pixels_per_point: f32,
    ) -> Self {
        // All of this is in whole pixels, so that a picture's pixels are the screen's.
        let in_pixels = |point: Pos2| (point.to_vec2() * pixels_per_point).round();
        let corner = in_pixels(area.min);
        let mut room = in_pixels(area.max) - corner;
        let mut offset_of_b = Vec2::ZERO;
        if mode == Some(SplitMode::Panes) {
            const GAP: f32 = 2.0;
            room.x = ((room.x - GAP) / 2.0).floor();
            offset_of_b.x = room.x + GAP;
        }
        let room = room.max(vec2(1.0, 1.0));

        let size = fixed_size.unwrap_or(UVec2::new(room.x as u32, room.y as u32));
        let natural = vec2(size.x as f32, size.y as f32);
        let shown = natural * (room / natural).min_elem().min(1.0);
        let corner_of_a = corner + ((room - shown) / 2.0).floor();
        let in_points = |corner: Vec2| {
            Rect::from_min_size(
                (corner / pixels_per_point).to_pos2(),
                shown / pixels_per_point,
            )
        };
        Self {
            area,
            pictures: [corner_of_a, corner_of_a + offset_of_b].map(in_points),
            size,
        }
    }

    pub fn of(&self, side: Side) -> Rect {
        self.pictures[side as usize]
    }

    /// The picture that holds a point, or else A.
    pub fn under(&self, point: Pos2) -> Rect {
        let is_on_b = self.of(Side::B).contains(point);
        self.of(if is_on_b { Side::B } else { Side::A })
    }

    pub fn pixel_at(&self, point: Pos2) -> Option<UVec2> {
        let rect = self.under(point);
        let share = (point - rect.min) / rect.size();
        let pixel = (glam::vec2(share.x, share.y) * self.size.as_vec2()).as_uvec2();
        rect.contains(point).then_some(pixel.min(self.size - 1))
    }

    /// In halves of a picture's height, with y up.
    pub fn in_halves(&self, offset: Vec2) -> DVec2 {
        let half_height = self.of(Side::A).height() / 2.0;
        DVec2::new(offset.x.into(), (-offset.y).into()) / f64::from(half_height)
    }
}
