//! The `transforms.json` of NeRF, Instant NGP and Nerfstudio. Its matrices are camera-to-world, and its cameras
//! follow OpenGL's convention: y is up, and z backward.

use std::path::Path;

use glam::{DMat4, DVec2, DVec3, DVec4, UVec2};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::{CameraRequest, CameraSpace, NamedCamera, picture_size};
use crate::base::files::{input, json, text};
use crate::formats::reader::Reader;
use crate::scene::{Extrinsics, Intrinsics};
use crate::{Error, Lens, Picture, Result};

const FOCAL_KEYS: [&str; 4] = ["fl_x", "fl_y", "camera_angle_x", "camera_angle_y"];
/// The coefficients of distortion, in the order of `distortion_params` as far as that goes.
const COEFFICIENT_KEYS: [&str; 8] = ["k1", "k2", "k3", "k4", "p1", "p2", "k5", "k6"];
const PERSPECTIVE_MODELS: [&str; 6] = [
    "PINHOLE",
    "SIMPLE_PINHOLE",
    "SIMPLE_RADIAL",
    "RADIAL",
    "OPENCV",
    "FULL_OPENCV",
];

#[derive(Deserialize)]
struct Transforms {
    frames: Vec<Frame>,
    /// The rigid transform that Nerfstudio applied to the world of the reconstruction, before `applied_scale`.
    applied_transform: Option<Vec<[f64; 4]>>,
    applied_scale: Option<f64>,
    #[serde(flatten)]
    shared: Map<String, Value>,
}

#[derive(Deserialize)]
struct Frame {
    #[serde(default)]
    file_path: String,
    transform_matrix: Vec<[f64; 4]>,
    #[serde(flatten)]
    own: Map<String, Value>,
}

/// The JSON objects in which a frame's lens parameters are looked up: first the frame's own, then the
/// file's top level.
struct LensKeys<'a>([&'a Map<String, Value>; 2]);

/// How the file's world was made from the reconstruction's: first moved rigidly, and then scaled.
struct Applied {
    transform: DMat4,
    scale: f64,
}

/// Reads the camera of each frame. The request's size is the picture size for frames that have neither `w` and `h` nor
/// `fl_x`, and so give their field of view as an angle.
pub fn read(path: &Path, request: CameraRequest, reader: &mut Reader) -> Result<Vec<NamedCamera>> {
    let bytes = reader.open(path)?;
    let bytes = text::narrow(&bytes);
    let transforms: Transforms =
        serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_slice(&bytes))
            .map_err(|cause| Error::file(path, json::explained(cause)))?;

    let to_undo = transforms
        .to_undo(request.space, reader)
        .map_err(|cause| Error::file(path, cause))?;

    let mut cameras = Vec::new();
    for (index, frame) in transforms.frames.iter().enumerate() {
        let in_frame = |cause| Error::file(path, format!("frames[{index}]: {cause}"));
        let lens = LensKeys([&frame.own, &transforms.shared]);
        let own_size = match (lens.size().map_err(in_frame)?, request.size) {
            (Some(own), _) => own,
            (None, Some(size)) if lens.focal_keys().get("fl_x").is_none() => size,
            (None, _) => size_of_photograph(path, frame, reader).map_err(in_frame)?,
        };
        let distortion = lens.distortion(reader).map_err(in_frame)?;
        cameras.push(NamedCamera {
            name: frame.file_path.clone(),
            size: own_size,
            intrinsics: lens
                .intrinsics(own_size)
                .map_err(in_frame)?
                .with_lens(distortion),
            extrinsics: extrinsics_of(frame, to_undo.as_ref()).map_err(in_frame)?,
        });
    }
    Ok(cameras)
}

