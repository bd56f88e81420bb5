//! The `transforms.json` of NeRF, Instant NGP and Nerfstudio. Its matrices are camera-to-world, and its cameras
//! follow OpenGL's convention: y is up, and z backward.

use std::path::Path;

use glam::{DMat4, DVec2, DVec3, DVec4, UVec2};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::{CameraRequest, CameraSpace, NamedCamera, picture_size, warn_of_distortion};
use crate::base::files::{input, json, text};
use crate::formats::reader::Reader;
use crate::scene::{Extrinsics, Intrinsics};
use crate::{Error, Picture, Result};

const FOCAL_KEYS: [&str; 4] = ["fl_x", "fl_y", "camera_angle_x", "camera_angle_y"];
const DISTORTIONS: [&str; 8] = ["k1", "k2", "k3", "k4", "k5", "k6", "p1", "p2"];
const PINHOLE_MODELS: [&str; 6] = [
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
struct Lens<'a>([&'a Map<String, Value>; 2]);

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
        let lens = Lens([&frame.own, &transforms.shared]);
        let own_size = match (lens.size().map_err(in_frame)?, request.size) {
            (Some(own), _) => own,
            (None, Some(size)) if lens.focal_keys().get("fl_x").is_none() => size,
            (None, _) => size_of_photograph(path, frame, reader).map_err(in_frame)?,
        };
        if let Some(distortion) = lens.distortion() {
            warn_of_distortion(&distortion, reader);
        }
        cameras.push(NamedCamera {
            name: frame.file_path.clone(),
            size: own_size,
            intrinsics: lens.intrinsics(own_size).map_err(in_frame)?,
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
impl Lens<'_> {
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

    /// Describes the lens distortion for a warning, such as "fisheye, k1". Returns `None` if there is none.
    fn distortion(&self) -> Option<String> {
        let mut parts = Vec::new();
        if let Some(Value::String(model)) = self.get("camera_model")
            && !PINHOLE_MODELS.contains(&model.as_str())
        {
            parts.push(text::quoted(model.as_bytes()));
        }
        if self.get("is_fisheye") == Some(&Value::Bool(true)) {
            parts.push("fisheye".into());
        }
        for name in DISTORTIONS {
            if self
                .get(name)
                .is_some_and(|value| value.as_f64() != Some(0.0))
            {
                parts.push(name.into());
            }
        }
        if let Some(Value::Array(values)) = self.get("distortion_params")
            && values.iter().any(|value| value.as_f64() != Some(0.0))
        {
            parts.push("distortion_params".into());
        }
        (!parts.is_empty()).then(|| parts.join(", "))
    }
}
