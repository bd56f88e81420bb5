//! COLMAP's sparse models. The file `cameras` has the lenses, and `images` the pose of each photograph.

mod binary;
mod calibration;
mod text;

use std::collections::HashMap;
use std::path::Path;

use glam::{DMat4, DQuat, DVec3, DVec4};

use self::calibration::Calibration;
use super::NamedCamera;
use crate::Result;
use crate::base::files::input;
use crate::base::files::text::{Text, quoted, readings};
use crate::formats::reader::Reader;
use crate::scene::Extrinsics;

/// The entries of the file `cameras`, by camera id.
type Lenses = HashMap<u32, Calibration>;

/// Reads a camera for each image, sorted by name. `path` is any file of the model.
pub fn read(path: &Path, reader: &mut Reader) -> Result<Vec<NamedCamera>> {
    let name = input::file_name(path);
    let extension = name.split_once('.').unwrap_or_default().1;
    let [cameras_path, images_path] =
        ["cameras", "images"].map(|stem| path.with_file_name(stem).with_extension(extension));
    let lens_bytes = reader.open(&cameras_path)?;
    let image_bytes = reader.open(&images_path)?;
    let lenses;
    let mut cameras;
    if input::unpacked_extension(path) == "bin" {
        lenses = binary::lenses(&cameras_path, &lens_bytes)?;
        cameras = binary::images(&images_path, &image_bytes, &lenses)?;
    } else {
        lenses = text::lenses(&Text::new(&cameras_path, lens_bytes)?)?;
        cameras = text::images(&Text::new(&images_path, image_bytes)?, &lenses)?;
    }

    cameras.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(cameras)
}

/// Makes the camera of one image. `pose` is the world-to-camera transform: a quaternion (w, x, y, z), and then a
/// translation. The error message does not name the file; the caller adds that.
fn camera_of_image(
    pose: [f64; 7],
    lens_id: u32,
    name: &[u8],
    lenses: &Lenses,
) -> Result<NamedCamera, String> {
    let in_image = |cause: &str| format!("the image {}: {cause}", quoted(name));
    let Some(lens) = lenses.get(&lens_id) else {
        return Err(in_image(&format!(
            "it uses camera {lens_id}, which the file of cameras lacks"
        )));
    };
    let [w, x, y, z, ..] = pose;
    let Some(rotation) = DVec4::new(x, y, z, w).try_normalize() else {
        return Err(in_image("its quaternion is no rotation"));
    };
    let matrix =
        DMat4::from_rotation_translation(DQuat::from_vec4(rotation), DVec3::from_slice(&pose[4..]));
    let extrinsics = Extrinsics::from_rows(&matrix.transpose().to_cols_array_2d());
    Ok(NamedCamera {
        name: readings(name).next().unwrap_or_default(),
        size: lens.size,
        intrinsics: lens.intrinsics,
        extrinsics: extrinsics.map_err(|error| in_image(&error.to_string()))?,
    })
}
