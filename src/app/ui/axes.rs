//! The directions of the file's axes, in the corner of the picture.

use egui::{Align2, Color32, FontId, Rect, Stroke, Ui, vec2};
use glam::DVec3;

use crate::Camera;

const AXES: [(DVec3, &str, Color32); 3] = [
    (DVec3::X, "x", Color32::from_rgb(235, 90, 80)),
    (DVec3::Y, "y", Color32::from_rgb(90, 190, 90)),
    (DVec3::Z, "z", Color32::from_rgb(90, 140, 250)),
];
/// The length of an axis that lies across the view, and the radius of its label, in points.
const LENGTH: f32 = 26.0;
const LABEL_RADIUS: f32 = 7.0;

pub fn show(ui: &Ui, area: Rect, camera: &Camera) {
    let painter = ui.painter().with_clip_rect(area);
    let origin = area.right_bottom() - vec2(1.0, 1.0) * (LENGTH + 2.0 * LABEL_RADIUS);
    let camera_axes = camera.axes();
    let mut axes = AXES.map(|(axis, name, color)| {
        let turned = camera.turning() * axis;
        (camera_axes.map(|own| own.dot(turned) as f32), name, color)
    });
    axes.sort_by(|([.., a], ..), ([.., b], ..)| a.total_cmp(b));
    for ([right, up, _], name, color) in axes {
        let tip = origin + vec2(right, -up) * LENGTH;
        painter.line_segment([origin, tip], Stroke::new(2.0, color));
        painter.circle_filled(tip, LABEL_RADIUS, color);
        painter.text(
            tip - vec2(0.0, 1.0),
            Align2::CENTER_CENTER,
            name,
            FontId::proportional(12.0),
            Color32::BLACK,
        );
    }
}
