//! The viewport: draws the pictures and handles the mouse on them.

use egui::load::SizedTexture;
use egui::{
    Color32, Context, CursorIcon, Painter, PointerButton, Pos2, Rect, Response, Sense, Stroke, Ui,
    pos2, vec2,
};
use glam::{DVec2, UVec2};

use super::layout::PictureLayout;
use super::shown::{ShownView, draw_picture};
use crate::app::command::Action;
use crate::app::state::comparison::Comparison;
use crate::app::state::navigation;
use crate::app::state::workspace::Workspace;
use crate::app::state::zoom_pan::ZoomPan;
use crate::app::worker::tasks::Task;
use crate::raster::RenderMethod;
use crate::settings::ModelKind;
use crate::tools::Options;
use crate::tools::render::{Inspector, Pixel};
use crate::tools::split::{Side, SplitMode};

const WHOLE: Rect = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
/// The radius of a drag handle, in points.
const GRIP: f32 = 9.0;

/// Divides the area among the pictures, and resizes the view to match.
pub fn lay_out(area: Rect, context: &Context, workspace: &mut Workspace) -> PictureLayout {
    let pixels_per_point = context.pixels_per_point();
    let window = (context.content_rect().size() * pixels_per_point).round();
    let comparison = &workspace.comparison;
    let reference = comparison
        .fixed_size()
        .map(|size| (size, comparison.zoom_pan));
    let layout = PictureLayout::new(area, comparison.mode(), reference, pixels_per_point);
    workspace.resize_view(layout.size, UVec2::new(window.x as u32, window.y as u32));
    layout
}

/// Draws the pictures and handles the mouse. Returns their layout, and the pointer's position if it is over them.
pub fn show(
    ui: &mut Ui,
    workspace: &mut Workspace,
    shown: Option<&ShownView>,
    actions: &mut Vec<Action>,
) -> (PictureLayout, Option<Pos2>) {
    let layout = lay_out(ui.max_rect(), ui.ctx(), workspace);
    let mode = workspace.comparison.mode();
    let is_camera_held = workspace.comparison.fixed_size().is_some();

    let response = ui.allocate_rect(layout.area, Sense::CLICK | Sense::DRAG);
    let pointer = response.hover_pos();
    let has_ctrl = ui.input(|input| input.modifiers.command);
    if is_camera_held && !has_ctrl {
        zoom_and_pan(ui, &response, layout, &mut workspace.comparison.zoom_pan);
    } else if has_ctrl && !is_camera_held && response.dragged_by(PointerButton::Primary) {
        if let Some(pointer) = response.interact_pointer_pos() {
            let middle = layout.full_rect(layout.side_at(pointer)).center();
            workspace.aim_light(layout.in_half_heights(pointer - middle));
        }
    } else {
        drag_camera(ui, &response, layout, workspace);
        zoom_camera(ui, &response, layout, workspace);
    }
    if let Some(pointer) = pointer {
        let picks = response.clicked() && workspace.model_kind() == ModelKind::Loaded;
        if picks && let Some(pixel) = layout.pixel_at(pointer) {
            list_triangles_over(pixel, layout, workspace);
            actions.push(Action::Start(Task::Pick(pixel)));
        }
    }

    if let Some(shown) = shown {
        draw_pictures(ui.painter(), layout, shown, &workspace.comparison);
    }
    if mode == Some(SplitMode::Wipe) {
        drag_wipe(ui, layout, &mut workspace.comparison.layout.wipe);
    }
    drag_row(ui, layout, Side::A, workspace);
    if mode == Some(SplitMode::Panes) && workspace.comparison.has_settings_for_b() {
        drag_row(ui, layout, Side::B, workspace);
    }
    (layout, pointer)
}

/// Picks a pixel in Render. Beside a reference it does not, since the mark would count as a difference.
fn list_triangles_over(pixel: UVec2, layout: PictureLayout, workspace: &mut Workspace) {
    if workspace.comparison.shown_reference().is_some() {
        return;
    }
    let edited = workspace.edited();
    if let Options::Render(options) = &mut edited.options
        && options.given.method != RenderMethod::Gl
        && edited.shaders.program.is_empty()
    {
        options.pixel = Some(Pixel(options.pixel_grid(layout.size).pixel_at(pixel)));
    }
}

fn draw_pictures(
    painter: &Painter,
    layout: PictureLayout,
    shown: &ShownView,
    comparison: &Comparison,
) {
    let draw = |texture, side, clip| {
        draw_fitted(
            &painter.with_clip_rect(clip),
            texture,
            layout.full_rect(side),
        );
    };
    let of_a = layout.visible_rect(Side::A);
    draw(shown.texture(Side::A), Side::A, of_a);
    match comparison.mode() {
        None => {}
        Some(mode @ (SplitMode::Panes | SplitMode::ThreePanes)) => {
            for &side in mode.panes().iter().filter(|&&side| side != Side::A) {
                draw(shown.texture(side), side, layout.visible_rect(side));
            }
        }
        Some(SplitMode::Wipe) => {
            let (_, right) = of_a.split_left_right_at_fraction(comparison.layout.wipe);
            draw(shown.texture(Side::B), Side::B, right);
        }
        Some(SplitMode::HeatMap | SplitMode::Coverage) => draw(shown.difference(), Side::A, of_a),
    }
}