impl Transforms {
    /// What has to be undone to get the cameras into `space`. If no space was chosen, and it matters, this warns.
    fn to_undo(
        &self,
        space: Option<CameraSpace>,
        reader: &mut Reader,
    ) -> Result<Option<Applied>, String> {
        match space {
            Some(CameraSpace::File) => Ok(None),
            Some(CameraSpace::Original) => self.applied().map(Some),
            None => {
                for key in self.keys_that_move_the_world() {
                    reader.warnings.add(format!(
                        "its {key} moved the world, so a mesh from before that step will not line up; \
                         --camera-space original undoes it, and --camera-space file keeps it"
                    ));
                }
                Ok(None)
            }
        }
    }

    fn keys_that_move_the_world(&self) -> Vec<&'static str> {
        const ROUNDING: f64 = 1e-9;
        let mut keys = Vec::new();
        let rows = self.applied_transform.iter().flatten();
        let mut beside_identity = rows.zip(DMat4::IDENTITY.to_cols_array_2d());
        if beside_identity
            .any(|(&row, unmoved)| !DVec4::from(row).abs_diff_eq(unmoved.into(), ROUNDING))
        {
            keys.push("applied_transform");
        }
        if self
            .applied_scale
            .is_some_and(|scale| (scale - 1.0).abs() > ROUNDING)
        {
            keys.push("applied_scale");
        }
        keys
    }

    fn applied(&self) -> Result<Applied, String> {
        let mut transform = DMat4::IDENTITY;
        if let Some(rows) = &self.applied_transform {
            let rigid = Extrinsics::from_rows(rows)
                .map_err(|error| format!("applied_transform: {error}"))?;
            transform = rigid.0;
        }
        let scale = self.applied_scale.unwrap_or(1.0);
        if scale <= 0.0 {
            return Err(format!("applied_scale is {scale}, but has to be above 0"));
        }
        Ok(Applied { transform, scale })
    }
}

fn extrinsics_of(frame: &Frame, to_undo: Option<&Applied>) -> Result<Extrinsics, String> {
    let rigid =
        Extrinsics::from_rows(&frame.transform_matrix).map_err(|error| error.to_string())?;
    let mut world_from_eye = rigid.0;
    if let Some(applied) = to_undo {
        let eye = world_from_eye.w_axis.truncate() / applied.scale;
        if !eye.as_vec3().is_finite() {
            return Err("undoing applied_scale puts the camera too far away".into());
        }
        world_from_eye.w_axis = eye.extend(1.0);
        world_from_eye = applied.transform.inverse() * world_from_eye;
    }
    let camera_from_eye = DMat4::from_scale(DVec3::new(1.0, -1.0, -1.0));
    Ok(Extrinsics(camera_from_eye * world_from_eye.inverse()))
}

/// Reads the size of a frame's photograph from its file. NeRF's own data sets leave out the file extension, so `.png`
/// and `.jpg` are tried too.
fn size_of_photograph(path: &Path, frame: &Frame, reader: &mut Reader) -> Result<UVec2, String> {
    let find = |extension| {
        input::find(
            path,
            format!("{}{extension}", frame.file_path).as_bytes(),
            &[],
        )
    };
    let Some(photograph) = ["", ".png", ".jpg"].into_iter().find_map(find) else {
        return Err(format!(
            "it has no w and h, and its photograph {} is not there to measure; add them, \
             or give --size if it has a camera_angle_x",
            text::quoted(frame.file_path.as_bytes())
        ));
    };
    let size = reader
        .open(&photograph)
        .and_then(|bytes| Picture::size_in(&photograph, &bytes));
    size.map_err(|error| error.to_string())
}

