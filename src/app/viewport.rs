//! The pictures, and the mouse on them.

use egui::{
    Color32, CursorIcon, Painter, PointerButton, Pos2, Rect, Response, Sense, Stroke,
    TextureHandle, Ui, pos2, vec2,
};
use glam::{DVec2, UVec2};

use super::compare::Mode;
use super::navigation;
use super::tasks::Task;
use super::workbench::Workbench;

const WHOLE: Rect = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
/// How near, in points, a handle can be grabbed from.
const GRIP: f32 = 9.0;

/// Where the pictures are on the screen. B is where A is, unless they are in panes.
#[derive(Clone, Copy)]
pub struct Places {
    pub area: Rect,
    pub pictures: [Rect; 2],
    pub size: UVec2,
}

impl Places {
    fn new(area: Rect, in_panes: bool, fixed_size: Option<UVec2>, pixels_per_point: f32) -> Self {
        // In whole pixels, so that a picture's pixels are the screen's.
        let pixels = |point: Pos2| (point.to_vec2() * pixels_per_point).round();
        let corner = pixels(area.min);
        let gap = if in_panes { 2.0 } else { 0.0 };
        let room = ((pixels(area.max) - corner - vec2(gap, 0.0))
            / vec2(if in_panes { 2.0 } else { 1.0 }, 1.0))
        .floor()
        .max(vec2(1.0, 1.0));
        let size = fixed_size.unwrap_or(UVec2::new(room.x as u32, room.y as u32));
        let natural = vec2(size.x as f32, size.y as f32);
        let shown = natural * (room / natural).min_elem().min(1.0);
        let first = corner + ((room - shown) / 2.0).floor();
        let rect = |corner: egui::Vec2| {
            Rect::from_min_size(
                (corner / pixels_per_point).to_pos2(),
                shown / pixels_per_point,
            )
        };
        Self {
            area,
            pictures: [
                rect(first),
                rect(first + vec2(if in_panes { room.x + gap } else { 0.0 }, 0.0)),
            ],
            size,
        }
    }

    fn under(&self, point: Pos2) -> Rect {
        self.pictures[usize::from(self.pictures[1].contains(point))]
    }

    pub fn pixel_at(&self, point: Pos2) -> Option<UVec2> {
        let rect = self.under(point);
        let share = (point - rect.min) / rect.size();
        rect.contains(point).then(|| {
            (glam::vec2(share.x, share.y) * self.size.as_vec2())
                .as_uvec2()
                .min(self.size - 1)
        })
    }

    /// In halves of a picture's height, with y up.
    fn in_halves(&self, offset: egui::Vec2) -> DVec2 {
        DVec2::new(offset.x.into(), (-offset.y).into()) / f64::from(self.pictures[0].height() / 2.0)
    }
}

pub fn draw_picture(painter: &Painter, texture: &TextureHandle, rect: Rect, part: Rect) {
    // What a transparent background shows.
    painter.rect_filled(rect, 0.0, Color32::from_gray(110));
    painter.image(texture.id(), rect, part, Color32::WHITE);
}

impl Workbench {
    pub fn show_viewport(&mut self, ui: &mut Ui) {
        egui::CentralPanel::no_frame().show(ui, |ui| {
            let reference = self
                .comparison
                .reference
                .as_ref()
                .filter(|_| self.comparison.is_split);
            let places = Places::new(
                ui.max_rect(),
                self.comparison.mode() == Some(Mode::Panes),
                reference.map(|(picture, _)| picture.0.size()),
                ui.pixels_per_point(),
            );
            self.staging().size = places.size;
            let response = ui.allocate_rect(places.area, Sense::CLICK | Sense::DRAG);
            self.steer(ui, &response, places);
            self.draw_pictures(ui.painter(), places);
            self.drag_wipe(ui, places);
            self.drag_row(ui, places);
            self.show_overlays(ui, places, response.hover_pos());
        });
    }