/// Draws a texture centred in `rect` and scaled to its height, so that a picture from before a resize keeps its aspect
/// ratio until the new one arrives.
fn draw_fitted(painter: &Painter, texture: Option<SizedTexture>, rect: Rect) {
    if let Some(texture) = texture {
        let size = texture.size * (rect.height() / texture.size.y);
        draw_picture(
            painter,
            texture,
            Rect::from_center_size(rect.center(), size),
            WHOLE,
        );
    }
}

/// The pointer's position and the zoom factor, if the wheel was turned in this pass.
fn wheel(ui: &Ui, response: &Response) -> Option<(Pos2, f32)> {
    let factor = ui.input(|input| (input.smooth_scroll_delta.y / 300.0).exp() * input.zoom_delta());
    (factor != 1.0).then_some((response.hover_pos()?, factor))
}

fn zoom_and_pan(ui: &Ui, response: &Response, layout: PictureLayout, zoom_pan: &mut ZoomPan) {
    zoom_pan.pan(layout.in_fractions(response.drag_delta()));
    if let Some((pointer, factor)) = wheel(ui, response) {
        zoom_pan.zoom_at(layout.position_at(pointer), factor);
        // This pass is already laid out, so the zoom shows only in the next.
        ui.ctx().request_repaint();
    }
}

fn drag_camera(ui: &Ui, response: &Response, layout: PictureLayout, workspace: &mut Workspace) {
    let drag = layout.in_half_heights(response.drag_delta());
    if drag == DVec2::ZERO {
        return;
    }
    let is_shifted = ui.input(|input| input.modifiers.shift);
    if response.dragged_by(PointerButton::Primary) && !is_shifted {
        let navigation = workspace.navigation;
        workspace.move_camera(|camera| navigation.look(camera, drag));
    } else {
        workspace.move_camera(|camera| navigation::pan(camera, drag));
    }
}

fn zoom_camera(ui: &Ui, response: &Response, layout: PictureLayout, workspace: &mut Workspace) {
    if let Some((pointer, factor)) = wheel(ui, response) {
        let cursor =
            layout.in_half_heights(pointer - layout.full_rect(layout.side_at(pointer)).center());
        let navigation = workspace.navigation;
        let radius = workspace.radius();
        workspace.move_camera(|camera| navigation.zoom(camera, factor.into(), cursor, radius));
    }
}

fn draw_grip(ui: &Ui, centre: Pos2) {
    let color = ui.visuals().selection.bg_fill;
    ui.painter()
        .circle(centre, GRIP, color, Stroke::new(1.5, Color32::WHITE));
}

fn drag_wipe(ui: &Ui, layout: PictureLayout, wipe: &mut f32) {
    let rect = layout.visible_rect(Side::A);
    let centre = rect.lerp_inside(vec2(*wipe, 0.5));
    let handle = Rect::from_center_size(centre, vec2(2.0 * GRIP, rect.height()));
    let response = ui
        .interact(handle, ui.scope_id().with("wipe"), Sense::DRAG)
        .on_hover_cursor(CursorIcon::ResizeHorizontal);
    if let Some(pointer) = response.interact_pointer_pos() {
        *wipe = ((pointer.x - rect.left()) / rect.width()).clamp(0.0, 1.0);
    }
    let stroke = Stroke::new(2.0, ui.visuals().selection.bg_fill);
    ui.painter().vline(centre.x, rect.y_range(), stroke);
    draw_grip(ui, centre);
}

/// Shows the handle that drags the inspected row, if this side has the row inspector open.
fn drag_row(ui: &Ui, layout: PictureLayout, side: Side, workspace: &mut Workspace) {
    let Options::Render(options) = &mut workspace.side(side).options else {
        return;
    };
    if options.open_inspector() != Inspector::Row {
        return;
    }
    let rect = layout.full_rect(side);
    let grid = options.pixel_grid(layout.size);
    let row = options.inspected_row(grid.size.y);
    let centre = rect.lerp_inside(vec2(0.5, (row as f32 + 0.5) / grid.size.y as f32));
    let seen = layout.visible_rect(side);
    let handle = Rect::from_center_size(centre, vec2(rect.width(), 2.0 * GRIP)).intersect(seen);
    if !handle.is_positive() {
        return;
    }
    let response = ui
        .interact(handle, ui.scope_id().with(("row", side)), Sense::DRAG)
        .on_hover_cursor(CursorIcon::ResizeVertical);
    if let Some(pointer) = response.interact_pointer_pos()
        && let Some(pixel) = layout.pixel_at(seen.clamp(pointer))
    {
        options.row = Some(grid.pixel_at(pixel).y);
    }
    draw_grip(ui, handle.left_center() + vec2(2.0 * GRIP, 0.0));
}
