//! A camera's intrinsic and extrinsic matrices as figures, so that a result's pixels can be unprojected into the world.

use glam::UVec2;
use serde_json::json;

use super::figure::Figure;
use crate::Camera;

pub fn camera_figures(camera: &Camera, size: UVec2) -> Vec<Figure> {
    let name = if camera.is_perspective() {
        "intrinsics"
    } else {
        "parallel"
    };
    // Adding zero turns -0 into 0.
    let extrinsics = camera
        .extrinsics()
        .rows()
        .map(|row| row.map(|number| number + 0.0));
    let intrinsics = camera.intrinsics(size);
    let mut figures = vec![
        Figure::detail(name, json!(intrinsics.rows())),
        Figure::detail("extrinsics", json!(extrinsics)),
    ];
    if let Some(lens) = intrinsics.lens() {
        let value = json!({ "model": lens.model(), "coefficients": lens.coefficients() });
        figures.push(Figure::detail("lens", value));
    }
    figures
}