    fn draw_pictures(&self, painter: &Painter, places: Places) {
        let Some(shown) = &self.frames.shown else {
            return;
        };
        let [first, second] = places.pictures;
        let draw = |index: usize, painter: &Painter, rect: Rect| {
            if let Some(texture) = &shown.textures[index] {
                // A picture from before a resize keeps its shape until the new one comes.
                let fitted = Rect::from_center_size(
                    rect.center(),
                    texture.resolution_vec2() * (rect.height() / texture.resolution_vec2().y),
                );
                draw_picture(&painter.with_clip_rect(rect), texture, fitted, WHOLE);
            }
        };
        draw(0, painter, first);
        match self.comparison.mode() {
            Some(Mode::Panes) => draw(1, painter, second),
            Some(Mode::Wipe) => draw(
                1,
                &painter.with_clip_rect(
                    first
                        .split_left_right_at_fraction(self.comparison.layout.wipe)
                        .1,
                ),
                first,
            ),
            Some(Mode::HeatMap) => draw(2, painter, first),
            None => {}
        }
    }

    fn steer(&mut self, ui: &Ui, response: &Response, places: Places) {
        let drag = places.in_halves(response.drag_delta());
        if drag != DVec2::ZERO {
            let looks = response.dragged_by(PointerButton::Primary)
                && !ui.input(|input| input.modifiers.shift);
            self.move_camera(|navigation, camera, _| {
                if looks {
                    navigation.look(camera, drag)
                } else {
                    navigation::pan(camera, drag)
                }
            });
        }
        let Some(pointer) = response.hover_pos() else {
            return;
        };
        let factor = f64::from(
            ui.input(|input| (input.smooth_scroll_delta.y / 300.0).exp() * input.zoom_delta()),
        );
        if factor != 1.0 {
            let cursor = places.in_halves(pointer - places.under(pointer).center());
            self.move_camera(|navigation, camera, radius| {
                navigation.zoom(camera, factor, cursor, radius)
            });
        }
        if let Some(pixel) = places.pixel_at(pointer).filter(|_| {
            response.clicked() && self.subject().is_some_and(|subject| !subject.is_own_scene)
        }) {
            self.start(Task::Pick(pixel));
        }
    }

    fn drag_wipe(&mut self, ui: &Ui, places: Places) {
        if self.comparison.mode() != Some(Mode::Wipe) {
            return;
        }
        let rect = places.pictures[0];
        let wipe = &mut self.comparison.layout.wipe;
        let handle = Rect::from_center_size(
            rect.lerp_inside(vec2(*wipe, 0.5)),
            vec2(2.0 * GRIP, rect.height()),
        );
        let response = ui
            .interact(handle, ui.scope_id().with("wipe"), Sense::DRAG)
            .on_hover_cursor(CursorIcon::ResizeHorizontal);
        if let Some(pointer) = response.interact_pointer_pos() {
            *wipe = ((pointer.x - rect.left()) / rect.width()).clamp(0.0, 1.0);
        }
        let color = ui.visuals().selection.bg_fill;
        ui.painter()
            .vline(handle.center().x, rect.y_range(), Stroke::new(2.0, color));
        ui.painter().circle(
            handle.center(),
            GRIP,
            color,
            Stroke::new(1.5, Color32::WHITE),
        );
    }

    /// The line of the row inspector, on each side that has it open.
    fn drag_row(&mut self, ui: &Ui, places: Places) {
        let sides =
            if self.comparison.mode() == Some(Mode::Panes) && self.comparison.reference.is_none() {
                2
            } else {
                1
            };
        for (side, rect) in places.pictures.into_iter().enumerate().take(sides) {
            let mut settings = self.pane(side).session.tool.settings();
            let Some(setting) = settings
                .iter_mut()
                .find(|setting| setting.flag == "row" && setting.applies)
            else {
                continue;
            };
            let row = setting
                .get()
                .and_then(|row| row.parse().ok())
                .unwrap_or(places.size.y / 2)
                .min(places.size.y - 1);
            let handle = Rect::from_center_size(
                rect.lerp_inside(vec2(0.5, (row as f32 + 0.5) / places.size.y as f32)),
                vec2(rect.width(), 2.0 * GRIP),
            );
            let response = ui
                .interact(handle, ui.scope_id().with(("row", side)), Sense::DRAG)
                .on_hover_cursor(CursorIcon::ResizeVertical);
            if let Some(pixel) = response
                .interact_pointer_pos()
                .and_then(|pointer| places.pixel_at(rect.clamp(pointer)))
            {
                setting
                    .set(Some(&pixel.y.to_string()))
                    .expect("a picture has no more rows than the setting allows");
            }
            ui.painter().circle(
                handle.left_center() + vec2(2.0 * GRIP, 0.0),
                GRIP,
                ui.visuals().selection.bg_fill,
                Stroke::new(1.5, Color32::WHITE),
            );
        }
    }
}
