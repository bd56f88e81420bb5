//! Font fallback: finds a system font for characters that the built-in fonts lack, as in a Chinese file name.

use std::sync::OnceLock;

use ab_glyph::{Font, FontRef};
use egui::FontData;
use egui::epaint::text::{FallbackRequest, FontInsert, FontProvider};
use fontdb::{Database, FaceInfo, Style, Weight};

/// The system's fonts, which are not enumerated until a fallback is first needed.
#[derive(Default)]
pub struct SystemFonts(OnceLock<Database>);

impl FontProvider for SystemFonts {
    fn font_for(&self, request: &FallbackRequest<'_>) -> Option<FontInsert> {
        let character = request.cluster.chars().next()?;
        let database = self.0.get_or_init(|| {
            let mut database = Database::new();
            database.load_system_fonts();
            database
        });
        let mut faces: Vec<&FaceInfo> = database.faces().collect();
        faces.sort_by_key(|face| style_distance(face));
        for face in faces {
            let data = database.with_face_data(face.id, |bytes, index| {
                data_if_it_draws(character, bytes, index)
            });
            if let Some(data) = data.flatten() {
                return Some(FontInsert::new(&face.post_script_name, data, Vec::new()));
            }
        }
        None
    }
}

/// A sort key: how much a face differs from the panels' upright, regular, sans-serif font.
fn style_distance(face: &FaceInfo) -> (bool, u16, bool) {
    let weight_error = face.weight.0.abs_diff(Weight::NORMAL.0);
    (
        face.style != Style::Normal,
        weight_error,
        face.post_script_name.contains("Serif"),
    )
}

fn data_if_it_draws(character: char, bytes: &[u8], index: u32) -> Option<FontData> {
    let font = FontRef::try_from_slice_and_index(bytes, index).ok()?;
    // Glyph 0 is `.notdef`, the box that stands for a missing character.
    let glyph = Some(font.glyph_id(character)).filter(|glyph| glyph.0 != 0)?;
    font.outline(glyph)?;
    Some(FontData {
        index,
        ..FontData::from_owned(bytes.to_vec())
    })
}
