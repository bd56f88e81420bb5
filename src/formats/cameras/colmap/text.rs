//! The text files of a COLMAP model.

use super::calibration::Calibration;
use super::{Lenses, camera_of_image};
use crate::NamedCamera;
use crate::Result;
use crate::base::files::text::{self, Text};
use crate::scene::calibration::lens_model::COLMAP_MODELS;

fn statements(text: &Text) -> impl Iterator<Item = &[u8]> {
    let lines = text::lines(&text.bytes).map(<[u8]>::trim_ascii);
    lines.filter(|line| !line.is_empty() && !line.starts_with(b"#"))
}

fn id_of(text: &Text, line: &[u8], word: &[u8]) -> Result<u32> {
    text::parse(word)
        .ok_or_else(|| text.error(line, format!("{} is no camera's id", text::quoted(word))))
}

/// Reads `cameras.txt`, in which each line is `CAMERA_ID MODEL WIDTH HEIGHT PARAMS...`.
pub fn lenses(text: &Text) -> Result<Lenses> {
    let mut lenses = Lenses::new();
    for line in statements(text) {
        let mut words = text::words(line);
        let id = id_of(text, line, words.next().unwrap_or_default())?;
        let name = words.next().unwrap_or_default();
        let Some(model) = COLMAP_MODELS
            .iter()
            .find(|model| name.eq_ignore_ascii_case(model.name.as_bytes()))
        else {
            return Err(text.error(
                line,
                format!(
                    "{} is no camera model that has a focal length",
                    text::quoted(name)
                ),
            ));
        };
        let size = text.numbers(line, &mut words)?;
        let parameters: Vec<f64> = words.map(|word| text.number(word)).collect::<Result<_>>()?;
        let lens =
            Calibration::new(model, size, &parameters).map_err(|cause| text.error(line, cause))?;
        if lenses.insert(id, lens).is_some() {
            return Err(text.error(line, format!("camera {id} comes twice")));
        }
    }
    Ok(lenses)
}

/// Reads `images.txt`. Each image has the line `IMAGE_ID QW QX QY QZ TX TY TZ CAMERA_ID NAME`, and then a line of its
/// 2D points. The second line may be empty, and hand-written files often lack it.
pub fn images(text: &Text, lenses: &Lenses) -> Result<Vec<NamedCamera>> {
    let mut cameras = Vec::new();
    let mut may_be_points = false;
    for line in statements(text) {
        if may_be_points && is_list_of_points(line) {
            may_be_points = false;
            continue;
        }
        let mut words = text::words(line);
        let [_, pose @ ..] = text.numbers::<8>(line, &mut words)?;
        let (Some(lens), Some(name_start)) = (words.next(), words.next()) else {
            return Err(text.error(
                line,
                "an image's pose has to be followed by its camera and its name",
            ));
        };
        let name = &line[text.offset_of(name_start) - text.offset_of(line)..];
        let camera = camera_of_image(pose, id_of(text, line, lens)?, name, lenses);
        cameras.push(camera.map_err(|cause| text.error(line, cause))?);
        may_be_points = true;
    }
    Ok(cameras)
}

/// Whether a line is a list of 2D points, which has three numbers for each point.
fn is_list_of_points(line: &[u8]) -> bool {
    let mut words = text::words(line);
    words.clone().count().is_multiple_of(3) && words.all(|word| text::parse::<f64>(word).is_some())
}