/// The error messages do not name the file or the frame; the caller adds those.
impl LensKeys<'_> {
    fn get(&self, name: &str) -> Option<&Value> {
        self.0
            .iter()
            .find_map(|values| values.get(name).filter(|value| !value.is_null()))
    }

    /// Where the focal lengths are looked up. They belong together, so a frame that has any of its own takes none of
    /// the file's.
    fn focal_keys(&self) -> Self {
        let [own, shared] = self.0;
        let of_frame = Self([own, own]);
        if FOCAL_KEYS.iter().any(|key| of_frame.get(key).is_some()) {
            return of_frame;
        }
        Self([shared, shared])
    }

    fn number(&self, name: &str) -> Result<Option<f64>, String> {
        match self.get(name) {
            None => Ok(None),
            Some(value) => value
                .as_f64()
                .map(Some)
                .ok_or(format!("{name} is not a number")),
        }
    }

    fn size(&self) -> Result<Option<UVec2>, String> {
        match (self.number("w")?, self.number("h")?) {
            (Some(width), Some(height)) => picture_size(width, height).map(Some),
            _ => Ok(None),
        }
    }

    fn intrinsics(&self, size: UVec2) -> Result<Intrinsics, String> {
        let middle = size.as_dvec2() / 2.0;
        let focal_keys = self.focal_keys();
        let focal_along = |axis: &str, half_side: f64| -> Result<Option<f64>, String> {
            let angle = focal_keys.number(&format!("camera_angle_{axis}"))?;
            let from_angle = angle.map(|angle| half_side / (angle / 2.0).tan());
            Ok(focal_keys.number(&format!("fl_{axis}"))?.or(from_angle))
        };
        let focal = match (focal_along("x", middle.x)?, focal_along("y", middle.y)?) {
            (Some(x), Some(y)) => DVec2::new(x, y),
            (Some(both), None) | (None, Some(both)) => DVec2::splat(both),
            (None, None) => return Err("it has neither fl_x nor camera_angle_x".into()),
        };
        let centre = DVec2::new(
            self.number("cx")?.unwrap_or(middle.x),
            self.number("cy")?.unwrap_or(middle.y),
        );
        Intrinsics::new(focal, centre).map_err(|error| error.to_string())
    }

    /// The lens in the simplest of our models that holds its coefficients.
    fn distortion(&self, reader: &mut Reader) -> Result<Option<Lens>, String> {
        let model = self
            .get("camera_model")
            .and_then(Value::as_str)
            .unwrap_or("OPENCV");
        let is_fisheye =
            model.ends_with("FISHEYE") || self.get("is_fisheye") == Some(&Value::Bool(true));
        if !is_fisheye && !PERSPECTIVE_MODELS.contains(&model) {
            let name = text::quoted(model.as_bytes());
            reader
                .warnings
                .add(format!("drew the camera model {name} as a pinhole"));
            return Ok(None);
        }
        let mut values = [0.0; 8];
        for (index, key) in COEFFICIENT_KEYS.into_iter().enumerate() {
            let listed = self
                .get("distortion_params")
                .and_then(|list| list.get(index)?.as_f64());
            values[index] = listed.or(self.number(key)?).unwrap_or(0.0);
        }
        let [k1, k2, k3, k4, p1, p2, k5, k6] = values;
        if model.contains("THIN_PRISM") || model == "FISHEYE624" {
            reader
                .warnings
                .add("left out the thin prism of a lens, which a transforms.json does not define");
        }
        let is_rational = model == "FULL_OPENCV" || [k5, k6] != [0.0; 2];
        let lens = if is_fisheye && [p1, p2] == [0.0; 2] {
            Lens::new("OPENCV_FISHEYE", &[k1, k2, k3, k4])
        } else if is_fisheye {
            Lens::new("THIN_PRISM_FISHEYE", &[k1, k2, p1, p2, k3, k4, 0.0, 0.0])
        } else if [k3, k4, k5, k6] == [0.0; 4] {
            Lens::new("OPENCV", &[k1, k2, p1, p2])
        } else if is_rational || k4 == 0.0 {
            Lens::new("FULL_OPENCV", &[k1, k2, p1, p2, k3, k4, k5, k6])
        } else {
            Lens::new("NERFSTUDIO", &[k1, k2, p1, p2, k3, k4])
        };
        lens.map(Some).map_err(|error| error.to_string())
    }
}
